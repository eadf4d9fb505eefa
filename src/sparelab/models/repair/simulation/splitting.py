"""A run of the shop that meets rare shortages often, by splitting (the RESTART method).

A state's *risk* grows by a factor with each spare that leaves a shelf. Whenever the risk doubles,
the run goes on in two copies, each of half the weight. The extra copy ends once the risk has
fallen back. So shortages are met thousands of times where a plain run would meet none, and the
weighted averages have the same expected values, whatever the risk function.

Time passes by its mean from one event to the next, which leaves long-run averages unchanged.
"""

import math
from typing import NamedTuple

import numpy as np

from sparelab.models.repair.simulation.dispatch import (
    IDLE,
    Dispatch,
    Floats,
    Integers,
    count_reached,
    event_loop,
    event_step,
    is_urgent,
    next_part,
)

MOST_DOUBLINGS = 40

# The columns of a batch: two weighted integrals over time, and three of the original run alone.
COST, RISK, TIME, WORKLOAD, LAST_RISK = range(5)
# The rows of a tally, with a column per part: the cost, and the time with at most 0 or 1 spares.
SPENT, EMPTY, LOW, _BOOKED_AT = range(4)
# The running sums over the parts, and the weighted time.
_WORK, _RISK, _DOWNTIME, _CLOCK = range(4)


class Rates(NamedTuple):
    """The shop, per part. Its risk with q broken is `risks[first_risk + min(q, stock)]`."""

    demand_before: Floats  # summed over the parts before this one, and then over all
    failure_rate: Floats
    backorder_cost: Floats
    emergency_cost: Floats
    shop_cost: Floats  # per unit time under repair; the last entry is for the idle shop
    risks: Floats
    first_risk: Integers
    every_part: Integers


class _Paused(NamedTuple):
    """The runs that wait for their copies, as a stack."""

    broken: Integers
    repairing: Integers
    level: Integers  # before the event that split the run
    born_at: Integers
    copies_left: Integers


class Cursor(NamedTuple):
    """Where a run stands, beside its broken units. At depth 0 it is the original."""

    repairing: int = IDLE
    depth: int = 0
    born_at: int = 0
    steps: int = 0


def paused_runs(parts: int) -> _Paused:
    """An empty stack."""
    depth = MOST_DOUBLINGS + 1
    return _Paused(np.zeros((depth, parts), np.int64), *np.zeros((4, depth), np.int64))


