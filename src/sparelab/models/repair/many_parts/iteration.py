"""A cost and the relative values that prove it, by rough steps.

For any relative values h, let r = c + Q h be the residual of a policy with cost rates c and
generator Q. The policy's average cost is the stationary mean of r, so it lies between min r and
max r. If the policy is the best one against h, every other has a larger residual in each state,
and min r bounds the optimum as well. The linear equations therefore need only rough solutions:
the iteration ends when that bracket is narrow, and the bracket is the error bound.

Rounding is allowed for state by state. Where downtime is dear, the values of the worst states
are so large that their rounding alone would swamp the cost, though they hardly ever occur.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.core.markov import Krylov
from sparelab.models.repair.many_parts.states import Floats, Indices, ShopStates

TOLERANCE = 1e-10  # the width of the bracket, relative to the cost
MAX_ITERATIONS = 100

_ROUNDING = 4e-15  # of the terms in a residual
# Shares of the largest cost rate. Rounding past the first may lie in states that do occur.
_HARMLESS, _HOPELESS = 1e-7, 1e-2


@dataclass(frozen=True)
class Bracket:
    """Relative values, and what they prove about the cost, holding included."""

    states: ShopStates
    values: Floats
    lower: float
    cost: float
    upper: float

    @property
    def error_bound(self) -> float:
        return max(self.upper - self.cost, self.cost - self.lower)

    @property
    def settled(self) -> bool:
        return self.upper - self.lower <= TOLERANCE * self.upper


def narrow(
    states: ShopStates,
    holding: float,
    values: Floats,
    reduction: float,
    improve: Callable[[Floats], None] = lambda values: None,
    to_beat: float = math.inf,
) -> Bracket:
    """Iterate until the bracket is settled or lies above `to_beat`; else return the narrowest."""
    excess, slowest = np.empty(len(states)), states.chain.earlier_rates[1:].min(initial=np.inf)
    best = Bracket(states, values, holding, holding, holding + 1e300)
    for iteration in range(MAX_ITERATIONS):
        improve(values)
        cost, below, above, rounding = _residual(*states.chain, states.cost_rates, values, excess)
        largest = holding + states.cost_rates.max()
        if not rounding <= _HOPELESS * largest:
            break
        doubt = rounding if rounding > _HARMLESS * largest else 0.0
        lower = holding + max(cost + below - doubt, 0)
        upper = holding + max(cost + above + doubt, 0)
        found = Bracket(states, values, lower, holding + max(cost, 0), upper)
        if found.settled or lower > to_beat:
            return found
        best = min(best, found, key=lambda bracket: bracket.upper - bracket.lower)
        if (size := max(above, -below)) <= doubt:
            break
        # An overloaded shop can be all but trapped, and then an exact step would be astronomical.
        # Discounting limits it to a multiple of the values, and fades out with the residual.
        discount = size / (30 * np.abs(values).max() + 1000 * size / slowest)
        # Rough solutions can make the decisions cycle; accurate ones cannot.
        enough = max(reduction if iteration < 40 else 1e-6, 0.1 * TOLERANCE * lower / size)
        step = Krylov(states.chain, max(discount, 1e-13 * slowest)).correction(excess, enough)
        values = values + step
    improve(best.values)
    return best


@kernel(fastmath={"contract"})
def _residual(
    earlier: Indices,
    earlier_rates: Floats,
    later: Indices,
    later_rates: Floats,
    cost_rates: Floats,
    values: Floats,
    excess: Floats,
) -> tuple[float, float, float, float]:
    """The idle shop's residual, the least and greatest `excess` over it, and the worst rounding.

    An excess within its state's rounding counts as none.
    """
    idle, below, above, worst = 0.0, 0.0, 0.0, 0.0
    for state in range(len(values)):
        here, leaving = values[state], earlier_rates[state, 0]
        total = cost_rates[state] + leaving * (values[np.uint32(earlier[state, 0])] - here)
        for part in range(later.shape[1]):
            total += later_rates[state, part] * (values[np.uint32(later[state, part])] - here)
            leaving += later_rates[state, part]
        idle = idle if state else total
        rounding = _ROUNDING * (cost_rates[state] + leaving * abs(here))
        if not rounding + abs(total) < np.inf:
            return idle, below, above, np.inf
        excess[state] = total - idle if abs(total - idle) > rounding else 0.0
        below, above = min(below, excess[state]), max(above, excess[state])
        worst = max(worst, rounding)
    return idle, below, above, worst
