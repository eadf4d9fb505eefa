"""A shelf on its own is a loss system: Erlang's with ample repair, M/M/1/S with a single server."""

from bisect import bisect_left

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.core.errors import refuse_above
from sparelab.models.transshipment.lattice import Floats
from sparelab.models.transshipment.problem import Location, Problem, Stock

MAX_PARTS = 100_000_000  # at one location
MAX_LOAD = 10_000_000  # at a location whose stock is to be chosen

_OVERFLOW = 1e290


@kernel(error_model="numpy")
def shelf(stock: int, load: float, single: bool) -> tuple[float, float, float]:
    """The chances that the shelf is empty and that it is not, and its mean number of parts.

    `load` is the demand in one repair time.
    """
    weight, stocked, parts = 1.0, 0.0, 0.0  # relative to the empty shelf
    for on_hand in range(1, stock + 1):
        weight *= (1 if single else stock - on_hand + 1) / load
        if weight > _OVERFLOW:
            return 0.0, 1.0, stock - (load / (1 - load) if single else load)
        stocked, parts = stocked + weight, parts + on_hand * weight
        if weight < 1e-18 * stocked:
            break
    return 1 / (1 + stocked), stocked / (1 + stocked), parts / (1 + stocked)


def log_losses(most: int, load: float, single: bool) -> Floats:
    """The logarithm of the chance of an empty shelf, for each stock from 0 to `most`."""
    busy = np.ones(most) if single else np.arange(1, most + 1)
    weights = np.concatenate(([0.0], np.cumsum(np.log(max(load, 1e-300)) - np.log(busy))))
    return weights - np.logaddexp.accumulate(weights)


def load_of(location: Location) -> float:
    """The location's own demands in one repair time."""
    return location.demand_rate / location.repair_rate if location.repair_rate else np.inf


def best_stock(location: Location, single: bool, shortage_cost: float) -> int:
    """The given stock, or else the cheapest for a location that pays so much for each shortage."""
    if location.stock is not None:
        return location.stock
    load, at_stake = load_of(location), location.demand_rate * shortage_cost

    def is_enough(stock: int) -> bool:  # the loss is convex in the stock
        saved = shelf(stock, load, single)[0] - shelf(stock + 1, load, single)[0]
        return at_stake * saved <= (location.holding_cost or 0.0)

    if not (at_stake and location.repair_rate):
        return 0
    most = 1
    while not is_enough(most):
        most *= 2
        refuse_above(most, MAX_PARTS, of="parts at one location", reduce="emergency_cost")
    return bisect_left(range(most), True, key=is_enough)


def stock_alone(problem: Problem) -> Stock:
    """The best stock without transshipments."""
    single = problem.repair_capacity == "single"
    for location in problem.locations:
        if location.stock is not None:
            refuse_above(location.stock, MAX_PARTS, of="parts at one location", reduce="stock")
        elif location.repair_rate:
            what = "demands in one repair time at a location"
            refuse_above(load_of(location), MAX_LOAD, of=what, reduce="demand_rate")
    return tuple(best_stock(site, single, site.emergency_cost) for site in problem.locations)


def alone(problem: Problem, stock: Stock) -> tuple[float, dict[str, float]]:
    """The cost, holding included, and the measures, when every location is on its own."""
    refuse_above(max(stock), MAX_PARTS, of="parts at one location", reduce="stock")
    single = problem.repair_capacity == "single"
    cost = served = emergencies = parts = 0.0
    for location, owned in zip(problem.locations, stock, strict=True):
        empty, stocked, on_hand = shelf(owned, load_of(location), single)
        cost += location.demand_rate * empty * location.emergency_cost
        cost += (location.holding_cost or 0.0) * owned
        served += location.demand_rate * stocked
        emergencies += location.demand_rate * empty
        parts += on_hand
    return cost, as_measures(served, 0.0, emergencies, parts)


def as_measures(own: float, borrowed: float, emergencies: float, parts: float) -> dict[str, float]:
    """The rates of the three ways to meet a demand, and the parts on hand, under their names."""
    demand = own + borrowed + emergencies
    return {
        "fill_rate": own / demand if demand else 1.0,
        "average_stock": parts,
        "transshipments": borrowed,
        "emergencies": emergencies,
    }
