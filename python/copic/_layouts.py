"""Quadratic assignment: layouts and graph matching."""

from collections.abc import Hashable, Mapping
from typing import Any, Unpack

import numpy as np

from copic import _data
from copic._data import MatrixLike, Spec, Table, by_text
from copic._labels import Axis, Labels, is_pandas
from copic.families import Assignment, Family
from copic.problem import Constraints, Placements, Recipe, pairs_of, posed
from copic.result import Result
from copic.solver import Options, solution_of, solve


def _table(given: Any, name: str, weight: str | None) -> Table:
    if _data.is_graph(given):
        return _data.adjacency(given, weight)
    table = _data.table(_data.square(given, name), name)
    # The columns are in the order of the rows by now, and may have had no labels of their own.
    table.spec.pop("column_names", None)
    return table


def _number(label: Hashable, table: Table, what: str) -> int:
    labels: Labels = table.row_labels or list(range(table.spec["rows"]))
    if label not in labels:
        raise ValueError(f"{what}: {label!r} is unknown")
    return labels.index(label)


def _positions(coordinates: Any, places: Table) -> list[tuple[float, float]]:
    axis = Axis(places.row_labels)
    if is_pandas(coordinates):
        coordinates = _data.lined_up(coordinates, "coordinates", axis, Axis(None))
    points = _data.numbers(axis.arrange(coordinates, places.spec["rows"], "coordinates"), "coordinates", 2)
    if points.shape[1] != 2 or not np.isfinite(points).all():
        raise ValueError("coordinates must hold an x and a y for each place")
    return [(x, y) for x, y in points.tolist()]


def _amounts(given: Any, owners: Table, name: str) -> Any:
    """One number serves all. Sizes that a dict leaves out are 1."""
    count = owners.spec["rows"]
    if name == "sizes" and isinstance(given, Mapping):
        given = dict.fromkeys(owners.row_labels or range(count), 1) | dict(given)
    listed = Axis(owners.row_labels).arrange(given, count, name)
    return _data.numbers([listed] * count if np.ndim(listed) == 0 else listed, name, 1)


def qap(
    flow: MatrixLike,
    distance: MatrixLike,
    *,
    costs: MatrixLike = None,
    pins: Placements = (),
    bars: Placements = (),
    maximize: bool = False,
    coordinates: Any = None,
    weight: str | None = "weight",
    apart: Mapping[tuple[Hashable, Hashable], float] | None = None,
    together: Mapping[tuple[Hashable, Hashable], float] | None = None,
    max_moves: int | None = None,
    capacities: Any = None,
    sizes: Any = None,
    constraints: Constraints = (),
    **options: Unpack[Options],
) -> Result:
    """Minimises the sum of `flow[i, j] * distance[p[i], p[j]]` over the places p of the items: `answer["permutation"]`.

    With labels, `answer["places"]` pairs each item with its place. There may be more places than items. `costs` has a
    row for each item and a column for each place. `pins` and `bars` are dicts or pairs of item and place, and so may
    `start` be a dict. Two NetworkX graphs stand for their adjacency matrices by `weight`; to match them, maximise.

    `apart` and `together` give pairs of items their least, or most, distance. At most `max_moves` items stand elsewhere
    than in `start`: `answer["moves"]`. With `capacities`, items share places, and each takes up its entry in `sizes`.
    """
    items, places = _table(flow, "flow", weight), _table(distance, "distance", weight)

    def numbered(pairs: Placements, name: str) -> list[tuple[int, int]]:
        return [(_number(item, items, name), _number(place, places, name)) for item, place in pairs_of(pairs)]

    spec: Spec = {"first": items.spec, "second": places.spec, "maximize": bool(maximize)}
    spec |= {"pins": numbered(pins, "pins"), "bars": numbered(bars, "bars")}
    if costs is not None:
        table = _data.table(_data.lined_up(costs, "costs", Axis(items.row_labels), Axis(places.row_labels)), "costs")
        spec["costs"] = {key: value for key, value in table.spec.items() if not key.endswith("_names")}
    if coordinates is not None:
        spec["positions"] = _positions(coordinates, places)
    for key, rules in (("apart", apart), ("together", together)):
        for (a, b), limit in (rules or {}).items():
            spec.setdefault(key, []).append(((_number(a, items, key), _number(b, items, key)), float(limit)))
    for key, amounts, owners in (("capacities", capacities, places), ("sizes", sizes, items)):
        if amounts is not None:
            spec[key] = _amounts(amounts, owners, key)
    start: Any = options.get("start")
    width = places.spec["rows"]
    if isinstance(start, Mapping) or is_pandas(start):
        cells = [item * width + place for item, place in numbered(start, "start")]
        options["start"] = start = (cells, cells)
    if start is not None:
        has_new_rules = max_moves is not None or bool(spec.keys() & {"apart", "together", "capacities"})
        plain: Spec = {key: spec[key] for key in ("first", "second", "capacities") if key in spec}
        cells = sorted(solution_of(posed(Recipe("layout", plain)), start)[0])
        if [cell // width for cell in cells] == list(range(items.spec["rows"])):
            spec["today"] = [cell % width for cell in cells]
        if has_new_rules and "today" in spec:
            # The model starts from it by itself, unless it breaks the rules.
            options["start"] = None
    if max_moves is not None:
        spec["max_moves"] = _data.whole(max_moves, "max_moves")
    rows, columns = by_text(items.row_labels), by_text(places.row_labels)
    names = {"places": [rows, columns], "item": [rows], "place": [columns]}
    names |= {"moves": [rows, columns, columns], "moved from": [columns]}

    def sides() -> list[Family]:
        return [Assignment(items.row_labels or items.spec["rows"], places.row_labels or width)]

    return solve(posed(Recipe("layout", spec, answer_labels=names), constraints, sides), **options)


class QapResult(dict[str, Any]):
    """A dict whose keys are attributes too, like SciPy's `OptimizeResult`."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None
