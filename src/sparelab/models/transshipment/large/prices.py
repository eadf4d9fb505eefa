"""Approximate policy iteration on the prices of a `Rule`, and an estimate of the rule's cost.

Seen through one group's total stock, the sampled chain is a birth-and-death chain. Solving that
chain's equations for the residual corrects the group's prices, and the groups take turns.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sparelab.core.markov import Band, Chain, Elimination
from sparelab.models.transshipment.erlang import as_measures
from sparelab.models.transshipment.large.groups import first_prices, nested_groups
from sparelab.models.transshipment.large.overflow import offered_demand
from sparelab.models.transshipment.large.sampling import Sample, Sampler
from sparelab.models.transshipment.lattice import Floats
from sparelab.models.transshipment.problem import Sites, Stock
from sparelab.models.transshipment.rule import Rule
from sparelab.models.transshipment.settling import settling_time

BATCHES = 20

_ROUNDS = 15
_SWEEPS = 3
_SAMPLED = 10_000  # states in one round
_STEPS = (20_000, 1_000_000)  # the fewest and the most in one round
_SETTLING_TIMES = 12  # that a round should last
_BATCHES_IN_A_ROUND = 4
_EXPLORATION = 0.02  # the share of a shelf's demand that it serves in the samples, come what may
_FEW_VISITS = 3
_CLOSE_ENOUGH = 0.02  # the spread of the residual, beside the cost, at which a fit only adds noise
_LEAST_ERROR = 1e-6  # of the cost: what states too rare even for retrials may add
_DISCOUNT = 3  # over the time that a sample covers, which says nothing of slower changes
_SIMILAR = 1.5  # variances of the residual that differ by less are taken to be the same


class Estimate(NamedTuple):
    """A simulated cost, without the holding, and simulated measures."""

    cost: float
    standard_error: float
    measures: dict[str, float]


class Pricing:
    """The `rule` for one network and stock, with or without hold-back levels.

    An `effort` below 1 shortens every run. `work` counts the steps.
    """

    def __init__(
        self,
        sites: Sites,
        stock: Stock,
        hold_back: tuple[int, ...] | None,
        seed: int,
        effort: float = 1.0,
    ) -> None:
        parents, offered = nested_groups(sites), offered_demand(sites, stock)
        prices, danger = first_prices(sites, stock, parents, offered)
        self.rule, self.work = Rule(stock, sites.costs, parents, prices, hold_back), 0
        owned = np.array(stock)
        in_repair = np.divide(offered, sites.repair_rates, np.zeros(len(stock)), where=owned > 0)
        start = np.maximum(owned - in_repair.round(), 0).astype(np.int64)
        self._sampler, self._effort = Sampler(sites, start, danger, seed), effort
        self._needed = _SETTLING_TIMES * moves_to_settle(sites, stock)
        self._steps = float(np.clip(max(self._needed, 1_000 * len(stock)), *_STEPS))
        self._fit(_EXPLORATION * offered)

    def _fit(self, least_issues: Floats) -> None:
        self._sample(0.5, least_issues)  # to settle, and to learn when to start retrials
        for round_ in range(_ROUNDS):
            old, sample = self.rule.prices, self._sample(1, least_issues)
            residuals = sample.residuals(self.rule, old)
            if sample.variance(residuals) <= (_CLOSE_ENOUGH * sample.mean(residuals)) ** 2:
                break
            new, gain = _refitted(self.rule, sample, residuals)
            # Late steps are mostly noise, which averaging removes.
            self.rule = replace(self.rule, prices=old + (new - old) / max(round_ / 2, 1))
            if round_ >= 2 and 1 < gain < _SIMILAR:  # with no gain at all, the fit has stalled
                break

    def estimate(self) -> Estimate:
        """By the mean residual, which has the cost's expectation and, as a rule, far less noise."""
        rule, totals = self.rule, []
        for _ in range(1 + BATCHES):
            sample = self._sample(1 / _BATCHES_IN_A_ROUND, np.zeros(len(rule.stock)))
            rates = [sample.residuals(rule, rule.prices), sample.cost_rates]
            rates += [*sample.supplies, sample.on_hand[-1]]
            totals.append([sample.weights.sum(), *(np.array(rates) @ sample.weights)])
        times, *batches = np.array(totals[1:]).T  # the first is still off the rule's path
        means = [float(batch.sum() / times.sum()) for batch in batches]
        spreads = [np.std(batches[k] - means[k] * times, ddof=1) / times.mean() for k in range(2)]
        # Costs that were never met have no spread either, so they must be seen to be steadier.
        best = int(0 < spreads[1] < min(spreads[0], means[1] / 10))
        # Batches that are cut short are not independent.
        independent = max(BATCHES * min(self._effort * self._steps / max(self._needed, 1), 1), 1)
        error = max(float(spreads[best] / independent**0.5), _LEAST_ERROR * means[best])
        return Estimate(max(means[best], 0.0), error, as_measures(*means[2:]))

    def _sample(self, rounds: float, least_issues: Floats) -> Sample:
        steps, size = (int(whole * rounds * self._effort) for whole in (self._steps, _SAMPLED))
        self.work += steps
        return self._sampler.sample(self.rule, steps, size, least_issues)


