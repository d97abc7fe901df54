"""The models on graphs."""

import math
from collections.abc import Hashable, Iterable, Mapping
from numbers import Real
from typing import Any, Literal, Unpack

from copic import _data, _dimod
from copic._data import Count, EdgeValues, GraphLike, MatrixLike, Network, Spec, by_text, count_range, whole
from copic._labels import warn
from copic.families import Family, labelled
from copic.problem import Constraints, Recipe, one_or_more, posed
from copic.result import Result
from copic.solver import Options, solve

_NODE_KEYS = (
    "routes",
    "trees",
    "shared",
    "edges",
    "shared_nodes",
    "ends",
    "side",
    "spins",
    "nodes",
    "from",
    "to",
    "node",
    "groups",
)


def _warn_of_hops(graph: _data.Network, values: dict[str, EdgeValues]) -> None:
    named = {given for given in values.values() if isinstance(given, str)}
    unused = {key for data in graph.attributes or [] for key, value in data.items() if _is_number(value)} - named
    if unused and not graph.has("weight"):
        key = min(unused, key=str)
        message = f'no edge has a "weight", so each counts 1; give weight={key!r} to use that attribute, or weight=1'
        warn(message)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _solve_network(
    kind: str, graph: _data.Network, more: Spec, constraints: Constraints, options: Options, **values: EdgeValues
) -> Result:
    if values["weight"] is None:
        values["weight"] = "weight" if graph.has("weight") else 1
        _warn_of_hops(graph, values)
    numbers = {key: graph.values(given, key) for key, given in values.items() if given is not None}
    names = {key: [by_text(graph.nodes)] for key in _NODE_KEYS}
    chooses_nodes = kind in ("max-cut", "ising", "subgraph", "groups")
    labels: list[Hashable] = list(graph.nodes if chooses_nodes else graph.edges)
    # Other elements than the links or the nodes have no labels.
    is_plain = not more.keys() & {"routes", "node_cost", "risks", "via"} and kind != "groups"
    arguments = {**graph.spec(), "positions": graph.positions, **numbers, **more}

    def sides() -> list[Family]:
        return [labelled(len(labels), labels) if chooses_nodes else Family({}, len(labels), {}, labels, graph)]

    recipe = Recipe(kind, arguments, (labels, labels) if is_plain else (None, None), names)
    return solve(posed(recipe, constraints, sides), **options)


def qmst(
    graph: GraphLike,
    pairs: MatrixLike,
    weight: EdgeValues = None,
    *,
    constraints: Constraints = (),
    **options: Unpack[Options],
) -> Result:
    """The spanning tree of least weight plus `pairs[e, f]` over all ordered pairs of its edges: `answer["edges"]`."""
    network = _data.network(graph)
    weight = 0 if weight is None and not network.has("weight") else weight
    matrix = _data.table(_data.square(pairs, "pairs", network.axis()), "pairs").spec
    return _solve_network("qmst", network, {"matrix": matrix}, constraints, options, weight=weight)


def _number(value: Any, name: str) -> float:
    return float(_data.numbers(value, name, 0).item())


def _groups(network: Network, risk: Any) -> list[list[str]]:
    if isinstance(risk, str) and not network.has(risk):
        raise ValueError(f"risk: no edge has the attribute {risk!r}")
    if isinstance(risk, str):
        given = [data.get(risk) for data in network.attributes or []]
    else:
        given = list(network.axis().arrange(risk, len(network.edges), "risk"))

    def names(groups: Any) -> list[str]:
        listed = groups.split(";") if isinstance(groups, str) else groups if isinstance(groups, Iterable) else [groups]
        # NaN stands for none in a frame.
        return [str(name).strip() for name in listed if name is not None and name == name and str(name).strip()]

    return [names(groups) for groups in given]


def _detours(network: Network, risks: list[list[str]], avoid: Any, avoid_links: Iterable[Any], via: Any) -> Spec:
    def listed(given: Any) -> list[Any]:
        return [given] if isinstance(given, Hashable) and given in network.numbers else one_or_more(given)

    groups = {name for own in risks for name in own}
    rules: Spec = {"via": [network.node(node, "via") for node in listed(via)], "avoid_links": []}
    for name in listed(avoid):
        if name in network.numbers and str(name) in groups:
            raise ValueError(f"avoid: {name!r} is a node and a risk group; rename one")
        if str(name) in groups:
            rules.setdefault("avoid_risks", []).append(str(name))
        else:
            rules.setdefault("avoid_nodes", []).append(network.node(name, "avoid"))
    for u, v in avoid_links:
        links = [e for e, edge in enumerate(network.edges) if edge[:2] in ((u, v), (v, u))]
        if not links:
            raise ValueError(f"avoid_links: there is no link between {u!r} and {v!r}")
        rules["avoid_links"] += links
    return {key: value for key, value in rules.items() if value}


