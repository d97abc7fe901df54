"""A script written against the second release, with each public name, argument, flag and result field that it added.

It may be added to, and never changed.
"""

import json
import math
import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import copic

CHSH = np.reshape([1, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1, 0], (2, 2, 2, 2))
FILES = {
    "links.csv": "from,to,km,delay,ducts\na,b,1,1,x\nb,d,1,1,\na,c,2,1,x\nc,d,2,1,\na,d,9,1,\n",
    "pairs.csv": "a,d\nb,c\n",
    "flows.csv": ",saw,drill\nsaw,0,2\ndrill,0,0\n",
    "metres.csv": ",A,B,C\nA,0,1,5\nB,1,0,3\nC,5,3,0\n",
    "costs.csv": ",A,B,C\nsaw,0,0,0\ndrill,0,0,7\n",
    "places.csv": "place,x,y\nA,0,0\nB,1,0\nC,4,0\n",
    "today.csv": "item,place\nsaw,A\ndrill,C\n",
    "holed.csv": "id,p,q\nr,5,NA\ns,2,8\n",
    "blocks.txt": "5 -9\n-9 3\n",
    "named.csv": "a,7,2\nb,8,4\n",
    "marked.csv": "#a,1,2\nb,3,4\nc,5,7\n",
    "two.txt": "2\n2 1\n1 1 3\n2 1\n2 2 5\n",
    "gaps.txt": "0 4 99\n4 0 3\n99 3 0\n",
    "twice.csv": "p,q,w\na,b,2\nb,a,2\n",
    "ch.txt": "0 -1 0\n-1 1 1\n0 1 -1\n",
    "questions.txt": "0.25 0.25\n0.25 0.25\n",
    "model.lp": "Maximize\n obj: 2 a + 3 b\nSubject To\n one: a + b <= 1\nBinary\n a b\nEnd\n",
}
ROUTE = {"source": "a", "target": "d", "weight": "km"}
# A file, the command's flags, the same for `read`, and the objective.
READINGS = [
    ("blocks.txt", "--model submatrix --format table", {"format": "table"}, 5),
    ("blocks.txt", "--model submatrix --blocks 2", {"blocks": 2}, 8),
    ("named.csv", "--model submatrix --no-header --name-columns 2", {"header": False, "name_columns": 2}, 6),
    ("marked.csv", "--model submatrix --no-header --comments", {"header": False, "comments": True}, 19),
    ("marked.csv", "--model submatrix --no-header --no-comments", {"header": False, "comments": False}, 22),
    ("two.txt", "--model qubo --format or-library --problem 2", {"format": "or-library", "problem": 2}, 5),
    ("gaps.txt", "--model max-cut --format graph-table --no-link 99", {"format": "graph-table", "no_link": 99}, 7),
    ("twice.csv", "--model max-cut --ends p,q --merge", {"ends": "p,q", "merge": True}, 2),
    ("twice.csv", "--model max-cut --ends 1,2 --no-merge", {"ends": "1,2", "merge": False}, 4),
    (
        "links.csv",
        "--model routes --from a --to d --weight km --routes 3 --disjoint nodes --risk ducts --risk-cost 100 "
        "--cap delay=2 --cap hops=2",
        ROUTE | {"routes": 3, "disjoint": "nodes", "risk": "ducts", "risk_cost": 100, "caps": {"delay": 2, "hops": 2}},
        115,
    ),
    (
        "links.csv",
        "--model routes --from a --to d --weight km --share-cost 0 --node-cost 1 --disjoint links",
        ROUTE | {"share_cost": 0, "node_cost": 1, "disjoint": "links"},
        5,
    ),
    ("links.csv", "--model routes --weight km --pairs all", {"weight": "km", "pairs": "all"}, None),
    ("links.csv", "--model routes --weight km --pairs pairs.csv", {"weight": "km", "pairs": "pairs.csv"}, None),
    (
        "links.csv",
        "--model trees --weight km --min-shared 1 --max-shared 1",
        {"weight": "km", "min_shared": 1, "max_shared": 1},
        16,
    ),
    ("links.csv", "--model ising --weight km", {"weight": "km"}, -9),
    (
        "links.csv",
        "--model subgraph --weight km --size 3 --minimize",
        {"weight": "km", "size": 3, "maximize": False},
        3,
    ),
    (
        "flows.csv",
        "--model qap --second metres.csv --pin saw=A --bar drill=B --costs costs.csv --coordinates places.csv",
        {"second": "metres.csv", "pins": {"saw": "A"}, "bars": [("drill", "B")], "costs": "costs.csv"}
        | {"coordinates": "places.csv"},
        17,
    ),
    ("flows.csv", "--model qap metres.csv --maximize", {"second": "metres.csv", "maximize": True}, 10),
    (
        "holed.csv",
        "--model submatrix --rows 1:2 --columns 2: --subtract 1 --missing forbid",
        {"rows": "1:2", "columns": "2:", "subtract": 1, "missing": "forbid"},
        8,
    ),
    ("holed.csv", "--model submatrix --subtract mean --missing zero", {"subtract": "mean", "missing": "zero"}, 3),
    ("holed.csv", "--model submatrix --subtract median --missing zero", {"subtract": "median", "missing": "zero"}, 3),
    ("ch.txt", "--model bell --notation marginals", {"notation": "marginals"}, 4),
    (
        "ch.txt",
        "--model bell --notation collins-gisin --outcomes 2,2",
        {"notation": "collins-gisin", "outcomes": (2, 2)},
        0,
    ),
    ("game.npy", "--model bell --questions questions.txt", {"questions": "questions.txt"}, 0.75),
    ("model.lp", "--model lp", {}, 3),
]


