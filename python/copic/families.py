"""The families that a side chooses from.

Every family also takes `labels` (one for each element), and `include` and `exclude`: elements that must, or must not,
be chosen, by label or else by number, or as a mask of booleans.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from numbers import Real
from typing import Any, TypedDict, Unpack

import numpy as np
from numpy.typing import NDArray

from copic import _data
from copic._data import GraphLike, Network, Spec, integers, members, whole
from copic._labels import Axis, Labels, by_number, index_of, is_mask, is_pandas


class Filters(TypedDict, total=False):
    labels: Iterable[Hashable]
    include: Iterable[Hashable]
    exclude: Iterable[Hashable]


class Family:
    """The subsets of `size` elements that one side may choose."""

    def __init__(
        self, spec: Spec, size: int, filters: Filters, own_labels: Labels | None = None, graph: Network | None = None
    ) -> None:
        if unknown := set(filters) - {"labels", "include", "exclude"}:
            raise TypeError(f"{type(self).__name__} has no argument {unknown.pop()!r}")
        self.size = size
        self._spec = spec
        self._graph = graph
        self._own_labels = own_labels
        self._labels = by_number(filters["labels"], "labels") if "labels" in filters else None
        self._chosen = {"include": _kept(filters.get("include", [])), "exclude": _kept(filters.get("exclude", []))}

    def __repr__(self) -> str:
        return f"<{type(self).__name__} with {self.size} elements>"

    def _element_labels(self, from_q: Labels | None) -> Labels | None:
        return self._labels or self._own_labels or from_q

    def _axis(self, from_q: Labels | None = None) -> Axis:
        if self._labels or not self._own_labels:
            return Axis(self._labels or from_q)
        return self._graph.axis() if self._graph else Axis(self._own_labels, implied=True)

    def _grid(self) -> tuple[Axis, Axis] | None:
        """The rows and columns, if the elements are cells."""
        return None

    def _spec_along(self, axis: Axis) -> Spec:
        return self._spec

    def _side(self, cost: Any, name: str, from_q: Labels | None = None, paired_with: Axis | None = None) -> Spec:
        """`paired_with` serves for elements without labels."""
        labels = self._element_labels(from_q)
        axis = paired_with if paired_with and not labels else self._axis(from_q)
        spec = {**self._spec_along(axis), "labels": None if labels is self._own_labels else _data.texts(labels)}
        if any(len(chosen) for chosen in self._chosen.values()):
            spec |= {key: self._numbers_of(chosen, key, labels, axis) for key, chosen in self._chosen.items()}
        if cost is not None:
            spec["cost"] = self._costs(cost, name, axis)
        return spec

    def _places(self, labels: Labels | None) -> dict[Hashable, int]:
        places = {label: number for number, label in enumerate(labels or [])}
        if self._graph and not self._graph.directed:
            return {(e[1], e[0], *e[2:]): number for number, e in enumerate(self._graph.edges)} | places
        return places

    def _places_by_id(self, keys: Labels, title: Hashable, name: str) -> dict[Hashable, int]:
        """By the edge attribute that has all these keys, if there is one."""
        fitting = {tuple(ids) for ids in self._axis().ids(title).values() if set(keys) <= set(ids)}
        if len(fitting) > 1:
            raise ValueError(f"{name}: several edge attributes have these labels; give the index the name of one")
        return {label: number for ids in fitting for number, label in enumerate(ids)}

    def _attribute(self, attribute: str, name: str) -> NDArray[np.float64]:
        if not self._graph:
            raise TypeError(f"{name}: only a family on a graph has attributes such as {attribute!r}")
        return self._graph.values(attribute, name)

    def _weights(self, given: Any, name: str, from_q: Labels | None) -> Spec:
        """Those of a constraint. A dict or a Series may leave elements out."""
        labels = self._element_labels(from_q)
        if index_of(given) and labels or isinstance(given, Mapping):
            places = self._places(labels)
            is_numbered = isinstance(given, Mapping) and not labels
            keys = list(given.keys())
            known = places | ({e: e for e in range(self.size)} if is_numbered else {})
            if any(key not in known for key in keys):
                known = self._places_by_id(keys, getattr(getattr(given, "index", None), "name", None), name) or known
            if unknown := [key for key in keys if key not in known]:
                raise ValueError(f"{name}: {unknown[0]!r} is not an element")
            values = _data.numbers([value for _, value in given.items()], name, 1)
            return {"elements": integers([known[key] for key in keys], name), "values": values}
        if isinstance(given, Real):
            return {"values": np.full(self.size, float(given))}
        return {"values": self._costs(given, name, self._axis(from_q))}

    def _numbers_of(self, chosen: Any, name: str, labels: Labels | None, axis: Axis) -> NDArray[np.int32]:
        if is_mask(list(chosen)):
            if len(chosen) != self.size:
                raise ValueError(f"{name} is a mask of length {len(chosen)}, but there are {self.size} elements")
            return integers(members(axis.arrange(chosen, self.size, name), name), name)
        places = self._places(labels)
        if unknown := [e for e in chosen if e not in places and not isinstance(e, int | np.integer)]:
            raise ValueError(f"{name}: {unknown[0]!r} is not an element")
        return integers([places.get(e, e) for e in chosen], name)

    def _costs(self, cost: Any, name: str, axis: Axis) -> NDArray[np.float64]:
        if isinstance(cost, str):
            return self._attribute(cost, name)
        if self._own_labels:
            axis = replace(axis, implied=False)
        cost = axis.arrange(cost, self.size, name)
        grid = self._grid() if np.ndim(cost) == 2 else None
        values = _data.numbers(_data.lined_up(cost, name, *grid) if grid else cost, name, 2 if grid else 1)
        if values.shape != ((self._spec["rows"], self._spec["columns"]) if grid else (self.size,)):
            raise ValueError(f"{name} has shape {values.shape}, but there are {self.size} elements")
        return values.ravel()


def _kept(chosen: Any) -> Any:
    """A copy. A dict says for each label whether it is chosen."""
    if isinstance(chosen, Mapping):
        return [label for label, is_chosen in chosen.items() if is_chosen]
    return chosen.copy() if is_pandas(chosen) and chosen.ndim == 1 else list(chosen)


def labelled(size: int, labels: Labels | None) -> Family:
    """Elements for the weights of a model's constraints to refer to."""
    return Free(size, labels=labels) if labels else Free(size)


