"""Labelled data in another order must give the answer of the same data in order."""

import itertools
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import copic

NAMES = list("abcde")
MIXED = list("daebc")


@pytest.fixture(params=range(4))
def draw(request):
    random = np.random.default_rng(request.param)
    return lambda *shape: random.integers(-9, 10, shape)


def frame(values, labels=NAMES):
    return pd.DataFrame(values, index=labels, columns=labels)


def optimum(*arguments, **keywords):
    return copic.solve(*arguments, **keywords).objective


def test_square_frames_line_up_their_columns(draw):
    a, b = draw(5, 5), draw(5, 5)
    assert copic.qap(frame(a)[MIXED], frame(b).loc[MIXED]).objective == copic.qap(a, b).objective
    assert copic.qubo(frame(a)[MIXED]).objective == copic.qubo(a).objective
    assert optimum(frame(a)[MIXED], y="same") == optimum(a, y="same")
    from_csv = frame(a, [1, 2, 3, 4, 5]).rename(columns=str).iloc[:, ::-1]
    assert optimum(from_csv, y="same") == optimum(a, y="same")
    assert copic.qap(pd.DataFrame(a, columns=NAMES), b).objective == copic.qap(a, b).objective


def test_costs_line_up_with_every_form_of_q(draw):
    q, c, d, left, right = draw(5), draw(5), draw(5), draw(2, 5), draw(2, 5)
    costs = {"c": pd.Series(c, NAMES)[MIXED], "d": pd.Series(d, NAMES)[::-1].to_dict()}
    assert optimum(copic.Diagonal(pd.Series(q, NAMES)), **costs) == optimum(np.diag(q), c=c, d=d)
    named = copic.Uniform(5, 2, labels=NAMES)
    plain = optimum(np.diag(q), named, c=c, d=d)
    assert optimum(copic.Diagonal(q), named, **costs) == plain
    assert optimum(copic.Diagonal(pd.Series(q, NAMES)[MIXED].to_dict()), named, **costs) == plain
    assert optimum(frame(np.diag(q)).loc[MIXED, MIXED], named, **costs) == plain
    first, second = (pd.DataFrame(values, ["u", "v"], NAMES) for values in (left, right))
    factors = copic.Factors(first[MIXED], second.loc[["v", "u"]])
    assert optimum(factors, named, **costs) == optimum(left.T @ right, named, c=c, d=d)
    assert optimum(copic.Factors(first, second[MIXED]), y="same") == optimum(left.T @ right, y="same")


def test_assignments_line_up_grids_and_kronecker_frames(draw):
    a, b, c = draw(5, 5), draw(5, 5), draw(5, 5)
    cells = copic.Assignment(NAMES)
    q = copic.Kronecker(frame(a).loc[MIXED], frame(b)[MIXED])
    for y in ("same", cells):
        assert optimum(q, cells, y, c=frame(c).loc[MIXED]) == optimum(copic.Kronecker(a, b), cells, y, c=c)


def test_edges_line_up_in_either_direction(draw):
    graph = nx.complete_graph(NAMES)
    edges = list(graph.edges)
    turned = [(v, u) for u, v in edges]
    q, c, d, pairs = draw(10), draw(10), draw(10), draw(10, 10)
    x, y = copic.SpanningTree(graph), copic.SpanningTree(turned[::-1])
    result = copic.solve(copic.Diagonal(q), x, y, c=dict(zip(turned, c, strict=True)), d=d[::-1])
    assert result.objective == optimum(copic.Diagonal(q), x, x, c=c, d=d)
    assert result.y_labels == [turned[::-1][e] for e in result.y]

    index = pd.MultiIndex.from_tuples(turned)
    labelled = copic.qmst(graph, frame(pairs, index).iloc[::-1], pd.Series(c, index)[::-1])
    assert labelled.objective == copic.qmst(graph, pairs, c).objective
    with pytest.warns(UserWarning, match="by position") as caught:
        assert copic.qmst(graph, frame(pairs, list("ABCDEFGHIJ"))).objective == copic.qmst(graph, pairs).objective
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("attribute", "ids"), [("cable", list("JCAHEBGDIF")), ("link_id", [7, 2, 9, 0, 4, 1, 8, 3, 6, 5])]
)
def test_link_ids_line_up_by_the_attribute_that_has_them(draw, attribute, ids):
    graph = nx.complete_graph(NAMES)
    nx.set_edge_attributes(graph, dict(zip(graph.edges, ids, strict=True)), attribute)
    c, pairs = draw(10), draw(10, 10)
    by_id, table = pd.Series(c, ids).sort_index(), frame(pairs, ids).sort_index().sort_index(axis=1)
    assert copic.qmst(graph, table, by_id).objective == copic.qmst(graph, pairs, c).objective
    assert copic.max_cut(graph, weight=by_id.to_dict()).objective == copic.max_cut(graph, weight=c).objective
    tree = copic.SpanningTree(graph)
    assert optimum(table, tree, "same", c=by_id) == optimum(pairs, tree, "same", c=c)
    assert optimum(copic.Diagonal(by_id), tree, tree, d=by_id) == optimum(copic.Diagonal(c), tree, tree, d=c)
    barred = copic.Constraint(x={ids[0]: 1, ids[3]: 1}, max=0)
    assert {0, 3}.isdisjoint(copic.solve(pairs, tree, "same", constraints=barred).x)
    with pytest.raises(ValueError, match="'other' is unknown"):
        copic.max_cut(graph, weight=by_id.rename({ids[0]: "other"}))


