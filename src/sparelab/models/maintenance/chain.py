"""The cost of a given policy, when one period's outcome matters to the next.

A period starts with delayed planned jobs or with parts left over, never with both. The left-over
parts count as states only for a policy that they can push above its own safety stock.
"""

import math

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.core.distributions import Floats
from sparelab.core.errors import ConvergenceError
from sparelab.models.maintenance.demand import demand_of, fresh_buffers, unit_costs
from sparelab.models.maintenance.limits import MAX_OPERATIONS, require_work
from sparelab.models.maintenance.problem import Problem

TOLERANCE = 1e-12
_ROUNDING = 1e-14  # of the largest relative value, below which the bounds cannot meet
_DAMPING = 0.9  # below 1, so that a periodic chain converges too

_Tables = tuple[Floats, Floats, Floats, Floats]


def chain_cost(problem: Problem, levels: NDArray[np.int64], most_left_over: int) -> float:
    """The cost per period of the safety stocks `levels`, from an empty start."""
    demand = demand_of(problem)
    most_delayed = demand.largest if problem.delays_accumulate else 0
    states = most_delayed + 1 + most_left_over
    require_work(problem.horizon or 1, states, most_left_over * (demand.largest + 1))
    cost = _recurse(
        (demand.chance, demand.beyond, demand.left_over, demand.short),
        unit_costs(problem),
        (np.array(problem.schedule, dtype=np.int64), fresh_buffers(problem)),
        levels,
        (problem.horizon or 0, most_delayed, most_left_over),
        (TOLERANCE, float(MAX_OPERATIONS)),
    )
    if math.isnan(cost):
        raise ConvergenceError(
            f"the policy's long-run cost did not converge in {MAX_OPERATIONS:,.0f} operations, "
            "and may depend on the starting state; set periods"
        )
    return cost


@kernel
def _recurse(
    demand: _Tables,
    costs: tuple[float, float, float],
    jobs: tuple[NDArray[np.int64], NDArray[np.int64]],
    levels: NDArray[np.int64],
    sizes: tuple[int, int, int],
    settings: tuple[float, float],
) -> float:
    """Backward induction, or relative value iteration if `periods` is 0. NaN on failure.

    Values are relative to the empty state. They are stored for 0, ..., `most_delayed` delayed
    jobs, and then for 1, 2, ... parts left over.
    """
    periods, most_delayed, most_left_over = sizes
    tolerance, budget = settings
    states = most_delayed + 1 + most_left_over
    later, now = np.zeros(states), np.zeros(states)
    period, total = max(periods - 1, 0), 0.0
    while period >= 0:
        entry = min(period, len(jobs[0]) - 1)
        row = levels[min(period, len(levels) - 1)]
        planned, fresh = jobs[0][entry], jobs[1][entry]
        budget -= _step(demand, costs, planned, fresh, row, most_delayed, later, now)
        low, high, size = now[0], now[0], 0.0
        for state in range(states):
            rise = now[state] - later[state]
            low, high, size = min(low, rise), max(high, rise), max(size, abs(now[state]))
            later[state] += (rise - now[0]) * (1.0 if periods else _DAMPING)
        if periods:
            total += now[0]
            period -= 1
        elif high - low <= tolerance * high + _ROUNDING * size:  # the cost lies between the two
            return max(now[0], 0.0)
        elif budget < 0:
            return np.nan
    return max(total / periods, 0.0)


@kernel(fastmath={"reassoc"})
def _step(
    demand: _Tables,
    costs: tuple[float, float, float],
    planned: int,
    fresh: int,
    row: NDArray[np.int64],
    most_delayed: int,
    later: Floats,
    now: Floats,
) -> int:
    """Fill `now` with one period's cost plus the expected `later`. Return the operations used."""
    chance, beyond, left_over, short = demand
    holding, planned_cost, premium = costs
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
        now[state] = (
            holding * (left_over[inside] + (level - inside))
            + planned_cost * short[inside]
            + premium * short[min(level + buffer, largest)]
            + future
        )
    return operations
