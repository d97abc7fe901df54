"""A script written against the first release, with each of its public names, arguments, flags and result fields.

It may be added to, and never changed.
"""

import json
import math
import pickle

import networkx as nx
import numpy as np
import pytest

import copic

EDGES = [("a", "b"), ("b", "c"), ("a", "c")]
SIGNS = [[1, 1], [1, -1]]


@pytest.fixture
def graph():
    result = nx.Graph()
    for (u, v), km in zip(EDGES, (1, 2, 4), strict=True):
        result.add_edge(u, v, km=km, minutes=1, risk=5)
    return result


def test_families():
    def cheapest(cost, include, exclude):
        return None if 0 in exclude or set(include) - {0} else copic.Inexact(member=[0], bound=cost[0])

    cases = [
        (copic.Free(size=3, labels="pqr", include=["r"], exclude=[0]), 4),
        (copic.Uniform(size=3, k=2), 3),
        (copic.Partition(block=[0, 0, 1], count=1), 5),
        (copic.Partition([0, 0, 1], lower=[0, 1], upper=[2, 1], k=2), 5),
        (copic.LinearMatroid(matrix=[[1, 3, 0], [1, 1, 1]], modulus=2), 5),
        (copic.Assignment(rows=["r"], columns=3), 1),
        (copic.SpanningTree(graph=EDGES, nodes="abcd"), 3),
        (copic.Matching(graph=EDGES, nodes=None), 1),
        (copic.Path(graph=EDGES, source="a", target="c", directed=True, nodes=None), 3),
        (copic.Cut(graph=EDGES, source="a", target="c", directed=False, nodes=None), 5),
        (copic.Tour(graph=EDGES, directed=False, nodes=None), 7),
        (copic.SetCover(items=2, sets=[[0], [1], [0, 1]]), 3),
        (copic.Explicit(size=3, sets=[[2], [1, 2]]), 4),
        (copic.Custom(size=3, minimize=cheapest, contains=lambda chosen: list(chosen) == [0]), 1),
        (copic.Matroid(size=3, independent=lambda chosen: len(chosen) <= 2), 3),
    ]
    for family, optimum in cases:
        assert isinstance(family, copic.Family) and family.size == 3
        assert copic.solve(np.zeros((3, 3)), family, "same", [1, 2, 4]).objective == optimum


def test_problems_and_results(tmp_path):
    for q in (
        [[-6]],
        copic.Diagonal(values=[-6]),
        copic.Factors(left=[[2]], right=[[-3]]),
        copic.Kronecker(left=[[2]], right=[[-3]]),
    ):
        assert copic.solve(Q=q, x=None, y=None, c=[1], d=[2], offset=1, maximize=False).objective == -2
    x, y = copic.Free(2, labels="pq"), copic.Uniform(2, 1)
    problem = copic.Problem(
        Q=[[3, 9], [4, -math.inf]], x=x, y=y, c=[1, -1], d=[0, -5], offset=10, maximize=True, name="n"
    )
    options: copic.Options = {
        "method": "auto",
        "time_limit": 60,
        "work_limit": 10**6,
        "gap": 0,
        "threads": 1,
        "seed": 7,
        "start": ([0], [0]),
        "callback": lambda now: now.seconds < 0,
        "checkpoint": tmp_path / "checkpoint",
        "checkpoint_interval": 5,
        "client": None,
    }
    result = copic.solve(pickle.loads(pickle.dumps(problem)), **options)
    assert isinstance(result, copic.Result) and problem.shape == (2, 2) and copic.__version__
    assert (result.status, result.stopped_by, result.objective, result.bound, result.gap) == (
        "optimal",
        None,
        17,
        17,
        0,
    )
    assert (result.x, result.y, result.x_labels, result.y_labels) == ([0, 1], [0], ["p", "q"], [0])
    assert (result.answer, result.notes) == (None, [])
    assert result.method and result.reason and result.seconds >= 0 and result.work >= 0
    seconds, _, bound, _ = first = result.history[0]
    assert first == copic.Progress(seconds=seconds, objective=14, bound=bound, found_by="start")
    assert "17" in str(result) and "17" in repr(result) and "17" in result._repr_html_()
    for name in ("result.json", "result.html"):
        result.write(path=tmp_path / name)
    for name in ("problem.json", "problem.lp", "problem.mps"):
        problem.write(path=tmp_path / name)
    for solution in (result, (result.x, result.y), tmp_path / "result.json"):
        assert copic.check(problem=copic.read(path=tmp_path / "problem.json"), solution=solution) == 17
    assert copic.solve(copic.generate("rank-free", 9, 8, seed=3, rank=2)).objective == -5127


def test_analysis():
    side = copic.Uniform(2, 1)
    found = copic.analyze(Q=np.eye(2), x=side, y=side, c=None, d=None, offset=0, maximize=False)
    assert isinstance(found, copic.Analysis)
    assert (found.rank, found.effective_rank, found.diagonal, found.bandwidth) == (2, 1, True, 0)
    assert (found.sign, found.linearizable, found.linearization) == ("nonnegative", False, None)
    assert set(found.witness) == {"x", "y"} and found.method and found.reason
    assert found.complexity.startswith(found.complexity_class)
    regions = copic.parametric_regions(family=side, cost=[0, 0], directions=[[1, -1]], lower=[-1], upper=[1])
    assert all(isinstance(region, copic.Region) for region in regions)
    assert sorted((region.member, sorted(region.vertices)) for region in regions) == [
        ([0], [[-1], [0]]),
        ([1], [[0], [1]]),
    ]


