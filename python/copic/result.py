"""What `solve` and `analyze` return."""

import json
import os
import pathlib
import sys
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import partial
from types import FrameType
from typing import Any, Literal, NamedTuple
from warnings import warn

from copic import _core
from copic.problem import FilePath, Problem


class Progress(NamedTuple):
    """The state of a run at one moment."""

    seconds: float
    objective: float | None
    bound: float | None
    found_by: str


class Ranked(NamedTuple):
    """One of the K best solutions."""

    objective: float
    x: list[int]
    y: list[int]
    x_labels: list[Hashable]
    y_labels: list[Hashable]
    answer: dict[str, Any] | None


@dataclass(frozen=True, repr=False)
class Result:
    """The outcome of a run. `optimal` and `infeasible` are proven, and `bound` is always valid.

    `x` and `y` hold the chosen elements' numbers, and `x_labels` and `y_labels` the same in your terms: labels,
    edges or (row, column) pairs. `answer` holds a model's solution. `print(result)` gives the command line's output.
    `solutions` lists the K best, `constraints` has each row's sum, and `conflict` names rows that cannot hold together.
    Where no routes exist, `advice` has those that overlap least.
    """

    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    stopped_by: Literal["time_limit", "work_limit", "gap", "memory_limit", "interrupt"] | None
    objective: float | None
    bound: float | None
    gap: float | None
    x: list[int] | None
    y: list[int] | None
    x_labels: list[Hashable] | None
    y_labels: list[Hashable] | None
    answer: dict[str, Any] | None
    method: str
    reason: str
    seconds: float
    work: int
    notes: list[str]
    history: list[Progress]
    _views: dict[str, str | Callable[[], str]] = field(compare=False)
    solutions: list[Ranked] | None = None
    constraints: list[dict[str, Any]] | None = None
    conflict: list[str] | None = None
    advice: dict[str, Any] | None = None
    saving: float | None = None
    """Against the start."""
    _table_labels: dict[str, list[dict[str, Any]]] | None = field(default=None, compare=False)
    tolerance: float | None = None
    """If it is optimal, no solution is better by more than this. It is 0 for integer data."""
    warnings: list[str] = field(default_factory=list)
    """What you should know: a penalised row that the solution breaks, or a checkpoint that could not be written."""
    _save: Callable[[str], None] | None = field(default=None, compare=False)
    statistics: dict[str, float] | None = field(default=None, compare=False)
    """What the run did: nodes, cuts, and the work of each engine. The keys may change between releases."""
    recovered: list[str] = field(default_factory=list, compare=False)
    """What presolve has found in the problem, such as rows that were written as penalties."""

    def _view(self, name: str) -> str:
        if name not in self._views:
            raise ValueError("this result was pickled without its table; solve again with it as the start")
        view = self._views[name]
        return view if isinstance(view, str) else view()

    def __getstate__(self) -> dict[str, Any]:
        # The problem may hold functions that do not pickle, so the views are drawn now.
        return {**vars(self), "_views": {name: self._view(name) for name in self._views}, "_save": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"warnings": [], "recovered": [], **state})

    def __repr__(self) -> str:
        def brief(value: Any) -> str:
            text = repr(value)
            return text if len(text) <= 200 else text[:200] + " …"

        solution = {"answer": self.answer} if self.answer else {"x": self.x_labels, "y": self.y_labels}
        shown = {key: getattr(self, key) for key in ("status", "stopped_by", "objective", "bound", "gap", "method")}
        lines = [f"{key:>10}: {brief(value)}" for key, value in (shown | solution).items() if value is not None]
        return "\n".join([*lines, f"{'seconds':>10}: {self.seconds:.3g}"])

    def __str__(self) -> str:
        return self._view("text")

    def _repr_html_(self) -> str:
        return self._view("notebook")

    def to_frame(self) -> Any:
        """The answer as a pandas frame: the table that `write` saves."""
        import pandas

        table = json.loads(self._view("table"))
        known = [(self._table_labels or {}).get(column, [{}])[0] for column in table["columns"]]
        rows = [[names.get(cell, cell) for cell, names in zip(row, known, strict=True)] for row in table["rows"]]
        return pandas.DataFrame(rows, columns=table["columns"])

    def write(self, path: FilePath) -> None:
        """Saves a result file (.json), a report (.html), or the answer as a table (.csv, .tsv, .xlsx).

        For an LP or MPS file, .sol has a line with each variable and its value.
        """
        name, suffix = os.fspath(path), pathlib.Path(path).suffix
        is_sol = suffix == ".sol" and "sol" in self._views
        if suffix not in (".json", ".html", ".csv", ".tsv", ".xlsx") and not is_sol:
            raise ValueError(f"{name}: the name must end in .json or .html, or for a table .csv, .tsv or .xlsx")
        if self._save and suffix not in (".json", ".html", ".sol"):
            self._save(name)
        elif suffix == ".xlsx":
            table = json.loads(self._view("table"))
            _core.write_workbook(name, [table["columns"], *table["rows"]])
        else:
            _core.write_file(name, self._view(suffix[1:]))


