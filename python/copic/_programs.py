"""Models over bounded variables with linear rows, as dimod and Pyomo hold them. They reach the core as LP files."""

import math
import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

from copic.problem import Problem, Recipe

_KEYWORD = re.compile(
    r"(?i)min(imi[sz]e|imum)?|max(imi[sz]e|imum)?|st|subject|such|lazy|user|bounds?|bin(ary|aries)?|gen(erals?|cons)?"
    r"|integers?|semis?|sos|pwlobj|scenario|end|free|inf(inity)?|multi"
)


class _Names:
    """A name that an LP file can hold, for each label."""

    def __init__(self) -> None:
        self.labels: dict[str, Hashable] = {}

    def add(self, label: Hashable) -> str:
        name = re.sub(r"[^\w,.\[\]()]", "_", str(label).replace(", ", ","))
        if not re.fullmatch(r"[^\W\d]\w*(\[[\w,.]*\]|\([\w,.]*\))?", name) or _KEYWORD.fullmatch(name):
            name = "_" + re.sub(r"\W", "_", name)
        while name in self.labels:
            name += "_"
        self.labels[name] = label
        return name


def _signed(value: float, place: object) -> str:
    if not math.isfinite(value):
        raise ValueError(f"{place}: {value} is not a finite number")
    return f"{float(value):+}"


@dataclass
class Program:
    """Terms refer to variables by the names that `add_variable` returns."""

    variables: _Names = field(default_factory=_Names)
    rows: _Names = field(default_factory=_Names)
    lines: dict[str, list[str]] = field(default_factory=lambda: {"Subject To": [], "Bounds": [], "Generals": []})

    def add_variable(self, label: Hashable, lower: float, upper: float, is_integer: bool) -> str:
        name = self.variables.add(label)
        self.lines["Bounds"].append(f"{float(lower):+} <= {name} <= {float(upper):+}")
        if is_integer:
            self.lines["Generals"].append(name)
        return name

    def add_row(self, label: Hashable, terms: Iterable[tuple[str, float]], lower: float, upper: float) -> None:
        total = " ".join(f"{_signed(weight, label)} {name}" for name, weight in terms)
        total = total or f"0 {next(iter(self.variables.labels), 'nothing')}"
        self.lines["Subject To"].append(f"{self.rows.add(label)}: {float(lower):+} <= {total} <= {float(upper):+}")

    def problem(
        self,
        linear: Iterable[tuple[str, float]],
        quadratic: Iterable[tuple[str, str, float]],
        offset: float,
        maximize: bool = False,
    ) -> Problem:
        objective = [f"{_signed(weight, name)} {name}" for name, weight in linear]
        products = [f"{_signed(2 * weight, (u, v))} {u} * {v}" for u, v, weight in quadratic]
        objective += ["+ [", *products, "] / 2"] if products else []
        text = ["Maximize" if maximize else "Minimize", "objective:", *objective, _signed(offset, "the offset")]
        for heading, lines in self.lines.items():
            text += [heading, *lines]
        arguments = {"name": "model", "model": "lp", "content": "\n".join([*text, "End"]).encode()}
        labels = {key: [self.variables.labels] for key in ("ones", "values", "variable")}
        try:
            return Problem._from_recipe(Recipe("file", arguments, answer_labels=labels))
        except ValueError as error:
            message = re.sub(r"^model: (line \d+: )?", "", str(error))
            own = re.sub(r'"(\S+)"', lambda name: repr(self.variables.labels.get(name[1], name[1])), message)
            raise ValueError(own) from None
