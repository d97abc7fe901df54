"""Named problems. Each function takes the options of `solve`, and answers in your labels in `result.answer`."""

import math
import warnings
from collections.abc import Hashable, Iterable
from numbers import Real
from typing import Any, Unpack

from copic import _data
from copic._data import EdgeValues, GraphLike, MatrixLike, Spec, Table, by_text, whole
from copic._labels import Axis
from copic.problem import Problem, Recipe
from copic.result import Result
from copic.solver import Options, solve


def _solve_table(kind: str, matrix: Table, more: Spec, options: Options) -> Result:
    rows, columns = [by_text(matrix.row_labels)], [by_text(matrix.column_labels)]
    names = {"rows": rows, "columns": columns, "row_names": rows, "column_names": columns, "ones": rows}
    return solve(Problem._from_recipe(Recipe(kind, {"matrix": matrix.spec, **more}, answer_labels=names)), **options)


def _solve_pair(kind: str, first: Table, second: Table, options: Options) -> Result:
    names = {
        "rows": [by_text(first.row_labels), by_text(second.row_labels)],
        "columns": [by_text(first.column_labels), by_text(second.column_labels)],
    }
    names["places"] = names["rows"]
    recipe = Recipe(kind, {"first": first.spec, "second": second.spec}, answer_labels=names)
    return solve(Problem._from_recipe(recipe), **options)


def _warn_of_hops(graph: _data.Network, values: dict[str, EdgeValues]) -> None:
    named = {given for given in values.values() if isinstance(given, str)}
    unused = {key for data in graph.attributes or [] for key, value in data.items() if _is_number(value)} - named
    if unused and not graph.has("weight"):
        key = min(unused, key=str)
        message = f'no edge has a "weight", so each counts 1; give weight={key!r} to use that attribute, or weight=1'
        warnings.warn(message, stacklevel=4)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _square(matrix: MatrixLike, name: str, elements: Axis | None = None) -> Table:
    return _data.table(_data.square(matrix, name, elements), name)


def _solve_network(kind: str, graph: _data.Network, more: Spec, options: Options, **values: EdgeValues) -> Result:
    if values["weight"] is None:
        values["weight"] = "weight" if graph.has("weight") else 1
        _warn_of_hops(graph, values)
    numbers = {key: graph.values(given, key) for key, given in values.items() if given is not None}
    names = {key: [by_text(graph.nodes)] for key in ("routes", "trees", "shared", "edges")}
    edges: list[Hashable] = list(graph.edges)
    arguments = {**graph.spec(), "positions": graph.positions, **numbers, **more}
    return solve(Problem._from_recipe(Recipe(kind, arguments, (edges, edges), names)), **options)


def qap(flow: MatrixLike, distance: MatrixLike, **options: Unpack[Options]) -> Result:
    """Minimises the sum of `flow[i, j] * distance[p[i], p[j]]` over permutations p: `answer["permutation"]`.

    With frames, `answer["places"]` pairs each item's label with its place's.
    """
    return _solve_pair("qap", _square(flow, "flow"), _square(distance, "distance"), options)


def bell(
    matrix: MatrixLike,
    row_blocks: Iterable[int] | None = None,
    column_blocks: Iterable[int] | None = None,
    **options: Unpack[Options],
) -> Result:
    """The local bound of a Bell inequality: the largest `s @ matrix @ t` over vectors of signs.

    With the sizes of blocks, it is the largest sum over one row of each block of rows and one column of each block of
    columns.
    """
    if (row_blocks is None) != (column_blocks is None):
        raise ValueError("give both row_blocks and column_blocks, or neither")
    sizes = {"row_blocks": row_blocks, "column_blocks": column_blocks}
    blocks = {key: _data.integers(value, key).tolist() for key, value in sizes.items() if value is not None}
    return _solve_table("bell-blocks" if blocks else "bell", _data.table(matrix, "matrix"), blocks, options)


def qubo(matrix: MatrixLike, *, maximize: bool = False, **options: Unpack[Options]) -> Result:
    """Minimises `x @ matrix @ x` over 0-1 vectors: `answer["values"]`, and `answer["ones"]` by label."""
    return _solve_table("qubo", _square(matrix, "matrix"), {"maximize": bool(maximize)}, options)


def submatrix(
    matrix: MatrixLike,
    rows: int | None = None,
    columns: int | None = None,
    *,
    maximize: bool = True,
    **options: Unpack[Options],
) -> Result:
    """The submatrix of largest sum, with `rows` and `columns` if given: `answer["rows"]`, `answer["columns"]`."""
    counts = {key: whole(value, key) for key, value in (("rows", rows), ("columns", columns)) if value is not None}
    return _solve_table("submatrix", _data.table(matrix, "matrix"), {**counts, "maximize": bool(maximize)}, options)


def cut_norm(matrix: MatrixLike, **options: Unpack[Options]) -> Result:
    """The largest absolute sum of a submatrix: `answer["rows"]`, `answer["columns"]`."""
    return _solve_table("cut-norm", _data.table(matrix, "matrix"), {}, options)


def bap(first: MatrixLike, second: MatrixLike, **options: Unpack[Options]) -> Result:
    """Matches rows and columns for the least squared difference: pairs in `answer["rows"]`, `answer["columns"]`."""
    return _solve_pair("bap", _data.table(first, "first"), _data.table(second, "second"), options)


def three_index(costs: Any, **options: Unpack[Options]) -> Result:
    """The axial three-index assignment of an n×n×n array: `answer["triples"]`."""
    cube = _data.numbers(costs, "costs", 3)
    if len(set(cube.shape)) != 1:
        raise ValueError(f"costs must have three equal dimensions, not {cube.shape}")
    return solve(Problem._from_recipe(Recipe("3ap", {"size": len(cube), "costs": cube})), **options)


def qmst(graph: GraphLike, pairs: MatrixLike, weight: EdgeValues = None, **options: Unpack[Options]) -> Result:
    """The spanning tree of least weight plus `pairs[e, f]` over all ordered pairs of its edges: `answer["edges"]`."""
    network = _data.network(graph)
    weight = 0 if weight is None and not network.has("weight") else weight
    matrix = _square(pairs, "pairs", network.axis()).spec
    return _solve_network("qmst", network, {"matrix": matrix}, options, weight=weight)


def routes(
    graph: GraphLike,
    source: Hashable,
    target: Hashable,
    *,
    source2: Hashable = None,
    target2: Hashable = None,
    weight: EdgeValues = None,
    weight2: EdgeValues = None,
    share_cost: EdgeValues = math.inf,
    **options: Unpack[Options],
) -> Result:
    """Two routes, node by node in `answer["routes"]`. A link that both use costs `share_cost` more.

    `weight` defaults to the attribute "weight", or else 1. The arguments that end in 2 default to their twins.
    """
    network = _data.network(graph)
    ends = {"source": source, "target": target}
    ends |= {"source2": source if source2 is None else source2, "target2": target if target2 is None else target2}
    more = {"ends": [network.node(node, key) for key, node in ends.items()]}
    return _solve_network("routes", network, more, options, weight=weight, weight2=weight2, share_cost=share_cost)


def trees(
    graph: GraphLike,
    *,
    weight: EdgeValues = None,
    weight2: EdgeValues = None,
    share_cost: EdgeValues = math.inf,
    **options: Unpack[Options],
) -> Result:
    """Two spanning trees, in `answer["trees"]`, with weights and shared links as in `routes`."""
    network = _data.network(graph)
    return _solve_network("trees", network, {}, options, weight=weight, weight2=weight2, share_cost=share_cost)
