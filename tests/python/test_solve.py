import itertools
import json
import os
import pickle
import signal
import threading

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import copic
from copic import _loading

Q = np.array([[1, 0, 2], [0, 5, 3]])


def hard_problem():
    return copic.generate("free", 200, seed=1)


@pytest.mark.parametrize(
    "matrix",
    [
        Q.tolist(),
        np.asfortranarray(Q),
        np.repeat(Q, 2, axis=1)[:, ::2],
        *(Q.astype(dtype) for dtype in ("u1", ">i4", "f2", "f4", np.longdouble, object)),
        scipy.sparse.csc_array(Q),
        scipy.sparse.coo_matrix(([1, 1, 1, 5, 3], ([0, 0, 0, 1, 1], [0, 2, 2, 1, 2]))),
        pd.DataFrame(Q).astype("Int64"),
        copic.Factors(np.eye(2), Q),
        copic.Kronecker([[1]], Q),
    ],
)
def test_every_kind_of_matrix_gives_the_same_optimum(matrix):
    result = copic.solve(matrix, y=copic.Uniform(3, 2), c=[-4, 0], d=[0, -1, 0], offset=10)
    assert (result.status, result.objective, result.x, result.y) == ("optimal", 6, [0], [0, 1])


def test_frames_answer_in_their_labels_and_align_costs():
    frame = pd.DataFrame(Q, index=[("a", 1), "b"], columns=[10, 20, 30])
    result = copic.solve(frame, y=copic.Uniform(3, 1, exclude=[20]), d=pd.Series({30: -9, 10: 0, 20: 0}), maximize=True)
    assert (result.objective, result.x_labels, result.y_labels) == (1, [("a", 1)], [10])
    assert copic.submatrix(frame, rows=1, columns=2).answer["columns"] == [20, 30]
    assert copic.bap(frame, frame.iloc[::-1].set_axis([7, 8])).answer["rows"] == [[("a", 1), 8], ["b", 7]]


def test_multigraphs_keep_parallel_edges_and_their_nodes():
    graph = nx.MultiGraph([((0, 0), 1, {"km": 2}), ((0, 0), 1, {"km": 3}), (1, "1", {"km": 1})])
    assert copic.routes(graph, (0, 0), "1", weight="km").status == "infeasible"
    result = copic.routes(graph, (0, 0), "1", weight="km", share_cost=10)
    assert result.objective == 17
    assert result.answer["routes"] == [[(0, 0), 1, "1"]] * 2
    assert result.answer["shared"] == [[1, "1"]]
    assert {result.x_labels[0], result.y_labels[0]} == {((0, 0), 1, 0), ((0, 0), 1, 1)}


def test_routes_agree_with_networkx():
    for seed in range(20):
        graph = nx.gnm_random_graph(30, 150, seed=seed, directed=True)
        for u, v, data in graph.edges(data=True):
            data.update(weight=(7 * u + 13 * v) % 20, capacity=1)
        nx.set_node_attributes(graph, {0: -2, 1: 2}, "demand")
        try:
            expected = nx.min_cost_flow_cost(graph)
        except nx.NetworkXUnfeasible:
            expected = None
        assert copic.routes(graph, 0, 1).objective == expected


def test_graph_families_take_attributes_and_edges():
    graph = nx.cycle_graph("abcd")
    nx.set_edge_attributes(graph, dict(zip(graph.edges, [1, 2, 3, 4], strict=True)), "km")
    tree = copic.SpanningTree(graph, exclude=[("b", "a")])
    result = copic.solve(copic.Diagonal(10), tree, copic.Path(graph, "a", "c"), c="km", d="km")
    assert (result.objective, result.y_labels) == (23, [("a", "b"), ("b", "c")])


def test_models_agree_with_their_definitions():
    random = np.random.default_rng(0)
    a, b, cube = random.integers(-9, 9, (4, 4)), random.integers(-9, 9, (4, 4)), random.integers(0, 9, (4, 4, 4))
    orders = [list(p) for p in itertools.permutations(range(4))]
    subsets = np.array(list(itertools.product([0, 1], repeat=4)))
    assert copic.qap(a, b).objective == min((a * b[np.ix_(p, p)]).sum() for p in orders)
    assert copic.bell(a).objective == ((2 * subsets - 1) @ a @ (2 * subsets - 1).T).max()
    assert copic.bell(a, [4], [1, 3]).objective == (a[:, :1] + a[:, 1:]).max()
    assert copic.qubo(scipy.sparse.csr_array(a), maximize=True).objective == max(x @ a @ x for x in subsets)
    assert copic.cut_norm(a).objective == abs(subsets @ a @ subsets.T).max()
    assert copic.three_index(cube).objective == min(cube[range(4), p, q].sum() for p in orders for q in orders)
    assert copic.qmst(nx.cycle_graph(4), a).objective == min(x @ a @ x for x in subsets if x.sum() == 3)
    assert copic.trees(nx.complete_graph(4)).objective == 6


def test_problems_and_results_pickle(examples):
    for problem in (copic.read(examples / "workshop.dat"), copic.Problem(pd.DataFrame(-Q)), copic.generate("paths", 5)):
        result = copic.solve(problem)
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result
        assert (str(copy), copy._repr_html_()) == (str(result), result._repr_html_())
        assert copic.check(pickle.loads(pickle.dumps(problem)), copy) == result.objective
    assert "<svg" in result._repr_html_()
    assert "status: 'optimal'" in repr(result)


def test_files_are_those_of_the_command(examples, tmp_path, command):
    problem = copic.read(examples / "towns.gml", source="Westhaven", target="Eastport", share_cost=50)
    problem.write(tmp_path / "p.json")
    copic.solve(problem).write(tmp_path / "r.json")
    assert json.loads(command("check", "p.json", "r.json", "--json").stdout)["objective"] == 474
    assert copic.solve(problem, start=tmp_path / "r.json").objective == 474


