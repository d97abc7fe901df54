"""HiGHS reads what `convert` writes, and reaches the same optimum."""

import highspy
import numpy as np
import pytest

import copic

SIZE = 8
NAMES = ["e1", "End", "a b", "ü\nx", "\\*", "", "1", "free"]


def family(name, random):
    nodes = 4 if name == "tour" else 5
    edges = random.integers(0, nodes, (SIZE, 2)).tolist()
    if name == "tour":
        edges[:4] = [[0, 1], [1, 2], [2, 3], [3, 0]]
    directed = bool(random.integers(2))
    sets = [np.flatnonzero(random.random(4) < 0.4) for _ in range(SIZE)]
    more = {"labels": NAMES, "exclude": NAMES[: random.integers(2)], "include": NAMES[7 : 7 + (random.random() < 0.2)]}
    return {
        "free": lambda: copic.Free(SIZE, **more),
        "uniform": lambda: copic.Uniform(SIZE, random.integers(SIZE), **more),
        "partition": lambda: copic.Partition([0, 1] * 4, random.integers(1, 3), **more),
        "ranged": lambda: copic.Partition([0, 1] * 4, lower=[0, 1], upper=[3, 2], k=3, **more),
        "assignment": lambda: copic.Assignment(*random.permutation([2, 4]), **more),
        "tree": lambda: copic.SpanningTree(edges, nodes=nodes, **more),
        "matching": lambda: copic.Matching(edges, nodes=nodes, **more),
        "path": lambda: copic.Path(edges, 0, 1, nodes=nodes, directed=directed, **more),
        "cut": lambda: copic.Cut(edges, nodes=nodes, **more),
        "st-cut": lambda: copic.Cut(edges, 2, 1, nodes=nodes, directed=directed, **more),
        "cover": lambda: copic.SetCover(4, sets, **more),
        "tour": lambda: copic.Tour(edges, nodes=nodes, directed=directed, **more),
        "explicit": lambda: copic.Explicit(SIZE, sets, **more),
        "independent": lambda: copic.IndependentSet(2 * np.array(edges) % SIZE, nodes=SIZE, **more),
        "ordering": lambda: copic.Product([copic.Ordering(4), copic.Free(2)], **more),
    }[name]()


FAMILIES = ["free", "uniform", "partition", "ranged", "assignment", "tree", "matching"]
FAMILIES += ["path", "cut", "st-cut", "cover", "tour", "explicit", "independent", "ordering"]


def by_highs(path, relaxed=False):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("solve_relaxation", relaxed)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


@pytest.mark.parametrize("name", FAMILIES)
def test_highs_reaches_our_optimum(name, tmp_path):
    for seed in range(16):
        random = np.random.default_rng([seed, FAMILIES.index(name)])
        sign, lowest = random.choice([1, -1]), random.choice([0, -9])
        q = random.integers(lowest, 9, (SIZE, SIZE)) * (np.eye(SIZE) if seed % 3 == 0 else 1.0)
        q[random.random(q.shape) < 0.02] = np.inf
        y = "same" if seed % 4 == 1 else family(random.choice(FAMILIES), random)
        c = sign * random.integers(lowest, 9, SIZE)
        problem = copic.Problem(sign * q, family(name, random), y, c, offset=2.5, maximize=sign < 0, name="a\nEnd")
        path = tmp_path / f"model.{('lp', 'mps')[seed // 2 % 2]}"
        problem.write(path)
        assert by_highs(path) == pytest.approx(copic.solve(problem).objective, abs=1e-5), f"seed {seed}"


def test_dense_models_are_strong(examples, tmp_path, command):
    assert command("convert", examples / "workshop.dat", "-o", "qap.mps").returncode == 0
    assert 0.9 * 244 < by_highs(tmp_path / "qap.mps", relaxed=True) <= 244 + 1e-6


def test_families_without_a_compact_model_are_refused(tmp_path):
    with pytest.raises(ValueError, match="linear_matroid has no compact linear model"):
        copic.Problem([[1]], copic.LinearMatroid([[1]])).write(tmp_path / "model.lp")
    assert not list(tmp_path.iterdir())
