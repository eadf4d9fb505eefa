"""The dynamic program for unlimited delays, solved on differences of the value function.

Let gain(B) be the cost saved, now and later, by one more job in the buffer. By Lemma 7, the optimal
safety stock falls by 0 or 1 as the buffer grows by 1. A period is thus one walk along the buffers,
with one comparison at each, in place of a search over every action in every state.
"""

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.core.distributions import Floats
from sparelab.core.errors import ConvergenceError
from sparelab.models.maintenance.demand import demand_of, fresh_buffers, unit_costs
from sparelab.models.maintenance.limits import MAX_OPERATIONS
from sparelab.models.maintenance.myopic import TIE
from sparelab.models.maintenance.problem import Problem

TOLERANCE = 1e-12


def optimal_levels(problem: Problem) -> NDArray[np.int64]:
    """The optimal safety stock by period (one row in the long run) and by delayed jobs."""
    demand = demand_of(problem)
    levels = np.empty((problem.horizon or 1, demand.largest + 1), dtype=np.int64)
    width = _recurse(
        (demand.chance, demand.at_most, demand.beyond),
        unit_costs(problem),
        fresh_buffers(problem),
        problem.horizon is None,
        (TIE, TOLERANCE, float(MAX_OPERATIONS)),
        levels,
    )
    if not width:
        raise ConvergenceError(
            f"value iteration did not converge in {MAX_OPERATIONS:,.0f} operations; "
            "set periods, or count parts in packs"
        )
    return levels[:, :width]


@kernel
def _recurse(
    demand: tuple[Floats, Floats, Floats],
    costs: tuple[float, float, float],
    planned: NDArray[np.int64],
    long_run: bool,
    settings: tuple[float, float, float],
    levels: NDArray[np.int64],
) -> int:
    """Fill `levels` from the last period back. Return the columns that vary, or 0 on failure."""
    tie, tolerance, budget = settings
    periods, states = levels.shape
    later = np.zeros(states)  # next period's gain, by the number of jobs delayed into it
    gain, by_buffer = np.zeros(states), np.zeros(states, dtype=np.int64)
    period, width = periods - 1, 1
    while period >= 0:
        budget -= _walk(demand, costs, tie, later, gain, by_buffer)
        fresh = planned[min(period, len(planned) - 1)]
        change, size = 0.0, min(costs[0], costs[1] + costs[2])
        for delayed in range(states):
            buffer = min(fresh + delayed, states - 1)
            change += abs(gain[buffer] - later[delayed])
            size += gain[buffer]
            later[delayed] = gain[buffer]
            levels[period, delayed] = by_buffer[buffer]
            if by_buffer[buffer] != by_buffer[-1]:
                width = max(width, delayed + 2)
        if not long_run or change <= tolerance * size:
            period -= 1
        elif budget < 0:
            return 0
    return width


@kernel(fastmath={"reassoc"})
def _walk(
    demand: tuple[Floats, Floats, Floats],
    costs: tuple[float, float, float],
    tie: float,
    later: Floats,
    gain: Floats,
    by_buffer: NDArray[np.int64],
) -> int:
    """One period: fill `gain` and the optimal level `by_buffer`. Return the operations used."""
    chance, at_most, beyond = demand
    holding, planned, premium = costs
    states = len(chance)
    level = 0  # without a buffer, the newsvendor's
    while holding * at_most[level] * (1 + tie) < (planned + premium) * beyond[level]:
        level += 1
    credit = 0.0  # what the extra delay from one part fewer would save later
    operations = 20 * states
    for buffer in range(states):
        by_buffer[buffer] = level
        cover = level + buffer
        if cover >= states:
            gain[buffer] = 0.0
            continue
        gain[buffer] = beyond[cover] * (premium + later[buffer])
        if level == 0:
            continue
        # With one more job in the buffer, is the last part of the safety stock still worth it?
        credit += chance[cover] * later[buffer]
        saved = holding * at_most[level - 1] + credit
        lost = planned * beyond[level - 1] + premium * beyond[cover]
        if saved * (1 + tie) >= lost:
            gain[buffer] += saved - lost
            level -= 1
            credit = 0.0
            above = chance[level:]
            for delayed in range(buffer + 1):
                credit += above[delayed] * later[delayed]
            operations += buffer
    return operations