def routes(
    graph: GraphLike,
    source: Hashable = None,
    target: Hashable = None,
    *,
    source2: Hashable = None,
    target2: Hashable = None,
    weight: EdgeValues = None,
    weight2: EdgeValues = None,
    share_cost: EdgeValues = math.inf,
    routes: int = 2,
    disjoint: Literal["links", "nodes"] = "links",
    node_cost: float = 0,
    risk: Any = None,
    risk_cost: float = math.inf,
    caps: Mapping[str, float] | None = None,
    pairs: Literal["all"] | Iterable[tuple[Hashable, Hashable]] | None = None,
    avoid: Any = (),
    avoid_links: Iterable[tuple[Hashable, Hashable]] = (),
    via: Any = (),
    constraints: Constraints = (),
    **options: Unpack[Options],
) -> Result:
    """Routes, node by node in `answer["routes"]`. Each pair of them pays for the links, nodes and groups it shares.

    `weight` defaults to the attribute "weight", or else 1. The arguments that end in 2 default to their twins. `risk`
    names the attribute with a link's groups: a list, or names parted by ";". `caps` limits each route's sum of an
    attribute. `pairs` takes the place of the ends, and gives an answer for each in `answer["pairs"]`. No route uses
    the nodes and groups in `avoid`, or the `avoid_links`; the first passes the nodes in `via`, in any order.
    """
    network = _data.network(graph)
    if disjoint not in ("links", "nodes") or (disjoint == "nodes" and node_cost not in (0, math.inf)):
        raise ValueError('disjoint must be "links", or "nodes" without a node_cost')
    more: Spec = {} if routes == 2 else {"routes": whole(routes, "routes", 1)}
    if disjoint == "nodes" or node_cost != 0:
        more["node_cost"] = math.inf if disjoint == "nodes" else _number(node_cost, "node_cost")
    if risk is not None:
        more |= {"risks": _groups(network, risk), "risk_cost": _number(risk_cost, "risk_cost")}
    for name, limit in (caps or {}).items():
        use = network.values(1 if name == "hops" and not network.has(name) else name, "caps")
        more.setdefault("caps", []).append({"name": name, "use": use, "limit": _number(limit, "caps")})
    more |= _detours(network, more.get("risks", []), avoid, avoid_links, via)
    values = {"weight": weight, "weight2": weight2, "share_cost": share_cost}
    if pairs is None:
        ends = {"source": source, "target": target}
        ends |= {"source2": source if source2 is None else source2, "target2": target if target2 is None else target2}
        more["ends"] = [network.node(node, key) for key, node in ends.items()]
        return _solve_network("routes", network, more, constraints, options, **values)
    listed = [] if isinstance(pairs, str) else [network.node(end, "pairs") for u, v in pairs for end in (u, v)]
    if any(end is not None for end in (source, target, source2, target2)) or not (listed or pairs == "all"):
        raise ValueError('pairs takes the place of the ends, and must be "all" or some pairs of nodes')
    return _solve_network(
        "route-pairs", network, more | {"pairs": _data.integers(listed, "pairs")}, constraints, options, **values
    )


def trees(
    graph: GraphLike,
    *,
    weight: EdgeValues = None,
    weight2: EdgeValues = None,
    share_cost: EdgeValues = None,
    min_shared: int | None = None,
    max_shared: int | None = None,
    constraints: Constraints = (),
    **options: Unpack[Options],
) -> Result:
    """Two spanning trees, in `answer["trees"]`, with weights and shared links as in `routes`.

    They share no link, unless there is a `share_cost` or a limit on the number of shared links.
    """
    limits = {"min_shared": min_shared, "max_shared": max_shared}
    more = {key: whole(value, key) for key, value in limits.items() if value is not None}
    values = {"weight": weight, "weight2": weight2, "share_cost": share_cost}
    return _solve_network("trees", _data.network(graph), more, constraints, options, **values)


def max_cut(
    graph: GraphLike, *, weight: EdgeValues = None, constraints: Constraints = (), **options: Unpack[Options]
) -> Result:
    """The heaviest cut: `answer["side"]` has the nodes of one shore."""
    return _solve_network("max-cut", _data.network(graph), {}, constraints, options, weight=weight)


