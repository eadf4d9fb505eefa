"""The chance of each state, carried forwards through one period, compiled.

`chances[side, placed, seen, stock]` holds them before (side 0) and after the review (side 1). A row
is zero outside `spans[side, placed, seen]`, a first stock level and one past the last. Few states
are likely at any one time, so this is cheaper than the recursion.
"""

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.core.distributions import Floats
from sparelab.models.end_of_life.kernels import STOP, Ints

Spans = NDArray[np.int64]

# What `advance` adds up. The outlook is that of the states that stop.
COLUMNS = ("stopped", "outlook", "scrapped", "orders", "bought", "cost", "held", "served", "short")
_STOPPED, _OUTLOOK, _SCRAPPED, _ORDERS, _BOUGHT, _COST, _HELD, _SERVED, _SHORT = range(len(COLUMNS))

_DROPPED = 1e-26  # over all the states that the limits allow, less than rounding


@kernel
def advance(
    chances: Floats,
    spans: Spans,
    first_run: NDArray[np.int64],
    starts: Ints,
    targets: Ints,
    outlook: Floats,
    demand: Floats,
    head: Floats,
    slope: float,
    most_seen: int,
    totals: Floats,
    first: int,
    last: int,
) -> None:
    """One period, in one call for each stretch `first` to `last` − 1 of its demand counts."""
    if first == 0:
        _review(chances, spans, first_run, starts, targets, outlook, totals)
        _tally(chances, spans, demand, head, slope, totals)
    _deplete(chances, spans, demand, most_seen, first, last)


@kernel(no_cpython_wrapper=True)
def _review(
    chances: Floats,
    spans: Spans,
    first_run: NDArray[np.int64],
    starts: Ints,
    targets: Ints,
    outlook: Floats,
    totals: Floats,
) -> None:
    """Move `chances[0]` to `chances[1]` by one period's decisions, whose rows are `first_run`."""
    _, layers, rows, _ = chances.shape
    count = (len(first_run) - 1) // layers
    for placed in range(layers):
        later = min(placed + 1, layers - 1)
        for seen in range(rows):
            low, high = spans[0, placed, seen, 0], spans[0, placed, seen, 1]
            spans[0, placed, seen, 1] = 0
            row = placed * count + min(seen, count - 1)
            run = first_run[row]
            for stock in range(low, high):
                chance, chances[0, placed, seen, stock] = chances[0, placed, seen, stock], 0.0
                if chance < _DROPPED:
                    continue
                while run + 1 < first_run[row + 1] and starts[run + 1] <= stock:
                    run += 1
                layer, level = placed, stock
                if targets[run] == STOP:
                    totals[_STOPPED] += chance
                    totals[_OUTLOOK] += chance * outlook[min(seen, len(outlook) - 1)]
                    totals[_SCRAPPED] += chance * stock
                    continue
                if targets[run] > 0:
                    layer, level = later, targets[run]
                    totals[_ORDERS] += chance
                    totals[_BOUGHT] += chance * (level - stock)
                chances[1, layer, seen, level] += chance
                _widen(spans, 1, layer, seen, level, level + 1)


@kernel(no_cpython_wrapper=True)
def _tally(
    chances: Floats, spans: Spans, demand: Floats, head: Floats, slope: float, totals: Floats
) -> None:
    """Add up the period's cost, its time on the shelf, and the demand served and short."""
    _, layers, rows, _ = chances.shape
    counts, edge = demand.shape[1], head.shape[1] - 1
    cost = held = served = short = 0.0
    for placed in range(layers):
        for seen in range(rows):
            high, row = spans[1, placed, seen, 1], min(seen, len(demand) - 1)
            # With demand N and stock Y: P(N > i), E(N − i)⁺, P(Y > i), E(Y − i)⁺, and the time for
            # which i demands have come. N demands cut the period into N + 1 like parts.
            beyond = lost = above = left = time = 0.0
            for i in range(max(high, counts) - 1 if high else -1, -1, -1):
                here = chances[1, placed, seen, i] if i < high else 0.0
                left += above
                if i < counts:
                    time += demand[row, i] / (i + 1)
                    lost += beyond
                    held += time * left
                    served += beyond * above
                    short += here * lost
                    beyond += demand[row, i]
                cost += here * (head[row, min(i, edge)] + slope * max(i - edge, 0))
                above += here
    totals[_COST], totals[_HELD], totals[_SERVED], totals[_SHORT] = cost, held, served, short


@kernel(no_cpython_wrapper=True)
def _deplete(
    chances: Floats, spans: Spans, demand: Floats, most_seen: int, first: int, last: int
) -> None:
    """Add to `chances[0]` what `first` to `last` − 1 demands make of `chances[1]`.

    The call that reaches the largest demand leaves `chances[1]` empty.
    """
    _, layers, rows, _ = chances.shape
    for placed in range(layers):
        for seen in range(rows):
            low, high = spans[1, placed, seen, 0], spans[1, placed, seen, 1]
            source, emptied, kept = chances[1, placed, seen], 0.0, low
            for count in range(first, last if high else first):
                chance, then = (
                    demand[min(seen, len(demand) - 1), count],
                    min(seen + count, most_seen),
                )
                if chance == 0:
                    continue
                while kept < min(count + 1, high):
                    emptied += source[kept]
                    kept += 1
                chances[0, placed, then, 0] += chance * emptied
                left, rest = chances[0, placed, then, max(kept - count, 0) :], source[kept:high]
                for i in range(len(rest)):
                    left[i] += chance * rest[i]
                _widen(spans, 0, placed, then, max(low - count, 0), max(high - count, 1))
            if last == demand.shape[1]:
                spans[1, placed, seen, 1] = 0
                for stock in range(low, high):
                    source[stock] = 0.0


@kernel(inline="always")
def _widen(spans: Spans, side: int, placed: int, seen: int, low: int, high: int) -> None:
    """A span that ends at 0 is empty."""
    if spans[side, placed, seen, 1] == 0 or low < spans[side, placed, seen, 0]:
        spans[side, placed, seen, 0] = low
    spans[side, placed, seen, 1] = max(spans[side, placed, seen, 1], high)
