"""The passes over all states in which a solve spends its time, compiled.

They work in place on `values[placed, seen, margin + stock]`. The `margin` columns repeat the value
at zero stock, so that a demand beyond the stock needs no test. Row `seen` ends `seen` columns
early, because stock and demand so far share one limit.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.core.distributions import Floats

Ints = NDArray[np.int32]

STOP = -1

# Costs this close, relatively, are equal: rounding must not decide between actions.
TIE = 1e-13

BLOCK = 1024  # stock levels at a time, so that the sums stay in the fastest cache
_PRODUCTS_IN_ONE_CALL = 500_000_000


@lru_cache(maxsize=1024)
def slices(count: int, products_each: int) -> tuple[tuple[int, int], ...]:
    """`count` jobs in stretches short enough for Ctrl-C, which waits for compiled code."""
    step = max(_PRODUCTS_IN_ONE_CALL // products_each, 1)
    return tuple((first, min(first + step, count)) for first in range(0, count, step))


@kernel
def go_on(
    values: Floats,
    margin: int,
    most_seen: int,
    chances: Floats,
    head: Floats,
    slope: float,
    discount: float,
    blocks: int,
    first: int,
    last: int,
) -> None:
    """Turn V(k + 1, ·) into G(k, ·), in the blocks `first` to `last`; a row has `blocks`.

    A state leads to more demand seen and to less stock. So with the rows in rising order, and their
    blocks in falling order, no value is overwritten while it is still needed.
    """
    sums, edge = np.empty(BLOCK), head.shape[1] - 1
    for job in range(first, last):
        placed, seen = divmod(job // blocks, len(chances))
        end = values.shape[2] - margin - seen - job % blocks * BLOCK
        start = max(end - BLOCK, 0)
        if end <= 0:
            continue
        _expect(sums[: end - start], values[placed], seen, most_seen, margin + start, chances[seen])
        block, bend = values[placed, seen, margin + start :], head[seen, edge]
        for y in range(end - start):
            block[y] = bend + slope * (start + y - edge) + discount * sums[y]
        for y in range(min(end, edge) - start):
            block[y] = head[seen, start + y] + discount * sums[y]


@kernel(no_cpython_wrapper=True)
def _expect(
    sums: Floats, values: Floats, seen: int, most_seen: int, column: int, chances: Floats
) -> None:
    """sums[y] = E values[seen + N, column + y − N], four counts at a time to spare the stores."""
    fewest, most = 0, len(chances) - 1
    while chances[fewest] == 0:
        fewest += 1
    while chances[most] == 0:
        most -= 1
    for y in range(len(sums)):
        sums[y] = 0.0
    for n in range(fewest, most + 1, 4):
        n1, n2, n3 = min(n + 1, most), min(n + 2, most), min(n + 3, most)
        p0, v0 = chances[n], values[min(seen + n, most_seen), column - n :]
        p1, v1 = chances[n1] * (n1 > n), values[min(seen + n1, most_seen), column - n1 :]
        p2, v2 = chances[n2] * (n2 > n1), values[min(seen + n2, most_seen), column - n2 :]
        p3, v3 = chances[n3] * (n3 > n2), values[min(seen + n3, most_seen), column - n3 :]
        for y in range(len(sums)):
            sums[y] = sums[y] + p0 * v0[y] + p1 * v1[y] + p2 * v2[y] + p3 * v3[y]


@kernel
def decide(
    values: Floats,
    margin: int,
    may_order: NDArray[np.bool_],
    may_stop: bool,
    unit_cost: float,
    setup_cost: float,
    scrap_cost: float,
    outside: Floats,
) -> Ints:
    """Turn G(k, ·) into V(k, ·), and return the decisions as the (start, target) pairs of `Runs`.

    `outside[seen]` is the cost of all later demand after stopping.
    """
    layers, _, width = values.shape
    targets, pairs, used = np.empty(width, np.int32), np.empty(64, np.int32), 0
    # Upwards through the layers, so that an order leads to values that are still G.
    for placed in range(layers):
        for seen in range(len(outside)):
            row, chosen = values[placed, seen, margin : width - seen], targets[margin + seen :]
            for stock in range(len(row)):
                chosen[stock] = 0
            if may_order[placed]:
                after = values[min(placed + 1, layers - 1), seen, margin : width - seen]
                order_where_better(row, chosen, after, unit_cost, setup_cost)
            if may_stop:
                _stop_where_no_worse(row, chosen, scrap_cost, outside[seen])
            pairs, used = _append_runs(pairs, used, chosen)
            for column in range(margin):
                values[placed, seen, column] = row[0]
    return pairs[:used]


@kernel(no_cpython_wrapper=True)
def _append_runs(pairs: Ints, used: int, targets: Ints) -> tuple[Ints, int]:
    changes = 1
    for stock in range(len(targets) - 1):
        changes += targets[stock] != targets[stock + 1]
    end = used + 2 * changes
    if end > len(pairs):
        grown = np.empty(2 * end, np.int32)
        for position in range(used):
            grown[position] = pairs[position]
        pairs = grown
    pairs[used], pairs[used + 1] = 0, targets[0]
    for stock in range(len(targets) - 1):
        if used + 2 == end:
            break
        if targets[stock] != targets[stock + 1]:
            used += 2
            pairs[used], pairs[used + 1] = stock + 1, targets[stock + 1]
    return pairs, end


@kernel(no_cpython_wrapper=True)
def _stop_where_no_worse(values: Floats, targets: Ints, scrap_cost: float, outside: float) -> None:
    """Where c4·x + `outside` is no worse than values[x], store that cost and `STOP`."""
    for stock in range(len(values)):
        stopping = scrap_cost * stock + outside
        value, target = values[stock], targets[stock]
        stops = stopping <= value + TIE * abs(value)
        values[stock], targets[stock] = stopping if stops else value, STOP if stops else target


@kernel
def order_where_better(
    values: Floats, targets: Ints, after: Floats, unit_cost: float, setup_cost: float
) -> None:
    """Where K + c·(y − x) + after[y] beats values[x] for some y > x, store the best cost and y.

    The best level above x is carried down from the top, so one pass is enough and no (s, S) form
    is assumed. `after` may be `values` itself. A tie goes to the smaller order.
    """
    target = len(values) - 1
    at_target = after[target]
    # Two loops, so that the processor can run ahead: in one, each level waits for the last.
    while target > 0:
        level, target = target, 0
        for step in range(1, level + 1):
            stock = np.uint64(level - step)  # unsigned, which spares the test for a negative index
            here, buying = after[stock], unit_cost * step + at_target
            if setup_cost + buying < values[stock] - TIE * abs(values[stock]):
                values[stock], targets[stock] = setup_cost + buying, level
            if here <= buying + TIE * abs(buying):
                target, at_target = level - step, here
                break


@kernel
def after_demand(fewest: int, chances: Floats, head: Floats, slope: float, top: int) -> Floats:
    """E f((x − N)⁺) for x = 0, ..., `top`, where P(N = fewest + i) = chances[i].

    f is `head[i]`, or the only row of `head`, and rises by `slope` from its end. So most of the sum
    is two running totals, and the work does not grow with the stock times the range of N.
    """
    expected, edge = np.zeros(top + 1), head.shape[1] - 1
    emptied = 0.0
    for x in range(fewest + len(chances) - 1, -1, -1):
        if x >= fewest:
            chance, row = chances[x - fewest], head[min(x - fewest, len(head) - 1)]
            emptied += chance * row[0]
            left, costs = expected[x + 1 :], row[1:]
            for y in range(min(edge, len(left))):
                left[y] += chance * costs[y]
        if x <= top:
            expected[x] += emptied
    beyond = at_edge = excess = 0.0
    for i in range(top - edge - fewest):
        if i < len(chances):
            beyond += chances[i]
            at_edge += chances[i] * head[min(i, len(head) - 1), edge]
        excess += beyond
        expected[fewest + i + edge + 1] += at_edge + slope * excess
    return expected
