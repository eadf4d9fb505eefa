"""Each period's demand distribution and expected costs. For known rates they have a closed form.

With rate λ, the discounted time for which a period has seen exactly i demands is

    I_i(a) = ∫_0^1 exp(−a·u)·P(N_u = i) du = (λ / (λ + a))^i · P(i + 1, λ + a) / (λ + a),

where P is the regularised incomplete gamma function. A period that starts with y units holds
y − i of them while i < y, and loses demands at rate λ while i ≥ y. So

    C(k, y) = c1·Σ_{i<y} (y − i)·I_i(δ) + λ·Σ_{i≥y} [c2·I_i(δ) + c3·exp(−γk)·I_i(δ + γ)].
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import exprel, gammainc

from sparelab.core.distributions import Floats, poisson_pmf
from sparelab.models.end_of_life.learning import learnt_periods
from sparelab.models.end_of_life.problem import Problem
from sparelab.models.end_of_life.ranges import demand_range

_UNLIKELY = 1e-22  # counts this rare add up to less than the tail that `demand_range` leaves out


class Period(NamedTuple):
    """A row for each count of demands seen before the period; one row, if the rates are known."""

    chances: Floats  # [seen, m]: the chance of m demands in the period
    head: Floats  # [seen, y]: C(k, y), as far as a shortage is possible
    slope: float  # from there on, each unit more is held for the whole period

    def one_unit_less(self) -> "Period":
        """The same period, but charging C(k, y − 1) for y ≥ 1."""
        return self._replace(head=np.hstack([self.head[:, :1], self.head]))


Periods = Callable[[int], Period]


def periods_of(problem: Problem, *, as_published: bool = False) -> Periods:
    """A function from k to period k. Under uncertainty, all at once would take too much memory.

    The paper's never-stop results come out if a period that starts with y units is charged
    C(k, y − 1). `as_published` does so for those models, and changes no other.
    """
    if as_published and problem.flexibility.startswith("T"):
        as_stated = periods_of(problem)
        return lambda k: as_stated(k).one_unit_less()
    if problem.demand_uncertainty:
        tables, slope = learnt_periods(problem), _slope(problem.holding_cost, problem.discount_rate)
        return lambda k: Period(*tables(k), slope)
    known = _known_periods(
        problem.demand_rates,
        problem.holding_cost,
        problem.shortage_penalty,
        problem.outside_cost,
        problem.outside_cost_decline,
        problem.discount_rate,
    )
    return known.__getitem__


def outside_costs(problem: Problem) -> list[float]:
    """For k = 0, ..., T: the cost, at time k, of leaving the later rates to the outside source."""
    decline, discount = problem.outside_cost_decline, problem.discount_rate
    per_demand = problem.outside_cost * float(exprel(-decline - discount))
    costs = [0.0]
    for k, rate in reversed(list(enumerate(problem.demand_rates))):
        costs.append(rate * per_demand * math.exp(-decline * k) + math.exp(-discount) * costs[-1])
    return costs[::-1]


@lru_cache(maxsize=2)
def _known_periods(
    demand_rates: tuple[float, ...],
    holding: float,
    penalty: float,
    outside: float,
    decline: float,
    discount: float,
) -> dict[int, Period]:
    rates = np.array(demand_rates)
    _, most = demand_range(rates)
    # Periods of like size share one array, so a single busy period does not widen the rest.
    size_class = np.ceil(np.log2(most))
    periods, slope = {}, _slope(holding, discount)
    for size in np.unique(size_class):
        (members,) = np.nonzero(size_class == size)
        rate, counts = rates[members, None], np.arange(most[members].max() + 1)
        time = _discounted_time(counts, rate, discount)
        price = outside * np.exp(-decline * members[:, None])
        short = penalty * time + price * _discounted_time(counts, rate, discount + decline)
        costs = rate * np.cumsum(short[:, ::-1], axis=1)[:, ::-1]
        costs[:, 1:] += holding * time.cumsum(axis=1).cumsum(axis=1)[:, :-1]
        chances = poisson_pmf(counts, rate)
        chances /= chances.sum(axis=1, keepdims=True)
        chances[chances < _UNLIKELY] = 0
        for k, cost, chance in zip(members.tolist(), costs, chances, strict=True):
            periods[k] = Period(chance[None, : most[k] + 1], cost[None], slope)
    return periods


def _slope(holding: float, discount: float) -> float:
    return holding * float(exprel(-discount))


def _discounted_time(counts: np.ndarray, rate: Floats, discount: float) -> Floats:
    """I_i(discount). The floor gives the limit at a zero rate and discount."""
    both = np.maximum(rate + discount, 1e-30)
    return (rate / both) ** counts * gammainc(counts + 1, both) / both