def _relabelled(value: Any, tables: list[dict[str, Any]], place: int = 0) -> Any:
    if isinstance(value, list):
        return [_relabelled(item, tables, k) for k, item in enumerate(value)]
    if isinstance(value, dict):
        return {tables[0].get(name, name): number for name, number in value.items()}
    return tables[place % len(tables)].get(value, value) if isinstance(value, str) else value


def _with_labels(answer: Any, labels: dict[str, list[dict[str, Any]]]) -> Any:
    """A series has an answer for each step."""
    for key, value in (answer or {}).items():
        if key in labels:
            answer[key] = _relabelled(value, labels[key])
        elif key in ("pairs", "blocks", "advice"):
            for step in value if isinstance(value, list) else [value]:
                _with_labels(step, labels)
    return answer


def _warn_caller(message: str) -> None:
    """The warning names the first line outside this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warn(message, RuntimeWarning, stacklevel=level)


def make_result(problem: Problem, outcome: _core.Outcome) -> Result:
    native, recipe = problem._input, problem._recipe
    text = native.result_json(outcome)
    fields = json.loads(text)
    for message in fields.get("warnings", []):
        _warn_caller(message)

    def labels(side: int, solution: dict[str, Any] = fields) -> Any:
        member, known = solution["xy"[side]], recipe.labels[side]
        if member is None:
            return None
        return [known[e] for e in member] if known else native.labels(side, member) or list(member)

    def ranked(own: dict[str, Any]) -> Ranked:
        answer = _with_labels(own.get("answer"), recipe.answer_labels)
        return Ranked(own["objective"], own["x"], own["y"], labels(0, own), labels(1, own), answer)

    plain = ("status", "stopped_by", "objective", "bound", "gap", "x", "y", "method", "reason", "seconds", "work")
    return Result(
        **{key: fields[key] for key in plain},
        x_labels=labels(0),
        y_labels=labels(1),
        **{key: fields.get(key) for key in ("constraints", "conflict", "saving", "tolerance", "statistics")},
        **{key: _with_labels(fields.get(key), recipe.answer_labels) for key in ("answer", "advice")},
        solutions=[ranked(own) for own in fields["solutions"]] if "solutions" in fields else None,
        _table_labels=recipe.answer_labels,
        notes=fields.get("notes", []),
        warnings=fields.get("warnings", []),
        recovered=fields.get("recovered", []),
        _save=partial(native.save_result, outcome),
        history=[Progress(*point) for point in outcome.history()],
        _views={
            "json": text,
            "text": partial(native.result_text, outcome),
            "table": partial(native.result_table, outcome),
            "csv": partial(native.result_csv, outcome, ","),
            "tsv": partial(native.result_csv, outcome, "\t"),
            "html": partial(native.result_html, outcome, True),
            "notebook": partial(native.result_html, outcome, False),
            **({"sol": partial(native.result_sol, outcome)} if fields.get("model") == "lp" else {}),
        },
    )


@dataclass(frozen=True, repr=False)
class Analysis:
    """The structure of a problem, with the fields of `copic analyze --json`. None means undecided."""

    rank: int | None
    effective_rank: int | None
    diagonal: bool
    bandwidth: int | None
    sign: str
    linearizable: bool | None
    linearization: dict[str, list[float]] | None
    witness: dict[str, list[list[int]]] | None
    method: str
    reason: str
    complexity_class: str
    complexity: str
    _text: str
    recovered: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return self._text.rstrip()


class Region(NamedTuple):
    """A convex set of parameters, by its vertices, and the member that is optimal on it."""

    member: list[int]
    vertices: list[list[float]]
