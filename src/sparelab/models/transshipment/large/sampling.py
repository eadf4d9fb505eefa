"""Weighted samples of a rule's states, in which rare and costly ones are common.

A state x has a multiplicity m(x) ≥ 1 that grows with the shortages to be expected from it. Beside
the main path run retrials, each with a threshold, which end when m falls to it. Every possible move
from m to m′ > m starts on average m′/m − 1 of them times its chance, with thresholds spread evenly
in between. A state is then visited m(x) times too often, which its weight undoes. This is
Villén-Altamirano's RESTART, but that a rare move need not happen for its retrials to start.
"""

from typing import NamedTuple

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.models.transshipment.lattice import Floats
from sparelab.models.transshipment.problem import EMERGENCY, Sites
from sparelab.models.transshipment.rule import Integers, Rule, by_group, price_parts, source_for

_WORK_PER_CALL = 1e8  # offers compared, after which Python can see a Ctrl-C


class Sample(NamedTuple):
    """Arrays whose last axis is the sampled state."""

    weights: Floats  # they add up to about the time that the main path covers
    cost_rates: Floats
    supplies: Floats  # the rates of demands met by the own shelf, by borrowing, and by emergency
    on_hand: Integers  # [group, state]
    repairs: Floats  # [group, state]: the rate at which parts return
    issues: Floats  # [group, state]: the rate at which they leave

    def mean(self, rates: Floats) -> float:
        """The long-run average of something given for each sampled state."""
        return float(self.weights @ rates / self.weights.sum())

    def variance(self, rates: Floats) -> float:
        """Likewise."""
        return self.mean((rates - self.mean(rates)) ** 2)

    def residuals(self, rule: Rule, prices: Floats) -> Floats:
        """`c + Q h`, where a part that leaves adds its price to h. Its mean is the cost."""
        entries = rule.starts[:-1, None] + self.on_hand
        taken, returned = prices[entries], prices.take(entries + 1, mode="clip")
        return self.cost_rates + (self.issues * taken - self.repairs * returned).sum(axis=0)


