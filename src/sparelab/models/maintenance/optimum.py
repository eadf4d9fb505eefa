"""The dynamic program for unlimited delays, solved on differences of the value function.

Let gain(B) be the cost saved, now and later, by one more job in the buffer. By Lemma 7, the optimal
safety stock falls by 0 or 1 as the buffer grows by 1. A period is thus one walk along the buffers,
with one comparison at each, in place of a search over every action in every state. Random
planned jobs change only the step between periods, where the gain is averaged over their draws.
"""

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.core.distributions import Floats
from sparelab.core.errors import ConvergenceError
from sparelab.models.maintenance.demand import demand_of, planned_of, unit_costs
from sparelab.models.maintenance.limits import MAX_OPERATIONS, OPERATIONS_PER_CALL
from sparelab.models.maintenance.myopic import TIE
from sparelab.models.maintenance.policy import Policy
from sparelab.models.maintenance.problem import Problem

TOLERANCE = 1e-12


def optimal_policy(problem: Problem) -> Policy:
    """The optimal safety stock by period (one row in the long run) and by planned jobs."""
    demand, planned = demand_of(problem), planned_of(problem)
    levels = np.empty((problem.horizon or 1, demand.largest + 1), dtype=np.int64)
    later = np.zeros(demand.largest + 1)  # next period's gain, by the jobs delayed into it
    left, width, budget = len(levels), 1, MAX_OPERATIONS
    while left:
        left, width, used = _recurse(
            (demand.chance, demand.at_most, demand.beyond),
            unit_costs(problem),
            (planned.jobs, planned.chances),
            (problem.horizon is None, float(min(budget, OPERATIONS_PER_CALL))),
            (later, levels, left, width),
        )
        budget -= used * (problem.horizon is None)
        if left and budget <= 0:
            raise ConvergenceError(
                f"value iteration did not converge in {MAX_OPERATIONS:,.0f} operations; "
                "set periods, or count parts in packs"
            )
    return Policy(levels[:, :width], "both" if planned.is_random else "delayed")


@kernel
def _recurse(
    demand: tuple[Floats, Floats, Floats],
    costs: tuple[float, float, float],
    planned: tuple[NDArray[np.int64], Floats],
    settings: tuple[bool, float],
    progress: tuple[Floats, NDArray[np.int64], int, int],
) -> tuple[int, int, int]:
    """Fill `levels` from the last period back, until that ends or has used its operations.

    Return the periods left, the columns that vary and the operations used.
    """
    (jobs, chances), (long_run, budget), (later, levels, left, width) = planned, settings, progress
    states, used = len(later), 0
    gain, by_buffer = np.zeros(states), np.zeros(states, dtype=np.int64)
    while left and used < budget:
        used += _walk(demand, costs, later, gain, by_buffer) + states * len(chances)
        draws = jobs[min(left, len(jobs)) - 1]
        uncounted = draws[0] if len(draws) == 1 else 0  # a schedule's policy counts delayed jobs
        change, size = 0.0, min(costs[0], costs[1] + costs[2])
        for count in range(states):
            expected = 0.0
            for draw in range(len(draws)):
                expected += chances[draw] * gain[min(draws[draw] + count, states - 1)]
            change += abs(expected - later[count])
            size += expected
            later[count] = expected
            levels[left - 1, count] = level = by_buffer[min(uncounted + count, states - 1)]
            if level != by_buffer[-1]:
                width = max(width, count + 2)
        if not long_run or change <= TOLERANCE * size:
            left -= 1
    return left, width, used


@kernel(fastmath={"reassoc"})
def _walk(
    demand: tuple[Floats, Floats, Floats],
    costs: tuple[float, float, float],
    later: Floats,
    gain: Floats,
    by_buffer: NDArray[np.int64],
) -> int:
    """One period: fill `gain` and the optimal level `by_buffer`. Return the operations used."""
    chance, at_most, beyond = demand
    holding, planned, premium = costs
    states = len(chance)
    level = 0  # without a buffer, the newsvendor's
    while holding * at_most[level] * (1 + TIE) < (planned + premium) * beyond[level]:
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
        if saved * (1 + TIE) >= lost:
            gain[buffer] += saved - lost
            level -= 1
            credit = 0.0
            above = chance[level:]
            for delayed in range(buffer + 1):
                credit += above[delayed] * later[delayed]
            operations += buffer
    return operations