class Free(Family):
    """All subsets."""

    def __init__(self, size: int, **filters: Unpack[Filters]) -> None:
        super().__init__({"family": "free", "size": whole(size, "size")}, size, filters)


class Uniform(Family):
    """The subsets of exactly `k` elements."""

    def __init__(self, size: int, k: int, **filters: Unpack[Filters]) -> None:
        super().__init__({"family": "uniform", "size": whole(size, "size"), "k": whole(k, "k")}, size, filters)


class Partition(Family):
    """`count[b]` elements of each block b; or between `lower[b]` and `upper[b]`, and `k` in all.

    `block` has a block for each element, as a number or a name; or it is a dict with the elements of each block. For
    blocks with names, the limits are dicts. A single number serves all blocks.
    """

    def __init__(
        self,
        block: Iterable[Hashable] | Mapping[Any, Any],
        count: int | Iterable[Any] | None = None,
        *,
        lower: int | Iterable[Any] | None = None,
        upper: int | Iterable[Any] | None = None,
        k: int | None = None,
        **filters: Unpack[Filters],
    ) -> None:
        if (count is None) == (lower is None) or (lower is None) != (upper is None):
            raise ValueError("give either count, or lower and upper with k")
        own_labels: Labels | None = None
        names: Labels = []
        if (
            isinstance(block, Mapping)
            and block
            and all(isinstance(part, list | set | range) for part in block.values())
        ):
            names, own_labels = list(block), [element for part in block.values() for element in part]
            if len(set(own_labels)) < len(own_labels):
                raise ValueError(f"block: {Counter(own_labels).most_common(1)[0][0]!r} is listed twice")
            block = {element: name for name, part in block.items() for element in part}
            # Element numbers are no labels.
            own_labels = None if set(own_labels) == set(range(len(own_labels))) else own_labels
        self._block = dict(block) if isinstance(block, Mapping) else _kept(block)
        given = list(self._block.values() if isinstance(block, Mapping) else self._block)
        if not names and not all(isinstance(entry, Real | np.bool_) for entry in given):
            names = list(dict.fromkeys(given))
            if any(name is None or name != name for name in names):
                raise ValueError("block: an element has none")
        self._block_numbers = {name: number for number, name in enumerate(names)}
        blocks = self._numbered(given)

        def per_block(limits: Any, name: str) -> NDArray[np.int32]:
            if isinstance(limits, int | np.integer):
                limits = [int(limits)] * whole(
                    len(names) or blocks.max(initial=-1) + 1, "the number of blocks", 0, 10**8
                )
            elif names and not hasattr(limits, "items"):
                raise TypeError(f"{name} must be one number, or a dict by the names of the blocks")
            elif names:
                limits = Axis(names).arrange(dict(limits.items()), len(names), name)
            return integers(limits, name)

        spec = {
            "family": "partition",
            "lower": per_block(lower, "lower") if count is None else per_block(count, "count"),
            "upper": None if upper is None else per_block(upper, "upper"),
            "k": None if k is None else whole(k, "k"),
        }
        super().__init__(spec, len(blocks), filters, own_labels)

    def _numbered(self, blocks: Any) -> NDArray[np.int32]:
        return integers([self._block_numbers[name] for name in blocks] if self._block_numbers else blocks, "block")

    def _spec_along(self, axis: Axis) -> Spec:
        return {**self._spec, "block": self._numbered(axis.arrange(self._block, self.size, "block"))}


