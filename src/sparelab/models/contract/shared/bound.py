"""A lower bound on the optimum, and the price of a long down that comes with it.

Let unwanted stock be handed back, and replace a period's long downs by a sum of coin flips with
the same mean, which varies less. The state is then the allowance alone, and the action is that
mean. The model's page proves that neither step raises the cost.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.core.distributions import Floats, binomial_pmf
from sparelab.models.contract.period import slices
from sparelab.models.contract.policy import Levels
from sparelab.models.contract.problem import Problem
from sparelab.models.contract.shared.ladder import Ladder, ladder_of
from sparelab.models.contract.shared.policy import SharedPolicy

_SMALLEST_COIN = 1 / 32  # a smaller one tightens the bound little, and needs more flips
_USUAL_OPERATIONS = 1e9  # above this, the coin is made larger
_OPERATIONS_PER_STATE = 100
_SETTLED = 1 - 1e-9
_ROUNDING = 1e-10  # taken off, as the bound can meet the optimum
_MOST_ROWS = 1000  # of levels, in a policy


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The relaxed problem, solved."""

    cost: float
    worth: float  # of the allowance's last long down, at the start
    climbed: Levels  # rungs, by [period, long downs still allowed]


def lower_bound(problem: Problem) -> float:
    """A cost that no policy can beat."""
    ladder, penalty = ladder_of(problem), problem.penalty_cost
    # The cost at one fixed price is concave in it, and straight between the rungs' prices.
    prices = np.concatenate([[0], ladder.price.clip(max=penalty), [penalty]])
    climbed, unwanted = (
        ladder.price.searchsorted(prices),
        _opening_stock_costs(problem, ladder, prices),
    )
    overrun = problem.periods * ladder.long_downs[climbed] - problem.allowed_long_downs
    at_fixed_price = problem.periods * ladder.cost[climbed] + unwanted + prices * overrun
    best = max(relaxation(problem).cost + unwanted[-1], at_fixed_price.max())
    return float(best) * (1 - _ROUNDING)


def priced_policy(problem: Problem) -> SharedPolicy:
    """The levels that the relaxation's price calls for, in each period and at each allowance."""
    climbed = relaxation(problem).climbed
    used = np.flatnonzero(np.bincount(climbed.ravel()))
    rows = used[::-1][:: math.ceil(len(used) / _MOST_ROWS)][::-1]
    return SharedPolicy(ladder_of(problem).levels(rows), rows.searchsorted(climbed))


@lru_cache(maxsize=1)
def relaxation(problem: Problem) -> Relaxation:
    """Solve the relaxed problem by backward induction."""
    ladder, coin = ladder_of(problem), _coin(problem)
    means = coin * np.arange(_most_flips(problem, coin) + 2)
    # The lowest price at which the levels average no more long downs than each of these.
    price_by_rung = np.concatenate([[0], ladder.price, [np.inf]]).clip(max=problem.penalty_cost)
    asked = price_by_rung[(-ladder.long_downs).searchsorted(-means)]
    values = np.zeros(problem.allowed_long_downs + 1)
    climbed = np.empty((problem.periods, len(values)), dtype=np.int64)
    rungs, terms = (ladder.price, ladder.cost, ladder.long_downs), (problem.penalty_cost, coin)
    for periods in slices(problem.periods, len(values) * (len(means) + _OPERATIONS_PER_STATE)):
        _backward(rungs, asked, terms, values, climbed[periods])
    return Relaxation(float(values[-1]), float(np.ptp(values[-2:])), climbed[::-1])


def operations(problem: Problem) -> float:
    """The multiply-adds of `lower_bound`."""
    opening = sum(part.on_hand for part in problem.covered)
    return _operations(problem, _coin(problem)) + _OPERATIONS_PER_STATE * problem.periods * opening


def _operations(problem: Problem, coin: float) -> float:
    periods, allowances = problem.periods, problem.allowed_long_downs + 1
    most = _most_flips(problem, coin)
    unavoidable = ladder_of(problem).long_downs[-1] / coin
    chosen = allowances / coin * (1 + math.log(periods)) / periods
    return periods * allowances * (_OPERATIONS_PER_STATE + 4 * min(unavoidable + chosen, most))


def _most_flips(problem: Problem, coin: float) -> int:
    """Enough for the most long downs that can be optimal, or to use up any allowance."""
    allowed = problem.allowed_long_downs
    return math.ceil(min(ladder_of(problem).long_downs[0], allowed + 7 * allowed**0.5 + 25) / coin)


