"""Nested groups of locations, and what each group's parts are worth if it is one shelf."""

import numpy as np

from sparelab.models.transshipment.erlang import log_losses
from sparelab.models.transshipment.lattice import Floats
from sparelab.models.transshipment.problem import EMERGENCY, Sites, Stock
from sparelab.models.transshipment.rule import members

_DISTINCT = 1.3  # how much dearer it must be to borrow from outside a group than within


def nested_groups(sites: Sites) -> tuple[int, ...]:
    """`Rule.parents`: each location, the clusters that lend cheaply among themselves, and all."""
    from scipy.cluster.hierarchy import linkage

    count = len(sites.costs)
    if count == 1:
        return (-1,)
    borrowing, emergency = sites.costs[:, :EMERGENCY], sites.costs[:, EMERGENCY:]
    cost = np.divide(borrowing, emergency, np.ones((count, count)), where=borrowing < emergency)
    merges = linkage((cost + cost.T)[np.triu_indices(count, 1)], "average")
    heights = [0.0] * count + merges[:, 2].tolist()
    above = {int(child): count + at for at, pair in enumerate(merges[:, :2]) for child in pair}
    around: dict[int, int] = {len(heights) - 1: -1}  # each kept group's parent
    for group in range(len(heights) - 2, -1, -1):
        parent = above[group]
        while parent not in around:
            parent = above[parent]
        if group < count or heights[parent] > _DISTINCT * heights[group]:
            around[group] = parent
    number = {group: at for at, group in enumerate(sorted(around))} | {-1: -1}
    return tuple(number[around[group]] for group in sorted(around))


def first_prices(
    sites: Sites, stock: Stock, parents: tuple[int, ...], offered: Floats
) -> tuple[Floats, Floats]:
    """Prices to start from, and the same times each group's demand.

    One part fewer on a shelf of S that has x makes B(S)/B(S − x) more shortages, where B is the
    chance of an empty shelf. Each costs what it takes more to go outside the group.
    """
    owned, count = np.array(stock), len(stock)
    speed = sites.repair_rates * (np.minimum(owned, 1) if sites.single else owned)
    lenders = np.where(owned > 0, sites.costs[:, :EMERGENCY], np.inf)
    paid, prices, danger = np.zeros(count), [], []
    for group, inside in enumerate(members(count, parents)):
        outside = lenders[inside][:, ~inside].min(axis=1, initial=np.inf)
        onward = np.minimum(outside, sites.costs[inside, EMERGENCY])
        at_stake = sites.demand_rates[inside] @ (onward - paid[inside])
        paid[inside] = onward
        parts = int(owned[inside].sum())
        demand = offered[group] if group < count else sites.demand_rates[inside].sum()
        load = demand * (1 if sites.single else parts) / speed[inside].sum() if parts else 0.0
        losses = log_losses(parts, load, sites.single)
        shortages = np.exp(losses[-1] - losses[::-1])
        prices.append(shortages * (at_stake / demand if demand else 0.0))
        danger.append(shortages * at_stake * (parts > 0))
    return np.concatenate(prices), np.concatenate(danger)
