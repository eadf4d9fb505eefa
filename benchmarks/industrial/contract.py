"""Contracts reviewed every day for 5 to 15 years. One in six covers 2 to 500 parts, mostly few."""

import numpy as np

from benchmarks.industrial.ranges import daily_failure_rate, days, log_uniform, machines
from sparelab.models.contract import Problem


def instances(count: int, seed: int) -> list[Problem]:
    """A larger count keeps the earlier problems."""
    rng = np.random.default_rng(seed)
    return [_instance(rng) for _ in range(count)]


def _instance(rng: np.random.Generator) -> Problem:
    holding = log_uniform(rng, 0.01, 100)
    downtime_per_hour = holding / 24 * log_uniform(rng, 1e3, 1e6)

    def part() -> dict[str, float]:
        return {
            "failure_probability": daily_failure_rate(rng),
            "holding_cost": holding * log_uniform(rng, 0.2, 5),
            "emergency_cost": downtime_per_hour * log_uniform(rng, 5, 3000),
            "on_hand": int(rng.choice([0, 0, 1, 5])),
        }

    count = round(2 * 250 ** (rng.random() ** 3)) if rng.random() < 1 / 6 else 1
    return Problem(
        periods=days(rng),
        systems=machines(rng),
        allowed_long_downs=round(log_uniform(rng, 1, 50)) - 1,
        penalty_cost=downtime_per_hour * log_uniform(rng, 5, 3000),
        **(part() if count == 1 else {"parts": [part() for _ in range(count)]}),
    )