@pytest.fixture
def files(tmp_path, monkeypatch):
    for name, content in FILES.items():
        (tmp_path / name).write_text(content)
    np.save(tmp_path / "game.npy", CHSH)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def graph():
    result = nx.Graph()
    for u, v, km, ducts in [
        ("a", "b", 1, "x"),
        ("b", "d", 1, ""),
        ("a", "c", 2, "x"),
        ("c", "d", 2, ""),
        ("a", "d", 9, ""),
    ]:
        result.add_edge(u, v, km=km, delay=1, ducts=ducts)
    return result


@pytest.mark.parametrize(("file", "flags", "arguments", "objective"), READINGS, ids=[case[1] for case in READINGS])
def test_flags_of_files(files, command, file, flags, arguments, objective):
    done = command("solve", file, *flags.split(), "--json")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["objective"] == objective
    problem = pickle.loads(pickle.dumps(copic.read(file, model=flags.split()[1], **arguments)))
    assert copic.solve(problem).objective == objective


def test_sheets(root, command):
    book = root / "tests/io/two_sheets.xlsx"
    done = command("solve", book, "--model", "max-cut", "--sheet", "2", "--json")
    assert (
        json.loads(done.stdout)["objective"] == copic.solve(copic.read(book, model="max-cut", sheet=2)).objective == 6
    )


def test_results_of_the_command(files, command):
    layout = ("flows.csv", "--model", "qap", "--second", "metres.csv")
    assert command("solve", *layout, "--start", "today.csv", "--solutions", 3, "-o", "r.json").returncode == 0
    result = json.loads((files / "r.json").read_text())
    assert [own["objective"] for own in result["solutions"]] == [2, 2, 6]
    assert result["solutions"][0].keys() >= {"objective", "x", "y", "answer"}
    assert (result["start_objective"], result["saving"], result["model"]) == (10, 8, "qap") and result["read"]
    assert command("check", "flows.csv", "r.json", "--second", "metres.csv").returncode == 0
    assert command("check", *layout, "today.csv").returncode == 0
    for name, delimiter in (("r.csv", ","), ("r.tsv", "\t")):
        assert command("solve", *layout, "--pin", "saw=A", "-o", name).returncode == 0
        assert pd.read_csv(name, sep=delimiter)[["item", "place"]].values.tolist() == [["saw", "A"], ["drill", "B"]]
    lines = command("solve", "links.csv", "--weight", "km", "--pairs", "pairs.csv").stdout.splitlines()
    assert lines[0] == "from,to,status,objective,bound,route 1,weight 1,route 2,weight 2,note"
    assert lines[1].startswith("a,d,optimal,6,6,") and len(lines) == 3
    assert "--pin" in command("solve", "--model", "qap", "--help").stdout