def moves_to_settle(sites: Sites, stock: Stock) -> float:
    """About the steps, retrials included, in which the sampler forgets where it was."""
    demand = sites.demand_rates.sum()
    capacity = sites.repair_rates @ (np.minimum(stock, 1) if sites.single else stock)
    time = settling_time(stock, sites.demand_rates, sites.repair_rates, sites.single)
    return float(4 * min(demand, capacity) * time)


def _refitted(rule: Rule, sample: Sample, residuals: Floats) -> tuple[Floats, float]:
    """Better prices, and by what factor they shrink the variance of the residual."""
    prices, residuals = rule.prices.copy(), residuals.copy()
    first = least = sample.variance(residuals)
    for group in [*reversed(range(len(rule.parents)))] * _SWEEPS:
        own, levels = prices[rule.starts[group] : rule.starts[group + 1]], sample.on_hand[group]
        step = _corrected(own, sample, group, residuals) - own
        change = sample.issues[group] * step[levels]
        change -= sample.repairs[group] * step.take(levels + 1, mode="clip")
        # In a sample that has not settled, the groups' corrections can feed on each other.
        for length in (1, 0.25):
            variance = sample.variance(residuals + length * change)
            if variance <= _SIMILAR * least:
                own += length * step
                residuals += length * change
                least = min(least, variance)
                break
    return prices, first / least if least else 1.0


def _corrected(prices: Floats, sample: Sample, group: int, residuals: Floats) -> Floats:
    """One group's new prices. Levels that were not seen follow those that were."""
    from scipy.optimize import isotonic_regression

    levels = sample.on_hand[group]
    visits = np.bincount(levels, minlength=len(prices))
    seen = np.flatnonzero(visits)
    if len(seen) < 2:
        return prices
    time, repairs, issues, costs = (
        np.bincount(levels, sample.weights * rate)[seen]
        for rate in (1, sample.repairs[group], sample.issues[group], residuals)
    )
    values = _part_values(repairs / time, issues / time, costs / time, _DISCOUNT / time.sum())
    trust = np.minimum(visits[seen[1:]], visits[seen[:-1]])
    step = np.interp(np.arange(1, len(prices)), seen[1:], values * trust / (trust + _FEW_VISITS))
    # A price that rose as the shelves filled could trap them on either side of it.
    falling = isotonic_regression(prices[1:] + step, weights=visits[1:] + 0.01, increasing=False)
    return np.concatenate((prices[:1], np.maximum(falling.x, 0)))


def _part_values(repairs: Floats, issues: Floats, cost_rates: Floats, discount: float) -> Floats:
    """h(x − 1) − h(x) for x = 1, 2, ... in the birth-and-death chain with these rates."""
    # The chain's states count down from the fullest level.
    states = np.arange(len(repairs), dtype=np.int32)[:, None]
    up, down = np.maximum(states - 1, 0), np.minimum(states + 1, states[-1])
    chain = Chain(
        up, repairs[::-1, None] * (up < states), down, issues[::-1, None] * (down > states)
    )
    equations = Elimination(Band.of(up, down), discount)
    equations.factor(chain)
    return np.diff(equations.correction(cost_rates[::-1].copy()))[::-1]
