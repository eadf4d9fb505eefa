"""Lower bounds on the cost without holding, which let the stock search skip stocks.

That cost need not fall with the stock: the shop may not idle, so a spare of one part can delay
the repair of another. No bound here assumes that it does. Two facts take its place.

The shop with stock S is the shop with a larger stock U in which U − S parts stay broken for ever.
Its only action that U lacks is to idle with those parts waiting. A policy's cost is its mean
Bellman residual under any relative values, and under U's that residual is at least U's floor in
every state but the idle one. Hence cost(S) ≥ floor(U) + idle share × the idle state's excess.

Work is conserved: idle share = 1 − ρ + the load shed through machines down and emergencies.
"""

from functools import lru_cache

import numpy as np

from sparelab.models.repair.problem import Part, Problem, Stock
from sparelab.models.repair.two_parts.chain import prices, two_parts
from sparelab.models.repair.two_parts.elimination import Floats
from sparelab.models.repair.two_parts.policy_iteration import Optimised, optimise


def shedding_prices(problem: Problem, emergencies: bool) -> list[tuple[float, float]]:
    """The lowest price of shedding a unit of each part's load, and that load; cheapest first."""
    offers = []
    for part in problem.parts:
        if part.load > 0:
            price = part.backorder_cost / part.failure_rate
            price = min(price, part.emergency_cost) if emergencies else price
            offers.append((price * part.repair_rate, part.load))
    return sorted(offers)


def fluid_cost(problem: Problem, emergencies: bool) -> float:
    """A bound at any stock: the load above 1 must be shed, at best at the lowest prices."""
    cost, excess = 0.0, problem.load - 1
    for price, load in shedding_prices(problem, emergencies):
        cost += price * min(max(excess, 0), load)
        excess -= load
    return cost


def costs_alone(part: Part, size: int, emergencies: bool) -> Floats:
    """A bound on one part's share of the cost, at each stock below `size`.

    It is the optimum with the shop to itself: time spent on other parts can only hold it up.
    """
    alone = Problem(parts=(part,))
    fluid = fluid_cost(alone, emergencies)
    costs, level = np.full(size, fluid), 0
    while part.load > 0 and level < size:
        # Alone, the cost does fall with the stock, so a solve bounds the levels just below it.
        last = min(level + level // 32, size - 1)
        costs[level : last + 1] = optimise(alone, (last,), emergencies=emergencies).floor
        if costs[last] - fluid < part.holding_cost / 10:
            break
        level = last + 1
    return costs


def idle_excess(problem: Problem, solved: Optimised, emergencies: bool) -> Floats:
    """The idle state's residual over the floor of `solved`, indexed by each stock up to its own."""
    values, price = solved.values, prices(problem)
    levels, columns = (level + 1 for level in (*solved.stock, 0)[:2])
    waiting = values[:, :levels, :columns].min(axis=0)
    waiting[:, 0], waiting[0, 1:] = values[0, :levels, 0], values[1, 0, 1:columns]
    residual = np.zeros((levels, columns))
    for part, demand in enumerate((solved.shop.level_demand[0], solved.shop.column_demand[0])):
        if demand > 0:
            step = values[part, 1 - part : levels + 1 - part, part : columns + part] - waiting
            if emergencies:
                without_stock = step[:, -1] if part else step[-1]
                np.minimum(without_stock, price[2 + part], out=without_stock)
            residual += demand * step
    return residual[::-1, ::-1] - solved.floor


def most_idle(problem: Problem, shape: tuple[int, ...]) -> Floats:
    """A bound on the idle share at each stock, which falls fast if the shop is overloaded.

    Let a_i be the full failure rates and z_i = μ_i / (μ_i + s), with Σ a_i / (μ_i + s) ≥ 1. The
    mean drift of Π z_i^q_i is zero, and failures are lost only from q_i = S_i on. Together these
    give idle share ≤ Σ z_i^S_i a_i / (μ_i + s).
    """
    if problem.load <= 1:
        return np.ones(shape)
    rates = np.array([part.repair_rate for part in two_parts(problem)])
    demand = rates * [part.load for part in two_parts(problem)]
    tilt, too_high = 0.0, demand.sum()
    for _ in range(40):
        middle = (tilt + too_high) / 2
        tilt, too_high = (
            (middle, too_high) if demand @ (1 / (rates + middle)) >= 1 else (tilt, middle)
        )
    one, other = (
        a / (rate + tilt) * (rate / (rate + tilt)) ** np.arange(size)
        for a, rate, size in zip(demand, rates, shape, strict=True)
    )
    return np.minimum(np.add.outer(one, other), 1)


def least_shed(problem: Problem, stock: Stock) -> Floats:
    """A bound on the load that any policy sheds, indexed by each stock up to `stock`."""
    priced_by_work = [
        part.replace(
            holding_cost=0,
            backorder_cost=part.failure_rate / part.repair_rate,
            emergency_cost=1 / part.repair_rate,
        )
        for part in problem.parts
    ]
    return _least_shed(Problem(parts=tuple(priced_by_work)), stock)


@lru_cache(maxsize=8)
def _least_shed(problem: Problem, stock: Stock) -> Floats:
    """Here the cost is the load shed, so shed ≥ floor + (1 − ρ + shed) × excess."""
    solved = optimise(problem, stock, emergencies=True, gap=0.05)
    excess = idle_excess(problem, solved, emergencies=True)
    excess = np.minimum(excess, 1 - 1e-3)  # a lower excess is as valid, and divides safely
    shed = np.maximum((solved.floor + (1 - problem.load) * excess) / (1 - excess), 0)
    shed.flags.writeable = False
    return shed
