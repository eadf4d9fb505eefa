"""Policy iteration, over all policies or over those that keep to a range of hold-back levels.

If a policy is the best one against some values h, its least residual bounds the cost of every
policy from below. So h need not be accurate until the decisions have stopped changing.
"""

import math
from dataclasses import dataclass

import numpy as np

from sparelab.core.errors import ConvergenceError
from sparelab.models.transshipment.decisions import improve, lend_above
from sparelab.models.transshipment.lattice import Floats, Indices, Sources
from sparelab.models.transshipment.network import Network

Box = tuple[Indices, Indices]  # the lowest and the highest hold-back level of each location

_ROUNDS = 200
_ROUGH = 0.03  # the reduction of the residual between changes of policy
_ROUGH_ROUNDS = 30  # rough values can make the decisions cycle; accurate ones cannot
_TOLERANCE = 1e-10  # that will do after those rounds
_MOST_VALUE = 1e3  # times the dearest supply for each part; larger values are artefacts


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best policy of a class, with its cost and its values relative to full shelves."""

    sources: Sources
    cost: float
    values: Floats
    proved: bool = True


def optimise(
    network: Network,
    levels: Box | None = None,
    values: Floats | None = None,
    to_beat: float = math.inf,
) -> Optimum:
    """The best policy; with `levels` = (low, high), the best that uses the own shelf first and
    in which a location may lend above `low` and must, to avoid an emergency, above `high`.

    Ties go to the plain rule of `lend_above`, so the answer does not depend on the `values` to
    start from. Once the cost is proved to exceed `to_beat`, it is given as infinite.
    """
    low, high = levels or (np.zeros_like(network.stock), network.stock)
    lattice, costs = network.lattice, network.sites.costs
    allowed = (lattice.on_hand, lattice.down, costs, levels is not None, low, high)
    sources = plain = lend_above(lattice.on_hand, costs, low)
    if greedy := values is not None:
        sources, _ = improve(plain, values, *allowed)
    values = np.zeros(len(plain)) if values is None else values
    changes, largest = 1, _MOST_VALUE * costs.max() * sum(lattice.shape)
    for round_ in range(_ROUNDS):
        if changes:
            chain, cost_rates = network.chain(sources)
        residual = chain.residual(cost_rates, values)
        if greedy and residual.lower - residual.rounding > to_beat:
            return Optimum(sources, math.inf, values)
        late = round_ >= _ROUGH_ROUNDS
        # Decisions at a slow location can still matter when the residual no longer shows them.
        done = (residual.settled and not changes) or (late and residual.is_within(_TOLERANCE))
        if done and np.abs(values).max() <= largest:
            cost = network.equations.average(chain, cost_rates, residual)
            return Optimum(improve(plain, values, *allowed)[0], cost, values)
        reduction = _ROUGH if changes and not late else 0.0
        values = values + network.equations.correction(chain, residual, reduction)
        sources, changes = improve(sources, values, *allowed)
        greedy = True
    raise ConvergenceError(f"policy iteration did not settle in {_ROUNDS} rounds")