def test_analysis_and_regions():
    analysis = copic.analyze(np.add.outer([1, 2, 3], [4, 5, 9]), copic.Uniform(3, 1), copic.Uniform(3, 2))
    assert (analysis.rank, analysis.effective_rank, analysis.linearizable) == (2, 0, True)
    regions = copic.parametric_regions(copic.Uniform(2, 1), [0, 1], [[1, -1]], [0], [2])
    assert sorted((r.member, sorted(r.vertices)) for r in regions) == [([0], [[0], [0.5]]), ([1], [[0.5], [2]])]


@pytest.mark.parametrize(
    ("error", "cause", "action"),
    [
        (ValueError, "NaN", lambda: copic.solve([[np.nan]])),
        (ValueError, "different lengths", lambda: copic.solve([[1, 2], [3]])),
        (ValueError, "2 dimensions", lambda: copic.solve([1, 2])),
        (TypeError, "real numbers", lambda: copic.solve(Q * 1j)),
        (TypeError, "real numbers", lambda: copic.solve([["1"]])),
        (ValueError, "masked", lambda: copic.solve(np.ma.masked_equal(Q, 0))),
        (ValueError, "x has 3 elements", lambda: copic.solve(Q, x=copic.Free(3))),
        (ValueError, "c has shape", lambda: copic.solve(Q, c=[1])),
        (ValueError, "above the size", lambda: copic.solve(Q, x=copic.Uniform(2, 3))),
        (TypeError, "k must be an integer", lambda: copic.Uniform(2, 1.5)),
        (TypeError, "must be families", lambda: copic.solve(Q, x="free")),
        (TypeError, "unknown option 'timelimit'", lambda: copic.solve(Q, timelimit=1)),
        (ValueError, "did you mean", lambda: copic.solve(Q, method="enumerat")),
        (ValueError, "too large", lambda: copic.solve(np.array([[2**62 + 1]]))),
        (ValueError, "is not a node", lambda: copic.routes(nx.path_graph(3), 0, 9)),
        (ValueError, "has no attribute 'km'", lambda: copic.trees(nx.path_graph(3), weight="km")),
        (ValueError, "not a member", lambda: copic.check(copic.Problem(Q, copic.Uniform(2, 1)), ([], []))),
    ],
)
def test_bad_input_names_the_cause(error, cause, action):
    with pytest.raises(error, match=cause):
        action()


def test_other_threads_run_meanwhile_and_a_callback_can_stop():
    started, ran = threading.Event(), threading.Event()
    thread = threading.Thread(target=lambda: started.wait() and ran.set())
    thread.start()
    result = copic.solve(hard_problem(), callback=lambda now: started.set() or (ran.is_set() and now.objective))
    thread.join()
    assert (result.status, result.stopped_by) == ("feasible", "interrupt")


@pytest.fixture
def ctrl_c_is_heard():
    """A shell starts its background jobs with SIGINT ignored, and Python leaves it so."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_returns_the_best_so_far(ctrl_c_is_heard):
    def press_once(now, presses=[signal.SIGINT]):  # noqa: B006
        if now.objective and presses:
            os.kill(os.getpid(), presses.pop())

    result = copic.solve(hard_problem(), callback=press_once, time_limit=60)
    assert (result.status, result.stopped_by) == ("feasible", "interrupt")


def test_ctrl_c_ends_analysis_and_regions(ctrl_c_is_heard):
    numbers = np.random.default_rng(0).integers(-99, 99, (300, 600))
    for endless in (
        lambda: copic.analyze(copic.Diagonal(numbers[0]), copic.LinearMatroid(numbers)),
        lambda: copic.parametric_regions(copic.Free(600), numbers[0], numbers[1:7], [-9] * 6, [9] * 6),
    ):
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        with pytest.raises(KeyboardInterrupt):
            endless()


def cheapest_pair(cost, include, exclude):
    pairs = [{e, e + 1} for e in range(len(cost) - 1)]
    allowed = [pair for pair in pairs if set(include) <= pair and not pair & set(exclude)]
    return min(allowed, key=lambda pair: cost[list(pair)].sum(), default=None)


def is_pair(elements):
    return len(elements) == 2 and elements[1] == elements[0] + 1


def test_python_families_agree_with_built_in_ones():
    q = np.random.default_rng(1).integers(-9, 9, (9, 8))
    expected = copic.solve(q, copic.Explicit(9, [[e, e + 1] for e in range(8)]), copic.Uniform(8, 3)).objective
    for oracle in (cheapest_pair, lambda cost, *_: copic.Inexact(None, cost[cost < 0].sum())):
        result = copic.solve(q, copic.Custom(9, oracle, is_pair), copic.Matroid(8, lambda y: len(y) <= 3))
        assert (result.status, result.objective) == ("optimal", expected)
        assert pickle.loads(pickle.dumps(result)) == result


def test_exceptions_of_users_functions_reach_the_caller():
    calls = itertools.count()
    q = np.random.default_rng(1).integers(-9, 9, (40, 40))
    with pytest.raises(ZeroDivisionError):
        copic.solve(q, y=copic.Matroid(40, lambda y: len(y) <= 9 if next(calls) < 2000 else 1 / 0))
    with pytest.raises(KeyError):
        copic.solve(q, y=copic.Custom(40, lambda *_: {}["mine"], is_pair))
    with pytest.raises(KeyError):
        copic.solve(hard_problem(), callback=lambda _: {}["mine"])


def test_a_missing_system_library_names_its_package():
    error = ImportError("libzip.so.4: cannot open shared object file: No such file or directory")
    assert "apt-get install libzip4" in str(_loading.explained(error))
