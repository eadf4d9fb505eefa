"""A cost that no policy can beat, at any stock. docs/models/repair.md has the proofs.

Three relaxations give it: each part has the shop to itself; the load above 1 must be shed; and a
group of parts drains its spares at least as fast as one queue that holds all their work.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.models.repair.columns import Columns, Floats

_BELOW_FLUID_PRICE = (0, 1e-4, 1e-3, 0.01, 0.03, 0.1, 0.3)
_TILTS = np.append(0, np.geomspace(1e-4, 0.9, 30))[:, None]
_MARGINS = (0.03, 0.2, 1)
_MOST_DOWN = 5000
_ROUNDING = 1e-12


def lower_bound(parts: Columns) -> float:
    """The best of the bounds."""
    alone = _costs_alone(parts, 0)
    bounds = [alone.sum(), *(_pooled(parts, alone, group) for group in _groups(parts))]
    for price in {parts.fluid_price * (1 - below) for below in _BELOW_FLUID_PRICE} - {0}:
        excess = parts.load.sum() * (1 - _ROUNDING) - 1
        bounds.append(price * excess + _costs_alone(parts, price).sum())
    return float(max(bounds)) * (1 - _ROUNDING)


def _costs_alone(parts: Columns, price: float) -> Floats:
    """Each part's least net cost with the shop to itself, where shed work earns `price`."""
    costs = parts.load * np.minimum(parts.shedding_price - price, 0)
    each = parts.load / np.maximum(parts.installed, 1)
    rows = np.transpose([parts.installed, each, parts.holding_cost, *parts.net_costs(price)])
    for i in np.flatnonzero((parts.shedding_price > price) & (parts.load * parts.holding_cost > 0)):
        installed, load, holding, backorder, emergency = rows[i]
        emergencies = emergency * parts.failure_rate[i]
        costs[i] = _least_cost(installed, load, holding, backorder, emergencies)
    return costs


@kernel
def _least_cost(
    installed: float, load: float, holding: float, backorder: float, emergencies: float
) -> float:
    """One part's optimum over all stocks. `load` and the cost rate `emergencies` are per machine.

    Shortages fall with the stock, so a range of stocks is bounded by its two ends.
    """
    growth = -math.log(installed * load)
    least, fewest = math.inf, 0.0
    while holding * fewest < least:
        most = fewest if fewest <= 500 else np.floor(fewest * (1.005 if fewest < 1e4 else 1.1))
        # The time with spares on the shelf, over that with none and no machine down.
        stocked = math.expm1(min(growth * most, 700.0)) / -math.expm1(-growth) if growth else most
        shortages = _least_shortages(stocked, installed, load, backorder, emergencies)
        least, fewest = min(least, holding * fewest + shortages), most + 1
    return least


@kernel(no_cpython_wrapper=True)
def _least_shortages(
    stocked: float, installed: float, load: float, backorder: float, emergencies: float
) -> float:
    """The least cost over the number of machines down at which emergencies begin."""
    least, share, downtime, down = math.inf, 1 / (1 + stocked), 0.0, 0
    while True:
        least = min(least, downtime + share * (installed - down) * emergencies)
        beyond = min(downtime, backorder * (down + 1))  # no later start costs less
        if down == min(installed, _MOST_DOWN) or beyond >= least * (1 - _ROUNDING):
            return least if down == installed else min(least, beyond)
        added = share * (installed - down) * load
        down += 1
        share, downtime = added / (1 + added), (downtime + added * backorder * down) / (1 + added)


def _groups(parts: Columns) -> Iterator[NDArray[np.bool_]]:
    """The parts above a holding cost per unit of work, and above a shedding price."""
    holding = parts.holding_cost * parts.repair_rate
    costly = (parts.load > 0) & (holding > 0) & (parts.shedding_price > 0)
    if costly.any():
        shares = (0, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75)
        for least_holding in set(np.quantile(holding[costly], shares, method="higher")):
            for price in set(np.quantile(parts.shedding_price[costly], shares, method="higher")):
                group = costly & (holding >= least_holding) & (parts.shedding_price >= price)
                if group.any():
                    yield group


def _pooled(parts: Columns, alone: Floats, group: NDArray[np.bool_]) -> float:
    """A share of each part's costs pays for the group's queue, and the rest for the part alone.

    Arrays have a row for each tilt θ, and a column for each part of the group.
    """
    demand, rate = parts.demand[group], parts.repair_rate[group]
    tilt = _least_tilt(demand, rate)
    tilt = tilt + (rate.min() - tilt) * _TILTS
    thinning = 1 / (demand / (rate - tilt)).sum(axis=1, keepdims=True)
    idle = np.where(thinning <= 1, 1 - thinning * parts.load[group].sum(), 0)[:, 0]
    size = -np.log1p(-tilt / rate)  # log z
    holding = (parts.holding_cost[group] / size).min(axis=1)
    share = np.minimum(holding[:, None] * size / parts.holding_cost[group], 1)

    scale = np.zeros(len(tilt))
    for margin in _MARGINS:
        per_machine = thinning * parts.failure_rate[group] / rate + size / margin
        price = np.minimum(
            parts.emergency_cost[group] * rate / thinning, parts.backorder_cost[group] / per_machine
        )
        reach = np.exp(-size.max(axis=1) - margin)
        scale = np.maximum(scale, (share * price).min(axis=1) * idle * reach)
    # The least of holding × U + scale × exp(−U) over U ≥ 0.
    queue = np.minimum(scale, holding * (1 + np.log(np.maximum(scale / holding, 1))))
    return float(alone.sum() + (queue - share @ alone[group]).max())


def _least_tilt(demand: Floats, rate: Floats) -> float:
    """Just above the least θ > 0 with Σ a / (μ − θ) ≥ 1."""
    low, high = 0.0, float(rate.min()) * (1 - 1e-9)
    for _ in range(20):
        middle = (low + high) / 2
        low, high = (low, middle) if demand @ (1 / (rate - middle)) >= 1 else (middle, high)
    return high
