"""The best hold-back levels, by branch and bound.

There are as many vectors of levels as states, so trying each is out of reach. For a box of levels,
letting every location pick its level afresh in each state is a Markov decision problem, whose
optimum bounds the whole box from below. If that optimum keeps to one level a location, it is the
best of the box. Otherwise the box is split at a location that wavers.
"""

import heapq
from itertools import count

import numpy as np

from sparelab.models.transshipment.iteration import Optimum, optimise
from sparelab.models.transshipment.lattice import Indices, Sources
from sparelab.models.transshipment.network import Network
from sparelab.models.transshipment.structure import lending_range


def best_levels(network: Network) -> Sources:
    """The cheapest hold-back policy: the first box of least bound that needs no split."""
    boxes: list[tuple[float, int, Indices, Indices, Optimum]] = []
    opened = count()

    def open_box(low: Indices, high: Indices, parent: Optimum | None) -> None:
        relaxed = optimise(network, (low, high), parent)
        heapq.heappush(boxes, (relaxed.cost, -next(opened), low, high, relaxed))

    open_box(np.zeros_like(network.stock), network.stock, None)
    while True:
        _, _, low, high, relaxed = heapq.heappop(boxes)
        keeps, refuses = lending_range(network.lattice.table(relaxed.sources), network.demand_rates)
        wavering = np.subtract(refuses, keeps)
        if wavering.max() <= 0:
            return relaxed.sources
        location = wavering.argmax()
        middle = (keeps[location] + refuses[location]) // 2
        lowered, raised = high.copy(), low.copy()
        lowered[location], raised[location] = middle, middle + 1
        open_box(low, lowered, relaxed)
        open_box(raised, high, relaxed)
