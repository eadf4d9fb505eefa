"""The planned jobs, and the unplanned demand of the lead time plus one period."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sparelab.core.demand import Demand
from sparelab.core.distributions import Floats, negative_binomial_cutoff, negative_binomial_pmf
from sparelab.models.maintenance.problem import Problem

_TAIL = 1e-14
_SMALLEST_TAIL = 1e-300

# For a part left over, and for a unit of demand past S, past S + B and past S + P (if P may wait).
Prices = tuple[float, float, float, float]


@dataclass(frozen=True, eq=False)
class Planned:
    """`jobs[period, draw]` planned jobs come with `chances[draw]`. A single row holds always."""

    jobs: NDArray[np.int64]
    chances: Floats

    @property
    def is_random(self) -> bool:
        return len(self.chances) > 1


@lru_cache(maxsize=2)
def planned_of(problem: Problem) -> Planned:
    """The problem's planned jobs. A schedule has one draw."""
    if problem.planned_distribution is None:
        return Planned(np.array(problem.schedule, dtype=np.int64).reshape(-1, 1), np.ones(1))
    chances = np.array(problem.planned_distribution)
    jobs = np.flatnonzero(chances)
    return Planned(jobs.reshape(1, -1), chances[jobs] / chances.sum())


@lru_cache(maxsize=2)
def demand_of(problem: Problem, *, deep: bool = False) -> Demand:
    """The problem's demand. `deep` keeps the upper tail until it is small beside P(U = 0) too."""
    if problem.unplanned_distribution is not None:
        return _normalised(_convolved(_given(problem), problem.lead_time + 1))
    mean, variance = moments(problem)
    if deep:
        tail = _negligible(problem) * float(negative_binomial_pmf(0, mean, variance))
        largest = negative_binomial_cutoff(mean, variance, max(tail, _SMALLEST_TAIL))
    else:
        largest = largest_demand(problem)
    return _normalised(negative_binomial_pmf(np.arange(largest + 1), mean, variance))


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


def unit_costs(problem: Problem) -> tuple[float, float, float]:
    """Ch, Cp and the premium Cu − Cp. Cp exceeds Cu only where no planned job can incur it."""
    planned = min(problem.planned_delay_cost, problem.unplanned_delay_cost)
    return problem.holding_cost, planned, problem.unplanned_delay_cost - planned


def _negligible(problem: Problem) -> float:
    """A tail that changes no cost: smaller for rare demand, and where delay is dear."""
    holding, delay = problem.holding_cost, problem.unplanned_delay_cost
    cheapness = holding / delay if 0 < holding < delay else 1
    return max(_TAIL * min(problem.unplanned_rate, 1) * cheapness, _SMALLEST_TAIL)


def _normalised(weights: Floats) -> Demand:
    return Demand.of(weights / weights.sum())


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
