"""A policy's two decisions in a running shop: what to repair next, and what to send away."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.models.repair.policy import REACHED, Policy, Priorities, Table
from sparelab.models.repair.problem import Problem

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

IDLE = -1

# For code that allocates nothing: counting references to its arrays would take most of its time.
event_loop = kernel(_nrt=False, error_model="numpy")
event_step = kernel(_nrt=False, error_model="numpy", forceinline=True, no_cpython_wrapper=True)


class Dispatch(NamedTuple):
    """Either kind of rule as arrays. Without `strides`, it is `Priorities`."""

    stock: Integers
    repair_time: Floats
    strides: Integers
    next_repair: NDArray[np.int8]
    emergency: NDArray[np.bool_]
    ranks: Floats
    per_spare: Floats
    patience: Floats
    levels: Floats
    emergency_part: int
    barrier: float
    own_workload: bool
    count_finished: bool


def dispatch_of(problem: Problem, policy: Policy) -> Dispatch:
    """`policy` in the form that the kernels read."""
    rule, parts = policy.rule, len(problem.parts)
    if isinstance(rule, Table):
        next_repair = np.array(rule.next_repair, dtype=np.int8, order="C")
        tables = np.array(next_repair.strides[:-1]), next_repair.ravel(), rule.emergency.flatten()
        rule = Priorities((0,) * parts)
    else:
        tables = np.empty(0, np.int64), np.empty(0, np.int8), np.empty(0, np.bool_)
    return Dispatch(
        np.array(policy.stock),
        np.array([1 / part.repair_rate for part in problem.parts]),
        *tables,
        rule.ranks(),
        rule.falls(parts),
        rule.waits(parts) * REACHED,
        np.array(rule.switch_levels, dtype=float) * REACHED,
        int(rule.emergency_part),
        float(rule.barrier) * REACHED,
        bool(rule.own_workload),
        bool(rule.count_finished),
    )


@event_step
def next_part(rule: Dispatch, broken: Integers, among: Integers, workload: float, done: int) -> int:
    """What follows the repair of `done`, which has left `broken` and the `workload`.

    `among` lists at least the parts that have a broken unit.
    """
    best, highest = IDLE, -np.inf
    band = count_reached(rule.levels, workload + rule.count_finished * rule.repair_time[done])
    for part in among:
        if broken[part]:
            shelf = rule.stock[part] - broken[part] - (rule.count_finished and part == done)
            rank = rule.ranks[band, 2 if shelf < 0 else min(shelf, 1), part]
            rank -= rule.per_spare[part] * max(shelf, 0)
            if rank > highest or (rank == highest and part < best):
                best, highest = part, rank
    if len(rule.strides) and best != IDLE:
        return int(rule.next_repair[_entry(rule, broken, done) + rule.strides[done]])
    return best


@event_step
def is_urgent(
    rule: Dispatch, broken: Integers, workload: float, repairing: int, failed: int
) -> bool:
    """Whether a failure at an empty shelf gets an emergency repair."""
    if len(rule.strides):
        return bool(rule.emergency[_entry(rule, broken, max(repairing, 0)) * len(broken) + failed])
    if failed == rule.emergency_part:
        own = broken[failed] * rule.repair_time[failed]
        if (own if rule.own_workload else workload) >= rule.barrier:
            return True
    wait = (broken[failed] - rule.stock[failed] + 1) * rule.repair_time[failed]
    if repairing not in (IDLE, failed):
        wait += rule.repair_time[repairing]
    return bool(wait >= rule.patience[count_reached(rule.levels, workload), failed])


@event_step
def count_reached(levels: Floats, value: float) -> int:
    """How many of the sorted `levels` are at most `value`."""
    low, high = 0, len(levels)
    while low < high:
        middle = (low + high) // 2
        if levels[middle] <= value:
            low = middle + 1
        else:
            high = middle
    return low


@event_step
def _entry(rule: Dispatch, broken: Integers, repairing: int) -> int:
    for part in range(len(broken)):
        repairing += rule.strides[part] * broken[part]
    return repairing
