"""The models on matrices and arrays."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, Unpack

import numpy as np

from copic import _data, _dimod
from copic._data import Count, MatrixLike, Spec, Table, by_text, choice, count_range, whole
from copic._labels import is_pandas
from copic.families import Assignment, Family, labelled
from copic.problem import Constraints, Recipe, posed
from copic.result import Result
from copic.solver import Options, solve


def _solve_table(kind: str, matrix: Table, more: Spec, constraints: Constraints, options: Options) -> Result:
    rows, columns = [by_text(matrix.row_labels)], [by_text(matrix.column_labels)]
    names = {"rows": rows, "columns": columns, "row_names": rows, "column_names": columns, "ones": rows}
    names |= {"variable": rows, "name": [rows[0] | columns[0]], "setting": [rows[0] | columns[0]]}

    def sides() -> list[Family]:
        return [
            labelled(matrix.spec["rows"], matrix.row_labels),
            labelled(matrix.spec["columns"], matrix.column_labels),
        ]

    recipe = Recipe(kind, {"matrix": matrix.spec, **more}, answer_labels=names)
    # The first row and column of these are no elements.
    has_marginals = kind in ("bell-marginals", "bell-collins-gisin")
    return solve(posed(recipe, constraints, None if has_marginals else sides), **options)


def bell(
    matrix: MatrixLike,
    row_blocks: Iterable[int] | None = None,
    column_blocks: Iterable[int] | None = None,
    *,
    notation: Literal["correlation", "marginals", "collins-gisin"] = "correlation",
    outcomes: tuple[int, int] | None = None,
    questions: MatrixLike = None,
    constraints: Constraints = (),
    **options: Unpack[Options],
) -> Result:
    """The local bound of a Bell inequality: the largest `s @ matrix @ t` over vectors of signs.

    With the sizes of blocks, it is the largest sum over one row of each block of rows and one column of each block of
    columns. In the other notations, the first row and column are the marginals. An array [a, b, x, y] holds the payoffs
    of a game, and `questions` the probability of each pair (x, y). Entries may be `fractions.Fraction`s.
    """
    choice(notation, "notation", ("correlation", "marginals", "collins-gisin"))
    if (row_blocks is None) != (column_blocks is None):
        raise ValueError("give both row_blocks and column_blocks, or neither")
    if outcomes is not None and notation != "collins-gisin":
        raise ValueError('outcomes needs notation="collins-gisin"')
    is_game = _dimensions(matrix) == 4
    if is_game + (row_blocks is not None) + (notation != "correlation") > 1:
        raise ValueError("give only one of an array [a, b, x, y], blocks and a notation")
    if is_game:
        payoffs = _data.numbers(matrix, "matrix", 4)
        game: Spec = {"shape": payoffs.shape, "payoffs": payoffs}
        game |= {} if questions is None else {"questions": _data.numbers(questions, "questions", 2)}
        return solve(posed(Recipe("bell-game", game), constraints), **options)
    if questions is not None:
        raise ValueError("questions needs an array [a, b, x, y]")
    if notation != "correlation":
        counts = [whole(count, "outcomes", 2) for count in outcomes or (2, 2)]
        return _solve_table(
            f"bell-{notation}", _data.table(matrix, "matrix"), {"outcomes": counts}, constraints, options
        )
    sizes = {"row_blocks": row_blocks, "column_blocks": column_blocks}
    blocks = {key: _data.integers(value, key).tolist() for key, value in sizes.items() if value is not None}
    return _solve_table(
        "bell-blocks" if blocks else "bell", _data.table(matrix, "matrix"), blocks, constraints, options
    )


def _dimensions(array: Any) -> int:
    if isinstance(array, list | tuple):
        return 1 + (_dimensions(array[0]) if array else 0)
    return int(getattr(array, "ndim", 0))


def qubo(
    matrix: MatrixLike,
    *,
    maximize: bool = False,
    offset: float = 0,
    constraints: Constraints = (),
    **options: Unpack[Options],
) -> Result:
    """Minimises `x @ matrix @ x` over 0-1 vectors: `answer["values"]`, and `answer["ones"]` by label.

    The matrix may be a dict from pairs of labels to numbers; `values` then follows the order in which they first occur.
    A binary quadratic model of dimod's brings its own offset; if it is over spins, 1 stands for +1.
    """
    if _data.is_dimod(matrix):
        matrix, offset = _dimod.as_qubo(matrix, offset)
    is_dict = isinstance(matrix, Mapping)
    table = _data.terms_table(matrix) if is_dict else _data.table(_data.square(matrix, "matrix"), "matrix")
    shift = {"offset": float(_data.numbers(offset, "offset", 0).item())} if offset else {}
    return _solve_table("qubo", table, {"maximize": bool(maximize), **shift}, constraints, options)


def submatrix(
    matrix: MatrixLike,
    rows: Count = None,
    columns: Count = None,
    *,
    maximize: bool = True,
    subtract: float | Literal["mean", "median"] = 0,
    missing: Literal["zero", "forbid"] | None = None,
    blocks: int = 1,
    standardize: bool = False,
    constraints: Constraints = (),
    **options: Unpack[Options],
) -> Result:
    """The submatrix of largest sum: `answer["rows"]`, `answer["columns"]`.

    `rows` and `columns` are counts, or pairs (least, most) in which either may be None. `subtract` is taken from each
    cell first, and `missing` says what a NaN means. With `blocks`, that many are found in turn, each counting only the
    cells not yet covered: `answer["blocks"]`. `standardize` first gives each row the mean 0 and the deviation 1.
    """
    is_centre = isinstance(subtract, str)
    if missing and is_pandas(matrix):
        matrix = matrix.astype(object).where(matrix.notna(), np.nan)
    mining = {
        "rows": count_range(rows, "rows"),
        "columns": count_range(columns, "columns"),
        "subtract": 0.0 if is_centre else float(_data.numbers(subtract, "subtract", 0).item()),
        "centre": choice(subtract, "subtract", (None, "mean", "median")) if is_centre else 0,
        "missing": choice(missing, "missing", (None, "zero", "forbid")),
        "blocks": whole(blocks, "blocks", 1),
        "maximize": bool(maximize),
        **({"standardize": True} if standardize else {}),
    }
    return _solve_table("mining", _data.table(matrix, "matrix"), mining, constraints, options)


def cut_norm(matrix: MatrixLike, *, constraints: Constraints = (), **options: Unpack[Options]) -> Result:
    """The largest absolute sum of a submatrix: `answer["rows"]`, `answer["columns"]`."""
    return _solve_table("cut-norm", _data.table(matrix, "matrix"), {}, constraints, options)


def bap(first: MatrixLike, second: MatrixLike, *, constraints: Constraints = (), **options: Unpack[Options]) -> Result:
    """Matches rows and columns for the least squared difference: pairs in `answer["rows"]`, `answer["columns"]`."""
    a, b = _data.table(first, "first"), _data.table(second, "second")
    names = {
        "rows": [by_text(a.row_labels), by_text(b.row_labels)],
        "columns": [by_text(a.column_labels), by_text(b.column_labels)],
    }

    def sides() -> list[Family]:
        return [
            Assignment(a.row_labels or a.spec["rows"], b.row_labels or b.spec["rows"]),
            Assignment(a.column_labels or a.spec["columns"], b.column_labels or b.spec["columns"]),
        ]

    recipe = Recipe("bap", {"first": a.spec, "second": b.spec}, answer_labels=names)
    return solve(posed(recipe, constraints, sides), **options)


def three_index(costs: Any, *, constraints: Constraints = (), **options: Unpack[Options]) -> Result:
    """The axial three-index assignment of an n×n×n array: `answer["triples"]`."""
    cube = _data.numbers(costs, "costs", 3)
    if len(set(cube.shape)) != 1:
        raise ValueError(f"costs must have three equal dimensions, not {cube.shape}")
    recipe = Recipe("3ap", {"size": len(cube), "costs": cube})
    return solve(posed(recipe, constraints, lambda: [Assignment(len(cube))]), **options)