class LinearMatroid(Family):
    """The column bases of an integer matrix, over the rationals or modulo a prime."""

    def __init__(self, matrix: Iterable[Iterable[int]], modulus: int | None = None, **filters: Unpack[Filters]) -> None:
        rows = [
            [whole(v, "an entry of the matrix", -(2**63), 2**63 - 1) for v in row]
            for row in by_number(matrix, "matrix")
        ]
        prime = None if modulus is None else whole(modulus, "modulus", 2, 2**63 - 1)
        spec = {"family": "linear_matroid", "matrix": rows, "modulus": prime}
        super().__init__(spec, len(rows[0]) if rows else 0, filters)


class Assignment(Family):
    """Assignments of rows to columns, each given as a count or as labels. Cell (i, j) is element i * columns + j."""

    def __init__(
        self,
        rows: int | Iterable[Hashable],
        columns: int | Iterable[Hashable] | None = None,
        **filters: Unpack[Filters],
    ) -> None:
        first: Labels = list(rows if isinstance(rows, Iterable) else range(whole(rows, "rows", 0, 10**7)))
        given = first if columns is None else columns
        second: Labels = list(given if isinstance(given, Iterable) else range(whole(given, "columns", 0, 10**7)))
        size = whole(len(first) * len(second), "rows times columns", 0, 10**8)
        spec = {"family": "assignment", "rows": len(first), "columns": len(second)}
        names = {"row_names": _data.texts(first), "column_names": _data.texts(second)}
        super().__init__({**spec, **names}, size, filters, [(row, column) for row in first for column in second])
        self._lines = Axis(first), Axis(second)

    def _grid(self) -> tuple[Axis, Axis]:
        return self._lines


class _EdgeFamily(Family):
    def __init__(self, name: str, graph: Network, filters: Filters, **terminals: Hashable) -> None:
        ends = {key: graph.node(node, key) for key, node in terminals.items() if node is not None}
        super().__init__({"family": name, **graph.spec(), **ends}, len(graph.edges), filters, list(graph.edges), graph)


_Nodes = int | Iterable[Hashable] | None


class SpanningTree(_EdgeFamily):
    """Spanning trees, or forests if the graph is disconnected. The elements are the edges, in the graph's order.

    `graph` is a NetworkX graph or pairs of nodes; with pairs, `nodes` can add nodes that have no edge.
    """

    def __init__(self, graph: GraphLike, *, nodes: _Nodes = None, **filters: Unpack[Filters]) -> None:
        super().__init__("spanning_tree", _data.network(graph, nodes), filters)


