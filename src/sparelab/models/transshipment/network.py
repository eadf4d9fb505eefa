"""A network with a given stock as a Markov chain, and the exact cost of any policy on it."""

import math

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.core.markov import Chain, Equations
from sparelab.models.transshipment.lattice import Floats, Indices, Sources, lattice_of
from sparelab.models.transshipment.problem import EMERGENCY, Sites, Stock

_MOST_WORK = 250  # multiplications a state, past which iterating is faster than eliminating


class Network:
    """The rates and costs of one network, state by state. Costs leave out the holding."""

    def __init__(self, sites: Sites, stock: Stock) -> None:
        self.sites, self.lattice = sites, lattice_of(stock)
        self.stock = np.array(stock, np.int32)
        self._repairs = _repairs(self.lattice.on_hand, self.stock, sites.repair_rates, sites.single)
        # Far below the rate at which the chain forgets where it started.
        slowest = min(filter(None, sites.repair_rates.tolist()), default=1.0)
        discount = 1e-6 * slowest / (1 + sites.single * sum(stock) ** 2 / 50)
        band = self.lattice.band
        # Iterating is slow along the long axes of a flat lattice.
        flat = sum(owned > 0 for owned in stock) <= 2
        iterate = not flat and band.work > _MOST_WORK * len(self._repairs)
        self.equations = Equations(band, discount, iterate=iterate)

    def chain(self, sources: Sources) -> tuple[Chain, Floats]:
        """The moves under a policy, and its rate of cost in each state."""
        issues, cost_rates = _flows(sources, self.sites.demand_rates, self.sites.costs)
        return Chain(self.lattice.up, self._repairs, self.lattice.down, issues), cost_rates

    def cost(self, sources: Sources) -> float:
        """The long-run cost per unit time."""
        return self.equations.averages(*self.chain(sources))[0]


def solve_seconds(stock: Stock, single: bool) -> float:
    """Rough CPU time for the optimal policy."""
    states = math.prod(owned + 1.0 for owned in stock)
    third, second, first = sorted((0, 0, *stock))[-3:]
    if not third:  # the second-longest shelf sets the width of the band
        return 2e-4 + states * (6e-7 + 3e-10 * second**2) * (1 + single * first / 50)
    return 2e-4 + 3e-7 * states * len(stock) * (1 + first / (5 if single else 20))


@kernel
def _repairs(on_hand: Indices, stock: Indices, repair_rates: Floats, single: bool) -> Floats:
    """In each state, the rate at which parts return to each shelf."""
    rates = np.empty(on_hand.shape)
    for state in range(len(on_hand)):
        for shelf in range(len(stock)):
            in_repair = stock[shelf] - on_hand[state, shelf]
            rates[state, shelf] = repair_rates[shelf] * (min(in_repair, 1) if single else in_repair)
    return rates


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
