"""A good stock, by a local search on an approximate cost.

Let every location ask the others in order of cost. Its cost is then a sum, over k, of what its
next source costs more than its k-th, times the chance that the first k are all empty. Two views
give that chance, and each is too low where the other is good, so the larger is taken: the shelves
are independent and meet each other's overflow as Poisson demand; or the first k are one shelf.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import permutations, product

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.models.transshipment.erlang import best_stock, load_of, shelf
from sparelab.models.transshipment.lattice import Floats
from sparelab.models.transshipment.problem import (
    EMERGENCY,
    Location,
    Problem,
    Sites,
    Stock,
    given_stock,
)
from sparelab.models.transshipment.rule import Integers

_ROUNDS = 6
_NEGLIGIBLE = 1e-6  # of a location's cost, or of its demand
_DESTINATIONS = 4  # a part may move to this many neighbours, and as many of the neediest


def asking_order(sites: Sites) -> Integers:
    """For each location, itself and then the lenders by cost. Equal lenders take turns."""
    count = len(sites.costs)
    turn = (np.arange(count) - np.arange(count)[:, None]) % count
    return np.lexsort((turn, sites.costs[:, :EMERGENCY]))


def offered_demand(sites: Sites, stock: Stock) -> Floats:
    """The rate of the demands that reach each shelf, its own and the others' overflow."""
    arrays = (sites.demand_rates, sites.repair_rates, sites.costs, sites.single)
    return _overflow(np.array(stock), asking_order(sites), *arrays)[0]


def approximate_cost(sites: Sites) -> Callable[[Stock], float]:
    """The cost of a stock, holding included."""
    arrays = (asking_order(sites), sites.demand_rates, sites.repair_rates, sites.costs)
    return cache(
        lambda stock: sites.holding(stock) + _shortage_cost(np.array(stock), *arrays, sites.single)
    )


def likely_stock(problem: Problem, sites: Sites) -> Stock:
    """The given stock, and elsewhere one that no part more, fewer or moved seems to improve."""
    if None not in problem.stock:
        return given_stock(problem)
    cost, free = approximate_cost(sites), free_locations(problem)
    shortages = zip(problem.locations, sites.next_cheapest.tolist(), strict=True)
    stock = tuple(_first_guess(location, sites.single, price) for location, price in shortages)
    nearest = [[at for at in row[1:] if at in free] for row in asking_order(sites).tolist()]
    parts = math.isqrt(max(stock)) or 1
    while free and parts:
        stock, parts = _descend(stock, cost, free, nearest, parts), parts // 2
    return stock


def _first_guess(location: Location, single: bool, next_cheapest: float) -> int:
    """Enough if the next source never failed, and for the parts that are usually in repair."""
    in_repair = min(best_stock(location, single, location.emergency_cost), load_of(location))
    return max(best_stock(location, single, next_cheapest), int(in_repair))


def _descend(
    stock: Stock,
    cost: Callable[[Stock], float],
    free: list[int],
    nearest: list[list[int]],
    parts: int,
) -> Stock:
    """Add, remove and move so many `parts` at a time while that pays."""
    while True:
        start = stock
        gains = {at: cost(changed(stock, at, parts)) for at in free}
        neediest = sorted(free, key=gains.__getitem__)
        # One change for each location in turn, so that the first does not take them all.
        for at in neediest:
            fewer = changed(stock, at, -parts)
            takers = nearest[at][:_DESTINATIONS] + neediest[:_DESTINATIONS] if stock[at] else []
            moved = (changed(fewer, taker, stock[at] - fewer[at]) for taker in takers)
            stock = min([stock, changed(stock, at, parts), fewer, *moved], key=cost)
        if cost(stock) >= cost(start) * (1 - _NEGLIGIBLE):
            return stock


def free_locations(problem: Problem) -> list[int]:
    """Those whose stock is to be chosen, and could be of use."""
    locations = enumerate(problem.locations)
    return [at for at, location in locations if location.stock is None and location.repair_rate]


def neighbours(stock: Stock, free: list[int], moves: bool = True) -> Iterator[Stock]:
    """The stocks with one part more or fewer and, with `moves`, with one moved."""
    for at, step in product(free, (-1, 1)):
        if stock[at] + step >= 0:
            yield changed(stock, at, step)
    for giver, taker in permutations(free if moves else (), 2):
        if stock[giver]:
            yield changed(changed(stock, giver, -1), taker, 1)


def changed(stock: Stock, location: int, step: int) -> Stock:
    """`stock` with `step` more parts at one location, but no fewer than none."""
    return (*stock[:location], max(stock[location] + step, 0), *stock[location + 1 :])


@kernel(error_model="numpy")
def _overflow(
    stock: Integers,
    order: Integers,
    demand_rates: Floats,
    repair_rates: Floats,
    costs: Floats,
    single: bool,
) -> tuple[Floats, Floats]:
    """The demand that reaches each shelf and its chance of being empty, if all are independent."""
    offered, empty = demand_rates.copy(), np.ones(len(stock))
    for _ in range(_ROUNDS):
        for at in range(len(stock)):
            empty[at], offered[at] = shelf(stock[at], offered[at] / repair_rates[at], single)[0], 0
        for here in range(len(stock)):
            unmet = 1.0
            for lender in order[here]:
                if unmet < _NEGLIGIBLE or costs[here, lender] >= costs[here, EMERGENCY]:
                    break
                offered[lender] += demand_rates[here] * unmet
                unmet *= empty[lender]
    return offered, empty


@kernel(error_model="numpy")
def _shortage_cost(
    stock: Integers,
    order: Integers,
    demand_rates: Floats,
    repair_rates: Floats,
    costs: Floats,
    single: bool,
) -> float:
    empty = _overflow(stock, order, demand_rates, repair_rates, costs, single)[1]
    total = 0.0
    for here in range(len(stock)):
        emergency, paid, cost = costs[here, EMERGENCY], 0.0, 0.0
        independent, parts, demand, speed = 1.0, 0, 0.0, 0.0
        for rank in range(len(stock)):
            lender = order[here, rank]
            independent *= empty[lender]
            parts += stock[lender]
            speed += repair_rates[lender] * (min(stock[lender], 1) if single else stock[lender])
            if costs[lender, here] < costs[lender, EMERGENCY]:
                demand += demand_rates[lender]
            onward = emergency
            if rank + 1 < len(stock):
                onward = min(emergency, costs[here, order[here, rank + 1]])
            if onward > paid:
                load = demand * (1 if single else parts) / speed
                chance = max(independent, shelf(parts, load, single)[0])
                cost, paid = cost + (onward - paid) * chance, onward
                if (emergency - paid) * chance <= _NEGLIGIBLE * cost:
                    break
        total += demand_rates[here] * cost
    return total
