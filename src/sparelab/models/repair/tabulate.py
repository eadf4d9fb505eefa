"""Writing a priority rule out as a table over the states."""

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.models.repair.policy import REACHED, Policy, Table
from sparelab.models.repair.problem import Problem, capacities


def tabulate(problem: Problem, policy: Policy, most: tuple[int, ...] | None = None) -> Table:
    """The decisions of `policy` in every state, or for `Priorities` up to `most` broken.

    The caller sees to it that they fit in memory.
    """
    rule = policy.rule
    if isinstance(rule, Table):
        return rule
    parts = len(problem.parts)
    shape = (*(count + 1 for count in most or capacities(problem, policy.stock)), parts)
    next_repair = np.zeros(shape, dtype=np.int8)
    emergency = np.zeros((*shape, parts), dtype=np.bool_)
    _fill(
        next_repair.reshape(-1, parts),
        emergency.reshape(-1, parts, parts),
        np.array(shape[:-1]),
        np.array(policy.stock),
        np.array([1 / part.repair_rate for part in problem.parts]),
        rule.ranks(),
        rule.falls(parts),
        rule.waits(parts) * REACHED,
        np.array([level * REACHED for level in rule.switch_levels], dtype=float),
        int(rule.emergency_part),
        rule.barrier * REACHED,
        bool(rule.own_workload),
        bool(rule.count_finished),
    )
    return Table(next_repair, emergency)


@kernel
def _fill(
    next_repair: NDArray[np.int8],
    emergency: NDArray[np.bool_],
    sizes: NDArray[np.int64],
    stock: NDArray[np.int64],
    repair_time: NDArray[np.float64],
    ranks: NDArray[np.float64],
    per_spare: NDArray[np.float64],
    patience: NDArray[np.float64],
    levels: NDArray[np.float64],
    emergency_part: int,
    barrier: float,
    own_workload: bool,
    count_finished: bool,
) -> None:
    parts = len(sizes)
    broken = np.zeros(parts, dtype=np.int64)
    for row in range(len(next_repair)):
        workload = 0.0
        for part in range(parts):
            workload += broken[part] * repair_time[part]
        own = broken[emergency_part] * repair_time[emergency_part]
        past_barrier = (own if own_workload else workload) >= barrier
        past_barrier &= broken[emergency_part] >= stock[emergency_part]
        band = np.searchsorted(levels, workload, side="right")
        for finished in range(parts):
            for part in range(parts):
                wait = (broken[part] - stock[part] + 1) * repair_time[part]
                if part != finished and row > 0:
                    wait += repair_time[finished]
                emergency[row, finished, part] = (
                    broken[part] >= stock[part] and wait >= patience[band, part]
                )
            emergency[row, finished, emergency_part] |= past_barrier
            seen = workload if count_finished else max(workload - repair_time[finished], 0.0)
            reached = np.searchsorted(levels, seen, side="right")
            highest = -np.inf
            for part in range(parts):
                waiting = broken[part] - (part == finished)
                shelf = stock[part] - (broken[part] if count_finished else waiting)
                rank = ranks[reached, 2 if shelf < 0 else min(shelf, 1), part]
                rank -= per_spare[part] * max(shelf, 0)
                if waiting > 0 and rank > highest:
                    next_repair[row, finished], highest = part, rank
        for part in range(parts - 1, -1, -1):
            broken[part] += 1
            if broken[part] < sizes[part]:
                break
            broken[part] = 0
