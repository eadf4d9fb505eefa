"""The best stock, proved by a lower bound that leaves only a list of rivals to solve.

A demand that its own shelf does not meet costs at least m, the cheapest of its other sources, and
that happens at least as often as for a location on its own. An emergency costs w = e − m more. The
locations with the largest w, however many, have at least the emergencies that they would have with
all the network's parts to themselves on one shelf, repaired at the fastest rate. So the bound is a
sum of one term for each location's stock and one for the total.
"""

import math
from collections.abc import Callable

import numpy as np

from sparelab.models.transshipment.erlang import load_of, log_losses
from sparelab.models.transshipment.iteration import Optimum
from sparelab.models.transshipment.large.overflow import free_locations, neighbours
from sparelab.models.transshipment.lattice import Floats, Lattice, within_reach
from sparelab.models.transshipment.network import Network, solve_seconds
from sparelab.models.transshipment.problem import EMERGENCY, Problem, Sites, Stock

Method = Callable[..., Optimum]  # of a network, with the keywords `values` and `to_beat`

MAX_SEARCH = 5.0  # rough seconds, reckoned from the sizes of the stocks that are tried
_REJECTION = 0.2  # the share of a solve that it takes to rule a stock out
_MOST_RIVALS = 100_000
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

    def descend(self) -> Stock:
        """Go on until no part more, fewer or moved is cheaper."""
        free = free_locations(self._problem)
        while any(map(self._improves, neighbours(self.stock, free))):
            pass
        return self.stock

    def run(self) -> bool:
        """Search, and say whether the result is proved."""
        if None not in self._problem.stock:
            return self._all_proved
        self.descend()
        rivals = _rivals(self._problem, self._sites, self.cost)
        if rivals is None:
            return False
        single = self._sites.single
        if _REJECTION * sum(solve_seconds(stock, single) for _, stock in rivals) > 2 * MAX_SEARCH:
            return False
        for bound, stock in rivals:
            if bound < self.cost:
                self._improves(stock)
                if stock not in self._tried:
                    return False
        return self._all_proved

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
        share = 1 if found.cost < to_beat else _REJECTION
        self._work += share * solve_seconds(stock, self._sites.single)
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


def _rivals(problem: Problem, sites: Sites, cost: float) -> list[tuple[float, Stock]] | None:
    """Each bound below `cost` with its stock, the lowest first; None if too many."""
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
    if len(bounds) > _MOST_RIVALS:
        return None
    return sorted(zip(bounds.tolist(), map(tuple, stocks.tolist()), strict=True))


def _own_terms(problem: Problem, sites: Sites, cost: float) -> list[Floats] | None:
    """For each location, its term by its stock, up to the most that could cost less than `cost`."""
    terms = []
    prices = zip(sites.holding_costs, sites.next_cheapest, strict=True)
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
    extra = sites.costs[:, EMERGENCY] - sites.next_cheapest
    order = np.argsort(-extra)
    steps = -np.diff(extra[order], append=0.0)
    # All the single servers together are no faster than one with the sum of their rates.
    speed = (sites.repair_rates.sum() if sites.single else sites.repair_rates.max()) or 1.0
    term = np.zeros(most + 1)
    for step, demand in zip(steps, np.cumsum(sites.demand_rates[order]), strict=True):
        term += step * demand * np.exp(log_losses(most, demand / speed, sites.single))
    return term
