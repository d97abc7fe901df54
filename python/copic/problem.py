"""Problems: from matrices and families, from files, or at random."""

import os
import pathlib
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from copic import _core, _data
from copic._data import MatrixLike, Spec, whole
from copic._interactions import Diagonal, Factors, Kronecker, along_diagonal, interaction
from copic._labels import Axis, Labels
from copic.families import Family, Free

__all__ = ["Diagonal", "Factors", "FilePath", "Kronecker", "Problem", "Recipe", "generate", "read"]

FilePath: TypeAlias = str | os.PathLike[str]


@dataclass
class Recipe:
    """All that a problem is made from, as plain data. This is what a pickle holds."""

    kind: str
    arguments: Spec
    labels: tuple[Labels | None, Labels | None] = (None, None)
    answer_labels: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    """For a key of a model's answer: the user's label for each name, by its place in the innermost list."""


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
        paired = Axis(along.labels, along.undirected, implied=True)
        arguments = {
            "q": q.spec,
            "x": first._side(c, "c", q.row_labels, paired),
            "y": None if tied else second._side(d, "d", q.column_labels, paired),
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
    format: str | None = None,
    sheet: str | int | None = None,
    problem: int | None = None,
    name_columns: int | None = None,
    comments: bool | None = None,
    ends: str | None = None,
    no_link: str | float | None = None,
    merge: bool | None = None,
) -> Problem:
    """Reads an instance file, or the input of a model.

    The options are the command line's, with `source` and `target` for --from and --to.
    """
    if decimal not in (".", ",", None):
        raise ValueError('decimal must be "." or ","')
    words = {"model": model, "decimal": decimal, "weight": weight, "weight2": weight2, "share_cost": share_cost}
    words |= {"format": format, "sheet": sheet, "ends": ends, "no_link": no_link}
    counts = {"rows": rows, "columns": columns, "problem": problem, "name_columns": name_columns}
    nodes = {"source": source, "target": target, "source2": source2, "target2": target2}
    flags = {"header": header, "row_names": row_names, "maximize": maximize, "directed": directed}
    flags |= {"comments": comments, "merge": merge}
    arguments: Spec = {"name": os.fspath(path), "content": pathlib.Path(path).read_bytes()}
    arguments |= {key: str(value) for key, value in (words | nodes).items() if value is not None}
    arguments |= {key: bool(value) for key, value in flags.items() if value is not None}
    arguments |= {key: whole(value, key) for key, value in counts.items() if value is not None}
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
