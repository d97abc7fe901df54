"""Problems: from matrices and families, from files, or at random."""

import math
import os
import pathlib
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

from copic import _core, _data
from copic._data import MatrixLike, Spec, whole
from copic._errors import in_labels
from copic._interactions import Diagonal, Factors, Kronecker, along_diagonal, interaction
from copic._labels import Axis, Labels
from copic.families import Family, Free

__all__ = ["Constraint", "Diagonal", "Factors", "FilePath", "Kronecker", "Problem", "Recipe", "generate", "read"]

FilePath: TypeAlias = str | os.PathLike[str]
Placements: TypeAlias = Mapping[Any, Any] | Iterable[tuple[Any, Any]]


def pairs_of(given: Placements) -> list[tuple[Any, Any]]:
    return [(first, second) for first, second in (given.items() if hasattr(given, "items") else given)]


_GRAPH = "nodes names edges directed positions weight weight2 share_cost"
_VERSION_1 = {
    kind: set(keys.split())
    for kinds, keys in {
        "problem": "q x y offset maximize name",
        "file": "name content model header row_names decimal maximize rows columns second source target source2 "
        "target2 weight weight2 share_cost directed",
        "random": "kind sizes seed rank",
        "qap bap": "first second",
        "bell bell-blocks qubo submatrix cut-norm": "matrix row_blocks column_blocks rows columns maximize",
        "3ap": "size costs",
        "routes trees qmst": _GRAPH + " ends matrix",
    }.items()
    for kind in kinds.split()
}


_VERSION_3 = {
    "added_constraints",
    "x_is",
    "y_is",
    "groups",
    "size_range",
    "apart",
    "together",
    "start",
    "today",
    "max_moves",
    "capacities",
    "sizes",
    "scale",
    "metric",
    "avoid",
    "avoid_link",
    "avoid_nodes",
    "avoid_links",
    "avoid_risks",
    "via",
    "standardize",
}


@dataclass
class Recipe:
    """All that a problem is made from, as plain data. This is what a pickle holds."""

    kind: str
    arguments: Spec
    labels: tuple[Labels | None, Labels | None] = (None, None)
    answer_labels: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    """For a key of a model's answer: the user's label for each name, by its place in the innermost list."""

    def version(self) -> int:
        """The lowest whose readers would overlook nothing."""
        if self.arguments.keys() & _VERSION_3:
            return 3
        sides = [self.arguments.get(key) for key in ("x", "y")] if self.kind == "problem" else []
        has_product = any(side and side["family"] == "product" for side in sides)
        return 1 if self.arguments.keys() <= _VERSION_1.get(self.kind, set()) and not has_product else 2


@dataclass(frozen=True, kw_only=True)
class Constraint:
    """The weights of x's elements, of y's, and of those that both sides choose add up to between `min` and `max`.

    Weights are a number for each element, one number for all, a dict or a Series by label, which may leave elements
    out, or on a graph the name of an edge attribute.
    """

    x: Any = None
    y: Any = None
    shared: Any = None
    min: float | None = None
    max: float | None = None
    name: str = ""

    def _spec(self, number: int, sides: Mapping[str, tuple[Family, Labels | None]]) -> Spec:
        given = {key: getattr(self, key) for key in sides if getattr(self, key) is not None}
        name = str(self.name) or " + ".join(
            f"{value} of {key}" for key, value in given.items() if isinstance(value, str)
        )
        place = f"constraints[{number}]" + (f" ({name})" if name else "")
        if not given:
            raise ValueError(f"{place}: a row needs weights: x, y or shared")
        spec: Spec = {
            key: sides[key][0]._weights(value, f"{place}.{key}", sides[key][1]) for key, value in given.items()
        }
        for key, limit, default in (("min", self.min, -math.inf), ("max", self.max, math.inf)):
            spec[key] = default if limit is None else float(_data.numbers(limit, f"{place}.{key}", 0).item())
        return spec | {"name": name}


Constraints: TypeAlias = Iterable[Constraint] | Constraint


def _listed(constraints: Constraints) -> list[Constraint]:
    rows = [constraints] if isinstance(constraints, Constraint) else list(constraints)
    if not all(isinstance(row, Constraint) for row in rows):
        raise TypeError("constraints must be a list of copic.Constraint")
    return rows


def posed(
    recipe: Recipe, constraints: Constraints = (), sides: Callable[[], Sequence[Family]] | None = None
) -> "Problem":
    """A model's problem. `sides` gives what the weights of its constraints refer to; by default, its own elements."""
    if rows := _listed(constraints):
        families = sides() if sides else [Free(size) for size in Problem._from_recipe(recipe).shape]
        by_key = {"x": (families[0], None), "y": (families[-1], None), "shared": (families[0], None)}
        specs = [row._spec(number, by_key) for number, row in enumerate(rows)]
        recipe = replace(recipe, arguments={**recipe.arguments, "added_constraints": specs})
    return Problem._from_recipe(recipe)


