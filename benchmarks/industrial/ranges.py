"""Draws from the ranges that industry has."""

import math

import numpy as np


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def daily_failure_rate(rng: np.random.Generator) -> float:
    """Of one machine, from 1e-6 to 1e-3 an hour."""
    return 24 * log_uniform(rng, 1e-6, 1e-3)


def machines(rng: np.random.Generator) -> int:
    return round(log_uniform(rng, 1, 2000))


def days(rng: np.random.Generator) -> int:
    """From 5 to 15 years."""
    return int(rng.integers(5 * 365, 15 * 365, endpoint=True))
