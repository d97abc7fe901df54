"""Lining up things that bear labels: frames, Series, dicts, and the elements of a family."""

import os
import re
import sys
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from types import FrameType
from typing import Any, TypeAlias

import numpy as np

Labels: TypeAlias = list[Hashable]


def is_pandas(value: Any) -> bool:
    return hasattr(value, "iloc")


def counts_up(labels: Labels) -> bool:
    """pandas' default index, which says no more than position does."""
    return labels == list(range(len(labels)))


def index_of(values: Any) -> Labels | None:
    """The labels of a Series, unless they only count up."""
    labels = values.index.tolist() if is_pandas(values) and values.ndim == 1 else None
    return None if labels is None or counts_up(labels) else labels


def warn(message: str) -> None:
    """At the user's own line, however deep the call."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def names_ids(attribute: Hashable) -> bool:
    """Such as "id", "link_id", "edgeNo" and "osmid", but not "grid"."""
    words = [word.lower() for word in re.findall("[A-Z]?[a-z]+|[A-Z]+", str(attribute))]
    last = "id no nr number key code index idx name label link edge arc osmid fid eid gid uid linkid edgeid objectid"
    return bool(words) and words[-1] in last.split()


def either_way(edge: Hashable) -> Hashable:
    return (frozenset(edge[:2]), *edge[2:]) if isinstance(edge, tuple) and len(edge) > 1 else edge


@dataclass(frozen=True)
class Axis:
    """The order that labelled data must be brought into."""

    labels: Labels | None
    undirected: bool = False
    """The labels are edges, and (u, v) is (v, u)."""
    implied: bool = False
    """The user did not choose the labels, so data with none of them has names of its own, and counts by position."""
    attributes: Callable[[], Mapping[Hashable, Labels]] = field(default=dict, compare=False)
    """The edge attributes that tell all edges apart, and so may stand for the labels."""

    def ids(self, title: Hashable = None) -> dict[Hashable, Labels]:
        """Those attributes that labels may refer to. Numbers could match a weight by chance, so they need a name."""
        attributes = self.attributes()
        if title in attributes:
            return {title: attributes[title]}
        return {key: ids for key, ids in attributes.items() if names_ids(key) or all(isinstance(e, str) for e in ids)}

    def find(self, given: Labels, name: str, title: Hashable = None) -> list[int] | None:
        """The place of each label among `given`, if both have the same ones. `title` is the name of their index."""
        if (places := self._find_own(given, name)) is not None:
            return places
        matches = {key: found for key, ids in self.ids(title).items() if (found := Axis(ids).find(given, name))}
        if len({tuple(found) for found in matches.values()}) > 1:
            keys = " or ".join(map(repr, matches))
            raise ValueError(f"the labels of {name} could be the edges' {keys}; give the index the name of one")
        return next(iter(matches.values()), None)

    def _find_own(self, given: Labels, name: str) -> list[int] | None:
        wanted = self.labels or []
        # A CSV file's header is text, while its first column may be numbers.
        spellings: list[Callable[[Hashable], Hashable]] = [either_way if self.undirected else lambda same: same, str]
        for spell in spellings if len(given) == len(wanted) else []:
            ours, theirs = [spell(label) for label in wanted], [spell(label) for label in given]
            if ours == theirs:
                return list(range(len(given)))
            places = {label: place for place, label in enumerate(theirs)}
            if places.keys() != set(ours):
                continue
            if len(places) < len(given):
                repeated = next(given[place] for place, label in enumerate(theirs) if places[label] != place)
                raise ValueError(f"{name} cannot be lined up by label, since {repeated!r} occurs twice")
            return [places[label] for label in ours]
        return None

    def order(self, index: Any, name: str) -> list[int] | None:
        """The place of each label in a list or pandas index; None where position decides. Raises if they differ."""
        if index is None or not self.labels or len(index) == 0:
            return None
        given, title = index.tolist() if hasattr(index, "tolist") else index, getattr(index, "name", None)
        places = self.find(given, name, title)
        if places == list(range(len(given))):
            return None
        is_default = type(index).__name__ == "RangeIndex" and title is None and counts_up(given)
        if places is not None and is_default and self._find_own(given, name) is None:
            warn(f"the labels of {name} only count up, so position decides; to match the edges' ids, name the index")
            return None
        if places is not None or counts_up(self.labels):
            return places
        if not is_default:
            for ids in self.ids(title).values():
                if not self._texts(given).isdisjoint(self._texts(ids)):
                    raise Axis(ids)._mismatch(given, name)
        if counts_up(given):
            return None
        if not (self.implied and self._texts(given).isdisjoint(self._texts(self.labels))):
            raise self._mismatch(given, name)
        warn(
            f"the labels of {name}, such as {given[0]!r}, are not those of the elements, such as {self.labels[0]!r}, "
            "so they are matched by position; give the elements these labels, or pass .to_numpy()"
        )
        return None

    def arrange(self, values: Any, size: int, name: str) -> Any:
        """A Series or a dict as a list in this order; anything else as it is. Without labels, a dict has numbers."""
        if isinstance(values, Mapping):
            axis = self if self.labels else Axis(list(range(size)))
            if (places := axis.find(list(values), name)) is None:
                raise axis._mismatch(list(values), name)
            listed = list(values.values())
            return [listed[place] for place in places]
        if is_pandas(values) and values.ndim == 1 and (places := self.order(values.index, name)):
            return values.iloc[places]
        return values

    def _texts(self, labels: Labels) -> set[Hashable]:
        return {self._text(label) for label in labels}

    def _text(self, label: Hashable) -> Hashable:
        return either_way(label) if self.undirected and isinstance(label, tuple) else str(label)

    def _mismatch(self, given: Labels, name: str) -> ValueError:
        wanted = self.labels or []
        ours, theirs = self._texts(wanted), self._texts(given)
        causes = [f"{label!r} is unknown" for label in given if self._text(label) not in ours][:1]
        causes += [f"{label!r} is missing" for label in wanted if self._text(label) not in theirs][:1]
        cause = " and ".join(causes) or f"there are {len(given)}, not {len(wanted)}"
        return ValueError(f"the labels of {name} do not match: {cause}")


def by_number(values: Iterable[Any], name: str) -> list[Any]:
    """A list; a dict must have the keys 0, 1, … and is looked up."""
    return list(Axis(None).arrange(values, len(values), name) if isinstance(values, Mapping) else values)


def is_mask(values: list[Any]) -> bool:
    return bool(values) and all(isinstance(value, bool | np.bool_) for value in values)
