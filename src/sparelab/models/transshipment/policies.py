"""The named policies."""

from collections.abc import Callable, Mapping
from types import MappingProxyType

import numpy as np

from sparelab.models.transshipment.hold_back import best_levels, require_searchable
from sparelab.models.transshipment.iteration import optimise
from sparelab.models.transshipment.network import Network
from sparelab.models.transshipment.policy import Policy
from sparelab.models.transshipment.problem import Problem


def optimal(problem: Problem) -> Policy:
    """The cheapest of all policies."""
    network = Network(problem)
    return Policy(network.lattice.table(optimise(network).sources))


def no_transshipment(problem: Problem) -> Policy:
    """Every location is on its own."""
    return Policy.holding_back(problem, problem.stock)


def pooling(problem: Problem) -> Policy:
    """Complete pooling: nobody holds anything back."""
    return with_levels(problem, (0,) * len(problem.locations))


def best_hold_back(problem: Problem) -> Policy:
    """The cheapest hold-back policy."""
    require_searchable(problem.stock)
    network = Network(problem)
    return Policy(network.lattice.table(best_levels(network)))


def with_levels(problem: Problem, hold_back: tuple[int, ...]) -> Policy:
    """The hold-back policy with these levels that chooses best among the willing lenders."""
    if len(problem.locations) <= 2:
        return Policy.holding_back(problem, hold_back)
    network, levels = Network(problem), np.array(hold_back, np.int32)
    return Policy(network.lattice.table(optimise(network, (levels, levels)).sources))


# Each takes a `Problem` and returns a `Policy`. One more entry adds a policy.
POLICIES: Mapping[str, Callable[[Problem], Policy]] = MappingProxyType(
    {
        "optimal": optimal,
        "no_transshipment": no_transshipment,
        "pooling": pooling,
        "hold_back": best_hold_back,
    }
)
