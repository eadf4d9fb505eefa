"""Checking a likely stock by simulation, and searching on where the approximation is off."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from sparelab.core.errors import ConvergenceError
from sparelab.models.transshipment.iteration import optimise
from sparelab.models.transshipment.large.groups import nested_groups
from sparelab.models.transshipment.large.overflow import (
    approximate_cost,
    free_locations,
    likely_stock,
    neighbours,
)
from sparelab.models.transshipment.large.prices import Pricing
from sparelab.models.transshipment.network import solve_seconds
from sparelab.models.transshipment.problem import Problem, Sites, Stock
from sparelab.models.transshipment.rule import members
from sparelab.models.transshipment.stock import StockSearch

_EFFORT = 0.25
_ACCURATE = 0.02  # an approximate cost this close to the simulated one is trusted
_GAIN = 0.001  # a step must save this share of the cost, and more than the noise
_PATIENCE = 12  # steps that fail in a row
_WORK = 2_000_000  # steps, after which no further stock is tried
_HOLDING_FACTORS = (1.5, 0.67)
_LARGEST_REGION, _QUICK = 6, 0.01  # locations, and seconds for one solve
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
    # First some changes everywhere at once, such as when parts seem dearer or cheaper.
    repriced = (sites._replace(holding_costs=f * sites.holding_costs) for f in _HOLDING_FACTORS)
    waiting = [_region_by_region(problem, sites, stock)]
    waiting += (likely_stock(problem, other) for other in repriced)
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


def _region_by_region(problem: Problem, sites: Sites, stock: Stock) -> Stock:
    """The best stock nearby if the largest groups that are quick to solve were on their own."""
    chosen, left = np.array(stock), np.ones(len(stock), bool)
    for inside in members(len(stock), nested_groups(sites))[-2::-1]:
        region = np.flatnonzero(inside).tolist()
        start = tuple(stock[at] for at in region)
        quick = len(region) <= _LARGEST_REGION and solve_seconds(start, sites.single) <= _QUICK
        if quick and left[inside].all():
            locations = [
                problem.locations[at].replace(transshipment_cost=sites.costs[at, region].tolist())
                for at in region
            ]
            alone = problem.replace(locations=locations)
            with suppress(ConvergenceError):
                chosen[inside] = StockSearch(alone, Sites.of(alone), optimise, start).descend()
            left[inside] = False
    return tuple(chosen.tolist())
