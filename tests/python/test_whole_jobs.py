"""The models joint and groups, the rules of layouts and routes, and the objects that users hold."""

import itertools
import math
import pickle

import dimod
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pyomo.environ as pyo
import pytest
import scipy.optimize
import scipy.sparse

import copic
import copic.pyomo
from copic.dimod import CopicSampler

LINKS = pd.DataFrame({"from": list("aabbcd"), "to": list("bccdde"), "km": [1, 4, 1, 5, 1, 2]})


def test_joint_from_a_frame_is_that_from_its_file(examples):
    frame = pd.read_csv(examples / "quotes.csv")
    sides = {"x": ["from", "to"], "x_is": "tree", "y": ["task", "contractor"], "y_is": "assignment"}
    result = copic.joint(frame, **sides, missing="forbid")
    assert result.answer == copic.solve(copic.read(examples / "quotes.csv", **sides, missing="forbid")).answer
    assert result.to_frame()["quote"].sum() == result.objective
    link, job = tuple(result.answer["x"][0]), tuple(result.answer["y"][0])
    rules = [copic.Constraint(x={link: 1}, max=0), copic.Constraint(y={job: 1}, max=0)]
    other = copic.joint(frame, **sides, missing="forbid", constraints=rules)
    assert list(link) not in other.answer["x"] and list(job) not in other.answer["y"]


def test_joint_keeps_labels_that_are_numbers():
    frame = pd.DataFrame({"site": [1, 1, 2, 2, None], "plan": ["a", "b", "a", "b", "b"], "gain": [3, 5, 4, 1, -3]})
    result = copic.joint(frame, "site", "plan", x_is=1, y_is=(1, 1), maximize=True)
    assert (result.objective, result.answer["x"], result.answer["y"]) == (4, [[2]], [["a"]])


def test_groups_with_a_constraint_on_each():
    weights = np.triu(np.random.default_rng(1).integers(-5, 9, (6, 6)), 1)
    loads = [3, 1, 2, 2, 1, 3]
    result = copic.groups(weights, 3, apart=[(0, 1)], together=[(2, 4)], constraints=copic.Constraint(x=loads, max=5))
    splits = [np.array(of) for of in itertools.product(range(3), repeat=6) if of[0] != of[1] and of[2] == of[4]]
    values = [(weights * (of[:, None] == of)).sum() for of in splits if np.bincount(of, loads).max() <= 5]
    assert result.objective == max(values)
    assert sorted(sum(result.answer["groups"], [])) == list(range(6))


def test_layout_rules_by_label(examples):
    flow, distance = (pd.read_csv(examples / name, index_col=0) for name in ("flows.csv", "distances.csv"))
    today = dict(pd.read_csv(examples / "today.csv").to_numpy().tolist())
    a, b = "store", "lathe"
    rules = {"max_moves": 2, "apart": {(a, b): distance.loc[today[a], today[b]] + 1}}
    result = copic.qap(flow, distance, start=today, **rules)
    places = dict(result.answer["places"])
    assert result.answer["moves"] == [[item, today[item], at] for item, at in places.items() if at != today[item]]
    files = {"second": examples / "distances.csv", "start": examples / "today.csv"}
    problem = copic.read(examples / "flows.csv", **files, **rules)
    assert problem.__getstate__()["version"] == 3
    assert copic.solve(pickle.loads(pickle.dumps(problem))).objective == result.objective
    shared = copic.qap(flow, distance, capacities=3, sizes={a: 3})
    assert sorted(shared.answer["loads"])[-2:] == [3, 3]


