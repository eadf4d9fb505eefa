"""The rows in which a level of the two-part chain is eliminated, and the algebra on them.

A row stands for a state. It has the totals in its middle, and the chances of an even level's starts
to their left and of an odd level's to their right, so nothing moves between levels. After the
rows of the states come, from `copies` on, copies of the starts in the level above.
"""

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.models.repair.two_parts.lanes import LANES, load, plus, store, summed, zeros

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]
Span = tuple[int, int]  # of a row, in whole vectors

# Three of the totals. They accrue at a part's rates, which have a row for each number broken, and
# one more for when a failure is diverted.
TIME, COST, JOINING = 0, 1, LANES - 1
GROUP = 4  # rows that are substituted together, which shares their loads

# These kernels allocate nothing, so they need not count references to their arrays.
FAST = {"fastmath": {"contract", "reassoc"}, "error_model": "numpy", "_nrt": False}
step = kernel(**FAST, no_cpython_wrapper=True)


def empty_rows(columns: int, most_starts: int) -> Floats:
    """Zeros, in which every vector begins a cache line."""
    width = (2 * -(-most_starts // LANES) + 1) * LANES
    memory = np.zeros((2 * columns + GROUP + most_starts) * width + LANES)
    skip = -memory.ctypes.data // memory.itemsize % LANES
    return memory[skip : skip - LANES].reshape(-1, width)


@step
def place(middle: int, level: int, starts: int) -> tuple[int, Span]:
    """Where in a row the starts of `level` begin, and their span together with the totals."""
    width = (starts + LANES - 1) // LANES * LANES
    if level % 2:
        return middle + LANES, (middle, middle + LANES + width)
    return middle - width, (middle - width, middle + LANES)


@step
def solve_starts(
    rows: Floats, copies: int, upper: int, upper_at: int, whole: Span, restart: float
) -> None:
    """Rid each of the `upper` copies of its dependence on itself and on those before it."""
    middle = (rows.shape[1] - LANES) // 2
    for slot in range(upper):
        row = copies + slot
        for earlier in range(slot):
            share = rows[row, np.uint64(upper_at + earlier)]
            if share > 0:
                rows[row, np.uint64(upper_at + earlier)] = 0.0
                _add(rows, row, share, copies + earlier, whole)
        rows[row, upper_at + slot] = 0.0
        chances = zeros()
        for at in range(whole[0], whole[1], LANES):
            chances = plus(chances, 0.0 if at == middle else 1.0, load(rows, row, at))
        share = 1 / (summed(chances) + restart * rows[row, middle + TIME])
        for at in range(whole[0], whole[1], LANES):
            store(rows, row, at, plus(zeros(), share, load(rows, row, at)))


@step
def substitute(
    rows: Floats, unread: Flags, copies: int, upper: int, upper_at: int, kept: Span
) -> None:
    """Replace the starts above by their solution, a vector of them at a time from the last."""
    middle, end = (rows.shape[1] - LANES) // 2, upper
    for begin in range((upper - 1) // LANES * LANES, -1, -LANES):
        solved, at, count, end = copies + begin, upper_at + begin, end - begin, begin
        for slot in range(count - 2, -1, -1):
            for later in range(slot + 1, count):
                _add(rows, solved + slot, rows[solved + slot, at + later], solved + later, kept)
        # The low starts are mostly out of reach, since a repair of part 0 never moves left.
        low, high = (middle + LANES, kept[1]) if kept[0] == middle else (kept[0], middle)
        while low < high and _sum(rows, solved, count, low) == 0:
            low += LANES
        for row in range(0, solved, GROUP):
            if not unread[row // GROUP] and _sum(rows, row, np.int64(GROUP), at) > 0:
                for to in range(low - LANES, high, LANES):
                    _add_products(rows, row, to if to >= low else middle, at, solved, count)
            for each in range(GROUP):
                store(rows, row + each, at, zeros())


@step
def _sum(rows: Floats, row: int, count: int, at: int) -> float:
    total = zeros()
    for each in range(count):
        total = plus(total, 1.0, load(rows, row + each, at))
    return summed(total)


@step
def _add_products(rows: Floats, row: int, to: int, at: int, solved: int, count: int) -> None:
    a, b = load(rows, row, to), load(rows, row + 1, to)
    c, d = load(rows, row + 2, to), load(rows, row + 3, to)
    for slot in range(count):
        lanes, k = load(rows, solved + slot, to), np.uint64(at + slot)
        a, b = plus(a, rows[row, k], lanes), plus(b, rows[row + 1, k], lanes)
        c, d = plus(c, rows[row + 2, k], lanes), plus(d, rows[row + 3, k], lanes)
    store(rows, row, to, a)
    store(rows, row + 1, to, b)
    store(rows, row + 2, to, c)
    store(rows, row + 3, to, d)


@step
def _add(rows: Floats, row: int, share: float, source: int, span: Span) -> None:
    for at in range(span[0], span[1], LANES):
        store(rows, row, at, plus(load(rows, row, at), share, load(rows, source, at)))
