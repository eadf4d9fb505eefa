"""The exact cost and service of any policy."""

import numpy as np
from numpy.typing import NDArray

from sparelab.core.simulation import fill_rate
from sparelab.models.maintenance.demand import Planned, Prices, demand_of, planned_of, unit_costs
from sparelab.models.maintenance.limits import require_size
from sparelab.models.maintenance.policy import Policy, require_fit
from sparelab.models.maintenance.problem import Problem

_EACH_QUANTITY: list[Prices] = [(a, b, c, d) for a, b, c, d in np.eye(4).tolist()]


def evaluate(problem: Problem, policy: Policy) -> float:
    """The expected cost per period of following `policy`, from no stock and no waiting job."""
    return _costs(problem, policy, [(*unit_costs(problem), 0.0)])[0]


def measures(problem: Problem, policy: Policy) -> dict[str, float]:
    """The measures of `simulate`, computed exactly."""
    stock, waiting, unplanned, past_new_jobs = _costs(problem, policy, _EACH_QUANTITY)
    late_unplanned = unplanned - _late_before(problem, policy)
    late = late_unplanned + waiting - past_new_jobs
    rate = problem.unplanned_rate
    jobs = rate + problem.mean_planned_demand
    return {
        "fill_rate": _share_on_time(late, jobs),
        "unplanned_fill_rate": _share_on_time(late_unplanned, rate),
        "average_stock": stock,
        "delays": waiting,
        "planned_delays": max(waiting - unplanned, 0.0) if problem.planned_jobs_yield else 0.0,
        "unplanned_delays": unplanned,
    }


def _share_on_time(late: float, jobs: float) -> float:
    return fill_rate(min(max(jobs - late, 0.0), jobs), jobs)


def _late_before(problem: Problem, policy: Policy) -> float:
    """The unplanned jobs that wait on from earlier periods: the lead time's demand is short."""
    if not problem.lead_time:
        return 0.0
    planned = problem.schedule[0]
    cover = policy.level(planned=planned) + planned * problem.planned_jobs_yield
    return float(demand_of(problem.replace(lead_time=problem.lead_time - 1)).expected_short(cover))


def _costs(problem: Problem, policy: Policy, price_lists: list[Prices]) -> list[float]:
    """The cost per period at each list of prices. The chain is used only where it matters."""
    require_fit(problem, policy)
    require_size(problem)
    planned, accumulate = planned_of(problem), problem.delays_accumulate
    levels = _fresh_levels(planned, policy)
    follows_delays = accumulate and policy.counts_delayed
    highest = (policy.safety_stock if follows_delays else levels).max(axis=1)
    most_left_over = int(highest.max()) if _can_overshoot(highest, levels + planned.jobs) else 0
    costs, quantities = [], None
    for prices in price_lists:
        if most_left_over or follows_delays or (accumulate and prices[2]):
            from sparelab.models.maintenance.chain import chain_cost  # numba is slow to import

            costs.append(chain_cost(problem, policy, prices, most_left_over))
        else:
            quantities = quantities or _separate_periods(problem, levels)
            costs.append(sum(p * quantity for p, quantity in zip(prices, quantities, strict=True)))
    return costs


def _fresh_levels(planned: Planned, policy: Policy) -> NDArray[np.int64]:
    """The level with no job delayed, by period and by the draw of planned jobs."""
    table = policy.safety_stock
    if not policy.counts_planned:
        return table[:, :1]
    columns = np.minimum(planned.jobs, table.shape[1] - 1)
    return table[np.arange(len(table))[:, None], columns]


def _can_overshoot(highest: NDArray[np.int64], wanted: NDArray[np.int64]) -> bool:
    """Whether one period's `highest` level can leave more parts than the next one wants."""
    if len(highest) == 1:
        return bool(highest[0] > wanted.min())
    return bool((highest[:-1, None] > wanted[1:]).any())


def _separate_periods(problem: Problem, levels: NDArray[np.int64]) -> list[float]:
    """The quantities in Equations 1, 2, 7 and 8, averaged over the periods and the draws."""
    demand, planned = demand_of(problem), planned_of(problem)
    stock, past_stock, past_buffer = (
        float((quantity * planned.chances).sum()) / len(quantity)
        for quantity in (
            demand.expected_left_over(levels),
            demand.expected_short(levels),
            demand.expected_short(levels + planned.jobs * problem.planned_jobs_yield),
        )
    )
    return [stock, past_stock, past_buffer, past_buffer]
