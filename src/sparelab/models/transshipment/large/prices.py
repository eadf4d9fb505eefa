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

_ROUNDS = 6
_SWEEPS = 3
_SAMPLED = 10_000  # states in one round
_STEPS = (20_000, 2_000_000)  # the fewest and the most in one round
_SETTLING_TIMES = 12  # that a round should last
_BATCHES_IN_A_ROUND = 4
_EXPLORATION = 0.02  # the share of a shelf's demand that it serves in the samples, come what may
_FEW_VISITS = 3


class Estimate(NamedTuple):
    """A simulated cost, without the holding, and simulated measures."""

    cost: float
    standard_error: float
    measures: dict[str, float]


class Pricing:
    """The `rule` for one network and stock, with or without hold-back levels."""

    def __init__(
        self, sites: Sites, stock: Stock, hold_back: tuple[int, ...] | None, seed: int
    ) -> None:
        parents, offered = nested_groups(sites), offered_demand(sites, stock)
        prices, danger = first_prices(sites, stock, parents, offered)
        self.rule = Rule(stock, sites.costs, parents, prices, hold_back)
        owned = np.array(stock)
        in_repair = np.divide(offered, sites.repair_rates, np.zeros(len(stock)), where=owned > 0)
        start = np.maximum(owned - in_repair.round(), 0).astype(np.int64)
        self._sampler = Sampler(sites, start, danger, seed)
        self._needed = _SETTLING_TIMES * moves_to_settle(sites, stock)
        self._steps = int(np.clip(self._needed, *_STEPS))
        for _ in range(_ROUNDS):
            sample = self._sampler.sample(self.rule, self._steps, _SAMPLED, _EXPLORATION * offered)
            self.rule = replace(self.rule, prices=_refitted(self.rule, sample))

    def estimate(self) -> Estimate:
        """The mean residual, which has the same expectation as the cost and far less noise."""
        rule, steps = self.rule, self._steps // _BATCHES_IN_A_ROUND
        totals = []
        for _ in range(1 + BATCHES):
            sample = self._sampler.sample(rule, steps, _SAMPLED // 4, np.zeros(len(rule.stock)))
            rates = (sample.residuals(rule, rule.prices), *sample.supplies, sample.on_hand[-1])
            totals.append([sample.weights.sum(), *(sample.weights @ rate for rate in rates)])
        times, costs, *others = np.array(totals[1:]).T  # the first is still off the rule's path
        cost, *measures = (float(total.sum() / times.sum()) for total in (costs, *others))
        spread = np.std(costs - cost * times, ddof=1) / times.mean()
        # Batches that are cut short are not independent.
        independent = max(BATCHES * min(self._steps / max(self._needed, 1), 1), 1)
        return Estimate(max(cost, 0.0), float(spread / independent**0.5), as_measures(*measures))


def moves_to_settle(sites: Sites, stock: Stock) -> float:
    """About the steps, retrials included, in which the sampler forgets where it was."""
    demand = sites.demand_rates.sum()
    capacity = sites.repair_rates @ (np.minimum(stock, 1) if sites.single else stock)
    time = settling_time(stock, sites.demand_rates, sites.repair_rates, sites.single)
    return float(4 * min(demand, capacity) * time)


def _refitted(rule: Rule, sample: Sample) -> Floats:
    prices, residuals = rule.prices.copy(), sample.residuals(rule, rule.prices)
    for group in [*reversed(range(len(rule.parents)))] * _SWEEPS:
        levels = sample.on_hand[group]
        repairs, issues = sample.repairs[group], sample.issues[group]
        visits = np.bincount(levels)
        seen = np.flatnonzero(visits)
        time, *totals = (
            np.bincount(levels, sample.weights * rate)[seen]
            for rate in (1, repairs, issues, residuals)
        )
        if len(seen) < 2:
            continue
        trust = np.minimum(visits[seen[1:]], visits[seen[:-1]])
        step = np.zeros(len(visits) + 1)
        step[seen[1:]] = _part_values(*(totals / time)) * trust / (trust + _FEW_VISITS)
        prices[rule.starts[group] :][: len(visits)] += step[:-1]
        residuals += issues * step[levels] - repairs * step[levels + 1]
    return prices


def _part_values(repairs: Floats, issues: Floats, cost_rates: Floats) -> Floats:
    """h(x − 1) − h(x) for x = 1, 2, ... in the birth-and-death chain with these rates."""
    # The chain's states count down from the fullest level.
    states = np.arange(len(repairs), dtype=np.int32)[:, None]
    up, down = np.maximum(states - 1, 0), np.minimum(states + 1, states[-1])
    chain = Chain(
        up, repairs[::-1, None] * (up < states), down, issues[::-1, None] * (down > states)
    )
    equations = Elimination(Band.of(up, down), discount=1e-6 * repairs[:-1].min())
    equations.factor(chain)
    return np.diff(equations.correction(cost_rates[::-1].copy()))[::-1]
