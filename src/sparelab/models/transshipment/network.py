"""A problem as arrays, and the exact cost and relative values of any policy on it."""

from functools import cached_property

import numpy as np
from numba import njit

from sparelab.core.errors import ConvergenceError
from sparelab.models.transshipment.elimination import Elimination
from sparelab.models.transshipment.krylov import Krylov
from sparelab.models.transshipment.lattice import Floats, Indices, Sources, lattice_of
from sparelab.models.transshipment.problem import EMERGENCY, Problem, supply_costs

WIDEST_BAND = 200  # mean entries in a row; past it, iterating is faster than eliminating
_LARGEST_BAND = 30_000_000  # entries in all: 240 MB
_ROUNDING = 4e-15  # a residual this small, beside the terms that make it up, is all rounding
_REFINEMENTS = 40


class Network:
    """The rates and costs of one problem, state by state."""

    def __init__(self, problem: Problem) -> None:
        self.lattice = lattice_of(problem.stock)
        self.stock = np.array(problem.stock, np.int32)
        self.costs = np.array(supply_costs(problem))
        self.demand_rates = np.array([location.demand_rate for location in problem.locations])
        repair_rates = [location.repair_rate for location in problem.locations]
        in_repair = self.stock - self.lattice.on_hand
        single = problem.repair_capacity == "single"
        self._repairs = (in_repair > 0 if single else in_repair) * np.array(repair_rates)
        # Far below the rate at which the chain forgets where it started.
        self._slight_discount = 1e-6 * min(repair_rates) / (1 + single * sum(problem.stock)) ** 2
        self._narrow = self.lattice.offset[-1] <= min(WIDEST_BAND * len(in_repair), _LARGEST_BAND)

    @cached_property
    def _equations(self) -> Elimination | Krylov:
        method = Elimination if self._narrow else Krylov
        return method(self.lattice, self._repairs, self._slight_discount)

    def cost(self, sources: Sources) -> float:
        """The long-run cost per unit time."""
        if not self._narrow:
            return max(self.values(sources)[0], 0.0)
        issues, cost_rates = _flows(sources, self.demand_rates, self.costs)
        undiscounted = Elimination(self.lattice, self._repairs, 0.0)
        undiscounted.factor(issues)
        return undiscounted.average(cost_rates)

    def values(
        self, sources: Sources, guess: tuple[float, Floats] | None = None
    ) -> tuple[float, Floats]:
        """The long-run cost g, and the values h relative to full shelves.

        Solving for h directly would divide by the chance of reaching one chosen state, which some
        load always makes vanish. So a slightly discounted system, which has no such state, corrects
        g and h until the undiscounted equations hold to rounding.
        """
        issues, cost_rates = _flows(sources, self.demand_rates, self.costs)
        if not cost_rates.any():
            return 0.0, cost_rates
        self._equations.factor(issues)
        moves = (self.lattice.up, self._repairs, self.lattice.down, issues)
        cost, values = guess or (0.0, np.zeros(len(sources)))
        for _ in range(_REFINEMENTS):
            residual, settled = _residual(*moves, cost_rates, cost, values)
            if settled:
                return float(cost), values
            cost_step, values_step = self._equations.correction(residual)
            cost, values = cost + cost_step, values + values_step
        raise ConvergenceError(
            f"a policy's equations were not solved in {_REFINEMENTS} refinements; "
            "the demand and repair rates may be too far apart"
        )


@njit(cache=True)
def _flows(sources: Sources, demand_rates: Floats, costs: Floats) -> tuple[Floats, Floats]:
    """In each state, the rate at which parts leave each shelf and the rate of cost."""
    states, locations = sources.shape
    issues, cost_rates = np.zeros((states, locations)), np.zeros(states)
    for state in range(states):
        for here in range(locations):
            source = sources[state, here]
            cost_rates[state] += demand_rates[here] * costs[here, source]
            if source != EMERGENCY:
                issues[state, source] += demand_rates[here]
    return issues, cost_rates


@njit(cache=True)
def _residual(
    up: Indices,
    repairs: Floats,
    down: Indices,
    issues: Floats,
    cost_rates: Floats,
    cost: float,
    values: Floats,
) -> tuple[Floats, bool]:
    """`cost_rates + Qh − g`, whose largest entry bounds the error in g, and if it is rounding."""
    states, locations = up.shape
    residual = np.empty(states)
    worst, largest_term = 0.0, 0.0
    for state in range(states):
        total, rate = cost_rates[state] - cost, 0.0
        for shelf in range(locations):
            total += repairs[state, shelf] * (values[up[state, shelf]] - values[state])
            total += issues[state, shelf] * (values[down[state, shelf]] - values[state])
            rate += repairs[state, shelf] + issues[state, shelf]
        residual[state] = total
        worst = max(worst, abs(total)) if np.isfinite(total) else np.inf
        largest_term = max(largest_term, cost_rates[state] + rate * abs(values[state]))
    return residual, worst <= _ROUNDING * largest_term < np.inf
