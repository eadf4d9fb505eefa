"""Repair shops with industrial numbers. Time is in hours."""

import numpy as np

from sparelab.models import repair

PART_COUNTS = {1: 26, 2: 35, 3: 15, 5: 6, 10: 6, 20: 5, 50: 4, 150: 2, 500: 1}  # in percent
FAILURE_RATES, MOST_MACHINES = (1e-6, 1e-3), 2000


def instances(count: int, seed: int) -> list[repair.Problem]:
    """Shops of 1 to 500 parts, mostly few. A larger count keeps the earlier shops."""
    random = np.random.default_rng(seed)
    sizes, shares = list(PART_COUNTS), np.array(list(PART_COUNTS.values())) / 100
    return [shop(random, int(random.choice(sizes, p=shares))) for _ in range(count)]


def shop(random: np.random.Generator, parts: int) -> repair.Problem:
    """A load from 0.05 to 1.5, shared unevenly among parts that differ in everything."""
    loads = random.uniform(0.05, 1.5) * random.dirichlet(np.full(parts, 1.5))
    return repair.Problem(parts=tuple(_part(random, load) for load in loads))


def _part(random: np.random.Generator, load: float) -> repair.Part:
    def spread(low: float, high: float) -> float:
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    rarest, commonest = FAILURE_RATES
    repair_rate = 1 / (24 * spread(1, 21))
    demand = max(load * repair_rate, rarest)
    fewest, most = np.ceil(demand / commonest), min(demand // rarest, MOST_MACHINES)
    installed = round(spread(fewest, most))
    holding = spread(0.01, 10)
    downtime = holding * spread(1e3, 1e6)
    return repair.Part(
        installed=installed,
        failure_rate=demand / installed,
        repair_rate=repair_rate,
        holding_cost=holding,
        backorder_cost=downtime,
        emergency_cost=downtime * spread(5, 3000),
    )
