"""The best hold-back levels, by branch and bound.

There are as many vectors of levels as states, so trying each is out of reach. For a box of levels,
letting every location pick its level afresh in each state is a Markov decision problem, whose
optimum bounds the whole box from below. If that optimum keeps to one level a location, it is the
best of the box. Otherwise the box is split at a location that wavers.
"""

import heapq
import math
from dataclasses import replace
from itertools import count

import numpy as np

from sparelab.core.errors import refuse_above
from sparelab.models.transshipment.iteration import Box, Optimum, optimise
from sparelab.models.transshipment.lattice import Floats, Sources, count_states
from sparelab.models.transshipment.network import Network
from sparelab.models.transshipment.structure import structure_of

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


def best_levels(
    network: Network, values: Floats | None = None, to_beat: float = math.inf
) -> Optimum:
    """The cheapest hold-back policy, with the arguments and result of `optimise`.

    Boxes are opened in order of their bounds. A search that runs on ends with the best so far.
    """
    box = (np.zeros_like(network.stock), network.stock)
    relaxed = optimise(network, box, values, to_beat)
    best = Optimum(relaxed.sources, math.inf, relaxed.values)
    waiting: list[tuple[float, int, Box, Floats]] = []  # each with its parent's bound and values
    order = count()
    most_boxes = MAX_SEARCHED_STATES // len(relaxed.sources)
    for _ in range(most_boxes):
        if relaxed.cost < to_beat:
            halves = _split(network, box, relaxed.sources)
            if not halves:
                best, to_beat = relaxed, relaxed.cost
            for half in halves:
                heapq.heappush(waiting, (relaxed.cost, next(order), half, relaxed.values))
        if not waiting or waiting[0][0] >= to_beat:
            return best
        _, _, box, values = heapq.heappop(waiting)
        relaxed = optimise(network, box, values, to_beat)
    keeps = structure_of(network.lattice, relaxed.sources, network.sites.demand_rates).keeps
    levels = np.array(keeps, np.int32)
    guess = optimise(network, (levels, levels))
    return replace(guess if guess.cost < best.cost else best, proved=False)


def _split(network: Network, box: Box, sources: Sources) -> tuple[Box, ...]:
    """Two boxes that each exclude this policy, or none if it is a hold-back policy."""
    keeps, refuses, *_ = structure_of(network.lattice, sources, network.sites.demand_rates)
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
