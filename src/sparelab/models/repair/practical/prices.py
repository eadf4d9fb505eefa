"""The price of work: what one more unit of workload costs the shop in the long run.

It comes from a shop in which all parts are one. The workload climbs and falls in steps of the mean
job. It costs nothing while the spares *cover* it, and beyond that the cheapest machines are down.
Any part's work may be shed, at its own price π_i. With p_j the price at step j,

    γ = downtime_j + Σ_i ρ_i min(p_j, π_i) − p_{j−1},    p_{−1} = 0.
"""

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.models.repair.columns import Columns, Floats

_MOST_COVERED_STEPS, _BACKLOG_STEPS = 20_000, 400


def work_prices(parts: Columns, cover: float) -> tuple[Floats, Floats]:
    """Workloads from 0 up, and the price of the step above each."""
    failing = np.flatnonzero(parts.load)
    step = max(parts.mean_job, cover / _MOST_COVERED_STEPS)
    idled = failing[np.argsort((parts.backorder_cost * parts.repair_rate)[failing])]
    machines = parts.installed[idled]
    backlog = _totals(machines / parts.repair_rate[idled])
    steps = int(cover / step + min(backlog[-1] / step, _BACKLOG_STEPS)) + 2
    workloads: Floats = step * np.arange(steps, dtype=float)
    downtime, lost_load = (
        np.interp(workloads - cover, backlog, _totals(each))
        for each in (machines * parts.backorder_cost[idled], parts.load[idled])
    )

    shed = failing[np.argsort(parts.shedding_price[failing])]
    offers, load = parts.shedding_price[shed], parts.load[shed]
    paid, kept = _totals(offers * load), _totals(load[::-1])[::-1].copy()
    prices = _solve(downtime, lost_load, offers, paid, kept)
    return workloads, np.maximum.accumulate(np.maximum(prices, 0))


def _totals(values: Floats) -> Floats:
    return np.concatenate([[0], values.cumsum()])


@kernel
def _solve(
    downtime: Floats, lost_load: Floats, offers: Floats, paid: Floats, kept: Floats
) -> Floats:
    """Bisect on γ. With the first k `offers` taken, Σ ρ_i min(p, π_i) is paid[k] + kept[k] p."""
    prices = np.empty(len(downtime))
    low, high = 0.0, paid[-1] + downtime[-1]
    for attempt in range(81):
        cost = low if attempt == 80 else (low + high) / 2
        price, taken = offers[-1], len(offers)
        for step in range(len(prices) - 1, -1, -1):
            prices[step] = price
            while taken > 0 and offers[taken - 1] > price:
                taken -= 1
            while taken < len(offers) and offers[taken] <= price:
                taken += 1
            waiting = max(downtime[step] - lost_load[step] * price, 0.0)
            price = max(waiting + paid[taken] + kept[taken] * price - cost, -1.0)
        low, high = (cost, high) if price > 0 else (low, cost)

    # Where the load kept exceeds 1, rounding errors grow on the way down, but die on the way up.
    price, taken = 0.0, 0
    for step in range(len(prices)):
        while taken < len(offers) and paid[taken] + kept[taken] * offers[taken] < price + high:
            taken += 1
        if kept[taken] <= 1 or downtime[step] > 0:
            break
        price = prices[step] = (price + high - paid[taken]) / kept[taken]
    return prices
