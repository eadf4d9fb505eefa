"""How long a network remembers where it started."""

import math
from collections.abc import Iterable

from sparelab.models.transshipment.problem import Stock


def settling_time(
    stock: Stock, demand_rates: Iterable[float], repair_rates: Iterable[float], single: bool
) -> float:
    """That of the slowest shelf, whatever share of the demand it serves."""
    demand_rates = list(demand_rates)
    total_rate, slowest = sum(demand_rates), 0.0
    for owned, demand_rate, repair_rate in zip(stock, demand_rates, repair_rates, strict=True):
        if owned == 0:
            continue
        capacity = repair_rate * (1 if single else owned)
        # A single server at full load is a random walk; ample repair forgets in one repair time.
        time = (1 + single * owned**2 / 5) / repair_rate
        # Demand that is far from the repair capacity pushes the shelf to one end sooner.
        demand = min(max(capacity, demand_rate), total_rate)
        gap = (math.sqrt(demand) - math.sqrt(capacity)) ** 2
        if gap > 0 and (single or demand > capacity):
            time = min(time, 1 / gap + owned / abs(demand - capacity))
        slowest = max(slowest, time)
    return slowest
