"""The unplanned demand that one order must cover: that of the lead time plus one period."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sparelab.core.distributions import Floats, negative_binomial_cutoff, negative_binomial_pmf
from sparelab.models.maintenance.problem import Problem

_TAIL = 1e-14
_SMALLEST_TAIL = 1e-300


@dataclass(frozen=True, eq=False)
class Demand:
    """Read-only tables over k = 0, ..., `largest`, each summed from its small end."""

    chance: Floats  # P(U = k)
    at_most: Floats  # P(U <= k)
    beyond: Floats  # P(U > k)
    left_over: Floats  # E(k − U)⁺
    short: Floats  # E(U − k)⁺

    @classmethod
    def from_weights(cls, weights: Floats) -> "Demand":
        tables = np.zeros((5, len(weights)))
        chance, at_most, beyond, left_over, short = tables
        np.divide(weights, weights.sum(), out=chance)
        chance.cumsum(out=at_most)
        beyond[:-1] = chance[:0:-1].cumsum()[::-1]
        at_most[:-1].cumsum(out=left_over[1:])
        beyond[::-1].cumsum(out=short[::-1])
        tables.flags.writeable = False
        return cls(*tables)

    @property
    def largest(self) -> int:
        return len(self.chance) - 1


@lru_cache(maxsize=2)
def demand_of(problem: Problem, *, deep: bool = False) -> Demand:
    """The problem's demand. `deep` keeps the upper tail until it is small beside P(U = 0) too."""
    if problem.unplanned_distribution is not None:
        return Demand.from_weights(_convolved(_given(problem), problem.lead_time + 1))
    mean, variance = moments(problem)
    if deep:
        tail = _negligible(problem) * float(negative_binomial_pmf(0, mean, variance))
        largest = negative_binomial_cutoff(mean, variance, max(tail, _SMALLEST_TAIL))
    else:
        largest = largest_demand(problem)
    return Demand.from_weights(negative_binomial_pmf(np.arange(largest + 1), mean, variance))


@lru_cache(maxsize=2)
def largest_demand(problem: Problem) -> int:
    """`demand_of(problem).largest`, without building the tables."""
    if problem.unplanned_distribution is not None:
        return (len(_given(problem)) - 1) * (problem.lead_time + 1)
    return negative_binomial_cutoff(*moments(problem), _negligible(problem))


def moments(problem: Problem) -> tuple[float, float]:
    """The mean and variance of Poisson or negative binomial demand."""
    periods, rate = problem.lead_time + 1, problem.unplanned_rate
    return periods * rate, periods * max(rate, problem.unplanned_variance or 0)


def fresh_buffers(problem: Problem) -> NDArray[np.int64]:
    """The buffer with no job delayed yet, for each entry of the schedule."""
    return np.array(problem.schedule, dtype=np.int64) * (problem.delays != "none")


def unit_costs(problem: Problem) -> tuple[float, float, float]:
    """Ch, Cp and the premium Cu − Cp. Cp exceeds Cu only where no planned job can incur it."""
    planned = min(problem.planned_delay_cost, problem.unplanned_delay_cost)
    return problem.holding_cost, planned, problem.unplanned_delay_cost - planned


def _negligible(problem: Problem) -> float:
    """A tail that changes no cost: smaller for rare demand, and where delay is dear."""
    holding, delay = problem.holding_cost, problem.unplanned_delay_cost
    cheapness = holding / delay if 0 < holding < delay else 1
    return max(_TAIL * min(problem.unplanned_rate, 1) * cheapness, _SMALLEST_TAIL)


def _given(problem: Problem) -> Floats:
    chances = np.array(problem.unplanned_distribution)
    return chances[: chances.nonzero()[0][-1] + 1] / chances.sum()


def _convolved(chances: Floats, times: int) -> Floats:
    """By squaring, and directly: a Fourier transform would drown the tail in rounding."""
    if times == 1:
        return chances
    half = _convolved(chances, times // 2)
    double = np.convolve(half, half)
    return np.convolve(double, chances) if times % 2 else double
