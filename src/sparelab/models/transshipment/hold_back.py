"""The best hold-back levels, by branch and bound.

There are as many vectors of levels as states, so trying each is out of reach. For a box of levels,
letting every location pick its level afresh in each state is a Markov decision problem, whose
optimum bounds the whole box from below. If that optimum keeps to one level a location, it is the
best of the box. Otherwise the box is split at a location that wavers.
"""

import heapq
from itertools import count

import numpy as np

from sparelab.core.errors import ConvergenceError, refuse_above
from sparelab.models.transshipment.iteration import Box, optimise
from sparelab.models.transshipment.lattice import Sources, count_states
from sparelab.models.transshipment.network import Network
from sparelab.models.transshipment.structure import lending_range

MAX_SEARCH = 5_000_000  # states times the square of the stocked locations, as the usual work grows
MAX_SEARCHED_STATES = 50_000_000  # over all boxes, for the search that is far from usual

_INSTEAD = "use policy 'optimal', or fix the levels with the option hold_back"


def require_searchable(stock: tuple[int, ...]) -> None:
    """Refuse at once a search that would take more than minutes."""
    refuse_above(
        count_states(stock) * sum(owned > 0 for owned in stock) ** 2,
        MAX_SEARCH,
        of="states times stocked locations squared to search for hold-back levels",
        reduce=f"stock or the number of locations, {_INSTEAD}",
    )


def best_levels(network: Network) -> Sources:
    """The cheapest hold-back policy. Boxes are opened in order of their bounds."""
    whole = (np.zeros_like(network.stock), network.stock)
    root = optimise(network, whole)
    best, best_cost = root.sources, np.inf
    waiting: list[tuple[float, int, Box]] = []  # each with its parent's bound
    order = count()
    box, relaxed = whole, root
    most_boxes = MAX_SEARCHED_STATES // len(root.sources)
    for _ in range(most_boxes):
        bound = relaxed.evaluation.cost
        if bound < best_cost:
            halves = _split(network, box, relaxed.sources)
            if not halves:
                best, best_cost = relaxed.sources, bound
            for half in halves:
                heapq.heappush(waiting, (bound, next(order), half))
        if not waiting or waiting[0][0] >= best_cost:
            return best
        box = heapq.heappop(waiting)[2]
        relaxed = optimise(network, box, start=root)
    raise ConvergenceError(
        f"the best hold-back levels were not proved in {most_boxes:,} solves; {_INSTEAD}"
    )


def _split(network: Network, box: Box, sources: Sources) -> tuple[Box, ...]:
    """Two boxes that each exclude this policy, or none if it is a hold-back policy."""
    keeps, refuses = lending_range(network.lattice.table(sources), network.demand_rates)
    wavering = np.subtract(refuses, keeps)
    if wavering.max() <= 0:
        return ()
    location = wavering.argmax()
    low, high = box
    lowered, raised = high.copy(), low.copy()
    # Good levels lie nearer to where lending starts than to where refusing stops.
    lowered[location] = keeps[location] + wavering[location] // 4
    raised[location] = lowered[location] + 1
    return (low, lowered), (raised, high)
