"""Where a search starts: each part's newsvendor level for the wait that it can expect."""

from collections.abc import Iterator

import numpy as np

from sparelab.models.repair.columns import Columns, Floats
from sparelab.models.repair.problem import Problem, Stock

_ALIKE = 1.25  # holding costs per unit of work within this factor share a priority
_PEAK = 0.05  # the share of the load that is shed when the shop is crowded
_MOST = 1e12


def first_stock(parts: Columns) -> Stock:
    """Enough for the part's own lead time, and for its turn in the queue.

    Parts that are dear to hold go first, so the cheap ones wait and carry the stock. When a long
    queue drains the shelves, the shop can choose which part runs short, and takes a cheap one.
    """
    backorder, emergency = parts.net_costs(parts.fluid_price)
    own = _levels(parts, parts.lead_time, backorder, emergency)
    crowded = parts.price_past(_PEAK * min(parts.load.sum(), 1)) / parts.repair_rate
    turn = 1 / parts.repair_rate + _waits(parts)
    queued = _levels(parts, turn, parts.backorder_cost, np.minimum(crowded, parts.emergency_cost))
    kept = parts.shedding_price >= parts.fluid_price
    return tuple(np.clip(kept * np.maximum(own, queued), 0, _MOST).astype(int).tolist())


def distant_stocks(problem: Problem) -> Iterator[Stock]:
    """For each part, no spares of it, and the first stock for a shop that never sees it.

    Emergency repairs can keep a part without spares out of the others' way. No small step from
    an ordinary stock would reveal that.
    """
    for i, part in enumerate(problem.parts):
        parts = (*problem.parts[:i], part.replace(failure_rate=0), *problem.parts[i + 1 :])
        yield first_stock(Columns.of(Problem(parts=parts)))


def _levels(parts: Columns, time: Floats, backorder: Floats, emergency: Floats) -> Floats:
    """The best stock if the broken units are geometric with ratio z, and are away for `time`.

    Shortages then cost about K / (z^−(S+1) − 1), whose slope meets the holding cost at the result.
    """
    expected = np.maximum(parts.demand * time, 1e-100)
    ratio, decay = expected / (1 + expected), np.log1p(1 / expected)
    scale = np.maximum(
        np.minimum(backorder * expected, parts.demand * emergency / (1 + expected)), 0
    )
    worth = scale / ratio**1.5 / (1 + expected) / np.maximum(parts.holding_cost, 1e-100)
    return np.ceil(2 * np.arcsinh(np.sqrt(worth) / 2) / decay - 1.5)


def _waits(parts: Columns) -> Floats:
    """Cobham's mean waits, for the load that is not shed."""
    load = np.where(parts.shedding_price >= parts.fluid_price, parts.load, 0)
    # An overloaded shop needs stock against idling as one with slack does against crowding.
    slack = np.clip(abs(1 - load.sum()), 1e-6, 1)
    load = load / max(load.sum(), 1)
    holding = parts.holding_cost * parts.repair_rate
    order = np.argsort(holding)
    ahead = np.append(load[order][::-1].cumsum()[::-1], 0)
    before = ahead[np.searchsorted(holding[order], holding * _ALIKE, side="right")]
    level = ahead[np.searchsorted(holding[order], holding / _ALIKE)]
    residual = load @ (1 / parts.repair_rate)
    return residual / np.maximum(1 - before, slack) / np.maximum(1 - level, slack)
