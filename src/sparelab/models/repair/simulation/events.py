"""The repair shop, event by event in continuous time. It shares nothing with the solvers.

Chance enters only through a list of *hits*. A hit strikes one machine at a given time, and brings
the repair time that its part would need. It is a failure if the machine is running, and nothing
if the machine is down. The hits depend on neither the stock nor the rule, so that all policies
can face the same ones.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.models.repair.policy import REACHED, Policy, Priorities, Table
from sparelab.models.repair.problem import Problem

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# The rows of a tally, which has a column per part. The first two are integrals over time.
DOWN, ON_SHELF, FAILURES, FROM_SHELF, EMERGENCIES = range(5)
_IDLE = -1


class Hits(NamedTuple):
    """The hits of one stretch of time, which starts at 0."""

    duration: float
    time: Floats
    part: Integers
    machine: Integers
    repair_time: Floats


def draw_hits(problem: Problem, duration: float, random: np.random.Generator) -> Hits:
    """Every machine is hit by a Poisson process with its part's failure rate."""
    installed = np.array([part.installed for part in problem.parts])
    repair_rate = np.array([part.repair_rate for part in problem.parts])
    counts = random.poisson([duration * p.installed * p.failure_rate for p in problem.parts])
    part = random.permutation(np.repeat(np.arange(len(counts)), counts))
    # Sorted uniform times, without the sort.
    marks = random.standard_exponential(len(part) + 1).cumsum()
    return Hits(
        duration=float(duration),
        time=marks[:-1] * (duration / marks[-1]),
        part=part,
        machine=(random.random(len(part)) * installed[part]).astype(np.int64),
        repair_time=random.standard_exponential(len(part)) / repair_rate[part],
    )


class _Rule(NamedTuple):
    """Either kind of rule as arrays. Those of the other kind are empty."""

    strides: Integers
    next_repair: NDArray[np.int8]
    emergency: NDArray[np.bool_]
    ranks: Floats
    levels: Floats
    emergency_part: int
    barrier: float
    own_workload: bool
    count_finished: bool


def _as_arrays(rule: Priorities | Table) -> _Rule:
    if isinstance(rule, Table):
        next_repair = np.array(rule.next_repair, dtype=np.int8, order="C")
        strides = np.array(next_repair.strides[:-1])
        tables = strides, next_repair.ravel(), rule.emergency.flatten()
        return _Rule(*tables, np.empty((0, 0, 0)), np.empty(0), 0, np.inf, False, False)
    return _Rule(
        np.empty(0, dtype=np.int64),
        np.empty(0, dtype=np.int8),
        np.empty(0, dtype=np.bool_),
        rule.ranks(),
        np.array(rule.switch_levels, dtype=float) * REACHED,
        int(rule.emergency_part),
        float(rule.barrier) * REACHED,
        bool(rule.own_workload),
        bool(rule.count_finished),
    )


class Shop:
    """A shop under one policy. It opens with full shelves and nothing to repair."""

    def __init__(self, problem: Problem, policy: Policy) -> None:
        self._rule = _as_arrays(policy.rule)
        self._installed = np.array([part.installed for part in problem.parts])
        self._stock = np.array(policy.stock)
        self._mean_repair_time = np.array([1 / part.repair_rate for part in problem.parts])
        # Per part, a ring with the repair times of its broken units, first come first served.
        self._ring_start = np.concatenate([[0], np.cumsum(self._installed + self._stock)])
        self._rings = np.empty(self._ring_start[-1])
        self.reopen()

    def reopen(self) -> None:
        """Start afresh."""
        self._broken = np.zeros_like(self._stock)
        self._oldest = self._ring_start[:-1].copy()
        self._repairing, self._finish = _IDLE, np.inf

    def run(self, hits: Hits) -> Floats:
        """Carry on through `hits`, and return the tally of that stretch."""
        tally = np.zeros((5, len(self._stock)))
        self._repairing, self._finish = _run(
            *hits,
            *self._rule,
            self._installed,
            self._stock,
            self._mean_repair_time,
            self._ring_start,
            self._rings,
            self._oldest,
            self._broken,
            self._repairing,
            self._finish,
            tally,
        )
        return tally


def running_cost(problem: Problem, tally: Floats) -> float:
    """What the machines that were down and the emergency repairs of `tally` cost."""
    downtime = tally[DOWN] @ [part.backorder_cost for part in problem.parts]
    return float(downtime + tally[EMERGENCIES] @ [part.emergency_cost for part in problem.parts])


