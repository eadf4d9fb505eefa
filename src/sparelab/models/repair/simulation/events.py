"""The repair shop, event by event in continuous time. It shares nothing with the solvers.

Chance enters only through a list of *hits*. A hit strikes one machine at a given time, and brings
the repair time that its part would need. It is a failure if the machine is running, and nothing
if the machine is down. The hits depend on neither the stock nor the rule, so that all policies
can face the same ones.
"""

from typing import NamedTuple

import numpy as np

from sparelab.models.repair.policy import Policy
from sparelab.models.repair.problem import Problem
from sparelab.models.repair.simulation.dispatch import (
    IDLE,
    Dispatch,
    Floats,
    Integers,
    dispatch_of,
    event_loop,
    event_step,
    is_urgent,
    next_part,
)

# The rows of a tally, which has a column per part. The first two are integrals over time.
DOWN, ON_SHELF, FAILURES, FROM_SHELF, EMERGENCIES = range(5)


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


class _Queues(NamedTuple):
    """Per part, a ring with the repair times of its broken units, first come first served."""

    broken: Integers
    rings: Floats
    ring_start: Integers
    oldest: Integers
    present: Integers  # first the parts with a broken unit: in a shop of many parts they are few
    slot_of: Integers


class Shop:
    """A shop under one policy. It opens with full shelves and nothing to repair."""

    def __init__(self, problem: Problem, policy: Policy) -> None:
        self._rule = dispatch_of(problem, policy)
        units = self._rule.stock + [part.installed for part in problem.parts]
        self._ring_start = np.concatenate([[0], np.cumsum(units)])
        self._rings = np.empty(self._ring_start[-1])
        self.reopen()

    def reopen(self) -> None:
        """Start afresh."""
        broken, present, slot_of = np.zeros((3, len(self._rule.stock)), dtype=np.int64)
        oldest = self._ring_start[:-1].copy()
        self._queues = _Queues(broken, self._rings, self._ring_start, oldest, present, slot_of)
        self._repairing, self._finish = IDLE, np.inf

    def run(self, hits: Hits) -> Floats:
        """Carry on through `hits`, and return the tally of that stretch."""
        shelf = self._rule.stock - self._queues.broken
        # Each change in a count is booked at once for the rest of the stretch.
        tally = np.zeros((5, len(shelf)))
        tally[DOWN], tally[ON_SHELF] = np.maximum([-shelf, shelf], 0) * hits.duration
        self._repairing, self._finish = _run(
            hits, self._rule, self._queues, self._repairing, self._finish, tally
        )
        return tally


@event_loop
def _run(
    hits: Hits, rule: Dispatch, queues: _Queues, repairing: int, finish: float, tally: Floats
) -> tuple[int, float]:
    broken, kinds, workload = queues.broken, 0, 0.0
    for part in range(len(broken)):
        kinds += broken[part] > 0
        workload += broken[part] * rule.repair_time[part]

    for hit in range(len(hits.time) + 1):
        now = hits.time[hit] if hit < len(hits.time) else hits.duration

        # Repairs that end first. The part goes to a waiting machine, or else to the shelf.
        while finish <= now:
            done = repairing
            if broken[done] > rule.stock[done]:
                tally[DOWN, done] -= hits.duration - finish
            else:
                tally[ON_SHELF, done] += hits.duration - finish
            kinds = _leave(queues, kinds, done)
            workload = workload - rule.repair_time[done] if kinds else 0.0
            repairing = next_part(rule, broken, queues.present[:kinds], workload, done)
            finish += queues.rings[queues.oldest[repairing]] if kinds else np.inf

        if hit == len(hits.time):
            break
        failed = hits.part[hit]
        shelf = rule.stock[failed] - broken[failed]
        if hits.machine[hit] < -shelf:
            continue

        # A failure: take a spare, call an emergency repair, or leave the machine down.
        tally[FAILURES, failed] += 1
        if shelf > 0:
            tally[FROM_SHELF, failed] += 1
            tally[ON_SHELF, failed] -= hits.duration - now
        elif is_urgent(rule, broken, workload, repairing, failed):
            tally[EMERGENCIES, failed] += 1
            continue
        else:
            tally[DOWN, failed] += hits.duration - now
        kinds = _join(queues, kinds, failed, hits.repair_time[hit])
        workload += rule.repair_time[failed]
        if repairing == IDLE:
            repairing, finish = failed, now + hits.repair_time[hit]

    return repairing, finish - hits.duration


@event_step
def _join(queues: _Queues, kinds: int, part: int, repair_time: float) -> int:
    """Queue a broken unit, and return how many parts then have one."""
    place = queues.oldest[part] + queues.broken[part]
    if place >= queues.ring_start[part + 1]:
        place -= queues.ring_start[part + 1] - queues.ring_start[part]
    queues.rings[place] = repair_time
    queues.broken[part] += 1
    if queues.broken[part] > 1:
        return kinds
    queues.present[kinds], queues.slot_of[part] = part, kinds
    return kinds + 1


@event_step
def _leave(queues: _Queues, kinds: int, part: int) -> int:
    """Release the part's oldest unit, and return how many parts then have a broken one."""
    queues.oldest[part] += 1
    if queues.oldest[part] == queues.ring_start[part + 1]:
        queues.oldest[part] = queues.ring_start[part]
    queues.broken[part] -= 1
    if queues.broken[part]:
        return kinds
    slot, last = queues.slot_of[part], queues.present[kinds - 1]
    queues.present[slot], queues.slot_of[last] = last, slot
    return kinds - 1
