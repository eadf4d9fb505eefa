"""The rule: repair what is dearest to put off, and send away what is dearer to wait for.

Both compare *net* costs. A failure that goes to an emergency repair, or that does not happen
because its machine is down, saves the shop some work, and work has a price that rises with the
workload. So a crowded shop gives up on the parts that are cheapest to shed, one after another.
"""

import numpy as np

from sparelab.models.repair.columns import Columns, Floats
from sparelab.models.repair.policy import Policy, Priorities
from sparelab.models.repair.practical.prices import work_prices
from sparelab.models.repair.problem import Stock

_GIVEN_UP = -1e9  # the rank of a part that is worth less than its work; all others are logarithms


def practical_policy(parts: Columns, stock: Stock) -> Policy:
    """The rule for this stock."""
    if not parts.load.any():
        return Policy(stock, Priorities((0,) * len(stock)))
    cover = _cover(parts, stock)
    workloads, prices = _bands(parts, *work_prices(parts, cover))
    backorder, emergency = parts.net_costs(prices[:, None])
    delay = parts.overtaking * parts.stake(prices[:, None]) / parts.lead_time
    empty = _ranks(parts, delay)

    # The price already holds the wait behind the workload that no spare covers.
    counted = np.maximum(workloads[:, None] + 1 / parts.repair_rate - cover, 0)
    rates = parts.backorder_cost * parts.repair_rate
    counted *= np.minimum(rates[parts.load > 0].min() / np.maximum(rates, 1e-100), 1)
    longest = np.where(emergency > 0, emergency / np.maximum(backorder, 1e-100) + counted, 0)
    never_pays = parts.emergency_cost * parts.failure_rate >= parts.backorder_cost
    rule = Priorities(
        empty.tolist(),
        switch_levels=workloads[1:].tolist(),
        down=_ranks(parts, backorder).tolist(),
        per_spare=(-np.log(parts.overtaking)).tolist(),
        patience=np.where(never_pays, np.inf, longest).tolist(),
    )
    return Policy(stock, rule)


def _cover(parts: Columns, stock: Stock) -> float:
    """The work that the spares can absorb. Some stay on the shelves when the first runs out."""
    spares = np.where(parts.load > 0, stock, 0)
    unused = np.minimum(spares, 1 / np.maximum(1 - parts.overtaking, 0.1))
    unused[np.where(spares > 0, parts.stake(0) * parts.repair_rate, np.inf).argmin()] = 0
    return float((spares - unused) @ (1 / parts.repair_rate))


def _bands(parts: Columns, workloads: Floats, prices: Floats) -> tuple[Floats, Floats]:
    """The steps at which the price has changed enough to matter: most near the marginal price."""
    offers = parts.shedding_price[(parts.load > 0) & (parts.shedding_price > 0)]
    share = prices / (parts.marginal_price or offers.min(initial=np.inf))
    below = np.sqrt(-np.log(np.clip(1 - share, 1e-12, 1)))
    above = np.sqrt(np.log(np.maximum(share, 1)))
    _, first = np.unique(np.floor(8 * below + 16 * above) + (share >= 1), return_index=True)
    return workloads[first], prices[first]


def _ranks(parts: Columns, delay_cost: Floats) -> Floats:
    """The c μ rule: the cost per unit time of putting a repair off, per unit of its work."""
    worth = np.log(np.maximum(delay_cost * parts.repair_rate, 1e-300))
    return np.where(delay_cost > 0, worth, _GIVEN_UP + np.log1p(parts.shedding_price))
