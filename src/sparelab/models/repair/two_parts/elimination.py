"""Exact evaluation of a two-part policy, by eliminating one level of the chain at a time.

A state is (repairing, level, column): `level` counts the broken parts 0 and `column` the broken
parts 1. The chain leaves a level downwards only by finishing a part 0, and it starts that repair
in few columns, the level's *starts*. So, from the top down, every value in a level is written
as the totals that accrue until the chain reaches one of those starts, plus the chance of reaching
each. With r starts among m columns a level costs m r², where a banded LU spends 8 m³.

Nothing is subtracted (as in the method of Grassmann, Taksar and Heyman), so the long-run
averages keep their precision at any load.
"""

import numpy as np
from numpy.typing import NDArray

from sparelab.core.compiled import kernel

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]

# The totals that lead every row: time, the backorders of each part, and its emergency repairs.
TOTALS = 5


@kernel(fastmath={"contract"}, error_model="numpy")
def eliminate(
    level_demand: Floats,
    column_demand: Floats,
    level_down: Floats,
    column_down: Floats,
    repair_rates: Floats,
    first: Flags,
    diverted: Flags,
    slots: Integers,
    starts: Integers,
    top: int,
    links: Floats,
) -> Floats:
    """The long-run averages of the five totals, given that no part 0 joins at level `top`.

    Unless `links` is empty it receives, level by level from the top, the rows that give the
    starts of the level above from those of the level itself.
    """
    columns = len(column_demand)
    above = np.zeros((2 * columns, TOTALS))  # the level above in terms of its own starts
    stored = 0
    for level in range(top, -1, -1):
        upper = starts[level + 1] if level < top else 0
        own = TOTALS + upper  # rows here read: totals, starts above, own starts
        width = own + starts[level]
        rows = np.zeros((2 * columns, width))

        # Repairing a part 1 in this level: tridiagonal in the columns.
        passes_down = np.zeros(columns)
        leaves = 1.0
        for column in range(columns - 1, 0, -1):
            up = 0.0 if diverted[1, 0, level, column] else level_demand[level]
            right = 0.0 if diverted[1, 1, level, column] else column_demand[column]
            scale = 1 / (up + right * leaves + repair_rates[1])
            row = columns + column
            if right > 0:
                for k in range(width):
                    rows[row, k] = right * scale * rows[row + 1, k]
            for k in range(own):
                rows[row, k] += up * scale * above[row, k]
            rows[row, 0] += scale
            rows[row, 1] += scale * level_down[level]
            rows[row, 2] += scale * column_down[column]
            rows[row, 3] += scale * (level_demand[level] - up)
            rows[row, 4] += scale * (column_demand[column] - right)
            if first[1, level, column - 1]:
                rows[row, own + slots[level, column - 1]] += scale * repair_rates[1]
                leaves = 1.0
            else:
                passes_down[column] = scale * repair_rates[1]
                leaves = scale * (up + right * leaves)
        for column in range(2, columns):
            share = passes_down[column]
            if share > 0:
                row = columns + column
                for k in range(width):
                    rows[row, k] += share * rows[row - 1, k]

        # Repairing a part 0 in the level above: ending there, or ending further up.
        link = np.zeros((upper, width))
        if level < top:
            for column in range(columns - 1, -1, -1):
                up = 0.0 if diverted[0, 0, level + 1, column] else level_demand[level + 1]
                right = 0.0 if diverted[0, 1, level + 1, column] else column_demand[column]
                scale = 1 / (up + right + repair_rates[0])
                if right > 0:
                    for k in range(width):
                        rows[column, k] = right * scale * rows[column + 1, k]
                for k in range(own):
                    rows[column, k] += up * scale * above[column, k]
                rows[column, 0] += scale
                rows[column, 1] += scale * level_down[level + 1]
                rows[column, 2] += scale * column_down[column]
                rows[column, 3] += scale * (level_demand[level + 1] - up)
                rows[column, 4] += scale * (column_demand[column] - right)
                share = scale * repair_rates[0]
                if first[0, level, column]:
                    rows[column, own + slots[level, column]] += share
                else:
                    row = columns + column
                    for k in range(width):
                        rows[column, k] += share * rows[row, k]
                slot = slots[level + 1, column]
                if slot >= 0:
                    for k in range(width):
                        link[slot, k] = rows[column, k]

        solved = _solve_starts(link)
        above = _substitute(rows, solved)
        if len(links):
            flat = solved.ravel()
            for k in range(len(flat)):
                links[stored + k] = flat[k]
            stored += len(flat)

    # The one start of level 0 is the idle shop: add up a cycle from idle to idle.
    up = 0.0 if diverted[0, 0, 0, 0] else level_demand[0]
    right = 0.0 if diverted[0, 1, 0, 0] else column_demand[0]
    cycle = np.zeros(TOTALS)
    cycle[0], cycle[3], cycle[4] = 1.0, level_demand[0] - up, column_demand[0] - right
    for k in range(TOTALS):
        cycle[k] += up * above[0, k]
        if right > 0:
            cycle[k] += right * above[columns + 1, k]
    for k in range(TOTALS - 1, -1, -1):
        cycle[k] /= cycle[0]
    return cycle


