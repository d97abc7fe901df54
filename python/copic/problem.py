"""Problems: from matrices and families, from files, or at random."""

import os
import pathlib
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np

from copic import _core, _data
from copic._data import Labels, MatrixLike, Spec, whole
from copic.families import Family, Free

FilePath: TypeAlias = str | os.PathLike[str]


@dataclass(frozen=True)
class Diagonal:
    """A diagonal Q: a number for each element; or, for a graph family, one number or the name of an edge attribute."""

    values: Any


@dataclass(frozen=True)
class Factors:
    """Q = left.T @ right, with r×m and r×n matrices."""

    left: MatrixLike
    right: MatrixLike


@dataclass(frozen=True)
class Kronecker:
    """Q = numpy.kron(left, right)."""

    left: MatrixLike
    right: MatrixLike


@dataclass
class Recipe:
    """All that a problem is made from, as plain data. This is what a pickle holds."""

    kind: str
    arguments: Spec
    labels: tuple[Labels | None, Labels | None] = (None, None)
    answer_labels: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    """For a key of a model's answer: the user's label for each name, by its place in the innermost list."""


def _interaction(q: Any, x: Family | None) -> _data.Table:
    if isinstance(q, Diagonal):
        values = x._graph.values(q.values, "the diagonal") if x and x._graph else _data.numbers(q.values, "Q", 1)
        return _data.Table({"form": "diagonal", "values": values, "rows": len(values), "columns": len(values)})
    if not isinstance(q, Factors | Kronecker):
        return _data.table(q, "Q")
    left, right = _data.numbers(q.left, "left", 2), _data.numbers(q.right, "right", 2)
    rows, columns = (left.shape[1], right.shape[1]) if isinstance(q, Factors) else np.multiply(left.shape, right.shape)
    form = "factors" if isinstance(q, Factors) else "kronecker"
    return _data.Table({"form": form, "left": left, "right": right, "rows": int(rows), "columns": int(columns)})


class Problem:
    """Choose x and y, each from its family, to minimise `x @ Q @ y + c @ x + d @ y + offset`.

    Q is a NumPy array, nested lists, a SciPy sparse matrix, a pandas frame, or a `Diagonal`, `Factors` or `Kronecker`.
    A family that is left out is `Free`, and `y="same"` ties y to x. For a graph family, `c` or `d` may name an edge
    attribute. An infinite cost forbids an element or a pair.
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
    ) -> None:
        tied = isinstance(y, str) and y == "same"
        if not isinstance(x, Family | None) or not (tied or isinstance(y, Family | None)):
            raise TypeError('x and y must be families, such as copic.Uniform(10, 3); y may also be "same"')
        if tied and d is not None:
            raise ValueError("tied sides have no d: add it to c")
        q = _interaction(Q, x)
        shape = q.spec["rows"], q.spec["columns"]
        first = x or Free(shape[0])
        second = y if isinstance(y, Family) else first if tied else Free(shape[1])
        if shape != (first.size, second.size):
            raise ValueError(f"Q has shape {shape}, but x has {first.size} elements and y has {second.size}")
        for family, axis in ((first, q.row_labels), (second, q.row_labels and q.column_labels)):
            own = family._element_labels(q.row_labels if tied else None)
            if own and axis and own != axis and set(own) == set(axis):
                raise ValueError("the labels of Q are those of the elements, but in another order")
        arguments = {
            "q": q.spec,
            "x": first._side(c, "c", q.row_labels),
            "y": None if tied else second._side(d, "d", q.column_labels),
            "offset": float(_data.numbers(offset, "offset", 0).item()),
            "maximize": bool(maximize),
            "name": str(name),
        }
        labels = first._element_labels(q.row_labels), second._element_labels(q.row_labels if tied else q.column_labels)
        self._adopt(Recipe("problem", arguments, labels))

    def _adopt(self, recipe: Recipe) -> None:
        self._recipe = recipe
        self._input = _core.Input(recipe.kind, recipe.arguments)

    @classmethod
    def _from_recipe(cls, recipe: Recipe) -> "Problem":
        problem = cls.__new__(cls)
        problem._adopt(recipe)
        return problem

    def __getstate__(self) -> dict[str, Any]:
        return {"version": 1, **vars(self._recipe)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] != 1:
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


def read(
    path: FilePath,
    model: str | None = None,
    *,
    header: bool | None = None,
    row_names: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    maximize: bool | None = None,
    rows: int | None = None,
    columns: int | None = None,
    second: FilePath | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    source2: str | int | None = None,
    target2: str | int | None = None,
    weight: str | None = None,
    weight2: str | None = None,
    share_cost: str | float | None = None,
    directed: bool | None = None,
) -> Problem:
    """Reads an instance file, or the input of a model.

    The options are the command line's, with `source` and `target` for --from and --to.
    """
    if decimal not in (".", ",", None):
        raise ValueError('decimal must be "." or ","')
    words = {"model": model, "decimal": decimal, "weight": weight, "weight2": weight2, "share_cost": share_cost}
    nodes = {"source": source, "target": target, "source2": source2, "target2": target2}
    flags = {"header": header, "row_names": row_names, "maximize": maximize, "directed": directed}
    arguments: Spec = {"name": os.fspath(path), "content": pathlib.Path(path).read_bytes()}
    arguments |= {key: str(value) for key, value in (words | nodes).items() if value is not None}
    arguments |= {key: bool(value) for key, value in flags.items() if value is not None}
    arguments |= {key: whole(value, key) for key, value in (("rows", rows), ("columns", columns)) if value is not None}
    if second is not None:
        arguments["second"] = (os.fspath(second), pathlib.Path(second).read_bytes())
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