class Matching(_EdgeFamily):
    """Maximum-cardinality matchings."""

    def __init__(self, graph: GraphLike, *, nodes: _Nodes = None, **filters: Unpack[Filters]) -> None:
        super().__init__("matching", _data.network(graph, nodes), filters)


class Path(_EdgeFamily):
    """Simple paths. `directed` defaults to what the graph says."""

    def __init__(
        self,
        graph: GraphLike,
        source: Hashable,
        target: Hashable,
        *,
        directed: bool | None = None,
        nodes: _Nodes = None,
        **filters: Unpack[Filters],
    ) -> None:
        super().__init__("path", _data.network(graph, nodes, directed), filters, source=source, target=target)


class Cut(_EdgeFamily):
    """The edges that leave a proper non-empty set of nodes; with terminals, one that holds source and not target."""

    def __init__(
        self,
        graph: GraphLike,
        source: Hashable = None,
        target: Hashable = None,
        *,
        directed: bool | None = None,
        nodes: _Nodes = None,
        **filters: Unpack[Filters],
    ) -> None:
        super().__init__("cut", _data.network(graph, nodes, directed), filters, source=source, target=target)


class Tour(_EdgeFamily):
    """Hamiltonian cycles."""

    def __init__(
        self, graph: GraphLike, *, directed: bool | None = None, nodes: _Nodes = None, **filters: Unpack[Filters]
    ) -> None:
        super().__init__("tour", _data.network(graph, nodes, directed), filters)


class SetCover(Family):
    """All covers of the items 0, 1, …, `items` - 1. The elements are the sets."""

    def __init__(self, items: int, sets: Iterable[Iterable[int]], **filters: Unpack[Filters]) -> None:
        listed = [members(s, "sets") for s in by_number(sets, "sets")]
        super().__init__({"family": "set_cover", "items": whole(items, "items"), "sets": listed}, len(listed), filters)


class IndependentSet(Family):
    """The sets of nodes that hold no edge. The elements are the nodes, in the graph's order; a loop bars its node.

    `graph` is a NetworkX graph or pairs of nodes; with pairs, `nodes` lists all nodes in their order. Without it,
    numbers count up, and other nodes come as they appear. Costs may name a node attribute.
    """

    def __init__(self, graph: GraphLike, *, nodes: _Nodes = None, **filters: Unpack[Filters]) -> None:
        network = _data.network(graph, nodes)
        given: Any = graph
        self._node_data = {node: dict(data) for node, data in given.nodes(data=True)} if _data.is_graph(graph) else {}
        numbers = [int(node) for node in network.nodes if isinstance(node, int | np.integer)]
        if nodes is None and not self._node_data and len(numbers) == len(network.nodes):
            network = Network([*sorted(numbers)], network.edges)
        spec = {"family": "independent_set", **network.spec()}
        super().__init__(spec, len(network.nodes), filters, list(network.nodes))

    def _attribute(self, attribute: str, name: str) -> NDArray[np.float64]:
        for node in self._own_labels or []:
            if attribute not in self._node_data.get(node, {}):
                raise ValueError(f"{name}: the node {node!r} has no attribute {attribute!r}")
        return _data.numbers([data[attribute] for data in self._node_data.values()], name, 1)