def test_products_and_constraints():
    family = copic.Product(parts=[copic.Uniform(3, 1, exclude=[0]), copic.Free(2)], include=[(1, 1)])
    result = copic.solve(np.zeros((5, 5)), family, "same", [1, 2, 4, 8, 16])
    assert (result.objective, result.x, result.x_labels) == (18, [1, 4], [(0, 1), (1, 1)])
    budget = copic.Constraint(x=1, y={1: 2}, shared=[1, 0], min=1, max=3, name="budget")
    given = {"Q": np.zeros((2, 2)), "c": [-1, -2], "d": [-4, -8]}
    result = copic.solve(copic.Problem(**given, constraints=[budget]))
    assert result.objective == -14 and result.constraints == [{"name": "budget", "sum": 3, "min": 1, "max": 3}]
    both = copic.Constraint(x=1, y=1, min=4, name="both")
    result = copic.solve(**given, constraints=[budget, both])
    assert (result.status, result.conflict) == ("infeasible", ["budget", "both"])
    assert copic.analyze(**given, constraints=budget).rank == 0


def test_labels_and_masks(graph):
    frame = pd.DataFrame([[1, -2], [-3, 4]], index=["p", "q"], columns=["u", "v"])
    result = copic.solve(frame, c=pd.Series({"q": 9, "p": 0}), d={"v": 0, "u": 0})
    assert (result.objective, result.x_labels, result.y_labels) == (-2, ["p"], ["v"])
    assert copic.solve(frame, copic.Free(2, exclude=[False, True])).objective == -2
    path = copic.Path(graph, "a", "d")
    assert (
        copic.solve(copic.Diagonal(0), path, path, "km", "km", constraints=copic.Constraint(x="delay", max=1)).objective
        == 11
    )


def test_results(tmp_path):
    result = copic.qubo({("a", "a"): -1, ("b", "b"): -2, ("a", "b"): 0}, offset=10, solutions=3, start=([0], [0]))
    second = result.solutions[1]
    assert isinstance(second, copic.Ranked) and result.saving == 2
    assert second._fields == ("objective", "x", "y", "x_labels", "y_labels", "answer")
    assert (second.objective, second.x, second.y, second.x_labels, second.answer["ones"]) == (8, [1], [1], ["b"], ["b"])
    frame = pickle.loads(pickle.dumps(result)).to_frame()
    assert frame.columns.tolist() == ["solution", "objective", "variable", "value"] and len(frame) == 6
    for name, delimiter in (("r.csv", ","), ("r.tsv", "\t")):
        result.write(tmp_path / name)
        assert pd.read_csv(tmp_path / name, sep=delimiter).values.tolist() == frame.values.tolist()


def test_layouts(files):
    flow, distance, costs = (pd.read_csv(name, index_col=0) for name in ("flows.csv", "metres.csv", "costs.csv"))
    places = {"A": (0, 0), "B": (1, 0), "C": (4, 0)}
    result = copic.qap(flow, distance, costs=costs, pins={"saw": "A"}, bars=[("drill", "B")], coordinates=places)
    assert (result.objective, result.answer["places"]) == (17, [["saw", "A"], ["drill", "C"]])
    assert copic.qap(flow, distance, start={"saw": "A", "drill": "C"}).saving == 8
    assert copic.qap(nx.path_graph(3), nx.cycle_graph(3), maximize=True, weight=None).objective == 4
    a, b = [[0, 2, 0], [0, 0, 0], [0, 0, 0]], distance.to_numpy()
    found = copic.quadratic_assignment(A=a, B=b, method="faq", options={"partial_match": [[0, 2]]}, maximize=True)
    assert isinstance(found, copic.models.QapResult) and found.col_ind.tolist() == [2, 0, 1]
    assert (found.fun, found["bound"], found.status, found.nit) == (10, 10, "optimal", 1)


