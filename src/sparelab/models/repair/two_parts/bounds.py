"""Lower bounds on the cost without holding, which let the stock search skip stocks.

That cost need not fall with the stock: the shop may not idle, so a spare of one part can delay
the repair of another. No bound here assumes that it does. Two facts take its place.

The shop with stock S is the shop with a larger stock U in which U − S parts stay broken for ever.
Its only action that U lacks is to idle with those parts waiting. A policy's cost is its mean
Bellman residual under any relative values, and under U's that residual is at least U's floor in
every state but the idle one. Hence cost(S) ≥ floor(U) + idle share × the idle state's excess.

Work is conserved: idle share = 1 − ρ + the load shed through machines down and emergencies.
So a solve with a surcharge on that load bounds the idle share of any cheap policy from below.
"""

import math

import numpy as np

from sparelab.models.repair.problem import Part, Problem
from sparelab.models.repair.two_parts.chain import two_parts
from sparelab.models.repair.two_parts.policy_iteration import Optimised
from sparelab.models.repair.two_parts.rows import Floats

_MOST_PAIRS = 2**20  # of a stock and an emergency level, for one part alone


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
    That is a birth-death chain, which ends at the first state with an emergency repair.
    """
    if part.load == 0:
        return np.zeros(size)
    down = np.arange(part.installed + 1.0)
    failures = down[::-1] * part.failure_rate
    # Logarithms of weights, against the state in which the shelf has just run out.
    with np.errstate(divide="ignore"):
        weights = np.append(0, np.log(failures[:-1] / part.repair_rate).cumsum())
        spent = np.logaddexp.accumulate(weights + np.log(part.backorder_cost * down))
        spent = np.logaddexp(spent, weights + np.log(part.emergency_cost * failures))
    short = np.logaddexp.accumulate(weights)
    if not emergencies:
        spent, short = spent[-1:], short[-1:]
    stocked = np.append(-np.inf, np.logaddexp.accumulate(np.arange(1, size) * -math.log(part.load)))
    # Alone, the cost does fall with the stock, so one stock bounds those just below it.
    block = 1 + size * len(short) // _MOST_PAIRS
    lasts = np.minimum(np.arange(block - 1, size + block - 1, block), size - 1)
    least = (spent - np.logaddexp.outer(stocked[lasts], short)).min(axis=1)
    return np.exp(least).repeat(block)[:size]


def idle_excess(problem: Problem, solved: Optimised, emergencies: bool) -> Floats:
    """The idle state's residual over the floor of `solved`, indexed by each stock up to its own."""
    values = solved.values
    levels, columns = (level + 1 for level in (*solved.stock, 0)[:2])
    waiting = np.minimum(*values[:, :levels, :columns])
    waiting[:, 0], waiting[0, 1:] = values[0, :levels, 0], values[1, 0, 1:columns]
    residual = np.full((levels, columns), -solved.floor)
    for i, part in enumerate(problem.parts):
        if part.load > 0:
            step = values[i, 1 - i : levels + 1 - i, i : columns + i] - waiting
            if emergencies:
                without_stock = step[:, -1] if i else step[-1]
                np.minimum(without_stock, part.emergency_cost, out=without_stock)
            residual += part.installed * part.failure_rate * step
    return residual[::-1, ::-1]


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


def surcharged(problem: Problem, surcharge: float) -> Problem:
    """The shop in which each unit of load that is shed costs `surcharge` more."""
    parts = []
    for part in problem.parts:
        extra = surcharge / part.repair_rate
        dearer = {
            "backorder_cost": part.backorder_cost + extra * part.failure_rate,
            "emergency_cost": part.emergency_cost + extra,
        }
        parts.append(part.model_copy(update=dearer))  # these may pass the limits on input
    return Problem(parts=tuple(parts))


class Floors:
    """What is known of the policies that cost less than `to_beat`, indexed by their stock.

    Such a policy costs at least `least`, holding included, and idles within a range.
    """

    def __init__(
        self, problem: Problem, emergencies: bool, holding: Floats, alone: Floats, to_beat: float
    ) -> None:
        self._spare_capacity, self._holding, self._to_beat = 1 - problem.load, holding, to_beat
        self.least = holding + np.maximum(alone, fluid_cost(problem, emergencies))
        self._least_idle = np.full(holding.shape, max(self._spare_capacity, 0))
        self._most_idle = most_idle(problem, holding.shape)
        if cheapest := shedding_prices(problem, emergencies)[0][0]:
            most_shed = (to_beat - holding) / cheapest
            self._most_idle = np.minimum(self._most_idle, self._spare_capacity + most_shed)

    def add(self, floor: float, excess: Floats, surcharge: float = 0.0) -> None:
        """Learn from a solve: cost + surcharge × shed ≥ floor + excess × idle share."""
        slope = excess[: self.least.shape[0], : self.least.shape[1]] - surcharge
        below = slice(slope.shape[0]), slice(slope.shape[1])
        least, low, high = self.least[below], self._least_idle[below], self._most_idle[below]
        intercept = self._holding[below] + (floor + surcharge * self._spare_capacity)
        np.maximum(least, intercept + slope * np.where(slope > 0, low, high), out=least)
        if surcharge:
            falling = slope < 0
            needed = (self._to_beat - intercept[falling]) / slope[falling]
            low[falling] = np.maximum(low[falling], needed)
        elif slope.shape == excess.shape:
            least[-1, -1] = np.inf  # solved, so no longer open