class Problem:
    """Choose x and y, each from its family, to minimise `x @ Q @ y + c @ x + d @ y + offset`.

    Q is a NumPy array, nested lists, a SciPy sparse matrix, a pandas frame, or a `Diagonal`, `Factors` or `Kronecker`.
    A family that is left out is `Free`, and `y="same"` ties y to x. For a graph family, `c` or `d` may name an edge
    attribute. An infinite cost forbids an element or a pair. Frames, Series and dicts are lined up by label.
    """

    def __init__(
        self,
        Q: MatrixLike,
        x: Family | None = None,
        y: Family | Literal["same"] | None = None,
        c: Any = None,
        d: Any = None,
        *,
        offset: float = 0,
        maximize: bool = False,
        name: str = "",
        constraints: Iterable[Constraint] | Constraint = (),
    ) -> None:
        tied = isinstance(y, str) and y == "same"
        if not isinstance(x, Family | None) or not (tied or isinstance(y, Family | None)):
            raise TypeError('x and y must be families, such as copic.Uniform(10, 3); y may also be "same"')
        if tied and d is not None:
            raise ValueError("tied sides have no d: add it to c")
        other = y if isinstance(y, Family) else x if tied else None
        along = along_diagonal(x, other, Q.values, c, d) if isinstance(Q, Diagonal) else Axis(None)
        q = interaction(Q, x, other, tied, along)
        shape = q.spec["rows"], q.spec["columns"]
        first = x or Free(shape[0])
        second = y if isinstance(y, Family) else first if tied else Free(shape[1])
        if shape != (first.size, second.size):
            raise ValueError(f"Q has shape {shape}, but x has {first.size} elements and y has {second.size}")
        paired = replace(along, implied=True)
        arguments: dict[str, Any] = {
            "q": q.spec,
            "x": first._side(c, "c", q.row_labels, paired),
            "y": None if tied else second._side(d, "d", q.column_labels, paired),
            "offset": float(_data.numbers(offset, "offset", 0).item()),
            "maximize": bool(maximize),
            "name": str(name),
        }
        if rows := _listed(constraints):
            sides = {"x": (first, q.row_labels), "y": (second, q.column_labels), "shared": (first, q.row_labels)}
            arguments["constraints"] = [row._spec(number, sides) for number, row in enumerate(rows)]
        labels = first._element_labels(q.row_labels), second._element_labels(q.row_labels if tied else q.column_labels)
        self._adopt(Recipe("problem", arguments, labels))

    def _adopt(self, recipe: Recipe) -> None:
        self._recipe = recipe
        try:
            self._input = _core.Input(recipe.kind, recipe.arguments)
        except ValueError as error:
            raise ValueError(in_labels(str(error), recipe.arguments, recipe.labels)) from None

    @classmethod
    def _from_recipe(cls, recipe: Recipe) -> "Problem":
        problem = cls.__new__(cls)
        problem._adopt(recipe)
        return problem

    def __getstate__(self) -> dict[str, Any]:
        return {"version": self._recipe.version(), **vars(self._recipe)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] not in (1, 2, 3):
            raise ValueError("the problem was pickled by a later version of copic")
        self._adopt(Recipe(state["kind"], state["arguments"], state["labels"], state["answer_labels"]))

    def __repr__(self) -> str:
        x, m, y, n, maximize = self._input.shape()
        second = "y tied to x" if y == "same" else f"y {y} ({n})"
        return f"<Problem: {'max' if maximize else 'min'} over x {x} ({m}), {second}>"

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of elements of x and of y."""
        _, m, _, n, _ = self._input.shape()
        return m, n

    def write(self, path: FilePath) -> None:
        """Saves an instance file (.json), or a linearisation for MIP solvers (.lp, .mps)."""
        suffix = pathlib.Path(path).suffix
        if suffix not in (".json", ".lp", ".mps"):
            raise ValueError(f"{os.fspath(path)}: the name must end in .json, .lp or .mps")
        _core.write_file(os.fspath(path), self._input.text(suffix[1:]))


def one_or_more(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _file_of(path: FilePath) -> tuple[str, bytes]:
    """Its name, without the sheet of BOOK.xlsx#SHEET, and its content."""
    name = re.sub(r"(?is)(\.xls[xm])#.*", r"\1", os.fspath(path))
    return name, pathlib.Path(name).read_bytes()


