"""Poisson, binomial and negative binomial probabilities, without the import time of scipy.stats.

`*_pmf(k, ...)` is P(X = k), for any whole numbers `k`, negative ones included.
`*_cutoff(...)` is the smallest k with P(X > k) <= `tail`. A mean of zero is valid.
Probabilities go through logarithms, so a large mean does not underflow; their relative error
grows like 1e-15 times the mean.

>>> poisson_pmf([0, 1, 2], 0.0).tolist()
[1.0, 0.0, 0.0]
>>> poisson_cutoff(5.0, tail=1 / 51)
10
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

Floats = NDArray[np.float64]

NEGLIGIBLE = 1e-16
_STIRLING_SHAPE = 1e3  # from here on, Stirling's series beats a difference of log-gammas


def poisson_pmf(k: ArrayLike, mean: ArrayLike) -> Floats:
    """P(X = k). The arguments broadcast."""
    k, mean = _floats(k), _floats(mean)
    count = np.maximum(k, 0)
    return (k >= 0) * np.exp(special.xlogy(count, mean) - mean - special.gammaln(count + 1))


def poisson_cutoff(mean: float, tail: float = NEGLIGIBLE) -> int:
    """The smallest k with P(X > k) <= `tail`. It allocates nothing, whatever the mean."""
    return _cutoff(lambda k: float(special.pdtrc(k, mean)), mean, tail)


def binomial_pmf(k: ArrayLike, trials: ArrayLike, probability: ArrayLike) -> Floats:
    """P(X = k). The arguments broadcast."""
    k, trials, probability = _floats(k), _floats(trials), _floats(probability)
    hits = np.clip(k, 0, trials)
    misses = trials - hits
    ways = special.gammaln(trials + 1) - special.gammaln(hits + 1) - special.gammaln(misses + 1)
    chance = special.xlogy(hits, probability) + special.xlog1py(misses, -probability)
    return (k == hits) * np.exp(ways + chance)


def negative_binomial_pmf(k: ArrayLike, mean: float, variance: float) -> Floats:
    """P(X = k). A variance equal to the mean gives the Poisson distribution."""
    shape = negative_binomial_shape(mean, variance)
    if math.isinf(shape):
        return poisson_pmf(k, mean)
    k = _floats(k)
    count = np.maximum(k, 0)
    log_empty = -shape * math.log1p((variance - mean) / mean)
    log_power = special.xlogy(count, mean * (mean / variance)) - special.gammaln(count + 1)
    return (k >= 0) * np.exp(log_empty + log_power + _log_rising_over_power(shape, count))


def negative_binomial_cutoff(mean: float, variance: float, tail: float = NEGLIGIBLE) -> int:
    """The smallest k with P(X > k) <= `tail`. It allocates nothing, whatever the mean."""
    shape = negative_binomial_shape(mean, variance)
    if math.isinf(shape):
        return poisson_cutoff(mean, tail)
    odds = (variance - mean) / variance
    if odds == 1:
        raise ValueError(f"the variance {variance} is too large for the mean {mean}")
    return _cutoff(lambda k: float(special.betainc(k + 1.0, shape, odds)), mean, tail)


def negative_binomial_shape(mean: float, variance: float) -> float:
    """The shape r = mean² / (variance − mean); infinite in the Poisson limit."""
    if variance == mean:
        return math.inf
    if not 0 < mean < variance:
        raise ValueError(
            f"no negative binomial distribution has mean {mean} and variance {variance}"
        )
    return max(mean * (mean / (variance - mean)), 1e-300)


def _floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def _log_rising_over_power(r: float, k: Floats) -> Floats:
    """log(r (r + 1) ... (r + k − 1) / r^k), which tends to zero as r grows."""
    if r < _STIRLING_SHAPE:
        return special.gammaln(r + k) - special.gammaln(r) - k * math.log(r)
    series = (1 / (r + k) - 1 / r) / 12 - ((r + k) ** -3.0 - r**-3.0) / 360
    return (r + k - 0.5) * np.log1p(k / r) - k + series


def _cutoff(beyond: Callable[[float], float], start: float, tail: float) -> int:
    """The first whole number at which the decreasing `beyond` is at most `tail`."""
    if not tail >= 0:
        raise ValueError(f"tail must be a probability, not {tail}")
    low, high = -1, int(start) + 16
    while beyond(float(high)) > tail:
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if beyond(float(middle)) > tail else (low, middle)
    return high
