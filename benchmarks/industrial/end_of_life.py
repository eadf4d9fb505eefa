"""Parts reviewed every day for 5 to 15 years, under every kind of flexibility."""

import math

import numpy as np

from sparelab.models.end_of_life import Problem
from sparelab.models.end_of_life.forms import Geometric

# A fixed stopping time with later orders takes twenty recursions or more, and is seldom asked for.
_FLEXIBILITIES = {
    "D/inf/F": 0.4,
    "D/1/F": 0.1,
    "D/1/Z": 0.1,
    "D/3/F": 0.05,
    "T/inf/F": 0.1,
    "T/1/Z": 0.1,
    "S/1/Z": 0.1,
    "S/inf/F": 0.03,
    "S/1/F": 0.02,
}


def instances(count: int, seed: int) -> list[Problem]:
    """Problems with known rates. A larger count keeps the earlier ones."""
    rng = np.random.default_rng(seed)
    return [_instance(rng) for _ in range(count)]


def _instance(rng: np.random.Generator) -> Problem:
    def between(low: float, high: float) -> float:
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    days = int(rng.integers(5 * 365, 15 * 365, endpoint=True))
    first_rate = 24 * between(1e-6, 1e-3) * round(between(1, 2000))
    decay = between(0.02, 1) ** (1 / days)
    total = first_rate * float(np.sum(decay ** np.arange(days)))
    price = between(10, 1e5)
    holding = price * rng.uniform(0.05, 0.3) / 365
    downtime_per_hour = holding / 24 * between(1e3, 1e6)
    return Geometric(
        periods=days,
        total_demand=total,
        demand_decay=decay,
        on_hand=round(total * rng.choice([0, 0.1, 0.5, 1.2])),
        unit_cost=price,
        setup_cost=price * between(0.1, 300),
        holding_cost=holding,
        shortage_penalty=downtime_per_hour * between(5, 3000),
        outside_cost=price * between(1.2, 10),
        outside_cost_decline=rng.uniform(0, 0.15) / 365,
        scrap_cost=price * rng.uniform(-0.2, 0.2),
        discount_rate=rng.uniform(0.02, 0.12) / 365,
        flexibility=str(rng.choice(list(_FLEXIBILITIES), p=list(_FLEXIBILITIES.values()))),
    ).problem()
