"""The exact cost of any policy."""

import numpy as np
from numpy.typing import NDArray

from sparelab.models.maintenance.demand import demand_of, fresh_buffers, unit_costs
from sparelab.models.maintenance.limits import require_size
from sparelab.models.maintenance.policy import Policy, require_fit
from sparelab.models.maintenance.problem import Problem


def evaluate(problem: Problem, policy: Policy) -> float:
    """The expected cost per period of following `policy`, from no stock and no waiting job."""
    require_fit(problem, policy)
    require_size(problem)
    levels = policy.safety_stock if problem.delays_accumulate else policy.safety_stock[:, :1]
    overshoots = _can_overshoot(problem, levels)
    if not (overshoots or problem.delays_accumulate):
        return _separate_periods(problem, levels[:, 0])
    from sparelab.models.maintenance.chain import chain_cost  # numba is slow to import

    return chain_cost(problem, policy.safety_stock, int(levels.max()) if overshoots else 0)


def _can_overshoot(problem: Problem, levels: NDArray[np.int64]) -> bool:
    """Whether one period can leave more parts than the next one wants."""
    most_left = levels.max(axis=1)
    wanted = levels[:, 0] + problem.schedule
    if len(levels) == 1:
        return bool(most_left[0] > wanted.min())
    return bool((most_left[:-1] > wanted[1:]).any())


def _separate_periods(problem: Problem, levels: NDArray[np.int64]) -> float:
    """Equations 1, 2, 7 and 8, averaged over the periods."""
    demand = demand_of(problem)
    holding, planned, premium = unit_costs(problem)
    costs = (
        holding * demand.expected_left_over(levels)
        + planned * demand.expected_short(levels)
        + premium * demand.expected_short(levels + fresh_buffers(problem))
    )
    return float(costs.mean())
