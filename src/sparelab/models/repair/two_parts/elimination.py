"""Exact evaluation of a two-part policy, by eliminating one level of the chain at a time.

A state is (repairing, level, column): `level` counts the broken parts 0 and `column` the broken
parts 1. The chain leaves a level downwards only by finishing a part 0, and it starts that repair
in few columns, the level's *starts*. So, from the top down, every value in a level is written
as the totals that accrue until the chain reaches one of those starts, plus the chance of reaching
each. With r starts among m columns a level costs m r², where a banded LU spends 8 m³.

Nothing is subtracted (as in the method of Grassmann, Taksar and Heyman), so the long-run
averages keep their precision at any load. At a rate `restart`, too small to matter, the shop
is emptied. That bounds the time until it is idle, which could otherwise overflow.

The work is done in `rows`. For the level at hand, row `column` stands for repairing a part 0 in
the level above, and row `columns + column` for repairing a part 1 in the level itself. Copies
of the starts above follow. A row has the totals in its middle, and the chances of an even level's
starts to their left and of an odd level's to their right, so nothing moves between levels.
"""

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel
from sparelab.models.repair.two_parts.lanes import LANES, load, plus, store, summed, zeros

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]
Span = tuple[int, int]  # of a row, in whole vectors

# A part's rates have a row for each number broken, and one more for when it diverts a failure.
# The totals accrue at these rates. Two of the columns also have a meaning here.
TIME, JOINING = 0, LANES - 1
COST = 1  # the total that relative values are made of

_UP, _RIGHT, _DONE = range(3)  # the chances of a state's next move
_GROUP = 4  # rows that are substituted together, which shares their loads

# These kernels allocate nothing, so they need not count references to their arrays.
FAST = {"fastmath": {"contract", "reassoc"}, "error_model": "numpy", "_nrt": False}
_step = kernel(**FAST, no_cpython_wrapper=True)


