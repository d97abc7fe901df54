"""Solving, analysing and checking."""

import json
import os
from collections.abc import Callable, Iterable
from typing import Any, Literal, TypedDict, Unpack

from copic import _cluster, _core, _data, _dimod
from copic._data import MatrixLike, Spec, whole
from copic.families import Family
from copic.problem import Constraint, FilePath, Problem
from copic.result import Analysis, Progress, Region, Result, make_result

Start = Result | tuple[Iterable[int], Iterable[int]] | FilePath


class Options(TypedDict, total=False):
    """The options of `solve` and of every model."""

    method: str
    """"auto", or the name of a method."""
    time_limit: float | None
    """In seconds."""
    work_limit: int | None
    """Counted work, about a million a second. With one thread and a seed, a run repeats exactly."""
    gap: float | None
    """Stop once |objective - bound| / |objective| is at most this."""
    threads: int | None
    """Defaults to the cores available; on a cluster, to 1 for each task."""
    seed: int
    start: Start | None
    """A result, a pair (x, y) of element numbers, or a solution file."""
    solutions: int | None
    """Lists this many best solutions in `result.solutions`."""
    callback: Callable[[Progress], Any] | None
    """Called about ten times a second. Return True, or raise StopIteration, to stop."""
    checkpoint: FilePath | None
    """Resume from this file if it exists, and save to it."""
    checkpoint_interval: float
    """The most seconds of work that a kill loses; 10 by default."""
    client: Any
    """A dask.distributed.Client to spread the proof over."""
    memory: float | None
    """The most megabytes for open subproblems; a sixteenth of the machine's by default."""
    engine: str
    """For experiments: an engine of branch and bound, or "no-" and one to leave out."""
    settings: dict[str, float]
    """For experiments: tuning numbers, as `copic solve --set list` shows them."""


def solution_of(problem: Problem, given: Start) -> tuple[list[int], list[int]]:
    if isinstance(given, str | os.PathLike):
        return problem._input.read_solution(os.fspath(given))
    try:
        x, y = (given.x, given.y) if isinstance(given, Result) else given
    except (TypeError, ValueError):
        raise TypeError("a solution must be a result, a pair (x, y) or the name of a file") from None
    if x is None or y is None:
        raise ValueError("the result holds no solution")
    return _data.integers(x, "x").tolist(), _data.integers(y, "y").tolist()


def _settings(problem: Problem, options: Options) -> Spec:
    if unknown := set(options) - set(Options.__annotations__):
        raise TypeError(f"unknown option {unknown.pop()!r}; the options are {', '.join(Options.__annotations__)}")
    given: Spec = {key: value for key, value in options.items() if value is not None}
    callback = options.get("callback")
    if not (callback is None or callable(callback)):
        raise TypeError("callback must be a function")

    def wants_to_stop(point: tuple[float, float | None, float | None, str]) -> bool:
        try:
            return bool(callback and callback(Progress(*point)))
        except StopIteration:
            return True

    return {
        **{
            key: float(_data.numbers(given[key], key, 0).item()) if key in given else None
            for key in ("time_limit", "gap", "memory")
        },
        "method": str(given.get("method", "auto")),
        "engine": str(given.get("engine", "")),
        "settings": [(str(name), float(value)) for name, value in dict(given.get("settings", {})).items()],
        "work_limit": whole(given["work_limit"], "work_limit", 0, 2**63 - 1) if "work_limit" in given else None,
        "threads": whole(given["threads"], "threads", 1) if "threads" in given else 0,
        "seed": whole(given.get("seed", 0), "seed", 0, 2**64 - 1),
        "solutions": whole(given["solutions"], "solutions", 1) if "solutions" in given else None,
        "start": solution_of(problem, given["start"]) if "start" in given else None,
        "callback": callback and wants_to_stop,
    }


def _as_problem(Q: Any, x: Any, y: Any, c: Any, d: Any, offset: float, maximize: bool, constraints: Any) -> Problem:
    if _data.is_dimod(Q):
        if any(part is not None for part in (x, y, c, d)):
            raise TypeError("a model of dimod's already has its variables and costs")
        return _dimod.as_problem(Q, offset, maximize, constraints)
    if not isinstance(Q, Problem):
        return Problem(Q, x, y, c, d, offset=offset, maximize=maximize, constraints=constraints)
    if any(part is not None for part in (x, y, c, d)) or offset or maximize or constraints:
        raise TypeError("a Problem already has its families, costs, offset, sense and constraints")
    return Q


def solve(
    Q: MatrixLike | Problem,
    x: Family | None = None,
    y: Family | Literal["same"] | None = None,
    c: Any = None,
    d: Any = None,
    *,
    offset: float = 0,
    maximize: bool = False,
    constraints: Iterable[Constraint] | Constraint = (),
    **options: Unpack[Options],
) -> Result:
    """Finds a proven optimum, or else the best solution within the limits and a bound.

    Give a `Problem`, the arguments of one, or a model of dimod's. The options are those of `Options`: `time_limit`,
    `work_limit`, `gap`, `threads`, `seed`, `method`, `start`, `solutions`, `callback`, `checkpoint`,
    `checkpoint_interval`, `client`, `memory`, `engine` and `settings`.
    The GIL is released while solving. Ctrl-C returns the best result so far, with `stopped_by == "interrupt"`.

    >>> solve([[1, -2], [-3, 4]]).objective
    -3
    """
    problem = _as_problem(Q, x, y, c, d, offset, maximize, constraints)
    settings = _settings(problem, options)
    path = options.get("checkpoint")
    checkpoint = None if path is None else (os.fspath(path), float(options.get("checkpoint_interval", 10)))
    if options.get("client") is not None:
        return make_result(problem, _cluster.solve(problem, settings, options["client"], checkpoint))
    return make_result(problem, problem._input.solve(settings, checkpoint))


def analyze(
    Q: MatrixLike | Problem,
    x: Family | None = None,
    y: Family | Literal["same"] | None = None,
    c: Any = None,
    d: Any = None,
    *,
    offset: float = 0,
    maximize: bool = False,
    constraints: Iterable[Constraint] | Constraint = (),
) -> Analysis:
    """The structure of a problem, its known complexity, and the method that `solve` takes."""
    fields, text = _as_problem(Q, x, y, c, d, offset, maximize, constraints)._input.analyze()
    return Analysis(**{key: value for key, value in json.loads(fields).items() if key != "version"}, _text=text)


def check(problem: Problem, solution: Start) -> float:
    """Recomputes a solution's objective. Raises ValueError, with the cause, if it is not feasible."""
    objective, fault = problem._input.check(solution_of(problem, solution))
    if objective is None:
        raise ValueError(fault)
    return objective


def parametric_regions(
    family: Family, cost: Any, directions: MatrixLike, lower: Iterable[float], upper: Iterable[float]
) -> list[Region]:
    """Tiles the box from `lower` to `upper` into regions where one member minimises `cost + mu @ directions`."""
    box = [_data.numbers(list(values), name, 1).tolist() for values, name in ((lower, "lower"), (upper, "upper"))]
    found = _core.parametric_regions(family._side(cost, "cost"), _data.numbers(directions, "directions", 2), *box)
    return [Region(*region) for region in found]
