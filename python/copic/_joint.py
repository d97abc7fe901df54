"""The general problem, from a frame with a row for each priced pair."""

from collections.abc import Hashable, Sequence
from typing import Any, Literal, TypeAlias, Unpack

from copic import _data
from copic._data import Count, Spec, choice, count_range
from copic._labels import is_pandas
from copic.families import Family
from copic.problem import Constraints, Problem, Recipe, one_or_more, posed
from copic.result import Result
from copic.solver import Options, solve

Kind: TypeAlias = Literal["any", "one-each", "assignment", "tree", "matching", "tour", "path"] | Count


def _kind(given: Kind, name: str) -> str:
    if isinstance(given, str):
        return given
    return ":".join("" if end is None else str(end) for end in count_range(given, name))


def _plain(value: Any) -> Any:
    """pandas turns whole numbers into floats in a column that has gaps."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _cells(frame: Any, columns: list[Hashable], name: str) -> list[tuple[Any, ...]]:
    """Empty for a row that leaves this side out."""
    if unknown := [column for column in columns if column not in frame.columns]:
        raise ValueError(f"{name}: {unknown[0]!r} is not a column; there are {', '.join(map(repr, frame.columns))}")
    part = frame[columns].astype(object)
    gaps = (part.isna() | (part == "")).sum(axis=1).tolist()
    for label, count in zip(frame.index.tolist(), gaps, strict=True):
        if 0 < count < len(columns):
            raise ValueError(f"{name}: the row {label!r} has only some of {', '.join(map(repr, columns))}")
    return [() if count else tuple(map(_plain, row)) for row, count in zip(part.to_numpy().tolist(), gaps, strict=True)]


class _Elements(Family):
    """Weights go by an element's cells, or by its one cell. The core knows an element by its texts."""

    def __init__(
        self, problem: Problem, side: int, cells: list[tuple[Any, ...]], texts: dict[Any, str], is_link: bool
    ) -> None:
        size = problem.shape[side]
        super().__init__({}, size, {})
        numbers = {name: e for e, name in enumerate(problem._input.labels(side, list(range(size))) or [])}
        self._numbers: dict[Hashable, int] = {}
        for own in dict.fromkeys(filter(None, cells)):
            names = [texts[cell] for cell in own]
            spellings = ["→".join(names), "–".join(names), "–".join(names[::-1])] if is_link else [" / ".join(names)]
            number = next(numbers[name] for name in spellings if name in numbers)
            self._numbers[own if len(own) > 1 else own[0]] = number

    def _weights(self, given: Any, name: str, from_q: Any) -> Spec:
        if not hasattr(given, "items"):
            return super()._weights(given, name, from_q)
        pairs = list(given.items())
        if unknown := [key for key, _ in pairs if key not in self._numbers]:
            raise ValueError(f"{name}: {unknown[0]!r} is not an element")
        return super()._weights({self._numbers[key]: value for key, value in pairs}, name, None)


def joint(
    table: Any,
    x: str | Sequence[Hashable],
    y: str | Sequence[Hashable],
    *,
    x_is: Kind = "any",
    y_is: Kind = "any",
    weight: Hashable = None,
    missing: Literal["zero", "forbid"] | None = None,
    source: Hashable = None,
    target: Hashable = None,
    directed: bool | None = None,
    maximize: bool = False,
    constraints: Constraints = (),
    **options: Unpack[Options],
) -> Result:
    """Makes two choices at once, from a frame with a price for each pair of elements: `answer["x"]`, `answer["y"]`.

    `x` and `y` are the columns that name an element, and `weight` is that of the prices. A row without one side is the
    other element's own cost. `missing` settles a pair without a price. A path leads from `source` to `target`.
    """
    if not is_pandas(table) or table.ndim != 2:
        raise TypeError("table must be a pandas frame; for a file, use copic.read")
    columns = one_or_more(x), one_or_more(y)
    if len(set(columns[0] + columns[1])) < len(columns[0] + columns[1]):
        raise ValueError("x and y name a column twice")
    cells = _cells(table, columns[0], "x"), _cells(table, columns[1], "y")
    others = [column for column in table.columns if column not in columns[0] + columns[1]]
    if weight not in others and (weight is not None or len(others) != 1):
        raise ValueError(f"weight must name the column with the prices: one of {', '.join(map(repr, others))}")
    weight = others[0] if weight is None else weight
    labels = list(dict.fromkeys(cell for side in cells for own in side for cell in own))
    texts = dict(zip(labels, _data.texts(labels) or [], strict=True))
    spec: Spec = {"weight": str(weight), "maximize": bool(maximize), "directed": directed}
    spec["values"] = _data.numbers(
        table[weight].astype(object).where(table[weight].notna(), float("nan")), repr(weight), 1
    )
    spec["missing"] = choice(missing, "missing", (None, "zero", "forbid"))
    spec |= {key: texts.get(end, str(end)) for key, end in (("source", source), ("target", target)) if end is not None}
    for key, kind, headings, side in zip("xy", (x_is, y_is), columns, cells, strict=True):
        spec |= {key: list(map(str, headings)), f"{key}_is": _kind(kind, f"{key}_is")}
        spec[f"{key}_cells"] = [[texts[cell] for cell in own] for own in side]
    by_text = [_data.by_text(labels)]
    recipe = Recipe("joint", spec, answer_labels=dict.fromkeys(["x", "y", *spec["x"], *spec["y"]], by_text))

    def sides() -> list[Family]:
        problem = posed(recipe)
        are_links = [kind in ("tree", "matching", "tour", "path") for kind in (x_is, y_is)]
        return [_Elements(problem, side, cells[side], texts, are_links[side]) for side in (0, 1)]

    return solve(posed(recipe, constraints, sides), **options)
