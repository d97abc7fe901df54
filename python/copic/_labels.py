"""Lining up things that bear labels: frames, Series, dicts, and the elements of a family."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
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

    def find(self, given: Labels, name: str) -> list[int] | None:
        """The place of each label among `given`, if both have the same ones."""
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

    def order(self, given: Labels | None, name: str) -> list[int] | None:
        """The place of each label among `given`, or None where position decides. Raises if the labels differ."""
        if given is None or self.labels is None:
            return None
        if (places := self.find(given, name)) is not None:
            return None if places == sorted(places) else places
        if counts_up(given) or counts_up(self.labels):
            return None
        if self.implied and self._texts(given).isdisjoint(self._texts(self.labels)):
            return None
        raise self._mismatch(given, name)

    def arrange(self, values: Any, size: int, name: str) -> Any:
        """A Series or a dict as a list in this order; anything else as it is. Without labels, a dict has numbers."""
        if isinstance(values, Mapping):
            axis = self if self.labels else Axis(list(range(size)))
            if (places := axis.find(list(values), name)) is None:
                raise axis._mismatch(list(values), name)
            listed = list(values.values())
            return [listed[place] for place in places]
        if is_pandas(values) and values.ndim == 1 and (places := self.order(values.index.tolist(), name)):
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