def test_an_index_that_could_be_two_things_is_not_guessed():
    graph = nx.path_graph(4)
    nx.set_edge_attributes(
        graph, {(0, 1): {"id": 2, "key": 1}, (1, 2): {"id": 0, "key": 2}, (2, 3): {"id": 1, "key": 0}}
    )
    with pytest.raises(ValueError, match="'id' or 'key'"):
        copic.routes(graph, 0, 1, routes=1, weight=pd.Series([1, 2, 4], [1, 0, 2]))
    assert copic.routes(graph, 0, 1, routes=1, weight=pd.Series([1, 2, 4]).rename_axis("id")).objective == 4
    del graph.edges[0, 1]["key"]
    with pytest.warns(UserWarning, match="position"):
        assert copic.routes(graph, 0, 1, routes=1, weight=pd.Series([1, 2, 4])).objective == 1


def test_the_fields_of_nodes_count():
    graph = nx.Graph([("a", "b", {"weight": 1})])
    graph.nodes["a"]["h"] = 3
    assert copic.ising(graph).objective == -4


def test_blocks_and_counts_are_looked_up():
    costs = pd.Series([1, 2, 4, 8, 16], NAMES)
    blocks = {"e": 1, "d": 1, "c": 1, "b": 0, "a": 0}
    for block in (blocks, pd.Series(blocks)):
        assert optimum(frame(np.zeros((5, 5))), copic.Partition(block, {1: 2, 0: 1}), c=costs) == 13


@pytest.mark.parametrize(
    "mask",
    [
        [False, False, True, False, True],
        np.array([0, 0, 1, 0, 1], bool),
        pd.Series({label: label in "ce" for label in MIXED}),
        {label: label in "ce" for label in MIXED},
    ],
)
def test_booleans_are_a_mask(mask):
    q = frame(np.zeros((5, 5)))
    assert copic.solve(q, copic.Free(5, include=mask), c=[1] * 5).x == [2, 4]
    assert copic.solve(q, copic.Free(5, exclude=mask), c=[-1] * 5).x == [0, 1, 3]


def test_labels_that_differ_are_refused():
    ones = np.ones((5, 5))
    other = pd.Series(1, list("abcdx"))
    for attempt in (
        lambda: copic.qap(pd.DataFrame(ones, NAMES, other.index), ones),
        lambda: copic.qubo(pd.DataFrame(ones, NAMES, other.index)),
        lambda: copic.Problem(copic.Diagonal(pd.Series(1, NAMES)), c=other),
        lambda: copic.Problem(frame(ones), d=other.to_dict()),
        lambda: copic.Problem(copic.Factors(frame(ones), ones), copic.Free(5, labels=other.index)),
    ):
        with pytest.raises(ValueError, match="'[xe]' is unknown and '[xe]' is missing"):
            attempt()
    with pytest.raises(ValueError, match="mask of length 2"):
        copic.Problem(ones, copic.Free(5, include=[True, False]))
    with pytest.raises(ValueError, match="occurs twice"):
        copic.Problem(frame(ones, list("aabcd")), c=pd.Series(1, list("abcda")))


def test_counting_hops_beside_another_number_warns():
    graph = nx.cycle_graph(4)
    nx.set_edge_attributes(graph, 7, "km")
    with pytest.warns(UserWarning, match="weight='km'"):
        assert copic.routes(graph, 0, 2).objective == 4


def test_read_takes_the_flags_that_settle_a_file(root):
    book = root / "tests/io/two_sheets.xlsx"
    with pytest.raises(ValueError, match="sheet"):
        copic.read(book, "submatrix")
    assert optimum(copic.read(book, "submatrix", sheet="Genes", name_columns=2)) == 4


def test_an_independent_set_takes_costs_by_node():
    graph = nx.path_graph(NAMES)
    gains = dict(zip(NAMES, [-1, -5, -1, -1, -4], strict=True))
    nx.set_node_attributes(graph, gains, "gain")
    family = pickle.loads(pickle.dumps(copic.IndependentSet(graph)))
    for cost in ("gain", pd.Series(gains)[MIXED]):
        assert copic.solve(np.zeros((5, 5)), family, "same", c=cost).x_labels == ["b", "e"]
    with pytest.raises(ValueError, match="the node 'a' has no attribute 'km'"):
        copic.solve(np.zeros((5, 5)), family, "same", c="km")
    assert copic.solve(np.zeros((3, 3)), copic.IndependentSet([(2, 0), (0, 1)]), "same", c=[-9, -1, -1]).x_labels == [0]


def test_an_ordering_lists_its_items():
    family = pickle.loads(pickle.dumps(copic.Ordering(NAMES, include=[("a", "e")])))
    cost = [-1 if MIXED.index(a) < MIXED.index(b) else 1 for a, b in itertools.combinations(NAMES, 2)]
    problem = pickle.loads(pickle.dumps(copic.Problem(np.zeros((10, 10)), family, "same", c=cost)))
    assert family.order(copic.solve(problem).x) == MIXED
    with pytest.raises(ValueError, match="cycle"):
        copic.Ordering(3).order([0, 2])
