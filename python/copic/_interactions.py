"""The forms of Q, lined up with the elements of the two families."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from copic import _data
from copic._data import MatrixLike
from copic._labels import Axis, Labels, index_of, is_pandas, warn
from copic.families import Family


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


def _axis(family: Family | None) -> Axis:
    return family._axis() if family else Axis(None)


def along_diagonal(x: Family | None, y: Family | None, *data: Any) -> Axis:
    """The order of a diagonal's entries: that of the first thing with labels."""
    axes = [_axis(x), _axis(y), *(Axis(index_of(values)) for values in data)]
    return next((axis for axis in axes if axis.labels), Axis(None))


def _diagonal(q: Diagonal, x: Family | None, y: Family | None, along: Axis) -> _data.Table:
    size = x.size if x else len(q.values) if isinstance(q.values, Mapping) else 0
    given = along.arrange(q.values, size, "the diagonal")
    given = given.to_numpy() if is_pandas(given) else given
    values = x._graph.values(given, "the diagonal") if x and x._graph else _data.numbers(given, "Q", 1)
    spec = {"values": values, "rows": len(values), "columns": len(values)}
    labels = along.labels if index_of(q.values) and len(along.labels or []) == len(values) else None
    first, second = _axis(x), _axis(y)
    if first.labels and second.labels and len(first.labels) == len(second.labels) == len(values):
        both = Axis(first.labels, first.undirected or second.undirected, implied=True)
        # Two graphs with different edges are paired by position.
        partner = (both.find if first.implied or second.implied else both.order)(second.labels, "y")
        if partner is None and (first.implied or second.implied):
            warn("the elements of x and y have different labels, so the diagonal pairs them by position")
        if partner and partner != sorted(partner):
            places = {"row_of": np.arange(len(values), dtype=np.int32), "column_of": np.array(partner, dtype=np.int32)}
            return _data.Table(spec | places)
    return _data.Table({"form": "diagonal", **spec}, labels, labels)


def _factors(q: Factors, x: Axis, y: Axis, tied: bool) -> _data.Table:
    def across(frame: MatrixLike) -> Labels | None:
        return frame.columns.tolist() if is_pandas(frame) and frame.ndim == 2 else None

    left = _data.lined_up(q.left, "left", Axis(None), x)
    terms = Axis(left.index.tolist() if is_pandas(left) else None, implied=True)
    right = _data.lined_up(q.right, "right", terms, Axis(across(left)) if tied and not y.labels else y)
    arrays = {"left": _data.numbers(left, "left", 2), "right": _data.numbers(right, "right", 2)}
    shape = {"rows": arrays["left"].shape[1], "columns": arrays["right"].shape[1]}
    return _data.Table(
        {"form": "factors", **arrays, **shape}, across(left) or (across(right) if tied else None), across(right)
    )


def _kronecker(q: Kronecker, x: Family | None, y: Family | None, tied: bool) -> _data.Table:
    arrays = {}
    for line, (name, matrix) in enumerate((("left", q.left), ("right", q.right))):
        down, across = ((family and family._grid() or (Axis(None), Axis(None)))[line] for family in (x, y))
        ordered = _data.square(matrix, name, down) if tied else _data.lined_up(matrix, name, down, across)
        arrays[name] = _data.numbers(ordered, name, 2)
    rows, columns = np.multiply(arrays["left"].shape, arrays["right"].shape)
    return _data.Table({"form": "kronecker", **arrays, "rows": int(rows), "columns": int(columns)})


def interaction(q: Any, x: Family | None, y: Family | None, tied: bool, along: Axis) -> _data.Table:
    if isinstance(q, Diagonal):
        return _diagonal(q, x, y, along)
    if isinstance(q, Factors):
        return _factors(q, _axis(x), _axis(y), tied)
    if isinstance(q, Kronecker):
        return _kronecker(q, x, y, tied)
    return _data.table(_data.square(q, "Q", _axis(x)) if tied else _data.lined_up(q, "Q", _axis(x), _axis(y)), "Q")
