"""A problem as arrays, and the exact cost and relative values of any policy on it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.core.errors import ConvergenceError
from sparelab.models.transshipment.elimination import Elimination
from sparelab.models.transshipment.krylov import Krylov
from sparelab.models.transshipment.lattice import Floats, Indices, Sources, lattice_of
from sparelab.models.transshipment.problem import EMERGENCY, Problem, supply_costs

_WIDEST_BAND = 200  # mean entries in a row; past it, iterating is faster than eliminating
LARGEST_BAND = 40_000_000  # entries in all: 320 MB
_ROUNDING = 4e-15  # a residual this small, beside the terms that make it up, is all rounding
_REFINEMENTS = 12


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A policy's long-run cost g, and its values h relative to full shelves.

    They do not settle if the policy all but splits the states in two, as when it drains a low shelf
    and spares a full one. They are then discounted values, still good for improving the policy.
    """

    cost: float
    values: Floats
    settled: bool

    def require_settled(self) -> Self:
        """Itself, if it can be reported as exact."""
        if not self.settled:
            raise ConvergenceError(
                "the policy's equations could not be solved to rounding; the demand and repair "
                "rates may be too far apart"
            )
        return self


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
        slowest = min(filter(None, repair_rates), default=1.0)
        self._slight_discount = 1e-6 * slowest / (1 + single * sum(problem.stock) ** 2 / 50)
        band = self.lattice.offset[-1]
        # Iterating is slow along the long axes of a flat lattice.
        flat = np.count_nonzero(self.stock) <= 2
        self._narrow = band <= LARGEST_BAND and (flat or band <= _WIDEST_BAND * len(in_repair))

    @cached_property
    def _equations(self) -> Elimination | Krylov:
        method = Elimination if self._narrow else Krylov
        return method(self.lattice, self._repairs, self._slight_discount)

    def cost(self, sources: Sources) -> float:
        """The long-run cost per unit time."""
        if not self._narrow:
            return max(self.evaluate(sources).require_settled().cost, 0.0)
        issues, cost_rates = _flows(sources, self.demand_rates, self.costs)
        undiscounted = Elimination(self.lattice, self._repairs, 0.0)
        undiscounted.factor(issues)
        return undiscounted.average(cost_rates)

    def evaluate(self, sources: Sources, guess: Evaluation | None = None) -> Evaluation:
        """The long-run cost and relative values of a policy.

        Solving for h directly would divide by the chance of reaching one chosen state, which some
        load always makes vanish. So a slightly discounted system, which has no such state, corrects
        g and h until the undiscounted equations hold to rounding.
        """
        issues, cost_rates = _flows(sources, self.demand_rates, self.costs)
        if not cost_rates.any():
            return Evaluation(0.0, cost_rates, settled=True)
        self._equations.factor(issues)
        moves = (self.lattice.up, self._repairs, self.lattice.down, issues)
        cost, values = 0.0, np.zeros(len(sources))
        if guess and guess.settled:
            cost, values = guess.cost, guess.values
        for _ in range(_REFINEMENTS):
            residual, settled = _residual(*moves, cost_rates, cost, values)
            if settled:
                break
            cost_step, values_step = self._equations.correction(residual)
            cost, values = cost + cost_step, values + values_step
        return Evaluation(float(cost), values, settled)


@kernel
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


@kernel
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