def subgraph(
    graph: GraphLike,
    size: int,
    *,
    weight: EdgeValues = None,
    maximize: bool = True,
    constraints: Constraints = (),
    **options: Unpack[Options],
) -> Result:
    """The `size` nodes with the heaviest edges among them: `answer["nodes"]`."""
    more = {"size": whole(size, "size"), "maximize": bool(maximize)}
    return _solve_network("subgraph", _data.network(graph), more, constraints, options, weight=weight)


def groups(
    graph: GraphLike,
    groups: int,
    *,
    size: Count = None,
    apart: Iterable[tuple[Hashable, Hashable]] = (),
    together: Iterable[tuple[Hashable, Hashable]] = (),
    weight: EdgeValues = None,
    maximize: bool = True,
    constraints: Constraints = (),
    **options: Unpack[Options],
) -> Result:
    """Parts the nodes into at most so many groups, with the heaviest edges inside them: `answer["groups"]`.

    `size` is that of each group, or a pair (least, most). A constraint weighs the nodes, and holds for each group.
    """
    network = _data.network(graph)
    more: Spec = {"count": whole(groups, "groups", 1), "size": count_range(size, "size"), "maximize": bool(maximize)}
    for key, pairs in (("apart", apart), ("together", together)):
        more[key] = _data.integers([network.node(end, key) for u, v in pairs for end in (u, v)], key)
    return _solve_network("groups", network, more, constraints, options, weight=weight)


def ising(
    h: Any,
    J: Any = None,
    *,
    weight: EdgeValues = None,
    offset: float = 0,
    constraints: Constraints = (),
    **options: Unpack[Options],
) -> Result:
    """Minimises the sum of `J[u, v] * s[u] * s[v]` and `h[u] * s[u]` over signs: `dict(answer["spins"])`.

    `h` is a dict by label or a list, and `J` a dict by pairs of labels or a matrix. A NetworkX graph alone stands for
    both: its loops are the fields, and so is a node's attribute "h", "field" or "bias". So does a binary quadratic
    model of dimod's, with its offset.
    """
    if _data.is_dimod(h) and J is None:
        h, J, offset = _dimod.as_ising(h, offset)
    more = {"offset": _number(offset, "offset")}
    if _data.is_graph(h) and J is None:
        network, weight = _with_fields(h, weight)
        return _solve_network("ising", network, more, constraints, options, weight=weight)
    fields = dict(h.items() if hasattr(h, "items") else enumerate(h))
    couplings = dict(J or {}) if isinstance(J, Mapping | None) else _entries(J)
    if not all(isinstance(key, tuple) and len(key) == 2 for key in couplings):
        raise TypeError("the keys of J must be pairs of labels")
    # A spin times itself is 1.
    more["offset"] = math.fsum(
        [more["offset"], *(_number(value, "J") for (u, v), value in couplings.items() if u == v)]
    )
    terms = [((u, u), value) for u, value in fields.items()] + [
        (pair, value * (pair[0] != pair[1])) for pair, value in couplings.items()
    ]
    network = _data.network([pair for pair, _ in terms])
    return _solve_network("ising", network, more, constraints, options, weight=[value for _, value in terms])


def _with_fields(graph: GraphLike, weight: EdgeValues) -> tuple[Network, EdgeValues]:
    """With a loop for each node that has a field."""
    network = _data.network(graph)
    keys = ("h", "field", "bias")
    fields = [(v, data[key]) for v, data in graph.nodes(data=True) for key in keys if _is_number(data.get(key))]
    if not fields:
        return network, weight
    if weight is None:
        weight = next((key for key in ("weight", "bias", "J") if network.has(key)), None)
    if weight is None:
        _warn_of_hops(network, {})
    weights = [*network.values(1 if weight is None else weight, "weight"), *(value for _, value in fields)]
    edges = [*network.edges, *((v, v) for v, _ in fields)]
    return Network(network.nodes, edges, network.directed, None, network.positions), weights


def _entries(matrix: MatrixLike) -> dict[tuple[Hashable, Hashable], float]:
    table = _data.table(_data.square(matrix.toarray() if hasattr(matrix, "toarray") else matrix, "J"), "J")
    dense = table.spec["dense"]
    if dense.shape[0] != dense.shape[1]:
        raise ValueError(f"J must be square, not {dense.shape}")
    labels = table.row_labels or list(range(len(dense)))
    return {(labels[i], labels[j]): dense[i, j] for i, j in zip(*dense.nonzero(), strict=True)}
