"""copic as a dimod sampler. Needs the extra: `pip install "copic[dimod]"`."""

from typing import Any

import dimod
import numpy as np

from copic._matrices import qubo
from copic._networks import ising
from copic.result import Result
from copic.solver import Options, solve


def _sums_exactly(bqm: Any) -> bool:
    """Whether dimod can turn its spins into bits without rounding."""
    scaled = 1024 * np.array([bqm.offset, *bqm.linear.values(), *bqm.quadratic.values()], dtype=np.float64)
    return not bqm.variables or bool(np.all(scaled == np.floor(scaled)) and np.abs(scaled).sum() < 2**50)


def _info(result: Result) -> dict[str, Any]:
    return {key: getattr(result, key) for key in ("status", "bound", "gap", "stopped_by", "seconds")}


class CopicSampler(dimod.Sampler):  # type: ignore[misc]
    """Returns the `num_reads` best samples, all different. `info` has copic's `status`, `bound` and `gap`.

    The other parameters are the options of `copic.solve`. Without a limit, it runs until the samples are proven best.
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in ("num_reads", *Options.__annotations__) if name not in ("solutions", "start")}

    @property
    def properties(self) -> dict[str, Any]:
        return {}

    def sample(self, bqm: Any, num_reads: int | None = 1, **parameters: Any) -> Any:
        variables = list(bqm.variables)
        options = {"solutions": 1 if num_reads is None else num_reads, **self.remove_unknown_kwargs(**parameters)}
        if bqm.vartype is dimod.SPIN and not _sums_exactly(bqm):
            result = ising({v: bqm.linear[v] for v in variables}, dict(bqm.quadratic), offset=bqm.offset, **options)
        else:
            binary = dimod.BinaryQuadraticModel(bqm, dtype=np.float64).change_vartype(dimod.BINARY, inplace=False)
            terms = {(v, v): binary.linear[v] for v in variables} | dict(binary.quadratic)
            result = qubo(terms, offset=binary.offset, **options)
        found = result.solutions or []
        samples = np.full((len(found), len(variables)), 0 if bqm.vartype is dimod.BINARY else -1, dtype=np.int8)
        for sample, solution in zip(samples, found, strict=True):
            sample[solution.x] = 1
        return dimod.SampleSet.from_samples_bqm((samples, variables), bqm, info=_info(result))

    def sample_cqm(self, cqm: Any, num_reads: int | None = 1, **parameters: Any) -> Any:
        """The best feasible samples of a constrained quadratic model. There are none if it is infeasible."""
        variables = list(cqm.variables)
        options = {"solutions": 1 if num_reads is None else num_reads, **self.remove_unknown_kwargs(**parameters)}
        result = solve(cqm, **options)
        rows = [[found.answer["values"][v] for v in variables] for found in result.solutions or [] if found.answer]
        samples = np.array(rows, dtype=np.float64).reshape(len(rows), len(variables))
        return dimod.SampleSet.from_samples_cqm((samples, variables), cqm, info=_info(result))