def test_models(graph):
    weights = {"weight": "km", "weight2": "minutes", "share_cost": "risk"}
    pairs = np.zeros((3, 3))
    cases = [
        (copic.qap(flow=SIGNS, distance=SIGNS, threads=1), 0, {"permutation"}),
        (copic.bell(matrix=SIGNS), 2, {"row_signs", "column_signs"}),
        (copic.bell(SIGNS, row_blocks=[2], column_blocks=[1, 1]), 2, {"row_choices", "column_choices"}),
        (copic.qubo(matrix=SIGNS, maximize=True), 2, {"values", "ones"}),
        (copic.submatrix(matrix=SIGNS, rows=2, columns=1, maximize=False), 0, {"rows", "columns", "row_numbers"}),
        (copic.cut_norm(matrix=SIGNS), 2, {"rows", "columns", "column_numbers"}),
        (copic.bap(first=SIGNS, second=SIGNS), 0, {"rows", "columns"}),
        (copic.three_index(costs=np.reshape([1, 2, 3, 4, 5, 6, 7, 0], (2, 2, 2))), 1, {"triples"}),
        (copic.qmst(graph=graph, pairs=pairs, weight="km"), 3, {"edges"}),
        (
            copic.routes(graph=graph, source="a", target="c", source2="a", target2="b", **weights),
            5,
            {"routes", "weights", "shared"},
        ),
        (copic.trees(graph=graph, **weights), 10, {"trees", "weights", "shared"}),
    ]
    for result, optimum, keys in cases:
        assert result.objective == optimum and keys <= set(result.answer)


FILES = {
    "table.csv": "name;u;v\nr;1,5;-2\ns;3;4\n",
    "first.txt": "1 2\n3 4\n",
    "second.txt": "4 3\n2 1\n",
    "links.csv": "from,to,km,min\na,b,1,5\nb,c,1,5\na,c,9,5\n",
}


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


@pytest.mark.usefixtures("files")
def test_reading():
    table = {"header": True, "row_names": True, "decimal": ",", "maximize": False, "rows": 1, "columns": 2}
    ends = {"source": "a", "target": "c", "source2": "a", "target2": "b"}
    links = {"weight": "km", "weight2": "min", "share_cost": 1, "directed": False}
    assert copic.solve(copic.read("table.csv", model="submatrix", **table)).objective == -0.5
    assert copic.solve(copic.read("first.txt", "bap", second="second.txt")).objective == 0
    assert copic.solve(copic.read("links.csv", "routes", **ends, **links)).objective == 8


@pytest.mark.usefixtures("files")
@pytest.mark.parametrize(
    ("words", "optimum"),
    [
        ("table.csv --model submatrix --header --row-names --decimal , --minimize --rows 1 --columns 2", -0.5),
        ("first.txt --model qubo --no-header --no-row-names --decimal . --maximize", 10),
        ("first.txt --model bap --second second.txt", 0),
        ("first.txt --model cut-norm", 10),
        ("first.txt --model bell", 10),
        ("links.csv --from a --to c --from2 a --to2 b --weight km --weight2 min --share-cost 1 --undirected", 8),
        ("links.csv --model routes --from a --to c --weight km --directed", 11),
        ("links.csv --model trees --weight km --share-cost min", 14),
    ],
)
def test_flags(command, words, optimum):
    limits = "--time-limit 60 --work-limit 1000000 --gap 0 --threads 1 --seed 7 --method auto"
    outputs = "--json --quiet -o result.json --report page.html --checkpoint saved --checkpoint-interval 5"
    result = json.loads(command("solve", *f"{words} {limits} {outputs}".split()).stdout)
    assert (result["version"], result["status"], result["stopped_by"], result["gap"]) == (1, "optimal", None, 0)
    assert result["objective"] == result["bound"] == optimum
    assert {"x", "y", "method", "reason", "seconds", "work", "model", "answer"} <= set(result)
    file, *flags = words.split()
    assert command("solve", file, *flags, "-q", "--start", "result.json", "--output", "again.json").returncode == 0
    verdict = json.loads(command("check", file, "result.json", *flags, "--json").stdout)
    assert {"valid": True, "feasible": True, "objective": optimum, "fault": None}.items() <= verdict.items()
    analysis = json.loads(command("analyze", file, *flags, "--json").stdout)
    assert {"rank", "effective_rank", "diagonal", "bandwidth", "sign", "linearizable", "linearization"} <= set(analysis)
    assert {"witness", "method", "reason", "complexity_class", "complexity"} <= set(analysis)
    for name in ("out.json", "out.lp", "out.mps"):
        assert command("convert", file, *flags, "-o", name).returncode == 0
    assert json.loads(command("solve", "out.json", "--json").stdout)["objective"] == optimum


@pytest.mark.usefixtures("files")
def test_other_commands(command, examples):
    assert command("--version").stdout.startswith("copic ")
    assert command("generate", "rank-free", 9, 8, "--seed", 3, "--rank", 2, "-o", "random.json").returncode == 0
    assert json.loads(command("solve", "random.json", "--json").stdout)["objective"] == -5127
    assert command("solve", "first.txt", "second.txt", "--model", "bap").returncode == 0
    for name, model in (("workshop.dat", "qap"), ("timetable.3ap", "3ap"), ("pipes.qmst", "qmst")):
        assert command("solve", examples / name, "--model", model).returncode == 0
    assert command("solve", "missing.json").returncode == 2
    assert command("solve", "links.csv", "--model", "trees", "--weight", "km").returncode == 3
