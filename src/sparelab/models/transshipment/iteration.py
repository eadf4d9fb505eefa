"""Policy iteration, over all policies or over those that keep to a range of hold-back levels."""

from dataclasses import dataclass

import numpy as np

from sparelab.core.errors import ConvergenceError
from sparelab.models.transshipment.decisions import improve, lend_above
from sparelab.models.transshipment.lattice import Floats, Indices, Sources
from sparelab.models.transshipment.network import Evaluation, Network

Box = tuple[Indices, Indices]  # the lowest and the highest hold-back level of each location

_TIE = 1e-12  # of the largest relative value: two sources this close are equally good
_ROUNDS = 500
_UNSETTLED_ROUNDS = 10  # such policies are passed on the way, but not for long


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best policy of a class, with its cost and relative values."""

    sources: Sources
    evaluation: Evaluation


def optimise(
    network: Network,
    levels: Box | None = None,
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

    evaluation = start.evaluation if start else None
    sources = improved(start.sources, start.evaluation.values) if start else plain
    unsettled = 0
    for _ in range(_ROUNDS):
        evaluation = network.evaluate(sources, evaluation)
        unsettled += not evaluation.settled
        if unsettled > _UNSETTLED_ROUNDS:
            evaluation.require_settled()
        better = improved(sources, evaluation.values)
        if np.array_equal(better, sources):
            return Optimum(improved(plain, evaluation.values), evaluation.require_settled())
        sources = better
    raise ConvergenceError(f"policy iteration did not settle in {_ROUNDS} rounds")