def test_two_sheets_of_one_workbook(tmp_path, command):
    book = openpyxl.Workbook()
    sheets = {
        "Flows": [["From/To", "saw", "mill", "pack"], ["saw", "-", 5], ["mill", None, "-", 2], ["pack"]],
        "Metres": [[None, "A", "B", "C"], ["A", None, 1, 4], ["B", None, None, 3], ["C"]],
        "Today": [["item", "place"], ["saw", "A"], ["mill", "C"], ["pack", "B"]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    path = tmp_path / "plant.xlsx"
    book.save(path)
    result = copic.solve(copic.read(path, "qap", sheet="Flows", second=f"{path}#Metres", start=f"{path}#Today"))
    assert (result.objective, result.saving) == (11, 15)
    flags = ["solve", path, "--model", "qap", "--sheet", "Flows", "--second"]
    assert "#SHEET" in command(*flags, path).stderr
    (tmp_path / "flows.csv").write_text(",a,b\na,0,1\nb,1,0\n")
    assert "overwritten" in command("solve", "flows.csv", "--second", f"{path}#Metres", "-o", path).stderr


def test_routes_from_a_frame_with_detours():
    def route(**rules):
        return copic.routes(LINKS, "a", "e", weight="km", routes=1, **rules).answer["routes"][0]

    assert route() == list("abcde")
    assert route(avoid="c") == route(avoid_links=[("d", "c")]) == list("abde")
    assert route(via="c", avoid_links=[("c", "d")]) == list("acbde")
    assert route(constraints=copic.Constraint(x=1, max=3)) == list("acde")
    both_ways = pd.concat([LINKS, LINKS.rename(columns={"from": "to", "to": "from"})])
    with pytest.raises(ValueError, match="directions"):
        copic.routes(both_ways, "a", "e", weight="km")


@pytest.mark.parametrize("rules", [{}, {"node_cost": 1}, {"via": "c"}, {"routes": 3}, {"routes": 3, "via": "c"}])
def test_constraints_follow_the_links_of_each_route(rules):
    rows = [copic.Constraint(x={("c", "d"): 1}, max=0), copic.Constraint(y={("b", "a"): 1}, max=0)]
    first, second, *_ = copic.routes(LINKS, "a", "d", weight="km", share_cost=0, constraints=rows, **rules).answer[
        "routes"
    ]
    assert (first, second) == (list("acbd" if "via" in rules else "abd"), list("acd"))


@pytest.mark.parametrize("seed", range(6))
def test_constraints_on_the_cut_norm(seed):
    rng = np.random.default_rng(seed)
    matrix, left, right = rng.integers(-9, 9, (4, 3)), rng.integers(-2, 4, 4), rng.integers(-2, 4, 3)
    pairs = itertools.product(itertools.product((0, 1), repeat=4), itertools.product((0, 1), repeat=3))
    values = [abs(x @ matrix @ y) for x, y in pairs if 1 <= left @ x + right @ y <= 2]
    result = copic.cut_norm(matrix, constraints=copic.Constraint(x=left, y=right, min=1, max=2))
    assert result.objective == max(values, default=None)


def test_every_model_takes_constraints():
    square, graph = np.arange(9).reshape(3, 3) - 4, nx.complete_graph(4)
    calls = [
        (copic.qubo, square), (copic.bell, square), (copic.submatrix, square), (copic.bap, square, square),
        (copic.qap, square, square), (copic.three_index, np.arange(8).reshape(2, 2, 2)), (copic.max_cut, graph),
        (copic.ising, graph), (copic.subgraph, graph, 2), (copic.trees, graph), (copic.qmst, graph, np.eye(6)),
    ]  # fmt: skip
    for function, *arguments in calls:
        result = function(*arguments, constraints=copic.Constraint(x=1, min=99, name="too many"))
        assert (result.status, result.conflict) == ("infeasible", ["too many"]), function
    result = copic.subgraph(graph, 2, constraints=copic.Constraint(x={3: 1, 1: 1}, min=2, name="both"))
    assert (result.answer["nodes"], [row["name"] for row in result.constraints]) == ([1, 3], ["both"])


def test_max_cut_of_an_array():
    upper = np.array([[0, 3, 1], [0, 0, 2], [0, 0, 0]])
    named = pd.DataFrame(upper + upper.T, index=list("abc"), columns=list("abc"))
    for matrix in (upper, upper + upper.T, upper.tolist(), scipy.sparse.csr_array(upper), named):
        assert copic.max_cut(matrix).objective == 5
    assert copic.max_cut(named).answer["side"] in (["b"], ["a", "c"])


def test_standardised_rows():
    frame = pd.DataFrame(np.random.default_rng(0).normal(5, 3, (5, 4)))
    scores = frame.sub(frame.mean(axis=1), axis=0).div(frame.std(axis=1), axis=0)
    assert copic.submatrix(frame, standardize=True).objective == pytest.approx(copic.submatrix(scores).objective)


def test_partition_with_named_blocks():
    costs = copic.Diagonal(pd.Series({"fig": 3, "leek": 1, "pear": 2, "kale": 5}))
    by_element = copic.Partition(["fruit", "green", "fruit", "green"], {"green": 2, "fruit": 1})
    by_block = copic.Partition({"green": ["kale", "leek"], "fruit": ["pear", "fig"]}, {"fruit": 1, "green": 2})
    for family in (by_element, by_block):
        assert sorted(copic.solve(costs, family, "same").x_labels) == ["kale", "leek", "pear"]
    with pytest.raises(ValueError, match="'greens' is unknown"):
        copic.Partition(["fruit", "green"], {"greens": 1, "fruit": 1})


def test_errors_name_labels():
    frame = pd.DataFrame([[1, 2], [math.nan, 3]], index=["saw", "mill"], columns=["A", "B"])
    with pytest.raises(ValueError, match=r"Q\['mill', 'A'\]: NaN"):
        copic.solve(frame)
    with pytest.raises(ValueError, match='row "mill", column "A"'):
        copic.submatrix(frame)
    with pytest.raises(ValueError, match=r"d\['B'\]: NaN"):
        copic.solve(frame.fillna(0), d={"A": 1, "B": math.nan})
    with pytest.raises(ValueError, match="edge from a to c"):
        copic.routes(LINKS, "a", "e", weight=[1, math.nan, 1, 1, 1, 1])


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_binary_models_of_dimod(vartype):
    bqm = dimod.generators.gnp_random_bqm(["a", 1, (2, 3), "d"], 0.8, vartype, random_state=1)
    bqm.offset = 2.5
    energies = dimod.ExactSolver().sample(bqm).record.energy
    for function in (copic.solve, copic.qubo, copic.ising):
        assert function(bqm).objective == pytest.approx(energies.min())
    assert copic.solve(bqm, maximize=True).objective == pytest.approx(energies.max())
    spins = dict(copic.ising(bqm).answer["spins"])
    assert bqm.change_vartype("SPIN", inplace=False).energy(spins) == pytest.approx(energies.min())
    with pytest.raises(TypeError, match="cubic"):
        copic.solve(dimod.BinaryPolynomial({"abc": 1}, vartype))


def test_constrained_models_of_dimod():
    a, s, n = dimod.Binary(("a", 1)), dimod.Spin("end"), dimod.Integer(7, lower_bound=-2, upper_bound=3)
    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(n * n - 3 * n * s + 2 * a * s - a + 0.5)
    cqm.add_constraint(n + 2 * a + s + 1 <= 3, label="at most")
    exact = dimod.ExactCQMSolver().sample_cqm(cqm).filter(lambda row: row.is_feasible)
    found = CopicSampler().sample_cqm(cqm, num_reads=4)
    assert sorted(found.record.energy) == sorted(exact.record.energy)[:4] and found.record.is_feasible.all()
    assert cqm.objective.energy(copic.solve(cqm).answer["values"]) == exact.first.energy
    cqm.add_constraint(n >= 9)
    assert (len(CopicSampler().sample_cqm(cqm)), copic.solve(cqm).status) == (0, "infeasible")
    cqm.add_constraint(a * n <= 1, label="product")
    with pytest.raises(ValueError, match="'product' is quadratic"):
        copic.solve(cqm)


def test_pyomo():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(["a b", "c", "d"], domain=pyo.Binary)
    model.n = pyo.Var(domain=pyo.Integers, bounds=(0, 4))
    model.gain = pyo.Objective(expr=3 * model.x["a b"] * model.n + model.x["c"] - model.n**2 + 7, sense=pyo.maximize)
    model.room = pyo.Constraint(expr=(1, sum(model.x.values()) + model.n, 3))
    model.x["d"].fix(1)
    solver = pyo.SolverFactory("copic")
    results = solver.solve(model, load_solutions=False)
    assert pyo.check_optimal_termination(results) and model.n.value is None
    model.solutions.load_from(results)
    assert pyo.value(model.gain) == results.problem.upper_bound == 9
    model.x["d"].unfix()
    solver.solve(model, options={"threads": 1})
    assert pyo.value(model.gain) == 10
    model.never = pyo.Constraint(expr=model.n >= 4)
    assert solver.solve(model).solver.termination_condition == "infeasible"
    model.share = pyo.Var(bounds=(0, 1))
    model.gain.expr = model.share - 3 * model.share**2 + model.n
    with pytest.raises(ValueError, match="^the variable 'share' is continuous"):
        solver.solve(model)


def test_the_stand_in_checks_its_input_as_scipy_does():
    with pytest.raises(ValueError, match="square"):
        copic.quadratic_assignment(np.ones((2, 3)), np.ones((2, 2)))
    with pytest.warns(scipy.optimize.OptimizeWarning):
        found = copic.quadratic_assignment(np.eye(2), np.eye(2), options={"typo": 1, "threads": 1})
    assert (found.fun, found.status) == (2, "optimal")


def test_sparse_and_dense_archives(tmp_path):
    q = np.array([[-1.0, 4, 0, 0], [0, -6, 0, -2], [1, 0, 5, 0], [0, 0, 0, 1]])
    best = copic.qubo(q)
    for layout in ("csr", "csc", "coo"):
        scipy.sparse.save_npz(tmp_path / "q.npz", scipy.sparse.coo_matrix(q[:, :3]).asformat(layout))
        assert copic.solve(copic.read(tmp_path / "q.npz", "submatrix")).answer == copic.submatrix(q[:, :3]).answer
    np.savez_compressed(tmp_path / "q.npz", Q=q, offset=2.5)
    assert copic.solve(copic.read(tmp_path / "q.npz", "qubo")).objective == best.objective + 2.5
    np.savez(tmp_path / "q.npz", Q=q, penalty=q)
    with pytest.raises(ValueError, match="--sheet"):
        copic.read(tmp_path / "q.npz", "qubo")
    assert copic.solve(copic.read(tmp_path / "q.npz", "qubo", sheet="Q")).objective == best.objective


def test_a_sol_file_from_python_is_the_commands(examples, tmp_path, command):
    copic.solve(copic.read(examples / "depots.lp"), threads=1).write(tmp_path / "own.sol")
    command("solve", examples / "depots.lp", "--threads", 1, "--sol", "command.sol")
    assert (tmp_path / "own.sol").read_text() == (tmp_path / "command.sol").read_text()