@kernel(fastmath={"contract"}, error_model="numpy")
def _solve_starts(link: Floats) -> Floats:
    """Rid the starts above of their dependence on each other; `link` is overwritten."""
    upper, width = link.shape
    own = TOTALS + upper
    for pivot in range(upper):
        link[pivot, TOTALS + pivot] = 0.0
        leaving = 0.0
        for k in range(TOTALS + pivot, width):
            leaving += link[pivot, k]
        scale = 1 / leaving
        for k in range(width):
            link[pivot, k] *= scale
        for row in range(pivot + 1, upper):
            share = link[row, TOTALS + pivot]
            if share > 0:
                link[row, TOTALS + pivot] = 0.0
                for k in range(width):
                    link[row, k] += share * link[pivot, k]
    solved = np.empty((upper, width - upper))
    for row in range(upper - 1, -1, -1):
        for k in range(TOTALS):
            solved[row, k] = link[row, k]
        for k in range(width - own):
            solved[row, TOTALS + k] = link[row, own + k]
        for later in range(row + 1, upper):
            share = link[row, TOTALS + later]
            if share > 0:
                for k in range(width - upper):
                    solved[row, k] += share * solved[later, k]
    return solved


@kernel(error_model="numpy")
def _substitute(rows: Floats, solved: Floats) -> Floats:
    """`rows` with the starts above replaced by their solution."""
    upper, width = solved.shape
    reaching = np.empty((len(rows), upper))
    for row in range(len(rows)):
        for k in range(upper):
            reaching[row, k] = rows[row, TOTALS + k]
    result = np.dot(reaching, solved)
    for row in range(len(rows)):
        for k in range(TOTALS):
            result[row, k] += rows[row, k]
        source, target = rows[row, TOTALS + upper :], result[row, TOTALS:]
        for k in range(width - TOTALS):
            target[k] += source[k]
    return result


@kernel(error_model="numpy")
def back_substitute(
    level_demand: Floats,
    column_demand: Floats,
    level_down: Floats,
    column_down: Floats,
    repair_rates: Floats,
    first: Flags,
    diverted: Flags,
    slots: Integers,
    starts: Integers,
    top: int,
    links: Floats,
    prices: Floats,
) -> Floats:
    """The relative values, zero at the idle shop; `prices` are those of the five totals.

    No part 0 may join at `top` or above.
    """
    levels, columns = slots.shape
    at_start = np.zeros((levels, columns))
    end = len(links)
    for level in range(1, top + 1):
        width = TOTALS + starts[level - 1]
        end -= starts[level] * width
        for slot in range(starts[level]):
            row = end + slot * width
            value = 0.0
            for k in range(TOTALS):
                value += links[row + k] * prices[k]
            for k in range(starts[level - 1]):
                value += links[row + TOTALS + k] * at_start[level - 1, k]
            at_start[level, slot] = value

    values = np.zeros((2, levels, columns))
    for level in range(1, top + 1):
        for column in range(columns):
            if slots[level, column] >= 0:
                values[0, level, column] = at_start[level, slots[level, column]]
    # Each sweep needs only finished ones: down to level 0 for part 1, down again for part 0,
    # then up through the levels that nothing enters from below.
    passes_down = np.zeros(columns)
    for sweep in range(2 * levels - 1):
        if sweep <= top:
            repairing, level = 1, top - sweep
        elif sweep <= 2 * top:
            repairing, level = 0, 2 * top + 1 - sweep
        else:
            repairing, level = (sweep + 1) % 2, (sweep + 1) // 2
        rate, leaves = repair_rates[repairing], 1.0
        for column in range(columns - 1, repairing - 1, -1):
            up = 0.0 if diverted[repairing, 0, level, column] else level_demand[level]
            right = 0.0 if diverted[repairing, 1, level, column] else column_demand[column]
            value = prices[0] + prices[1] * level_down[level] + prices[2] * column_down[column]
            value += prices[3] * (level_demand[level] - up)
            value += prices[4] * (column_demand[column] - right)
            if up > 0:
                value += up * values[repairing, level + 1, column]
            if right > 0:
                value += right * values[repairing, level, column + 1]
            scale = 1 / (up + right * leaves + rate)
            passes_down[column] = 0.0
            if repairing == 0:
                value += rate * values[0 if first[0, level - 1, column] else 1, level - 1, column]
            elif first[1, level, column - 1]:
                value += rate * values[0, level, column - 1]
                leaves = 1.0
            else:
                passes_down[column] = rate * scale
                leaves = scale * (up + right * leaves)
            values[repairing, level, column] = value * scale
        if repairing == 1:
            for column in range(2, columns):
                values[1, level, column] += passes_down[column] * values[1, level, column - 1]
    return values


@kernel
def survey(
    level_demand: Floats, first: Flags, diverted: Flags
) -> tuple[Integers, Integers, int, int]:
    """Each start's place in its level (else -1), their count per level, and two levels.

    These are the first level at which no part 0 joins, and the first from which none ever does.
    """
    _, levels, columns = first.shape
    slots = np.empty((levels, columns), dtype=np.int64)
    starts = np.zeros(levels, dtype=np.int64)
    reachable, closed = levels - 1, 0
    for level in range(levels):
        count, joins = 0, not diverted[0, 0, level, 0]
        for column in range(columns):
            slots[level, column] = -1
            if first[0, level, column] or first[1, level, column]:
                slots[level, column] = count
                count += 1
            if column > 0:
                joins |= not diverted[1, 0, level, column]
                joins |= level > 0 and not diverted[0, 0, level, column]
        starts[level] = count
        if joins and level_demand[level] > 0:
            closed = level + 1
        else:
            reachable = min(reachable, level)
    return slots, starts, reachable, closed
