"""Policy iteration, over all policies or over those that keep to a range of hold-back levels."""

from dataclasses import dataclass

import numpy as np

from sparelab.core.errors import ConvergenceError
from sparelab.models.transshipment.decisions import improve, lend_above
from sparelab.models.transshipment.lattice import Floats, Indices, Sources
from sparelab.models.transshipment.network import Network

_TIE = 1e-12  # of the largest relative value: two sources this close are equally good
_ROUNDS = 500


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best policy of a class, with its cost and relative values."""

    sources: Sources
    cost: float
    values: Floats


def optimise(
    network: Network,
    levels: tuple[Indices, Indices] | None = None,
    start: Optimum | None = None,
) -> Optimum:
    """The best policy; with `levels` = (low, high), the best that uses the own shelf first and
    in which a location may lend above `low` and must, to avoid an emergency, above `high`.

    Ties go to the plain rule of `lend_above`, so the answer does not depend on the `start`.
    """
    low, high = levels or (np.zeros_like(network.stock), network.stock)
    lattice = network.lattice
    plain = lend_above(lattice.on_hand, network.costs, low)

    def improved(preferred: Sources, values: Floats) -> Sources:
        tie = _TIE * np.abs(values).max()
        allowed = (levels is not None, low, high)
        return improve(
            preferred, values, tie, lattice.on_hand, lattice.down, network.costs, *allowed
        )

    sources = improved(start.sources, start.values) if start else plain
    evaluated = (start.cost, start.values) if start else None
    for _ in range(_ROUNDS):
        cost, values = evaluated = network.values(sources, evaluated)
        better = improved(sources, values)
        if np.array_equal(better, sources):
            return Optimum(improved(plain, values), cost, values)
        sources = better
    raise ConvergenceError(f"policy iteration did not settle in {_ROUNDS} rounds")
