"""Kernels that pick the source for every demand in every state."""

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.models.transshipment.lattice import Floats, Indices, Sources
from sparelab.models.transshipment.problem import EMERGENCY

_TIE = 1e-12  # of the largest relative value: two sources this close are equally good


@kernel
def lend_above(on_hand: Indices, costs: Floats, levels: Indices) -> Sources:
    """Own shelf first; then the cheapest lender above its level, and of those the furthest."""
    states, locations = on_hand.shape
    sources = np.empty((states, locations), np.int8)
    for state in range(states):
        for here in range(locations):
            source = here
            if on_hand[state, here] == 0:
                source, least, most = EMERGENCY, np.inf, 0
                for lender in range(locations):
                    spare, cost = on_hand[state, lender] - levels[lender], costs[here, lender]
                    if spare > 0 and (cost < least or (cost == least and spare > most)):
                        source, least, most = lender, cost, spare
            sources[state, here] = source
    return sources


@kernel
def improve(
    preferred: Sources,
    values: Floats,
    on_hand: Indices,
    down: Indices,
    costs: Floats,
    own_first: bool,
    may_lend_above: Indices,
    must_lend_above: Indices,
) -> tuple[Sources, int]:
    """The best allowed sources given `values`, and how many are not the preferred ones.

    Of those that tie for the best: the preferred one, else the own shelf, else the last lender.
    """
    states, locations = on_hand.shape
    sources, changes, largest = np.empty((states, locations), np.int8), 0, 0.0
    for value in values:
        largest = max(largest, abs(value))
    tie = _TIE * largest
    price = np.empty(locations + 1)  # of taking a part from each source; infinite if not allowed
    for state in range(states):
        price[EMERGENCY] = 0.0
        for lender in range(locations):
            price[lender] = np.inf
            if on_hand[state, lender] > may_lend_above[lender]:
                price[lender] = values[down[state, lender]] - values[state]
            if on_hand[state, lender] > must_lend_above[lender]:
                price[EMERGENCY] = np.inf
        for here in range(locations):
            if own_first and on_hand[state, here] > 0:
                sources[state, here] = here
                continue
            least = np.inf
            for source in range(EMERGENCY, locations):
                least = min(least, costs[here, source] + price[source])
            choice = preferred[state, here]
            if costs[here, choice] + price[choice] > least + tie:
                choice = EMERGENCY
                for source in range(locations):
                    if choice != here and costs[here, source] + price[source] <= least + tie / 2:
                        choice = source
            sources[state, here] = choice
            changes += choice != preferred[state, here]
    return sources, changes