class Sampler:
    """One long path. The multiplicity is a sum of `danger`, which is laid out as prices are."""

    def __init__(self, sites: Sites, start: Integers, danger: Floats, seed: int) -> None:
        self._sites, self._on_hand, self._danger = sites, start, danger
        self._rng = np.random.default_rng(seed)
        self._usual_danger = np.inf  # no retrials until it is known

    def sample(self, rule: Rule, steps: int, size: int, least_issues: Floats) -> Sample:
        """About `size` states out of the next `steps`.

        Parts leave each shelf at `least_issues` or more, to reach states that the rule avoids.
        """
        sites, stock = self._sites, np.array(rule.stock)
        calls = int(steps * (len(stock) + 10) ** 2 / _WORK_PER_CALL) + 1
        setting = (stock, sites.demand_rates, sites.repair_rates, sites.single, least_issues)
        recorded_share = min(size / steps, 1.0)
        danger = (self._danger / self._usual_danger, steps // calls, recorded_share)
        runs = [
            _walk(self._rng, self._on_hand, *setting, *rule.arrays[0], *rule.arrays[1], *danger)
            for _ in range(calls)
        ]
        records = np.concatenate(runs).T
        (shares, times, cost_rates), supplies = records[:3], records[3:6]
        shelves, repairs, issues = (by_group(a, rule.parents) for a in np.split(records[6:], 3))
        on_hand = shelves.astype(np.int64)
        dangers = self._danger[rule.starts[:-1, None] + on_hand].sum(axis=0)
        self._usual_danger = float(np.average(dangers, weights=shares)) or np.inf
        return Sample(
            shares * times / recorded_share, cost_rates, supplies, on_hand, repairs, issues
        )


@kernel(error_model="numpy")
def _walk(
    rng: np.random.Generator,
    main: Integers,
    stock: Integers,
    demand_rates: Floats,
    repair_rates: Floats,
    single: bool,
    least_issues: Floats,
    parents: Integers,
    starts: Integers,
    prices: Floats,
    costs: Floats,
    levels: Integers,
    holds_back: bool,
    danger: Floats,
    steps: int,
    recorded_share: float,
) -> Floats:
    """Move `main` on. A record has 1/m, the mean stay, the tally, shelves, repairs, issues."""
    count, groups = len(stock), len(parents)
    records, kept = np.empty((int(4 * steps * recorded_share) + 99, 6 + 3 * count)), 0
    entry, price, rise = np.empty(groups, np.int64), np.empty(groups), np.empty(groups)
    tally, issues, rates = np.empty(4), np.empty(count), np.empty(2 * count)
    rises, nearest = _rises(danger), _nearest(costs)
    waiting, on_hand, threshold = [(0.0, main)][:0], main, 0.0
    for step in range(3 * steps):
        price_parts(on_hand, parents, starts, rises, entry, rise)
        now = 0.0
        for at in entry:
            now += danger[at]
        many = max(now, 1.0)
        if many <= threshold or (len(waiting) and not threshold):
            threshold, on_hand = waiting.pop() if len(waiting) else (0.0, main)
            continue
        if (step >= steps and not threshold) or kept == len(records):
            break
        price_parts(on_hand, parents, starts, prices, entry, price)
        _meet(on_hand, price, costs, nearest, levels, holds_back, demand_rates, tally, issues)
        leaving = 0.0
        for shelf in range(count):
            in_repair = stock[shelf] - on_hand[shelf]
            rates[shelf] = repair_rates[shelf] * (min(in_repair, 1) if single else in_repair)
            rates[count + shelf] = max(issues[shelf], least_issues[shelf] * (on_hand[shelf] > 0))
            leaving += rates[shelf] + rates[count + shelf]
        if not (leaving and kept) or rng.random() < recorded_share:
            record, kept = records[kept], kept + 1
            record[0], record[1] = 1 / many, 1 / leaving if leaving else 1.0
            for k in range(4):
                record[2 + k] = tally[k]
            for shelf in range(count):
                record[6 + shelf], record[6 + count + shelf] = on_hand[shelf], rates[shelf]
                record[6 + 2 * count + shelf] = issues[shelf]
        if not leaving:
            break
        due = rng.standard_exponential() * leaving * many
        for shelf in range(count):
            gain = max(now + rise[shelf] - many, 0.0)
            due -= rates[count + shelf] * gain
            while due < 0 and len(waiting) < steps:
                waiting.append((many + gain * rng.random(), on_hand.copy()))
                waiting[-1][1][shelf] -= 1
                due += rng.standard_exponential() * leaving * many
        _move(on_hand, rates, leaving * rng.random())
    return records[:kept]


@kernel(no_cpython_wrapper=True)
def _meet(
    on_hand: Integers,
    price: Floats,
    costs: Floats,
    nearest: Floats,
    levels: Integers,
    holds_back: bool,
    demand_rates: Floats,
    tally: Floats,
    issues: Floats,
) -> None:
    """Fill in the `issues`, and a `tally` of the rates of cost and of the three kinds of supply."""
    lowest = np.inf
    for shelf in range(len(on_hand)):
        issues[shelf] = 0.0
        lowest = min(lowest, price[shelf] if on_hand[shelf] else np.inf)
    tally[0] = tally[1] = tally[2] = tally[3] = 0.0
    for here in range(len(on_hand)):
        source, rival = here, min(nearest[here] + lowest, costs[here, EMERGENCY])
        if not (on_hand[here] and price[here] <= rival):
            source = source_for(here, on_hand, price, costs, levels, holds_back)
        tally[0] += demand_rates[here] * costs[here, source]
        tally[1 if source == here else 3 if source == EMERGENCY else 2] += demand_rates[here]
        if source != EMERGENCY:
            issues[source] += demand_rates[here]


@kernel(no_cpython_wrapper=True)
def _move(on_hand: Integers, rates: Floats, draw: float) -> None:
    """Make the move in which `draw` falls: a repair for each shelf, then an issue for each."""
    for move in range(len(rates)):
        draw -= rates[move]
        if draw < 0:
            on_hand[move % len(on_hand)] += 1 if move < len(on_hand) else -1
            return


@kernel(no_cpython_wrapper=True)
def _rises(danger: Floats) -> Floats:
    """What one part fewer adds."""
    rises = np.zeros(len(danger))
    for at in range(1, len(danger)):
        rises[at] = danger[at - 1] - danger[at]
    return rises


@kernel(no_cpython_wrapper=True)
def _nearest(costs: Floats) -> Floats:
    """Each location's least cost of borrowing."""
    nearest = np.empty(len(costs))
    for here in range(len(costs)):
        nearest[here] = np.inf
        for lender in range(len(costs)):
            if lender != here:
                nearest[here] = min(nearest[here], costs[here, lender])
    return nearest
