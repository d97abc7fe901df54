"""dimod's models, without importing dimod."""

import math
from collections.abc import Hashable
from fractions import Fraction
from typing import Any

from copic import _data
from copic._programs import Program
from copic.families import labelled
from copic.problem import Constraints, Problem, Recipe, posed

Terms = dict[tuple[Hashable, Hashable], float]


def is_binary_quadratic(model: Any) -> bool:
    """Other models have a vartype for each variable."""
    return hasattr(model, "quadratic") and hasattr(model.vartype, "name")


def is_spin(model: Any) -> bool:
    if not is_binary_quadratic(model):
        raise TypeError(
            f"a {type(model).__name__} is no binary quadratic model; give a quadratic or constrained one to "
            "copic.solve, and reduce cubic terms with dimod.make_quadratic"
        )
    return bool(model.vartype.name == "SPIN")


def _substituted(
    model: Any, scale: Fraction, shift: Fraction, offset: float
) -> tuple[dict[Hashable, float], Terms, float]:
    """With scale · v + shift in place of each variable v. Each sum is rounded once."""
    sums = {v: Fraction(float(model.linear[v])) for v in model.variables}
    constant = Fraction(float(model.offset)) + Fraction(offset) + shift * sum(sums.values())
    for (u, v), bias in model.quadratic.items():
        part = shift * Fraction(float(bias))
        sums[u] += part
        sums[v] += part
        constant += shift * part
    quadratic = {pair: float(scale * scale) * float(bias) for pair, bias in model.quadratic.items()}
    return {v: float(scale * total) for v, total in sums.items()}, quadratic, float(constant)


def _as_it_is(model: Any, offset: float) -> tuple[dict[Hashable, float], Terms, float]:
    return {v: model.linear[v] for v in model.variables}, dict(model.quadratic), float(model.offset) + offset


def as_qubo(model: Any, offset: float) -> tuple[Terms, float]:
    linear, quadratic, constant = (
        _substituted(model, Fraction(2), Fraction(-1), offset) if is_spin(model) else _as_it_is(model, offset)
    )
    return {(v, v): bias for v, bias in linear.items()} | quadratic, constant


def as_ising(model: Any, offset: float) -> tuple[dict[Hashable, float], Terms, float]:
    return _as_it_is(model, offset) if is_spin(model) else _substituted(model, Fraction(1, 2), Fraction(1, 2), offset)


def _binary_problem(model: Any, offset: float, maximize: bool, constraints: Constraints) -> Problem:
    """The model `ising` or `qubo`, as the variables are."""
    fields, couplings, constant = _as_it_is(model, offset)
    labels = list(fields)
    terms = {(v, v): bias for v, bias in fields.items()} | couplings
    names = {key: [_data.by_text(labels)] for key in ("ones", "variable", "spins", "node")}
    if is_spin(model) and not maximize:
        graph = _data.Network(labels, list(terms))
        kind, arguments = "ising", {**graph.spec(), "weight": _data.numbers(list(terms.values()), "the biases", 1)}
    else:
        terms, constant = as_qubo(model, offset)
        kind, arguments = "qubo", {"matrix": _data.terms_table(terms).spec, "maximize": bool(maximize)}
    recipe = Recipe(kind, arguments | {"offset": constant}, (labels, labels), names)
    return posed(recipe, constraints, lambda: [labelled(len(labels), labels)])


def as_problem(model: Any, offset: float, maximize: bool, constraints: Constraints) -> Problem:
    """A quadratic model over any variables, with or without constraints."""
    objective = getattr(model, "objective", model)
    if is_binary_quadratic(model) or not hasattr(objective, "quadratic"):
        is_spin(model)
        return _binary_problem(model, offset, maximize, constraints)
    if constraints:
        raise TypeError("add the constraints to a dimod.ConstrainedQuadraticModel")
    program = Program()
    names = {}
    for v in model.variables:
        kind = model.vartype(v).name
        names[v] = program.add_variable(v, model.lower_bound(v), model.upper_bound(v), kind != "REAL")
        if kind == "SPIN":
            is_up = program.add_variable(f"{v} is up", 0, 1, True)
            program.add_row(f"{v} is a spin", [(names[v], 1), (is_up, -2)], -1, -1)
    for label, row in getattr(model, "constraints", {}).items():
        if any(row.lhs.quadratic.values()):
            raise ValueError(
                f"the constraint {label!r} is quadratic, but copic takes only linear ones; use a solver such as SCIP"
            )
        if row.lhs.is_soft():
            raise ValueError(f"the constraint {label!r} is soft; add its penalty to the objective instead")
        limit = row.rhs - row.lhs.offset
        lower, upper = (
            (-math.inf if row.sense.value == "<=" else limit),
            (math.inf if row.sense.value == ">=" else limit),
        )
        program.add_row(label, [(names[v], bias) for v, bias in row.lhs.linear.items()], lower, upper)
    linear = [(name, objective.linear.get(v, 0)) for v, name in names.items()]
    quadratic = [(names[u], names[v], bias) for (u, v), bias in objective.quadratic.items()]
    return program.problem(linear, quadratic, objective.offset + offset, maximize)
