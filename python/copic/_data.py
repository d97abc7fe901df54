"""From users' arrays, frames and graphs to plain data for the core. pandas, SciPy and NetworkX are optional."""

import operator
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from copic._labels import Axis, Labels, by_number, counts_up, is_mask, is_pandas

MatrixLike: TypeAlias = Any
"""A NumPy array, nested lists, a SciPy sparse matrix or a pandas frame."""
GraphLike: TypeAlias = Any
"""A NetworkX graph or multigraph, or pairs of nodes."""
EdgeValues: TypeAlias = Any
"""The name of an edge attribute, one number for all edges, or a number for each: in the graph's order, or by edge."""
Spec: TypeAlias = dict[str, Any]


def whole(value: Any, name: str, lowest: int = 0, highest: int = 2**31 - 1) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if not lowest <= number <= highest:
        raise ValueError(f"{name} must be between {lowest} and {highest}, not {number}")
    return number


def numbers(values: Any, name: str, dimensions: int) -> NDArray[np.float64]:
    """A copy, so that later changes to the user's array do not reach the problem."""
    # Loading np.ma takes longer than a small solve.
    if hasattr(values, "mask") and np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries")
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths") from None
    if array.dtype.kind not in "biufO" or (array.dtype.kind == "O" and any(isinstance(v, str) for v in array.flat)):
        raise TypeError(f"{name} must hold real numbers, not {array.dtype if array.dtype.kind != 'O' else 'text'}")
    try:
        converted = np.array(array, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise TypeError(f"{name} must hold real numbers: {error}") from None
    if converted.ndim != dimensions:
        raise ValueError(f"{name} must have {dimensions} dimension{'s' * (dimensions > 1)}, not {converted.ndim}")
    return converted


def integers(values: Any, name: str, dimensions: int = 1) -> NDArray[np.int32]:
    array = numbers(values if hasattr(values, "shape") else by_number(values, name), name, dimensions)
    if not np.all((array == np.floor(array)) & (np.abs(array) < 2**31)):
        raise ValueError(f"{name} must hold integers below 2**31")
    return array.astype(np.int32)


def members(values: Iterable[int], name: str) -> list[int]:
    """Element numbers, from themselves or from a mask."""
    listed = by_number(values, name)
    return [e for e, chosen in enumerate(listed) if chosen] if is_mask(listed) else integers(listed, name).tolist()


def texts(labels: Sequence[Hashable] | None) -> list[str] | None:
    """A different string for each label."""
    if labels is None:
        return None
    seen: dict[str, None] = {}
    for number, label in enumerate(labels):
        text = str(label).encode(errors="replace").decode()
        while text in seen:
            text += f" ({number})"
        seen[text] = None
    return list(seen)


def by_text(labels: Sequence[Hashable] | None) -> dict[str, Hashable]:
    return dict(zip(texts(labels) or [], labels or [], strict=True))


@dataclass
class Table:
    spec: Spec
    row_labels: Labels | None = None
    column_labels: Labels | None = None


def lined_up(matrix: MatrixLike, name: str, rows: Axis, columns: Axis) -> MatrixLike:
    """A frame in the order of the axes; anything else as it is."""
    if not is_pandas(matrix) or matrix.ndim != 2:
        return matrix
    down = rows.order(matrix.index, f"the rows of {name}")
    across = columns.order(matrix.columns, f"the columns of {name}")
    return matrix.iloc[down or slice(None), across or slice(None)]


def square(matrix: MatrixLike, name: str, elements: Axis | None = None) -> MatrixLike:
    """A frame whose rows and columns stand for the same things, with both in one order: that of `elements`, if any."""
    if not is_pandas(matrix) or matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        return matrix
    elements = elements or Axis(None)
    rows = matrix.index.tolist()
    matrix = lined_up(matrix, name, Axis(None), Axis(rows, elements.undirected))
    only_counts = counts_up(rows) and matrix.index.name is None
    order = elements.order(matrix.columns if only_counts else matrix.index, name)
    return matrix.iloc[order, order] if order else matrix


def table(matrix: MatrixLike, name: str) -> Table:
    if hasattr(matrix, "tocoo"):
        if len(matrix.shape) != 2:
            raise ValueError(f"{name} must have 2 dimensions, not {len(matrix.shape)}")
        cells = matrix.tocoo()
        rows, columns = (whole(size, f"the size of {name}") for size in cells.shape)
        places = {"row_of": cells.row.astype(np.int32), "column_of": cells.col.astype(np.int32)}
        return Table({"rows": rows, "columns": columns, "values": numbers(cells.data, name, 1), **places})
    dense = numbers(matrix, name, 2)
    result = Table({"rows": dense.shape[0], "columns": dense.shape[1], "dense": dense})
    if is_pandas(matrix):
        result.row_labels, result.column_labels = matrix.index.tolist(), matrix.columns.tolist()
        result.spec |= {"row_names": texts(result.row_labels), "column_names": texts(result.column_labels)}
    return result


@dataclass
class Network:
    nodes: Labels
    edges: list[tuple[Any, ...]]
    directed: bool = False
    attributes: list[dict[str, Any]] | None = None
    positions: list[tuple[float, float] | None] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.numbers = {node: number for number, node in enumerate(self.nodes)}

    def node(self, label: Hashable, name: str) -> int:
        if label not in self.numbers:
            raise ValueError(f"{name}: {label!r} is not a node of the graph")
        return self.numbers[label]

    def spec(self) -> Spec:
        ends = [self.node(end, "edges") for edge in self.edges for end in edge[:2]]
        return {
            "nodes": len(self.nodes),
            "names": texts(self.nodes),
            "edges": np.array(ends, dtype=np.int32),
            "directed": self.directed,
        }

    def has(self, attribute: str) -> bool:
        return any(attribute in data for data in self.attributes or [])

    def axis(self) -> Axis:
        return Axis(list(self.edges), not self.directed, implied=True, attributes=self._distinct_attributes)

    def _distinct_attributes(self) -> dict[Hashable, Labels]:
        data = self.attributes or [{}]
        columns: dict[Hashable, Labels] = {key: [edge.get(key) for edge in data] for key in data[0]}
        if self.edges and len(self.edges[0]) > 2:
            columns.setdefault("key", [edge[2] for edge in self.edges])
        return {
            key: ids
            for key, ids in columns.items()
            if all(isinstance(e, str | Real) for e in ids) and len(set(ids)) == len(ids)
        }

    def values(self, given: EdgeValues, name: str) -> NDArray[np.float64]:
        if isinstance(given, str):
            for edge, data in zip(self.edges, self.attributes or [{}] * len(self.edges), strict=True):
                if given not in data:
                    raise ValueError(f"{name}: the edge {edge!r} has no attribute {given!r}")
            given = [data[given] for data in self.attributes or []]
        given = self.axis().arrange(given, len(self.edges), name)
        array = numbers([given] * len(self.edges) if np.ndim(given) == 0 else given, name, 1)
        if len(array) != len(self.edges):
            raise ValueError(f"{name} has length {len(array)}, but there are {len(self.edges)} edges")
        return array


def _position(data: dict[str, Any]) -> tuple[float, float] | None:
    for pair in (data.get("pos"), *([data.get(a), data.get(b)] for a, b in (("x", "y"), ("lon", "lat")))):
        try:
            x, y = map(float, np.asarray(pair))
        except (TypeError, ValueError):
            continue
        if abs(x) + abs(y) < 1e100:
            return x, y
    return None


def adjacency(graph: GraphLike, weight: str | None) -> Table:
    """A NetworkX graph as a table with its nodes for labels. An edge without the attribute counts 1."""
    links = network(graph)
    dense = np.zeros((len(links.nodes), len(links.nodes)))
    weights = numbers([data.get(weight, 1) if weight else 1 for data in links.attributes or []], "weight", 1)
    for (u, v, *_), value in zip(links.edges, weights, strict=True):
        i, j = links.numbers[u], links.numbers[v]
        dense[i, j] += value
        dense[j, i] += 0 if links.directed or i == j else value
    names = texts(links.nodes)
    spec = {"rows": len(dense), "columns": len(dense), "dense": dense, "row_names": names, "column_names": names}
    return Table(spec, links.nodes, links.nodes)


def is_graph(value: Any) -> bool:
    return hasattr(value, "is_multigraph")


def network(graph: GraphLike, nodes: int | Iterable[Hashable] | None = None, directed: bool | None = None) -> Network:
    if is_graph(graph):
        listed = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
        return Network(
            list(graph.nodes),
            [edge[:-1] for edge in listed],
            graph.is_directed() if directed is None else bool(directed),
            [dict(edge[-1]) for edge in listed],
            [_position(data) for _, data in graph.nodes(data=True)],
        )
    if isinstance(graph, Mapping) and not all(isinstance(key, tuple) for key in graph):
        raise TypeError("a dict of neighbours is not a graph here; give networkx.Graph(it)")
    try:
        edges = [(u, v) for u, v in (graph.tolist() if isinstance(graph, np.ndarray) else graph)]
    except (TypeError, ValueError):
        raise TypeError("a graph must be a NetworkX graph, or pairs of nodes") from None
    if nodes is None:
        return Network(list(dict.fromkeys(end for edge in edges for end in edge)), list(edges), bool(directed))
    labels = list(nodes) if isinstance(nodes, Iterable) else list(range(whole(nodes, "nodes", 0, 10**8)))
    return Network(list(labels), list(edges), bool(directed))
