"""The relative values of a two-part policy, from what its elimination left behind."""

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.models.repair.two_parts.rows import (
    COST,
    FAST,
    JOINING,
    Flags,
    Floats,
    Integers,
)


@kernel(**FAST)
def back_substitute(
    level_rates: Floats,
    column_rates: Floats,
    repair_rates: Floats,
    first: Flags,
    diverted: Flags,
    starts: Integers,
    restart: float,
    links: Floats,
    gain: float,
    lines: Floats,
    values: Floats,
) -> None:
    """Fill the zeros `values` with the cost less `gain` × time, until the shop is idle.

    No part 0 may join at the top level of `starts` or above. `lines` is two lines of zeros.
    """
    _, levels, columns = values.shape
    top, end = len(starts) - 2, len(links)
    for level in range(1, top + 1):
        end -= starts[level] * (2 + starts[level - 1])
        here, slot, link = level % 2, 0, end
        for column in range(columns):
            if first[0, level, column] or first[1, level, column]:
                value = links[link + 1] - gain * links[link]
                for k in range(starts[level - 1]):
                    value += links[np.uint64(link + 2 + k)] * lines[1 - here, k]
                values[0, level, column] = lines[here, slot] = value
                slot, link = slot + 1, link + 2 + starts[level - 1]

    # Each sweep needs only finished ones: down to level 0 for part 1, down again for part 0,
    # then up through the levels that nothing enters from below.
    for sweep in range(2 * levels - 1):
        if sweep <= top:
            repairing, level = 1, top - sweep
        elif sweep <= 2 * top:
            repairing, level = 0, 2 * top + 1 - sweep
        else:
            repairing, level = (sweep + 1) % 2, (sweep + 1) // 2
        rate, leaves, value = repair_rates[repairing], 1.0, 0.0
        for column in range(columns - 1, repairing - 1, -1):
            one = np.uint64(2 * level + diverted[repairing, 0, level, column])
            other = np.uint64(2 * column + diverted[repairing, 1, level, column])
            up, right = level_rates[one, JOINING], column_rates[other, JOINING]
            total = level_rates[one, COST] + column_rates[other, COST] - gain
            if up > 0:
                total += up * values[repairing, level + 1, column]
            scale, passes_down = 1 / (up + rate + restart + right * leaves), 0.0
            if repairing == 0:
                total += rate * values[0 if first[0, level - 1, column] else 1, level - 1, column]
            elif first[1, level, column - 1]:
                total, leaves = total + rate * values[0, level, column - 1], 1.0
            else:
                passes_down, leaves = rate * scale, scale * (up + restart + right * leaves)
            value = scale * total + scale * right * value
            values[repairing, level, column], lines[0, column] = value, passes_down
        for column in range(2, columns if repairing else 0):
            value = values[1, level, column] + lines[0, column] * value
            values[1, level, column] = value