@event_loop
def advance(
    chances: Floats,
    rates: Rates,
    rule: Dispatch,
    thresholds: Floats,
    broken: Integers,
    paused: _Paused,
    cursor: Cursor,
    batch_steps: int,
    batches: Floats,
    tally: Floats,
    sums: Floats,
) -> tuple[int, int, int, int, int]:
    """Take an event for each of `chances`, or until all `batches` are full.

    Returns the cursor's fields, and how many chances were used.
    """
    repairing, depth, born_at, steps = cursor
    _open_books(rates, rule, broken, tally, sums)
    # A run that starts at a high risk has no copies yet, and gets them after its first event.
    level, used = count_reached(thresholds, sums[_RISK]) if steps else 0, 0
    while used < len(chances) and (depth or steps < batch_steps * len(batches)):
        steps += depth == 0
        batch, weight = batches[(steps - 1) // batch_steps], 1 / (1 << level)
        rate = rates.demand_before[-1]
        rate += 0.0 if repairing == IDLE else 1 / rule.repair_time[repairing]
        sums[_CLOCK] += weight / rate
        batch[COST] += weight / rate * (rates.shop_cost[repairing] + sums[_DOWNTIME])
        batch[RISK] += weight / rate * sums[_RISK]
        if depth == 0:
            batch[TIME] += 1 / rate
            batch[WORKLOAD] += sums[_WORK]
            batch[LAST_RISK] = sums[_RISK]

        repairing, sent_away = _event(
            chances[used] * rate, rates, rule, broken, repairing, tally, sums
        )
        used += 1
        if sent_away >= 0:
            batch[COST] += weight * rates.emergency_cost[sent_away]
            tally[SPENT, sent_away] += weight * rates.emergency_cost[sent_away]

        reached = _level(thresholds, sums[_RISK], level)
        if reached > level:
            _pause(paused, depth, broken, repairing, level, born_at, (1 << (reached - level)) - 1)
            depth += 1
        if reached > level or reached < born_at:
            repairing, depth, born_at = _resume(paused, depth, rates, rule, broken, tally, sums)
            reached = _level(thresholds, sums[_RISK], reached)
        level = reached
    for part in range(len(broken)):
        _change(part, 0, rates, rule, broken, tally, sums)
    return repairing, depth, born_at, steps, used


@event_step
def _level(thresholds: Floats, risk: float, near: int) -> int:
    while near < len(thresholds) and risk >= thresholds[near]:
        near += 1
    while near > 0 and risk < thresholds[near - 1]:
        near -= 1
    return near


@event_step
def _open_books(
    rates: Rates, rule: Dispatch, broken: Integers, tally: Floats, sums: Floats
) -> None:
    """Add the sums up afresh, so that their rounding errors cannot pile up."""
    sums[_WORK] = sums[_RISK] = sums[_DOWNTIME] = sums[_CLOCK] = 0.0
    for part in range(len(broken)):
        tally[_BOOKED_AT, part] = 0.0
        sums[_WORK] += broken[part] * rule.repair_time[part]
        sums[_RISK] += rates.risks[rates.first_risk[part] + min(broken[part], rule.stock[part])]
        sums[_DOWNTIME] += rates.backorder_cost[part] * max(broken[part] - rule.stock[part], 0)


@event_step
def _event(
    pick: float,
    rates: Rates,
    rule: Dispatch,
    broken: Integers,
    repairing: int,
    tally: Floats,
    sums: Floats,
) -> tuple[int, int]:
    """The part under repair after the event at `pick`, and the part sent away, or −1."""
    if pick >= rates.demand_before[-1] and repairing != IDLE:
        _change(repairing, -1, rates, rule, broken, tally, sums)
        return next_part(rule, broken, rates.every_part, max(sums[_WORK], 0.0), repairing), -1
    failed = min(count_reached(rates.demand_before, pick), len(broken)) - 1
    down = broken[failed] - rule.stock[failed]
    if pick - rates.demand_before[failed] < down * rates.failure_rate[failed]:
        return repairing, -1  # that machine is not running
    if down >= 0 and is_urgent(rule, broken, max(sums[_WORK], 0.0), repairing, failed):
        return repairing, failed
    _change(failed, 1, rates, rule, broken, tally, sums)
    return failed if repairing == IDLE else repairing, -1


@event_step
def _change(
    part: int, by: int, rates: Rates, rule: Dispatch, broken: Integers, tally: Floats, sums: Floats
) -> None:
    """Book the part's time since its last change, and change its broken units."""
    before, after, stock = broken[part], broken[part] + by, rule.stock[part]
    down = max(before - stock, 0)
    if before >= stock - 1:
        lasted = sums[_CLOCK] - tally[_BOOKED_AT, part]
        tally[LOW, part] += lasted
        tally[EMPTY, part] += lasted * (before >= stock)
        tally[SPENT, part] += lasted * down * rates.backorder_cost[part]
    tally[_BOOKED_AT, part] = sums[_CLOCK]
    broken[part], first = after, rates.first_risk[part]
    sums[_WORK] += by * rule.repair_time[part]
    sums[_RISK] += rates.risks[first + min(after, stock)] - rates.risks[first + min(before, stock)]
    sums[_DOWNTIME] += rates.backorder_cost[part] * (max(after - stock, 0) - down)


@event_step
def _pause(
    paused: _Paused,
    top: int,
    broken: Integers,
    repairing: int,
    level: int,
    born_at: int,
    copies: int,
) -> None:
    for part in range(len(broken)):
        paused.broken[top, part] = broken[part]
    paused.repairing[top], paused.level[top] = repairing, level
    paused.born_at[top], paused.copies_left[top] = born_at, copies


@event_step
def _resume(
    paused: _Paused,
    depth: int,
    rates: Rates,
    rule: Dispatch,
    broken: Integers,
    tally: Floats,
    sums: Floats,
) -> tuple[int, int, int]:
    """Start the next copy of the run that paused last, or else that run itself."""
    top = depth - 1
    for part in range(len(broken)):
        if paused.broken[top, part] != broken[part]:
            _change(part, paused.broken[top, part] - broken[part], rates, rule, broken, tally, sums)
    copy = paused.copies_left[top]
    if copy == 0:
        return paused.repairing[top], top, paused.born_at[top]
    paused.copies_left[top] -= 1
    # Copy 1 belongs to the first doubling, copies 2 and 3 to the second, and so on.
    return paused.repairing[top], depth, paused.level[top] + math.frexp(float(copy))[1]
