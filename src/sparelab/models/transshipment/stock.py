"""The best stock, proved by a lower bound that leaves only a list of rivals to solve.

A demand that its own shelf does not meet costs at least m, the cheapest of its other sources, and
that happens at least as often as for a location on its own. An emergency costs w = e − m more. The
locations with the largest w, however many, have at least the emergencies that they would have with
all the network's parts to themselves on one shelf, repaired at the fastest rate. So the bound is a
sum of one term for each location's stock and one for the total.
"""

import math
from collections.abc import Callable, Iterator
from itertools import permutations, product

import numpy as np

from sparelab.models.transshipment.erlang import load_of, log_losses
from sparelab.models.transshipment.iteration import Optimum
from sparelab.models.transshipment.large.overflow import changed
from sparelab.models.transshipment.lattice import Floats, Lattice, within_reach
from sparelab.models.transshipment.network import Network
from sparelab.models.transshipment.problem import EMERGENCY, Problem, Sites, Stock

Method = Callable[..., Optimum]  # of a network, with the keywords `values` and `to_beat`

MAX_SEARCH = 30_000_000  # states times locations, over all the stocks that are tried
_OVERHEAD = 2_000  # of trying one stock, in the same unit
_MOST_RIVALS = 200_000
_MOST_PARTS = 5_000  # at one location
_MARGIN = 1e-10  # a stock must be this much cheaper to count as better


class StockSearch:
    """Solves one stock after another by `method`, and keeps the cheapest."""

    def __init__(self, problem: Problem, sites: Sites, method: Method, start: Stock) -> None:
        self._problem, self._sites, self._method = problem, sites, method
        self._tried, self._work = {start}, 0.0
        self.stock, self._network = start, Network(sites, start)
        self.best = method(self._network)
        self._all_proved = self.best.proved

    @property
    def cost(self) -> float:
        """The least so far, holding included."""
        return self._sites.holding(self.stock) + self.best.cost

    def run(self) -> bool:
        """Search, and say whether the result is proved."""
        if None not in self._problem.stock:
            return self._all_proved
        while any(map(self._improves, self._neighbours())):
            pass
        rivals = _rivals(self._problem, self._sites, self.cost)
        if rivals is None:
            return False
        bounds, stocks = rivals
        if (np.prod(stocks + 1.0, axis=1) * stocks.shape[1] + _OVERHEAD).sum() > 4 * MAX_SEARCH:
            return False
        for bound, stock in zip(bounds.tolist(), map(tuple, stocks.tolist()), strict=True):
            if bound < self.cost:
                self._improves(stock)
                if stock not in self._tried:
                    return False
        return self._all_proved

    def _neighbours(self) -> Iterator[Stock]:
        locations = enumerate(self._problem.locations)
        free = [at for at, site in locations if site.stock is None and site.repair_rate]
        for at, step in product(free, (-1, 1)):
            yield changed(self.stock, at, step)
        for giver, taker in permutations(free, 2):
            yield changed(changed(self.stock, giver, -1), taker, 1)

    def _improves(self, stock: Stock) -> bool:
        if stock in self._tried or self._work > MAX_SEARCH or not within_reach(stock):
            return False
        self._tried.add(stock)
        to_beat = self.cost * (1 - _MARGIN) - self._sites.holding(stock)
        if to_beat <= 0:
            return False
        network = Network(self._sites, stock)
        values = _carried_over(self.best.values, self._network.lattice, network.lattice)
        found = self._method(network, values=values, to_beat=to_beat)
        self._work += _OVERHEAD + network.lattice.on_hand.size
        self._all_proved &= found.proved
        if found.cost < to_beat:
            self.stock, self._network, self.best = stock, network, found
        return found is self.best


def _carried_over(values: Floats, old: Lattice, new: Lattice) -> Floats:
    """The values of the states with the same parts on hand, or the nearest."""
    table = values[old.number].reshape(old.shape)
    for axis, size in enumerate(new.shape):
        table = table.take(np.arange(size), axis=axis, mode="clip")
    return table.ravel()[new.cell] - table.flat[-1]


def _rivals(problem: Problem, sites: Sites, cost: float) -> tuple[Floats, Floats] | None:
    """The stocks whose bound is below `cost`, after their bounds and by them; None if too many."""
    terms = _own_terms(problem, sites, cost)
    if terms is None:
        return None
    # onward[j][t] is the least that locations j, j + 1, ... and the total can add to t parts.
    onward = [_pooled_term(sites, sum(len(term) - 1 for term in terms))]
    for term in reversed(terms):
        windows = np.lib.stride_tricks.sliding_window_view(onward[0], len(term))
        onward.insert(0, np.array([(window + term).min() for window in windows]))
    stocks, spent = np.zeros((1, 0), int), np.zeros(1)
    for term, rest in zip(terms, onward[1:], strict=True):
        if len(stocks) * len(term) > 20 * _MOST_RIVALS:
            return None
        totals = stocks.sum(axis=1)[:, None] + np.arange(len(term))
        kept, owned = np.nonzero(spent[:, None] + term + rest[totals] < cost)
        stocks, spent = np.column_stack([stocks[kept], owned]), spent[kept] + term[owned]
    bounds = spent + onward[-1][stocks.sum(axis=1)]
    order = np.argsort(bounds, kind="stable")
    return (bounds[order], stocks[order]) if len(order) <= _MOST_RIVALS else None


def _own_terms(problem: Problem, sites: Sites, cost: float) -> list[Floats] | None:
    """For each location, its term by its stock, up to the most that could cost less than `cost`."""
    terms = []
    prices = zip(sites.holding_costs, _next_cheapest(sites), strict=True)
    for site, (holding_cost, shortage_cost) in zip(problem.locations, prices, strict=True):
        most = site.stock or 0
        if site.stock is None and site.repair_rate:
            most = int(min(cost / holding_cost, _MOST_PARTS))
        term = holding_cost * np.arange(most + 1.0)
        losses = np.exp(log_losses(most, load_of(site) if most else 0.0, sites.single))
        term += site.demand_rate * shortage_cost * losses
        term[: site.stock or 0] = math.inf
        terms.append(term)
    slack = max(cost - sum(term.min() for term in terms), 0.0)
    terms = [term[: np.flatnonzero(term <= term.min() + slack)[-1] + 1] for term in terms]
    chosen = (term for term, owned in zip(terms, problem.stock, strict=True) if owned is None)
    return terms if all(len(term) <= _MOST_PARTS for term in chosen) else None


def _pooled_term(sites: Sites, most: int) -> Floats:
    """The term for each total stock from 0 to `most`."""
    extra = sites.costs[:, EMERGENCY] - _next_cheapest(sites)
    order = np.argsort(-extra)
    steps = -np.diff(extra[order], append=0.0)
    # All the single servers together are no faster than one with the sum of their rates.
    speed = (sites.repair_rates.sum() if sites.single else sites.repair_rates.max()) or 1.0
    term = np.zeros(most + 1)
    for step, demand in zip(steps, np.cumsum(sites.demand_rates[order]), strict=True):
        term += step * demand * np.exp(log_losses(most, demand / speed, sites.single))
    return term


def _next_cheapest(sites: Sites) -> Floats:
    """For each location, the cost of the cheapest source but its own shelf."""
    return np.sort(sites.costs, axis=1)[:, 1]
