"""The cost of a given policy, when one period's outcome matters to the next.

A period starts with delayed planned jobs or with parts left over, never with both. The left-over
parts count as states only for a policy that they can push above its own safety stock.
"""

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.core.distributions import Floats
from sparelab.core.errors import ConvergenceError
from sparelab.models.maintenance.demand import Prices, demand_of, planned_of
from sparelab.models.maintenance.limits import MAX_OPERATIONS, OPERATIONS_PER_CALL, require_work
from sparelab.models.maintenance.policy import Policy
from sparelab.models.maintenance.problem import Problem

TOLERANCE = 1e-12
_ROUNDING = 1e-14  # of the largest relative value, below which the bounds cannot meet
_DAMPING = 0.9  # below 1, so that a periodic chain converges too

_Tables = tuple[Floats, Floats, Floats, Floats]


def chain_cost(problem: Problem, policy: Policy, prices: Prices, most_left_over: int) -> float:
    """The cost per period of `policy` at these prices, from an empty start."""
    demand, planned = demand_of(problem), planned_of(problem)
    most_delayed = demand.largest if problem.delays_accumulate else 0
    periods, states = problem.horizon or 1, most_delayed + 1 + most_left_over
    require_work(periods, states, len(planned.chances) * most_left_over * (demand.largest + 1))
    later = np.zeros(states)
    left, total, budget = periods, 0.0, MAX_OPERATIONS
    while left:
        left, total, used = _recurse(
            (demand.chance, demand.beyond, demand.left_over, demand.short),
            prices,
            (planned.jobs, planned.chances, problem.planned_jobs_yield),
            (policy.safety_stock, policy.counts_planned, policy.counts_delayed),
            (problem.horizon is None, most_delayed, float(min(budget, OPERATIONS_PER_CALL))),
            (later, left, total),
        )
        budget -= used * (problem.horizon is None)
        if left and budget <= 0:
            raise ConvergenceError(
                f"the policy's long-run cost did not converge in {MAX_OPERATIONS:,.0f} operations, "
                "and may depend on the starting state; set periods"
            )
    return max(total / periods, 0.0)


@kernel
def _recurse(
    demand: _Tables,
    prices: Prices,
    planned: tuple[NDArray[np.int64], Floats, bool],
    policy: tuple[NDArray[np.int64], bool, bool],
    settings: tuple[bool, int, float],
    progress: tuple[Floats, int, float],
) -> tuple[int, float, int]:
    """Backward induction or relative value iteration, until it ends or has used its operations.

    Return the periods left, the cost so far and the operations used. The values in `later` are
    relative to the empty state: for 0, ..., `most_delayed` jobs, then for 1, 2, ... parts left.
    """
    jobs, chances, yields = planned
    levels, counts_planned, counts_delayed = policy
    long_run, most_delayed, budget = settings
    later, left, total = progress
    now, used = np.zeros(len(later)), 0
    while left and used < budget:
        row = levels[min(left, len(levels)) - 1]
        now[:] = 0.0
        for outcome, new in enumerate(jobs[min(left, len(jobs)) - 1]):
            first = min(new * counts_planned, len(row) - 1)
            by_delayed = row[first : len(row) if counts_delayed else first + 1]
            draw = (chances[outcome], new, new * yields)
            used += _step(demand, prices, draw, by_delayed, most_delayed, later, now)
        low, high, size = now[0], now[0], 0.0
        for state in range(len(later)):
            rise = now[state] - later[state]
            low, high, size = min(low, rise), max(high, rise), max(size, abs(now[state]))
            later[state] += (rise - now[0]) * (_DAMPING if long_run else 1.0)
        # The long-run cost lies between `low` and `high`.
        if not long_run or high - low <= TOLERANCE * high + _ROUNDING * size:
            total += now[0]
            left -= 1
    return left, total, used


@kernel(fastmath={"reassoc"})
def _step(
    demand: _Tables,
    prices: Prices,
    draw: tuple[float, int, int],
    row: NDArray[np.int64],
    most_delayed: int,
    later: Floats,
    now: Floats,
) -> int:
    """Add to `now` one period's cost plus the expected `later`, for one draw of the planned jobs.

    Return the operations used.
    """
    chance, beyond, left_over, short = demand
    holding, past_stock, past_buffer, past_new_jobs = prices
    weight, planned, fresh = draw
    largest, most_left_over = len(chance) - 1, len(later) - 1 - most_delayed
    operations = 200 + 20 * len(now)
    last_level, summed, future = -1, 0, 0.0
    for state in range(len(now)):
        if state <= most_delayed:
            level, buffer = row[min(state, len(row) - 1)], fresh + state
        else:
            level, buffer = max(row[0], state - most_delayed - planned), fresh
        inside = min(level, largest)
        # Neighbouring states with one level share all but the last terms of the expectation.
        reach = min(buffer, most_delayed, largest - inside)
        if level != last_level or reach < summed:
            last_level, summed, future = level, 0, 0.0
            for parts in range(max(level - largest, 1), min(level, most_left_over) + 1):
                future += chance[level - parts] * later[most_delayed + parts]
            operations += reach + min(inside, most_left_over)
        tail, below, above = beyond[inside + summed :], later[summed:], later[summed + 1 :]
        for k in range(reach - summed):
            future += tail[k] * (above[k] - below[k])
        summed = reach
        now[state] += weight * (
            holding * (left_over[inside] + (level - inside))
            + past_stock * short[inside]
            + past_buffer * short[min(level + buffer, largest)]
            + past_new_jobs * short[min(level + fresh, largest)]
            + future
        )
    return operations