def empty_rows(columns: int, most_starts: int) -> Floats:
    """Zeros for `eliminate`, in which every vector begins a cache line."""
    width = (2 * -(-most_starts // LANES) + 1) * LANES
    memory = np.zeros((2 * columns + _GROUP + most_starts) * width + LANES)
    skip = -memory.ctypes.data // memory.itemsize % LANES
    return memory[skip : skip - LANES].reshape(-1, width)


@kernel(**FAST)
def eliminate(
    level_rates: Floats,
    column_rates: Floats,
    repair_rates: Floats,
    first: Flags,
    diverted: Flags,
    starts: Integers,
    restart: float,
    rows: Floats,
    moves: Floats,
    unread: Flags,
    links: Floats,
    most_work: float,
    level: int,
    stored: int,
) -> tuple[int, int]:
    """Eliminate some levels from `level` down. Returns the next one, and the count `stored`.

    `starts` ends with a 0 for the level above the top, and `moves` has three zeros per row. Unless
    `links` is empty it receives, level by level, what gives each start above from the level's
    own: the time, the cost, and the chances.
    """
    columns, middle, work = first.shape[2], (rows.shape[1] - LANES) // 2, 0
    copies = (2 * columns // _GROUP + 1) * _GROUP
    while level >= 0 and work < most_work:
        upper, own = starts[level + 1], starts[level]
        upper_at, above = _place(middle, level + 1, upper)
        own_at, kept = _place(middle, level, own)
        whole = min(above[0], kept[0]), max(above[1], kept[1])
        for part in range(0 if upper else 1, 2):
            at = level + 1 - part
            own_rates, flags = level_rates[2 * at : 2 * at + 2], diverted[part, :, at]
            rate, hands_on = repair_rates[part], first[1, level]
            _next_moves(own_rates, column_rates, rate, restart, flags, hands_on, part, rows, moves)
        _enter_starts(first[0, level], first[1, level], own_at, rows, moves)
        for at in range(whole[0], whole[1], 2 * LANES):
            _cross_level(rows, moves, kept, at, min(at + LANES, whole[1] - LANES))
        slot = 0
        for column in range(columns if upper else 0):
            if first[0, level + 1, column] or first[1, level + 1, column]:
                for at in range(whole[0], whole[1], LANES):
                    store(rows, copies + slot, at, load(rows, column, at))
                slot += 1
        _solve_starts(rows, copies, upper, upper_at, whole, restart)
        # Only a row that a failure leads up to is read again.
        for group in range(copies // _GROUP):
            unread[group] = level > 0 and upper > 1
        for part in range(2 if level > 0 and upper > 1 else 0):
            for column in range(columns):
                if not diverted[part, 0, level - part, column]:
                    unread[np.uint64(part * columns + column) // np.uint64(_GROUP)] = False
        for begin in range((upper - 1) // LANES * LANES, -1, -LANES):
            _substitute(rows, unread, copies, begin, min(begin + LANES, upper), upper_at, kept)
        for row in range(copies, copies + upper if len(links) else 0):
            links[stored], links[stored + 1] = rows[row, middle + TIME], rows[row, middle + COST]
            for k in range(own):
                links[np.uint64(stored + 2 + k)] = rows[row, np.uint64(own_at + k)]
            stored += 2 + own
        level, work = level - 1, work + 2 * columns * (upper + 20) * (own + 20)
    return level, stored


@_step
def _place(middle: int, level: int, starts: int) -> tuple[int, Span]:
    """Where in a row the starts of `level` begin, and their span together with the totals."""
    width = (starts + LANES - 1) // LANES * LANES
    if level % 2:
        return middle + LANES, (middle, middle + LANES + width)
    return middle - width, (middle - width, middle + LANES)


@_step
def _next_moves(
    level_rates: Floats,
    column_rates: Floats,
    repair_rate: float,
    restart: float,
    diverted: Flags,
    first: Flags,
    repairing: int,
    rows: Floats,
    moves: Floats,
) -> None:
    """The chances of each move while repairing one part, and the totals of that and a move up.

    A repair of part 1 can come back to its column, so its move is the one that leaves for good.
    """
    columns, middle, leaves = len(first), (rows.shape[1] - LANES) // 2, 1.0
    for back in range(columns - repairing):
        column = np.uint64(columns - 1 - back)
        row = np.uint64(repairing * columns) + column
        one, other = np.uint64(diverted[0, column]), column + column + diverted[1, column]
        up, right = level_rates[one, JOINING], column_rates[other, JOINING]
        gone = up + restart + right * leaves
        scale = 1 / (gone + repair_rate)
        moves[row, _UP], moves[row, _RIGHT] = up * scale, right * scale
        moves[row, _DONE] = repair_rate * scale
        total = plus(load(level_rates, one, 0), 1.0, load(column_rates, other, 0))
        store(rows, row, middle, plus(zeros(), scale, plus(total, up, load(rows, row, middle))))
        leaves = 1.0
        if repairing and not first[column - np.uint64(1)]:
            leaves = gone * scale


@_step
def _enter_starts(
    after_one: Flags, after_other: Flags, at: int, rows: Floats, moves: Floats
) -> None:
    """Book the repairs that end in a start. Any others go on to repair a part 1."""
    columns = len(after_one)
    for column in range(columns):
        if after_one[column]:
            rows[column, at], moves[column, _DONE] = moves[column, _DONE], 0.0
        if after_other[column] and column + 1 < columns:
            row = columns + column + 1
            rows[row, at], moves[row, _DONE] = moves[row, _DONE], 0.0
        at += after_one[column] or after_other[column]


@_step
def _cross_level(rows: Floats, moves: Floats, kept: Span, one: int, other: int) -> None:
    """Add the moves within the level to two vectors of each row: two keep the processor busy."""
    columns, a, b = len(moves) // 2, zeros(), zeros()
    one_kept, other_kept = kept[0] <= one < kept[1], kept[0] <= other < kept[1]
    for turn in range(1, 2 * columns + 1):
        row = np.uint64(2 * columns - turn)
        up, right, done = moves[row, _UP], moves[row, _RIGHT], moves[row, _DONE]
        new_a = plus(zeros(), 1.0 if one_kept else up, load(rows, row, one))
        new_b = plus(zeros(), 1.0 if other_kept else up, load(rows, row, other))
        if turn > columns:
            new_a = plus(new_a, done, load(rows, columns + np.int64(row), one))
            new_b = plus(new_b, done, load(rows, columns + np.int64(row), other))
        a, b = plus(new_a, right, a), plus(new_b, right, b)
        store(rows, row, one, a)
        store(rows, row, other, b)
        if turn == columns:
            for later in range(np.uint64(columns + 1), np.uint64(2 * columns)):
                a = plus(load(rows, later, one), moves[later, _DONE], a)
                b = plus(load(rows, later, other), moves[later, _DONE], b)
                store(rows, later, one, a)
                store(rows, later, other, b)


@_step
def _solve_starts(
    rows: Floats, copies: int, upper: int, upper_at: int, whole: Span, restart: float
) -> None:
    """Rid the copies of the starts above of their dependence on each other."""
    middle = (rows.shape[1] - LANES) // 2
    for slot in range(upper):
        row = copies + slot
        for earlier in range(slot):
            share = rows[row, np.uint64(upper_at + earlier)]
            if share > 0:
                rows[row, np.uint64(upper_at + earlier)] = 0.0
                _add(rows, row, share, copies + earlier, whole)
        rows[row, upper_at + slot] = 0.0
        chances, leaving = zeros(), restart * rows[row, middle + TIME]
        for at in range(whole[0], whole[1], LANES):
            chances = plus(chances, 0.0 if at == middle else 1.0, load(rows, row, at))
        share = 1 / (leaving + summed(chances))
        for at in range(whole[0], whole[1], LANES):
            store(rows, row, at, plus(zeros(), share, load(rows, row, at)))


@_step
def _substitute(
    rows: Floats, unread: Flags, copies: int, begin: int, end: int, upper_at: int, kept: Span
) -> None:
    """Replace up to a vector of the starts above by their solution, in every row that is read."""
    for slot in range(end - 2, begin - 1, -1):
        for later in range(slot + 1, end):
            share = rows[copies + slot, np.uint64(upper_at + later)]
            if share > 0:
                _add(rows, copies + slot, share, copies + later, kept)
    # Most chances are zero, since a repair of part 0 only ever moves to the right.
    middle = (rows.shape[1] - LANES) // 2
    at = upper_at + begin
    low = middle + LANES if kept[0] == middle else kept[0]
    high = kept[1] if kept[0] == middle else middle
    while low < high and _sum(rows, copies + begin, end - begin, low) == 0:
        low += LANES
    for row in range(0, copies + begin, _GROUP):
        if not unread[row // _GROUP] and _sum(rows, row, _GROUP, at) > 0:
            for to in range(low - LANES, high, LANES):
                _add_products(
                    rows, row, to if to >= low else middle, at, copies + begin, end - begin
                )
        for each in range(_GROUP):
            store(rows, row + each, at, zeros())


@_step
def _sum(rows: Floats, row: int, count: int, at: int) -> float:
    total = zeros()
    for each in range(count):
        total = plus(total, 1.0, load(rows, row + each, at))
    return summed(total)


@_step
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


@_step
def _add(rows: Floats, row: int, share: float, source: int, span: Span) -> None:
    for at in range(span[0], span[1], LANES):
        store(rows, row, at, plus(load(rows, row, at), share, load(rows, source, at)))