def read(
    path: FilePath,
    model: str | None = None,
    *,
    header: bool | None = None,
    row_names: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    maximize: bool | None = None,
    rows: int | str | None = None,
    columns: int | str | None = None,
    second: FilePath | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    source2: str | int | None = None,
    target2: str | int | None = None,
    weight: str | None = None,
    weight2: str | None = None,
    share_cost: str | float | None = None,
    directed: bool | None = None,
    format: str | None = None,
    sheet: str | int | None = None,
    problem: int | None = None,
    name_columns: int | None = None,
    comments: bool | None = None,
    ends: str | None = None,
    no_link: str | float | None = None,
    merge: bool | None = None,
    routes: int | None = None,
    node_cost: float | None = None,
    disjoint: Literal["links", "nodes"] | None = None,
    risk: str | None = None,
    risk_cost: float | None = None,
    caps: Mapping[str, float] | None = None,
    pairs: FilePath | None = None,
    min_shared: int | None = None,
    max_shared: int | None = None,
    pins: Placements | None = None,
    bars: Placements | None = None,
    costs: FilePath | None = None,
    coordinates: FilePath | None = None,
    subtract: str | float | None = None,
    missing: Literal["zero", "forbid"] | None = None,
    blocks: int | None = None,
    notation: str | None = None,
    outcomes: tuple[int, int] | None = None,
    questions: FilePath | None = None,
    size: int | str | None = None,
    x: str | Sequence[str] | None = None,
    x_is: str | int | None = None,
    y: str | Sequence[str] | None = None,
    y_is: str | int | None = None,
    groups: int | None = None,
    apart: Placements | None = None,
    together: Placements | None = None,
    start: FilePath | None = None,
    max_moves: int | None = None,
    capacities: FilePath | None = None,
    sizes: FilePath | None = None,
    scale: Mapping[str, float] | None = None,
    metric: Literal["manhattan", "euclidean"] | None = None,
    avoid: Iterable[Any] | None = None,
    avoid_links: Placements | None = None,
    via: Iterable[Any] | None = None,
    standardize: bool | None = None,
) -> Problem:
    """Reads an instance file, or the input of a model.

    The options are the command line's, with `source` and `target` for --from and --to. `caps`, `pins`
    and `bars` are dicts, or lists of pairs. `apart` and `together` are pairs of nodes; or for a layout, dicts from
    pairs of items to distances. `start` is today's layout.
    """
    if decimal not in (".", ",", None):
        raise ValueError('decimal must be "." or ","')
    words: Spec = {"model": model, "decimal": decimal, "weight": weight, "weight2": weight2, "share_cost": share_cost}
    words |= {"format": format, "sheet": sheet, "ends": ends, "no_link": no_link}
    words |= {"node_cost": node_cost, "disjoint": disjoint, "risk": risk, "risk_cost": risk_cost, "subtract": subtract}
    words |= {"missing": missing, "notation": notation, "outcomes": outcomes and ",".join(map(str, outcomes))}
    counts: Spec = {"problem": problem, "name_columns": name_columns, "routes": routes, "blocks": blocks}
    counts |= {"min_shared": min_shared, "max_shared": max_shared, "groups": groups, "max_moves": max_moves}
    for key, count in (("rows", rows), ("columns", columns), ("size", size)):
        if isinstance(count, str):
            words[f"{key.removesuffix('s')}_range"] = count
        else:
            counts[key] = count
    words |= {"x_is": x_is, "y_is": y_is, "metric": metric}
    words |= {key: ",".join(one_or_more(given)) for key, given in (("x", x), ("y", y)) if given is not None}
    words["scale"] = ",".join(f"{letter}={value}" for letter, value in scale.items()) if scale else None
    nodes = {"source": source, "target": target, "source2": source2, "target2": target2}
    flags = {"header": header, "row_names": row_names, "maximize": maximize, "directed": directed}
    flags |= {"comments": comments, "merge": merge, "standardize": standardize}
    arguments: Spec = {"name": os.fspath(path), "content": pathlib.Path(path).read_bytes()}
    arguments |= {key: str(value) for key, value in (words | nodes).items() if value is not None}
    arguments |= {key: bool(value) for key, value in flags.items() if value is not None}
    arguments |= {key: whole(value, key) for key, value in counts.items() if value is not None}
    if second is not None:
        name, content = _file_of(second)
        arguments["second"] = (os.fspath(second), content)
        if name != os.fspath(second):
            arguments["files"] = [(name, content)]
    for key, listed in (("cap", caps), ("pin", pins), ("bar", bars)):
        if listed:
            arguments[key] = [f"{first}={second}" for first, second in pairs_of(listed)]
    for key, rules in (("apart", apart), ("together", together), ("avoid_link", avoid_links)):
        if isinstance(rules, Mapping):
            arguments[key] = [f"{a},{b}={distance}" for (a, b), distance in rules.items()]
        elif rules:
            arguments[key] = [f"{a},{b}" for a, b in rules]
    arguments |= {
        key: list(map(str, one_or_more(names))) for key, names in (("avoid", avoid), ("via", via)) if names is not None
    }
    files = {"pairs": pairs, "costs": costs, "coordinates": coordinates, "questions": questions}
    for key, file in (files | {"start": start, "capacities": capacities, "sizes": sizes}).items():
        if file is not None:
            arguments[key] = os.fspath(file)
        if file is not None and (key, file) != ("pairs", "all"):
            arguments.setdefault("files", []).append(_file_of(file))
    return Problem._from_recipe(Recipe("file", arguments))


def generate(kind: str, *sizes: int, seed: int = 0, rank: int | None = None) -> Problem:
    """A random instance of a standard class, as `copic generate` makes it."""
    arguments = {
        "kind": str(kind),
        "sizes": [whole(size, "a size") for size in sizes],
        "seed": whole(seed, "seed", 0, 2**64 - 1),
        "rank": None if rank is None else whole(rank, "rank"),
    }
    return Problem._from_recipe(Recipe("random", arguments))
