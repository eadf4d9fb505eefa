"""How far demand can reach, which decides how many states there are."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparelab.core.distributions import Floats
from sparelab.core.errors import refuse_above
from sparelab.models.end_of_life.problem import Problem

Counts = NDArray[np.int64]

MAX_STOCK = 2_000_000
REDUCE = "the periods, the demand or on_hand (count in packs), or the orders in flexibility"
REDUCE_UNCERTAIN = "demand_uncertainty, the demand or on_hand (count in packs), or the periods"

_LOG_TAIL = math.log(1e20)
# The states under uncertainty grow with the square of the range, and its tail is long.
_LOG_UNCERTAIN_TAIL = math.log(1e14)


def demand_range(mean: ArrayLike) -> tuple[Counts, Counts]:
    """Counts that a Poisson demand stays between, but for 1e-20 a side (Bernstein's bound)."""
    mean = np.asarray(mean, dtype=float)
    spread = np.sqrt(2 * _LOG_TAIL * mean)
    most = mean + _LOG_TAIL / 3 + np.hypot(spread, _LOG_TAIL / 3)
    return np.maximum(mean - spread, 0).astype(np.int64), np.ceil(most).astype(np.int64)


def gamma_shape(problem: Problem) -> float:
    """The shape a of the unknown factor, whose variance is 1/a."""
    return max(problem.demand_uncertainty, 1e-50) ** -2


def highest_stock(problem: Problem) -> int:
    """No order goes beyond what all demand can use up, so stock never exceeds this.

    Under uncertainty the same holds for the stock plus the demand so far.
    """
    total = math.fsum(problem.demand_rates)
    refuse_above(max(total, problem.on_hand), MAX_STOCK, of="stock levels", reduce=REDUCE)
    return max(int(most_seen(problem)[-1]), problem.on_hand)


def most_seen(problem: Problem) -> Counts:
    """For k = 0, ..., T: the most demands that can come before period k."""
    return _reach(problem.demand_rates, problem.demand_uncertainty and gamma_shape(problem))[0]


def most_in_period(problem: Problem) -> Counts:
    """For each period: the most demands that it can have, whatever came before."""
    return _reach(problem.demand_rates, problem.demand_uncertainty and gamma_shape(problem))[1]


def busiest_period(problem: Problem) -> int:
    """The most demands that any period can have."""
    return int(most_in_period(problem).max())


@lru_cache(maxsize=8)
def _reach(demand_rates: tuple[float, ...], shape: float) -> tuple[Counts, Counts]:
    rates = np.array(demand_rates)
    so_far = np.append(0, rates.cumsum())
    if not shape:
        return demand_range(so_far)[1], demand_range(rates)[1]
    seen = np.maximum.accumulate(_most_uncertain(so_far, shape))
    learnt = shape + seen[:-1]
    return seen, _most_uncertain(rates * learnt / (shape + so_far[:-1]), learnt)


def _most_uncertain(mean: Floats, shape: Floats | float) -> Counts:
    """A count that a negative binomial demand exceeds with chance under 1e-14 (Chernoff's bound).

    The bound's exponent is convex, so Newton's steps stay above its root after the first.
    """
    some, mean = mean > 0, np.maximum(mean, 1e-30)
    count = mean + np.sqrt(_LOG_UNCERTAIN_TAIL * mean * (1 + mean / shape)) + 1
    for _ in range(8):
        slope = np.log1p(shape * (count - mean) / (mean * (shape + count)))
        exponent = count * slope - shape * np.log1p((count - mean) / (shape + mean))
        count -= (exponent - _LOG_UNCERTAIN_TAIL) / slope
    return np.where(some, np.ceil(np.minimum(count, 1e18)), 0).astype(np.int64)
