"""A family with side constraints, using HiGHS as its oracle: choose 4 of 12 sites within a budget."""

from collections.abc import Sequence

import highspy
import numpy as np
from numpy.typing import NDArray

import copic

random = np.random.default_rng(1)
price = random.integers(5, 30, 12)
benefit = random.integers(-5, 20, (12, 16))
BUDGET, SITES = 55, 4


def cheapest_sites(cost: NDArray[np.float64], include: list[int], exclude: list[int]) -> list[int] | None:
    highs = highspy.Highs()
    highs.silent()
    # copic takes a member as proven cheapest, so HiGHS must close its gap.
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", 0.0)
    x = [highs.addIntegral(lb=int(e in include), ub=int(e not in exclude), obj=cost[e]) for e in range(len(cost))]
    highs.addConstr(highs.qsum(x) == SITES)
    highs.addConstr(highs.qsum(int(p) * site for p, site in zip(price, x, strict=True)) <= BUDGET)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    return [e for e, value in enumerate(highs.getSolution().col_value) if value > 0.5]


def is_affordable(sites: Sequence[int]) -> bool:
    return len(sites) == SITES and bool(price[list(sites)].sum() <= BUDGET)


result = copic.solve(benefit, x=copic.Custom(12, cheapest_sites, is_affordable), y=copic.Assignment(4), maximize=True)
print(result.status, result.objective, result.x)