class Ordering(Family):
    """The orders of some items, given as a count or as labels.

    The elements are the pairs (a, b) with a listed before b, and a pair is chosen if the order has a first.
    """

    def __init__(self, items: int | Iterable[Hashable], **filters: Unpack[Filters]) -> None:
        self._items: Labels = list(items if isinstance(items, Iterable) else range(whole(items, "items", 0, 10**7)))
        count = len(self._items)
        size = whole(count * (count - 1) // 2, "the number of pairs", 0, 10**8)
        if len(set(self._items)) < count:
            raise ValueError("items: a label appears twice")
        spec = {"family": "ordering", "items": count, "names": _data.texts(self._items)}
        super().__init__(spec, size, filters, list(combinations(self._items, 2)))

    def order(self, chosen: Iterable[int]) -> list[Hashable]:
        """The items, the first first, of a member such as a result's `x`."""
        count = len(self._items)
        first, second = np.triu_indices(count, 1)
        is_chosen = np.zeros(self.size, dtype=bool)
        is_chosen[members(chosen, "chosen")] = True
        places = np.bincount(np.where(is_chosen, second, first), minlength=count)
        if len(set(places)) < count:
            raise ValueError("chosen: these pairs form a cycle, and so no order")
        return [self._items[item] for item in np.argsort(places)]


class Explicit(Family):
    """The listed sets."""

    def __init__(self, size: int, sets: Iterable[Iterable[int]], **filters: Unpack[Filters]) -> None:
        listed = [members(s, "sets") for s in by_number(sets, "sets")]
        super().__init__({"family": "explicit", "size": whole(size, "size"), "sets": listed}, size, filters)


class Product(Family):
    """One member of each part. The elements are those of the parts in turn, labelled (part number, its own label)."""

    def __init__(self, parts: Iterable[Family], **filters: Unpack[Filters]) -> None:
        self._parts = list(parts)
        if not all(isinstance(part, Family) for part in self._parts):
            raise TypeError("the parts of a product must be families")
        own = [part._element_labels(None) or range(part.size) for part in self._parts]
        labels: Labels = [(number, label) for number, listed in enumerate(own) for label in listed]
        spec = {"family": "product", "parts": [part._side(None, "parts") for part in self._parts]}
        super().__init__(spec, len(labels), filters, labels)

    def _places(self, labels: Labels | None) -> dict[Hashable, int]:
        places: dict[Hashable, int] = {}
        first = 0
        for number, part in enumerate(self._parts):
            places |= {(number, label): first + e for label, e in part._places(None).items()}
            first += part.size
        return places | super()._places(labels)

    def _attribute(self, attribute: str, name: str) -> NDArray[np.float64]:
        return np.concatenate([part._attribute(attribute, name) for part in self._parts])


@dataclass(frozen=True)
class Inexact:
    """An oracle's answer when it has no proof: a member if it found one, and a lower bound on the cheapest."""

    member: Iterable[int] | None
    bound: float


Oracle = Callable[[NDArray[np.float64], list[int], list[int]], Iterable[int] | Inexact | None]


@dataclass(frozen=True)
class _OracleAdapter:
    oracle: Oracle

    def __call__(self, cost: bytes, fixings: bytes) -> tuple[list[int] | None, float | None]:
        fix = np.frombuffer(fixings, dtype=np.int8)
        include, exclude = (np.flatnonzero(fix == state).tolist() for state in (1, 2))
        answer = self.oracle(np.frombuffer(cost).copy(), include, exclude)
        member, bound = (answer.member, float(answer.bound)) if isinstance(answer, Inexact) else (answer, None)
        return None if member is None else members(member, "the oracle's member"), bound


class Custom(Family):
    """A family of your own.

    `minimize(cost, include, exclude)` returns the element numbers of a cheapest member that has all of `include` and
    none of `exclude`; or None if there is no such member; or an `Inexact`. `contains(elements)` tests membership.
    They are called from the solver's threads, one call at a time, and their exceptions reach the caller of `solve`.
    """

    def __init__(
        self, size: int, minimize: Oracle, contains: Callable[[Sequence[int]], bool], **filters: Unpack[Filters]
    ) -> None:
        if not callable(minimize) or not callable(contains):
            raise TypeError("minimize and contains must be functions")
        functions = {"minimize": _OracleAdapter(minimize), "contains": contains}
        super().__init__({"family": "custom", "size": whole(size, "size"), **functions}, size, filters)


class Matroid(Family):
    """The bases of a matroid of your own: `independent(elements)` tests a list of element numbers."""

    def __init__(self, size: int, independent: Callable[[Sequence[int]], bool], **filters: Unpack[Filters]) -> None:
        if not callable(independent):
            raise TypeError("independent must be a function")
        super().__init__({"family": "matroid", "size": whole(size, "size"), "independent": independent}, size, filters)
