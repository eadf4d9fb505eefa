"""Networks with industrial numbers. The unit of time is an hour."""

import numpy as np

from benchmarks.industrial.ranges import log_uniform
from sparelab.models.transshipment import Location, Problem

_SIZES = {(2, 4): 0.7, (5, 10): 0.2, (11, 50): 0.1}


def instances(count: int, seed: int) -> list[Problem]:
    """Up to 50 locations, mostly few. Half have their stock, and half are to choose it."""
    problems = []
    for rng in np.random.default_rng(seed).spawn(count):
        fewest, most = rng.choice(list(_SIZES), p=list(_SIZES.values()))
        problems.append(network(rng, int(rng.integers(fewest, most + 1)), rng.random() < 0.5))
    return problems


def network(rng: np.random.Generator, count: int, choose_stock: bool) -> Problem:
    """One part at `count` places on a map. A delivery costs the downtime while it is under way."""

    def around(usual: float, factor: float, low: float, high: float) -> np.ndarray:
        return np.clip(usual * factor ** rng.uniform(-1, 1, count), low, high)

    machines = around(log_uniform(rng, 1, 2000), 5, 1, 2000).round()
    demand_rates = machines * log_uniform(rng, 1e-6, 1e-3)
    repair_rates = 1 / (24 * around(rng.uniform(1, 21), rng.choice([1, 2]), 1, 21))
    single = rng.random() < 0.1
    if single:
        demand_rates = repair_rates * around(rng.uniform(0.05, 1.5), 1.5, 0.05, 1.5)
    holding = log_uniform(rng, 0.01, 10)
    downtime = around(holding * log_uniform(rng, 1e3, 1e6), 3, 1e3 * holding, 1e6 * holding)
    emergency_hours = log_uniform(rng, 5, 3000)
    places = rng.random((count, 2))
    distances = np.linalg.norm(places[:, None] - places, axis=2)
    hours = 0.5 + distances * log_uniform(rng, 1, min(emergency_hours, 72))
    loads = demand_rates / repair_rates
    stock = np.ceil(loads + rng.uniform(-0.5, 2) * np.sqrt(loads) + rng.uniform(-1, 1, count))
    locations = [
        Location(
            stock=None if choose_stock else max(int(stock[here]), 0),
            demand_rate=demand_rates[here],
            repair_rate=repair_rates[here],
            transshipment_cost=tuple(downtime[here] * hours[here]),
            emergency_cost=downtime[here] * emergency_hours,
            holding_cost=holding * rng.uniform(0.8, 1.2),
        )
        for here in range(count)
    ]
    return Problem(locations=locations, repair_capacity="single" if single else "ample")
