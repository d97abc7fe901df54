"""From users' arrays, frames and graphs to plain data for the core. pandas, SciPy and NetworkX are optional."""

import operator
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from copic._labels import Axis, Labels, by_number, counts_up, is_mask, is_pandas

MatrixLike: TypeAlias = Any
"""A NumPy array, nested lists, a SciPy sparse matrix or a pandas frame."""
GraphLike: TypeAlias = Any
"""A NetworkX graph or multigraph, pairs of nodes, a frame with a row for each link, or a square matrix of weights."""
EdgeValues: TypeAlias = Any
"""The name of an edge attribute, one number for all edges, or a number for each: in the graph's order, or by edge."""
Count: TypeAlias = int | tuple[int | None, int | None] | None
"""A number, or a pair (least, most) in which either may be None."""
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


def terms_table(terms: Mapping[Any, float]) -> Table:
    if higher := [key for key in terms if isinstance(key, tuple | frozenset) and len(key) > 2]:
        raise TypeError(
            f"the keys of a QUBO must be pairs, but {higher[0]!r} is cubic or higher; see dimod.make_quadratic"
        )
    if not all(isinstance(key, tuple) and len(key) == 2 for key in terms):
        raise TypeError("the keys of a QUBO must be pairs of variables, such as ('a', 'b') and ('a', 'a')")
    labels: list[Hashable] = list(dict.fromkeys(variable for pair in terms for variable in pair))
    places = {label: number for number, label in enumerate(labels)}
    spec: Spec = {
        "rows": len(labels),
        "columns": len(labels),
        "values": numbers(list(terms.values()), "matrix", 1),
    }
    for end, line in enumerate(("row", "column")):
        spec[f"{line}_of"] = np.array([places[pair[end]] for pair in terms], dtype=np.int32)
        spec[f"{line}_names"] = texts(labels)
    return Table(spec, labels, labels)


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


def is_dimod(value: Any) -> bool:
    return hasattr(value, "variables") and hasattr(value, "vartype")


def count_range(count: Count, name: str) -> tuple[int | None, ...]:
    ends = count if isinstance(count, tuple | list) and len(count) == 2 else (count, count)
    return tuple(None if end is None else whole(end, name) for end in ends)


def choice(given: Any, name: str, words: tuple[Any, ...]) -> int:
    if given not in words:
        raise ValueError(f"{name} must be {' or '.join(repr(word) for word in words if word)}, not {given!r}")
    return words.index(given)


def is_graph(value: Any) -> bool:
    return hasattr(value, "is_multigraph")


def _is_adjacency(graph: GraphLike) -> bool:
    if is_pandas(graph):
        return bool(
            graph.ndim == 2
            and set(map(str, graph.index)) == set(map(str, graph.columns))
            and (len(graph) != 2 or not counts_up(graph.index.tolist()))
        )
    if hasattr(graph, "tocoo"):
        return True
    rows = graph if isinstance(graph, list | np.ndarray) else []
    if len(rows) == 0 or not all(isinstance(row, list | np.ndarray) and len(row) == len(rows) for row in rows):
        return False
    if len(rows) == 2 and rows[0][0] == rows[1][1] == 0 and rows[0][1] == rows[1][0]:
        raise ValueError("a 2×2 array could be weights or two edges; give a NetworkX graph, or a list of tuples")
    return len(rows) != 2


def _from_adjacency(matrix: MatrixLike) -> Network:
    """0 is no edge. A symmetric matrix, or one triangle, is undirected, and a diagonal of equal numbers is left out."""
    given = table(square(matrix, "graph"), "graph")
    size, spec = given.spec["rows"], given.spec
    if size != spec["columns"]:
        raise ValueError(f"a matrix of weights must be square, not {size}×{spec['columns']}")
    rows, columns = np.nonzero(spec["dense"]) if "dense" in spec else (spec["row_of"], spec["column_of"])
    values = spec["dense"][rows, columns] if "dense" in spec else spec["values"]
    cells: dict[tuple[int, int], float] = {}
    for i, j, value in zip(rows.tolist(), columns.tolist(), values.tolist(), strict=True):
        cells[i, j] = cells.get((i, j), 0) + value
    if len({cells.get((v, v), 0) for v in range(size)}) == 1:
        cells = {(i, j): value for (i, j), value in cells.items() if i != j}
    if all(cells.get((j, i), 0) == value for (i, j), value in cells.items()):
        cells = {(i, j): value for (i, j), value in cells.items() if i <= j}
    directed = any(i < j for i, j in cells) and any(i > j for i, j in cells)
    nodes: Labels = given.row_labels or list(range(size))
    return Network(nodes, [(nodes[i], nodes[j]) for i, j in cells], directed, [{"weight": w} for w in cells.values()])