def test_matrices():
    assert copic.bell([[0, 0, 0], [Fraction(1, 2), 1, 1], [0, 1, -1]], notation="marginals").objective == 2.5
    assert copic.bell([[0, -1, 0], [-1, 1, 1], [0, 1, -1]], notation="collins-gisin", outcomes=(2, 2)).objective == 0
    assert copic.bell(CHSH, notation="correlation", questions=np.full((2, 2), 0.25)).objective == 0.75
    holed = [[5, math.nan], [2, 8]]
    assert copic.submatrix(holed, rows=(1, 2), columns=(2, None), subtract=1, missing="forbid").objective == 8
    assert copic.submatrix(holed, subtract="median", missing="zero", maximize=False).objective == -3
    blocks = copic.submatrix([[5, -9], [-9, 3]], blocks=2).answer["blocks"]
    assert [(own["status"], own["objective"], own["bound"], own["rows"]) for own in blocks] == [
        ("optimal", 5, 5, [0]),
        ("optimal", 3, 3, [1]),
    ]


def test_routes(graph):
    result = copic.routes(graph, **ROUTE, routes=3, disjoint="nodes", risk="ducts", risk_cost=100, caps={"delay": 2})
    assert result.objective == 115 and sorted(result.answer["caps"]["delay"]) == [1, 2, 2]
    assert (result.answer["shared_nodes"], result.answer["shared_risks"]) == ([], ["x"])
    assert copic.routes(graph, **ROUTE, share_cost=0, node_cost=1).answer["shared_nodes"] == ["b"]
    assert len(copic.routes(graph, weight="km", pairs="all").answer["pairs"]) == 6
    graph.add_edge("d", "e", km=1)
    served, cut_off = copic.routes(graph, weight="km", pairs=[("a", "d"), ("a", "e")]).answer["pairs"]
    assert (served["ends"], served["status"], served["objective"], served["bound"]) == (["a", "d"], "optimal", 6, 6)
    assert (
        cut_off["status"] == "infeasible" and "d--e" in cut_off["why"] and cut_off["advice"]["shared"] == [["d", "e"]]
    )
    assert copic.routes(graph, "a", "e", weight="km").advice["shared"] == [["d", "e"]]


def test_other_networks(graph):
    assert copic.trees(graph, weight="km", min_shared=1, max_shared=1).objective == 16
    cut = copic.max_cut(graph=graph, weight="km")
    assert cut.objective == 12 and ("a" in cut.answer["side"]) != ("d" in cut.answer["side"])
    assert sorted(copic.subgraph(graph=graph, size=3, weight="km", maximize=True).answer["nodes"]) == ["a", "c", "d"]
    assert copic.ising(graph, weight="km").objective == -9
    spins = copic.ising(h={"a": 1}, J={("a", "b"): 2}, offset=5)
    assert (spins.objective, dict(spins.answer["spins"])) == (2, {"a": -1, "b": 1})


def test_sampler():
    dimod = pytest.importorskip("dimod")
    from copic.dimod import CopicSampler

    sampler = CopicSampler()
    samples = sampler.sample(bqm=dimod.BQM({"a": 1}, {("a", "b"): 2}, 5, "SPIN"), num_reads=2, time_limit=60)
    assert samples.record.energy.tolist() == [2, 4] and samples.first.sample == {"a": -1, "b": 1}
    assert samples.info.keys() >= {"status", "bound", "gap", "stopped_by", "seconds"}
    assert {"num_reads", "time_limit"} <= sampler.parameters.keys() and sampler.properties == {}
