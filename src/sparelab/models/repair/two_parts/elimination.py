"""Exact evaluation of a two-part policy, by eliminating one level of the chain at a time.

A state is (repairing, level, column): `level` counts the broken parts 0 and `column` the broken
parts 1. The chain leaves a level downwards only by finishing a part 0, and it starts that repair
in few columns, the level's *starts*. So, from the top down, every value in a level is written
as the totals that accrue until the chain reaches one of those starts, plus the chance of reaching
each. With r starts among m columns a level costs m r², where a banded LU spends 8 m³.

Nothing is subtracted (as in the method of Grassmann, Taksar and Heyman), so the long-run
averages keep their precision at any load. At a rate `restart`, too small to matter, the shop
is emptied. That bounds the time until it is idle, which could otherwise overflow.

For the level at hand, row `column` of `rows` stands for repairing a part 0 in the level above, and
row `columns + column` for repairing a part 1 in the level itself.
"""

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.models.repair.two_parts.lanes import LANES, load, plus, store, zeros
from sparelab.models.repair.two_parts.rows import (
    COST,
    FAST,
    GROUP,
    JOINING,
    TIME,
    Flags,
    Floats,
    Integers,
    Span,
    place,
    solve_starts,
    step,
    substitute,
)

_UP, _RIGHT, _DONE = range(3)  # the chances of a state's next move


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
    own: the time, the cost, and the chances. In the end `rows` begins with the totals from one
    idle spell to the next, over the length of that spell.
    """
    columns, middle, work = first.shape[2], (rows.shape[1] - LANES) // 2, 0
    copies = (2 * columns // GROUP + 1) * GROUP
    while level >= 0 and work < most_work:
        upper, own = starts[level + 1], starts[level]
        upper_at, above = place(middle, level + 1, upper)
        own_at, kept = place(middle, level, own)
        whole = (kept[0], above[1]) if own_at < middle else (above[0], kept[1])
        for part in range(0 if upper else 1, 2):
            rate = repair_rates[part]
            _next_moves(
                level_rates, column_rates, rate, restart, first, diverted, part, level, rows, moves
            )
        _enter_starts(first, level, own_at, rows, moves)
        for at in range(whole[0], whole[1], 2 * LANES):
            _cross_level(rows, moves, kept, at, at + LANES if at + LANES < whole[1] else at)
        row = copies
        for column in range(columns if upper else 0):
            if first[0, level + 1, column] or first[1, level + 1, column]:
                for at in range(whole[0], whole[1], LANES):
                    store(rows, row, at, load(rows, column, at))
                row += 1
        solve_starts(rows, copies, upper, upper_at, whole, restart)
        _mark_unread(diverted, level, level > 0 and upper > 1, unread)
        substitute(rows, unread, copies, upper, upper_at, kept)
        for row in range(copies, copies + upper if len(links) else 0):
            links[stored], links[stored + 1] = rows[row, middle + TIME], rows[row, middle + COST]
            for k in range(own):
                links[np.uint64(stored + 2 + k)] = rows[row, np.uint64(own_at + k)]
            stored += 2 + own
        level, work = level - 1, work + 2 * columns * (upper + 20) * (own + 20)
    if level < 0:  # whose one start is the idle shop
        one, other = 0 + diverted[0, 0, 0, 0], 0 + diverted[0, 1, 0, 0]
        cycle = plus(load(level_rates, one, 0), 1.0, load(column_rates, other, 0))
        cycle = plus(cycle, level_rates[one, JOINING], load(rows, 0, middle))
        store(
            rows, 0, 0, plus(cycle, column_rates[other, JOINING], load(rows, columns + 1, middle))
        )
    return level, stored


@step
def _mark_unread(diverted: Flags, level: int, trim: bool, unread: Flags) -> None:
    """Only a row that a failure leads up to is read again."""
    columns = diverted.shape[3]
    for group in range(2 * columns // GROUP + 1):
        unread[group] = trim
    for part in range(2 if trim else 0):
        for column in range(columns):
            if not diverted[part, 0, level - part, column]:
                unread[(part * columns + column) // GROUP] = False


@step
def _next_moves(
    level_rates: Floats,
    column_rates: Floats,
    repair_rate: float,
    restart: float,
    first: Flags,
    diverted: Flags,
    repairing: int,
    level: int,
    rows: Floats,
    moves: Floats,
) -> None:
    """The chances of each move while repairing one part, and the totals of that and a move up.

    A repair of part 1 can come back to its column, so its move is the one that leaves for good.
    """
    columns, middle, leaves = first.shape[2], (rows.shape[1] - LANES) // 2, 1.0
    at = level + 1 - repairing
    for back in range(columns - repairing):
        column = np.uint64(columns - 1 - back)
        row = np.uint64(repairing * columns) + column
        one = np.uint64(2 * at + diverted[repairing, 0, at, column])
        other = column + column + diverted[repairing, 1, at, column]
        up, right = level_rates[one, JOINING], column_rates[other, JOINING]
        gone = up + restart + right * leaves
        scale = 1 / (gone + repair_rate)
        moves[row, _UP], moves[row, _RIGHT] = up * scale, right * scale
        moves[row, _DONE] = repair_rate * scale
        total = plus(load(level_rates, one, 0), 1.0, load(column_rates, other, 0))
        store(rows, row, middle, plus(zeros(), scale, plus(total, up, load(rows, row, middle))))
        leaves = 1.0
        if repairing and not first[1, level, column - np.uint64(1)]:
            leaves = gone * scale


@step
def _enter_starts(first: Flags, level: int, at: int, rows: Floats, moves: Floats) -> None:
    """Book the repairs that end in a start. Any others go on to repair a part 1."""
    columns = first.shape[2]
    for column in range(columns):
        if first[0, level, column]:
            rows[column, at], moves[column, _DONE] = moves[column, _DONE], 0.0
        if first[1, level, column] and column + 1 < columns:
            row = columns + column + 1
            rows[row, at], moves[row, _DONE] = moves[row, _DONE], 0.0
        at += first[0, level, column] or first[1, level, column]


@step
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