def _end_columns(frame: Any) -> list[Hashable]:
    headings = {re.sub(r"[\W_]|node|id$", "", str(column).lower()): column for column in reversed(frame.columns)}
    for pair in ("from to", "source target", "src dst", "origin destination", "start end", "u v", "a b", "a z", "1 2"):
        if set(pair.split()) <= headings.keys() and not counts_up(frame.columns.tolist()):
            return [headings[word] for word in pair.split()]
    first = frame.iloc[:, :2]
    are_alike = first.shape[1] == 2 and "f" not in {dtype.kind for dtype in first.dtypes}
    if (
        not are_alike
        or first.iloc[:, 0].is_unique
        and len(frame) > 3
        or set(first.iloc[:, 0]).isdisjoint(first.iloc[:, 1])
    ):
        raise ValueError('the ends of the links are not plain to see; call their columns "from" and "to"')
    return list(first.columns)


def _from_links(frame: Any, directed: bool | None) -> Network:
    """The other columns are attributes, which an empty cell lacks."""
    ends = _end_columns(frame)
    if frame[ends].isna().any(axis=None):
        raise ValueError(f"the link in row {frame.index[frame[ends].isna().any(axis=1)].tolist()[0]!r} lacks an end")
    edges = list(zip(frame[ends[0]].tolist(), frame[ends[1]].tolist(), strict=True))
    pairs = {(u, v) for u, v in edges if u != v}
    twins = sum((v, u) in pairs for u, v in pairs)
    speaks_of_ways = any(re.search(r"one.?way|reverse|direct", str(column).lower()) for column in frame.columns)
    if directed is None and (speaks_of_ways or 2 * twins > len(pairs)):
        raise ValueError(
            "the frame seems to give its links directions; build a graph with networkx.from_pandas_edgelist, or save "
            "the frame for copic.read, which follows such columns"
        )
    others = frame.drop(columns=ends)
    rows = zip(others.to_numpy(dtype=object).tolist(), others.notna().to_numpy().tolist(), strict=True)
    data = [{key: value for key, value, is_there in zip(others.columns, *row, strict=True) if is_there} for row in rows]
    return Network(list(dict.fromkeys(end for edge in edges for end in edge)), list(edges), bool(directed), data)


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
    if nodes is None and _is_adjacency(graph):
        weighted = _from_adjacency(graph)
        if directed and not weighted.directed:
            raise ValueError("a symmetric or triangular matrix has no directions; give a networkx.DiGraph")
        return replace(weighted, directed=weighted.directed and directed is not False)
    if nodes is None and is_pandas(graph) and graph.ndim == 2:
        return _from_links(graph, directed)
    if isinstance(graph, Mapping) and not all(isinstance(key, tuple) for key in graph):
        raise TypeError("a dict of neighbours is not a graph here; give networkx.Graph(it)")
    try:
        edges = [(u, v) for u, v in (graph.tolist() if isinstance(graph, np.ndarray) else graph)]
    except (TypeError, ValueError):
        raise TypeError(
            "a graph must be a NetworkX graph, pairs of nodes, a frame of links or a square matrix"
        ) from None
    if nodes is None:
        return Network(list(dict.fromkeys(end for edge in edges for end in edge)), list(edges), bool(directed))
    labels = list(nodes) if isinstance(nodes, Iterable) else list(range(whole(nodes, "nodes", 0, 10**8)))
    return Network(list(labels), list(edges), bool(directed))