def _coin(problem: Problem) -> float:
    """A chance of heads no lower than any part's long downs per system without a spare."""
    ladder, coin = ladder_of(problem), _SMALLEST_COIN
    for failures, low in zip(ladder.failures, ladder.low, strict=True):
        short = failures.short[low : problem.systems]
        coin = (short / (problem.systems - low - np.arange(len(short)))).max(initial=coin)
    while coin < 1 and _operations(problem, coin) > _USUAL_OPERATIONS:
        coin *= 2
    return min(float(coin), 1.0)


@kernel
def _backward(
    rungs: tuple[Floats, Floats, Floats],
    asked: Floats,
    terms: tuple[float, float],
    values: Floats,
    climbed: Levels,
) -> None:
    """Take `values` back by a period for each row of `climbed`.

    With `flips` coins, `future` is the expected later cost, penalty included, and `worth` what one
    more long down would add to it. Coins are added while stock would cost more than that.
    """
    penalty, coin = terms
    allowances = len(values)
    future, worth = np.empty(allowances), np.empty(allowances)
    for period in range(len(climbed)):
        _convex_minorant(values, penalty, future, worth)
        settled = 0  # a smaller allowance has a higher worth, and so settles first
        for flips in range(len(asked) - 1):
            enough = asked[flips + 1] * _SETTLED if flips < len(asked) - 2 else -np.inf
            while settled < allowances and worth[settled] >= enough:
                cost, rung = _climb(rungs, worth[settled], asked[flips], flips * coin)
                values[settled], climbed[period, settled] = future[settled] + cost, rung
                settled += 1
            if settled == allowances:
                break
            for k in range(allowances - 1, 0, -1):
                future[k] += coin * worth[k]
                worth[k] += coin * (worth[k - 1] - worth[k])


@kernel(no_cpython_wrapper=True)
def _convex_minorant(values: Floats, penalty: float, future: Floats, worth: Floats) -> None:
    """Fill `future` with a convex function no higher than `values`, and `worth` with its falls."""
    fall = 0.0
    for k in range(len(values) - 1, 0, -1):
        fall = worth[k] = min(max(fall, values[k - 1] - values[k]), penalty)
    worth[0], future[0] = penalty, values[0]
    lowered = 0.0  # summed apart from the values, so that a large one at K = 0 costs no digits
    for k in range(1, len(values)):
        lowered += max(worth[k] - (values[k - 1] - values[k]), 0.0)
        future[k] = values[k] - lowered


@kernel(no_cpython_wrapper=True)
def _climb(
    rungs: tuple[Floats, Floats, Floats], worth: float, asked: float, mean: float
) -> tuple[float, int]:
    """The least that a period adds to the future at `mean` long downs, and the nearest rung."""
    prices, cost, long_downs = rungs
    price = min(worth, asked)
    rung = int(np.searchsorted(prices, price))
    added = cost[rung] + price * (long_downs[rung] - mean)
    if worth >= asked:  # the optimum is at `mean`, between rungs of this price
        while rung < len(prices) and long_downs[rung] + long_downs[rung + 1] > 2 * mean:
            rung += 1
    return added, rung


def _opening_stock_costs(problem: Problem, ladder: Ladder, prices: Floats) -> Floats:
    """At each price of a long down, the cost of the units on hand that do not pay at that price."""
    units = [np.zeros((3, 0))]
    for part, failures, low in zip(problem.covered, ladder.failures, ladder.low, strict=True):
        if part.on_hand > low:
            below = np.arange(low, part.on_hand)
            idle, needed = (t.take(below, mode="clip") for t in (failures.at_most, failures.beyond))
            stay = _periods_until(problem, part.failure_probability, len(below))[::-1]
            extra_cost = part.holding_cost * idle - part.emergency_cost * needed
            units.append(np.array([stay, extra_cost, needed]))
    stay, extra_cost, needed = np.hstack(units)
    with np.errstate(over="ignore"):
        pays_from = np.divide(extra_cost, needed, np.full_like(needed, np.inf), where=needed > 0)
    dearest = (-pays_from).argsort()
    unwanted = (-pays_from[dearest]).searchsorted(-prices)
    cost, avoided = (np.append(0, (stay * x)[dearest]).cumsum() for x in (extra_cost, needed))
    return cost[unwanted] - prices * avoided[unwanted]


def _periods_until(problem: Problem, probability: float, most: int) -> Floats:
    """The expected periods that start with fewer than 1, 2, ..., `most` failures so far."""
    exactly = np.zeros(most)
    for periods in slices(problem.periods, _OPERATIONS_PER_STATE * most):
        trials = problem.systems * np.arange(problem.periods)[periods, None]
        exactly += binomial_pmf(np.arange(most), trials, probability).sum(axis=0)
    return exactly.cumsum()
