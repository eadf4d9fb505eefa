"""One period: its demand, its expected costs and its newsvendor levels."""

from functools import lru_cache

import numpy as np

from sparelab.core.demand import Demand
from sparelab.core.distributions import Floats, binomial_pmf
from sparelab.core.errors import refuse_above
from sparelab.models.contract.problem import Problem

MAX_SYSTEMS = 100_000

# Values this close, relatively, differ by rounding only, and the lower stock level is taken.
TIE = 1e-12


def demand(problem: Problem) -> Demand:
    """The problem's binomial demand, with no tail cut off: its last chance is zero."""
    refuse_above(problem.systems, MAX_SYSTEMS, of="systems", reduce="systems")
    return _binomial(problem.systems, problem.failure_probability)


@lru_cache(maxsize=8)
def _binomial(systems: int, probability: float) -> Demand:
    pmf = binomial_pmf(np.arange(systems + 2), systems, probability)
    return Demand.of(pmf[: np.flatnonzero(pmf)[-1] + 2] / pmf.sum())


def period_costs(problem: Problem, low: int, high: int) -> Floats:
    """The paper's C(K, S), indexed by [S − low, K], for S from `low` to `high`."""
    failures = demand(problem)
    stock = np.arange(low, high + 1)[:, None]
    allowed = np.arange(problem.allowed_long_downs + 1)
    return (
        problem.holding_cost * failures.expected_left_over(stock)
        + problem.emergency_cost * failures.expected_short(stock)
        + problem.penalty_cost * failures.expected_short(stock + allowed)
    )


def newsvendor_level(problem: Problem, shortage_cost: float) -> int:
    """The lowest S that minimises c_h E (S − X)⁺ + `shortage_cost` E (X − S)⁺."""
    failures = demand(problem)
    enough = problem.holding_cost * failures.at_most >= shortage_cost * failures.beyond * (1 - TIE)
    return int(enough.argmax())


def level_bounds(problem: Problem) -> tuple[int, int]:
    """The range that holds every optimal level.

    S*_t(K) does not rise with K (Theorem 1), and at both ends of K the problem is a newsvendor's:
    with an allowance that cannot run out a shortage costs c_e, and with none it costs c_e + c_p.
    """
    return (
        newsvendor_level(problem, problem.emergency_cost),
        newsvendor_level(problem, problem.emergency_cost + problem.penalty_cost),
    )
