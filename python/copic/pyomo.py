"""copic as a Pyomo solver: after `import copic.pyomo`, there is `SolverFactory("copic")`. Needs the extra `pyomo`."""

import math
from collections.abc import Mapping
from typing import Any, Self

import pyomo.environ as pyo
from pyomo.common.collections import Bunch
from pyomo.opt import Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition
from pyomo.repn import generate_standard_repn

from copic import __version__
from copic._programs import Program
from copic.problem import Problem
from copic.result import Result
from copic.solver import solve

_KNOWN_PARTS = (
    pyo.Block,
    pyo.Var,
    pyo.Objective,
    pyo.Constraint,
    pyo.Param,
    pyo.Expression,
    pyo.Suffix,
    pyo.Set,
    pyo.RangeSet,
    pyo.SetOf,
    pyo.BuildAction,
    pyo.BuildCheck,
)


class _Translation:
    def __init__(self, model: Any) -> None:
        for kind in model.collect_ctypes(active=True) - set(_KNOWN_PARTS):
            raise ValueError(f"the model has a {kind.__name__}, but copic takes only linear rows; transform it first")
        objectives = list(model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) > 1:
            raise ValueError("the model has several active objectives, but copic takes one")
        self.program = Program()
        self.variables: dict[str, Any] = {}
        self._names: dict[int, str] = {}
        self.maximize = bool(objectives) and objectives[0].sense == pyo.maximize
        objective = generate_standard_repn(objectives[0].expr if objectives else 0, quadratic=True)
        if objective.nonlinear_expr is not None:
            raise ValueError(
                f"the objective {objectives[0].name!r} is cubic or not a polynomial; copic takes products of two"
            )
        linear = self._linear(objective)
        products = zip(objective.quadratic_vars, objective.quadratic_coefs, strict=True)
        quadratic = [(self._name(u), self._name(v), weight) for (u, v), weight in products]
        for row in model.component_data_objects(pyo.Constraint, active=True):
            self._add_row(row)
        self.problem: Problem = self.program.problem(linear, quadratic, objective.constant, self.maximize)

    def _name(self, variable: Any) -> str:
        if id(variable) not in self._names:
            if not (variable.is_integer() or variable.is_continuous()):
                raise ValueError(f"the variable {variable.name!r} has a domain that is no range of integers")
            lower, upper = _limits(variable)
            self._names[id(variable)] = self.program.add_variable(variable.name, lower, upper, variable.is_integer())
            self.variables[variable.name] = variable
        return self._names[id(variable)]

    def _linear(self, form: Any) -> list[tuple[str, float]]:
        return [(self._name(v), weight) for v, weight in zip(form.linear_vars, form.linear_coefs, strict=True)]

    def _add_row(self, row: Any) -> None:
        body = generate_standard_repn(row.body, quadratic=False)
        if not body.is_linear():
            raise ValueError(f"the constraint {row.name!r} is not linear; use a solver such as SCIP")
        lower, upper = _limits(row)
        self.program.add_row(row.name, self._linear(body), lower - body.constant, upper - body.constant)


def _limits(part: Any) -> tuple[float, float]:
    return -math.inf if part.lb is None else part.lb, math.inf if part.ub is None else part.ub


def _termination(result: Result) -> tuple[Any, Any]:
    if result.status == "optimal":
        return SolverStatus.ok, TerminationCondition.optimal
    if result.status == "infeasible":
        return SolverStatus.warning, TerminationCondition.infeasible
    stops = {
        "time_limit": TerminationCondition.maxTimeLimit,
        "work_limit": TerminationCondition.maxIterations,
        "memory_limit": TerminationCondition.resourceInterrupt,
        "interrupt": TerminationCondition.userInterrupt,
    }
    if result.stopped_by in stops:
        return SolverStatus.aborted, stops[result.stopped_by]
    return SolverStatus.ok, TerminationCondition.feasible if result.answer else TerminationCondition.unknown


class CopicSolver:
    """For binary and bounded integer variables, linear rows, and a linear or quadratic objective.

    `options` are those of `copic.solve`.
    """

    name = "copic"

    def __init__(self, options: Mapping[str, Any] | None = None) -> None:
        self.options = Bunch(**(options or {}))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        return None

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, __version__.split(".")))

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        timelimit: float | None = None,
        load_solutions: bool = True,
        options: Mapping[str, Any] | None = None,
        symbolic_solver_labels: bool = True,
    ) -> Any:
        """Variables always go by their own names, whatever `symbolic_solver_labels` says."""
        translation = _Translation(model)
        result = solve(translation.problem, **{"time_limit": timelimit, **self.options, **(options or {})})
        if tee:
            print(result)
        results = SolverResults()
        results.solver.name = self.name
        results.solver.status, results.solver.termination_condition = _termination(result)
        results.solver.wallclock_time = result.seconds
        results.problem.sense = pyo.maximize if translation.maximize else pyo.minimize
        lower, upper = (result.objective, result.bound) if translation.maximize else (result.bound, result.objective)
        results.problem.lower_bound = -math.inf if lower is None else lower
        results.problem.upper_bound = math.inf if upper is None else upper
        if result.answer is None:
            return results
        values = result.answer["values"]
        if load_solutions:
            for name, variable in translation.variables.items():
                variable.set_value(values[name], skip_validation=True)
            return results
        solution = Solution()
        solution.status = SolutionStatus.optimal if result.status == "optimal" else SolutionStatus.feasible
        for name in translation.variables:
            solution.variable[name] = {"Value": values[name]}
        solution._cuid = False
        results.solution.insert(solution)
        return results


pyo.SolverFactory.register("copic", doc="Binary and integer models with a quadratic objective")(CopicSolver)
