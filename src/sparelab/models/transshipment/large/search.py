"""Checking a likely stock by simulation, and searching on where the approximation is off."""

import math
from collections.abc import Iterator
from itertools import islice

from sparelab.models.transshipment.large.overflow import (
    approximate_cost,
    free_locations,
    likely_stock,
    neighbours,
)
from sparelab.models.transshipment.large.prices import Pricing
from sparelab.models.transshipment.problem import Problem, Sites, Stock

_EFFORT = 0.25
_ACCURATE = 0.02  # an approximate cost this close to the simulated one is trusted
_GAIN = 0.001  # a step must save this share of the cost, and more than the noise
_PATIENCE = 12  # steps that fail in a row
_WORK = 3_000_000  # steps, after which no further stock is tried
_HOLDING_FACTORS = (1.5, 0.67)
_MOVES_UP_TO = 15  # locations; with more, one part moved matters too little


def checked_stock(
    problem: Problem, sites: Sites, stock: Stock, hold_back: tuple[int, ...] | None, seed: int
) -> Stock:
    """`stock`, or one that is cheaper when simulated."""
    free = free_locations(problem)
    if not free:
        return stock
    rough, work = approximate_cost(sites), 0

    def simulated(stock: Stock) -> tuple[float, float]:
        nonlocal work
        if not any(stock):
            return rough(stock), 0.0
        pricing = Pricing(sites, stock, hold_back, seed, _EFFORT)
        cost, error, _ = pricing.estimate()
        work += pricing.work
        return sites.holding(stock) + cost, error

    def ranked(stock: Stock) -> Iterator[Stock]:
        near = neighbours(stock, free, moves=len(free) <= _MOVES_UP_TO)
        return (other for other in sorted(near, key=rough) if other not in tried)

    (least, doubt), tried = simulated(stock), {stock}
    if abs(rough(stock) - least) <= _ACCURATE * least:
        return stock
    # Parts that seem dearer or cheaper than they are change the stock everywhere at once.
    waiting = [
        likely_stock(problem, sites._replace(holding_costs=factor * sites.holding_costs))
        for factor in _HOLDING_FACTORS
    ]
    waiting += islice(ranked(stock), _PATIENCE)
    while waiting and work < _WORK:
        if (other := waiting.pop(0)) in tried:
            continue
        tried.add(other)
        cost, error = simulated(other)
        if cost < least - max(_GAIN * least, math.hypot(doubt, error)):
            again = tuple(max(2 * new - old, 0) for new, old in zip(other, stock, strict=True))
            stock, least, doubt = other, cost, error
            waiting = [again, *islice(ranked(stock), _PATIENCE)]
    return stock