# One long function: numba's calls with this many arrays would cost more than the events do.
@kernel
def _run(
    duration: float,
    hit_time: Floats,
    hit_part: Integers,
    hit_machine: Integers,
    hit_repair_time: Floats,
    strides: Integers,
    next_repair: NDArray[np.int8],
    emergency: NDArray[np.bool_],
    ranks: Floats,
    levels: Floats,
    emergency_part: int,
    barrier: float,
    own_workload: bool,
    count_finished: bool,
    installed: Integers,
    stock: Integers,
    mean_repair_time: Floats,
    ring_start: Integers,
    rings: Floats,
    oldest: Integers,
    broken: Integers,
    repairing: int,
    finish: float,
    tally: Floats,
) -> tuple[int, float]:
    parts = len(stock)
    by_table = len(strides) > 0
    # The parts with a broken unit, in no order: in a shop of many parts they are few.
    present, slot_of, kinds = np.zeros(parts, np.int64), np.zeros(parts, np.int64), 0
    # Each change in a count is booked at once for the rest of the stretch.
    for part in range(parts):
        tally[DOWN, part] = max(broken[part] - stock[part], 0) * duration
        tally[ON_SHELF, part] = max(stock[part] - broken[part], 0) * duration
        if broken[part]:
            present[kinds], slot_of[part] = part, kinds
            kinds += 1
    band = 0

    for hit in range(len(hit_time) + 1):
        now = hit_time[hit] if hit < len(hit_time) else duration

        # Repairs that end first. The part goes to a waiting machine, or else to the shelf.
        while finish <= now:
            done = repairing
            if broken[done] > stock[done]:
                tally[DOWN, done] -= duration - finish
            else:
                tally[ON_SHELF, done] += duration - finish
            oldest[done] += 1
            if oldest[done] == ring_start[done + 1]:
                oldest[done] = ring_start[done]
            broken[done] -= 1
            if broken[done] == 0:
                kinds -= 1
                present[slot_of[done]], slot_of[present[kinds]] = present[kinds], slot_of[done]

            repairing = _IDLE
            if kinds and by_table:
                entry = done + strides[done]
                for part in range(parts):
                    entry += strides[part] * broken[part]
                repairing = next_repair[entry]
            elif kinds:
                if len(levels):
                    workload = mean_repair_time[done] if count_finished else 0.0
                    for slot in range(kinds):
                        workload += broken[present[slot]] * mean_repair_time[present[slot]]
                    while band < len(levels) and workload >= levels[band]:
                        band += 1
                    while band > 0 and workload < levels[band - 1]:
                        band -= 1
                highest = -np.inf
                for slot in range(kinds):
                    part = present[slot]
                    seen = broken[part] + (count_finished and part == done)
                    rank = ranks[band, int(seen < stock[part]), part]
                    if rank > highest or (rank == highest and part < repairing):
                        repairing, highest = part, rank
            finish = np.inf if repairing == _IDLE else finish + rings[oldest[repairing]]

        if hit == len(hit_time):
            break
        failed = hit_part[hit]
        shelf = stock[failed] - broken[failed]
        if hit_machine[hit] < -shelf:
            continue

        # A failure: take a spare, call an emergency repair, or leave the machine down.
        tally[FAILURES, failed] += 1
        if shelf > 0:
            tally[FROM_SHELF, failed] += 1
            tally[ON_SHELF, failed] -= duration - now
        else:
            urgent = False
            if by_table:
                entry = max(repairing, 0)
                for part in range(parts):
                    entry += strides[part] * broken[part]
                urgent = emergency[entry * parts + failed]
            elif failed == emergency_part:
                workload = 0.0
                for part in range(parts):
                    if part == failed or not own_workload:
                        workload += broken[part] * mean_repair_time[part]
                urgent = workload >= barrier
            if urgent:
                tally[EMERGENCIES, failed] += 1
                continue
            tally[DOWN, failed] += duration - now

        place = oldest[failed] + broken[failed]
        if place >= ring_start[failed + 1]:
            place -= installed[failed] + stock[failed]
        rings[place] = hit_repair_time[hit]
        if broken[failed] == 0:
            present[kinds], slot_of[failed] = failed, kinds
            kinds += 1
        broken[failed] += 1
        if repairing == _IDLE:
            repairing, finish = failed, now + hit_repair_time[hit]

    return repairing, finish - duration
