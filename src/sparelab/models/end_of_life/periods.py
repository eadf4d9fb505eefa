"""Each period's demand distribution and expected costs, in closed form.

With rate λ, the discounted time for which a period has seen exactly i demands is

    I_i(a) = ∫_0^1 exp(−a·u)·P(N_u = i) du = (λ / (λ + a))^i · P(i + 1, λ + a) / (λ + a),

where P is the regularised incomplete gamma function. A period that starts with y units holds
y − i of them while i < y, and loses demands at rate λ while i ≥ y. So

    C(k, y) = c1·Σ_{i<y} (y − i)·I_i(δ) + λ·Σ_{i≥y} [c2·I_i(δ) + c3·exp(−γk)·I_i(δ + γ)].
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.special import exprel, gammainc

from sparelab.core.distributions import Floats, poisson_pmf
from sparelab.models.end_of_life.kernels import add_period_cost, expect
from sparelab.models.end_of_life.problem import Problem
from sparelab.models.end_of_life.workload import demand_range


@dataclass(frozen=True)
class Demand:
    """`probabilities[i]` is the chance of `fewest + i` demands."""

    fewest: int
    probabilities: Floats

    @classmethod
    def poisson(cls, mean: float) -> "Demand":
        fewest, most = map(int, demand_range(mean))
        probabilities = poisson_pmf(np.arange(fewest, most + 1), mean)
        probabilities /= probabilities.sum()
        probabilities.flags.writeable = False
        return cls(fewest, probabilities)

    def expect(self, values: Floats) -> Floats:
        """E values[(y − N)⁺], for every stock y."""
        return expect(values, self.fewest, self.probabilities)

    def deplete(self, stock: Floats) -> Floats:
        """The distribution of (Y − N)⁺, from that of Y."""
        padded = np.concatenate([stock, np.zeros(self.fewest + len(self.probabilities) - 1)])
        left = np.correlate(padded[self.fewest :], self.probabilities)
        enough = np.concatenate([np.ones(self.fewest), np.cumsum(self.probabilities[::-1])[::-1]])
        left[0] = enough[: len(stock)] @ stock[: len(enough)]
        return left


@dataclass(frozen=True)
class Period:
    demand: Demand
    head: Floats  # C(k, y) as far as a shortage is possible
    slope: float  # from there on, each unit more is held for the whole period
    discount: float  # exp(−δ)

    def cost(self, top: int) -> Floats:
        """C(k, y) for y = 0, ..., `top`."""
        return add_period_cost(np.zeros(top + 1), self.discount, self.head, self.slope)

    def going_on(self, values: Floats) -> Floats:
        """G(k, y), from V(k + 1, x)."""
        return add_period_cost(self.demand.expect(values), self.discount, self.head, self.slope)

    def one_unit_less(self) -> "Period":
        """The same period, but charging C(k, y − 1) for y ≥ 1."""
        head = np.append(self.head[0], self.head)
        head.flags.writeable = False
        return replace(self, head=head)


def periods_of(problem: Problem, *, as_published: bool = False) -> tuple[Period, ...]:
    """The periods of `problem`.

    The paper's never-stop results come out if a period that starts with y units is charged
    C(k, y − 1). `as_published` does so for those models, and changes no other.
    """
    periods = _periods(
        problem.demand_rates,
        problem.holding_cost,
        problem.shortage_penalty,
        problem.outside_cost,
        problem.outside_cost_decline,
        problem.discount_rate,
    )
    if as_published and problem.flexibility.startswith("T"):
        return tuple(period.one_unit_less() for period in periods)
    return periods


def outside_costs(problem: Problem) -> Floats:
    """For k = 0, ..., T: the cost, at time k, of leaving all later demand to the outside source."""
    decline, discount = problem.outside_cost_decline, problem.discount_rate
    per_demand = problem.outside_cost * float(exprel(-decline - discount))
    costs = [0.0]
    for k, rate in reversed(list(enumerate(problem.demand_rates))):
        costs.append(rate * per_demand * math.exp(-decline * k) + math.exp(-discount) * costs[-1])
    return np.array(costs[::-1])


@lru_cache(maxsize=2)
def _periods(
    demand_rates: tuple[float, ...],
    holding: float,
    penalty: float,
    outside: float,
    decline: float,
    discount: float,
) -> tuple[Period, ...]:
    rates = np.array(demand_rates)
    fewest, most = demand_range(rates)
    slope = holding * float(exprel(-discount))
    # Periods of like size share one array, so a single busy period does not widen the rest.
    size_class = np.ceil(np.log2(most))
    periods = {}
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
        costs.flags.writeable = chances.flags.writeable = False
        for k, cost, chance in zip(members.tolist(), costs, chances, strict=True):
            demand = Demand(int(fewest[k]), chance[fewest[k] : most[k] + 1])
            periods[k] = Period(demand, cost, slope, math.exp(-discount))
    return tuple(periods[k] for k in range(len(rates)))


def _discounted_time(counts: np.ndarray, rate: Floats, discount: float) -> Floats:
    """I_i(discount). The floor gives the limit at a zero rate and discount."""
    both = np.maximum(rate + discount, 1e-30)
    return (rate / both) ** counts * gammainc(counts + 1, both) / both
