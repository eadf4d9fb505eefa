"""The passes over all stock levels in which a solve spends its time, compiled."""

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.core.distributions import Floats

STOP = -1

# Costs this close, relatively, are equal: rounding must not decide between actions.
TIE = 1e-13

_BLOCK = 1024  # stock levels at a time, so that the sums stay in the fastest cache


@kernel
def expect(values: Floats, fewest: int, probabilities: Floats) -> Floats:
    """E values[(y − N)⁺] for every y, where P(N = fewest + i) = probabilities[i]."""
    size, width = len(values), len(probabilities)
    padded = np.empty(size + width - 1)
    for position in range(len(padded)):
        padded[position] = values[max(position - (width - 1) - fewest, 0)]
    expected = np.zeros(size)
    for start in range(0, size, _BLOCK):
        sums = expected[start : start + _BLOCK]
        for i in range(width):
            chance, left = probabilities[i], padded[start + width - 1 - i :]
            for y in range(len(sums)):
                sums[y] += chance * left[y]
    return expected


@kernel
def add_period_cost(future: Floats, discount: float, head: Floats, slope: float) -> Floats:
    """Turn `future` into C + discount·future, where C is `head` and then rises by `slope`."""
    last = len(head) - 1
    for y in range(len(future)):
        future[y] = head[min(y, last)] + slope * max(y - last, 0) + discount * future[y]
    return future


@kernel
def stop_where_no_worse(
    values: Floats, orders: NDArray[np.int32], scrap_cost: float, outside: float
) -> None:
    """Where c4·x + `outside` is no worse than values[x], store that cost and `STOP`."""
    for stock in range(len(values)):
        stopping = scrap_cost * stock + outside
        if stopping <= values[stock] + TIE * abs(values[stock]):
            values[stock], orders[stock] = stopping, STOP


@kernel
def order_where_better(
    values: Floats, orders: NDArray[np.int32], after: Floats, unit_cost: float, setup_cost: float
) -> None:
    """Where K + c·m + after[x + m] beats values[x] for some m ≥ 1, store the best cost and m.

    The best level above x is carried down from the top, so one pass is enough and no (s, S) form
    is assumed. `after` may be `values` itself. A tie goes to the smaller order.
    """
    target = len(values) - 1
    at_target = after[target]
    for stock in range(len(values) - 2, -1, -1):
        here, buying = after[stock], unit_cost * (target - stock) + at_target
        if setup_cost + buying < values[stock] - TIE * abs(values[stock]):
            values[stock], orders[stock] = setup_cost + buying, target - stock
        if here <= buying + TIE * abs(buying):
            target, at_target = stock, here
