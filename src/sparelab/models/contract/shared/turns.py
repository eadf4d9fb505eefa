"""One period of `coordination`: the parts take turns to choose their level.

Arrays by `row` list each part's stocks in turn, and a level counts from the part's first row.
Arrays by `count` are over a period's long downs, 0, ..., K, where K also stands for more. Every
long down is first charged the penalty, and `future[count]` refunds it for those still allowed.
"""

from typing import NamedTuple

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.core.distributions import Floats
from sparelab.models.contract.period import TIE
from sparelab.models.contract.policy import Levels
from sparelab.models.contract.recursion import add_multiple

MAX_ROUNDS = 4
NEGLIGIBLE = 1e-14


class Parts(NamedTuple):
    """What holds in every period."""

    first: Levels  # each part's first row, and the end of the last
    batch: Levels  # the most long downs in a period, by part
    pmf: Floats  # [part, failures]
    long_downs: Floats  # [row, count]: their chances
    costs: Floats  # [row]: a period's
    penalty: float


class Values(NamedTuple):
    """The value of a state, from the start of some period."""

    common: Floats  # W, by allowance
    surplus: Floats  # U, by [row, allowance]
    opening: Floats  # [row]: the chance that this much of the opening stock is left, as W assumes


@kernel
def improve(
    parts: Parts, later: Values, now: Values, levels: Levels, some: tuple[int, int], swaps: bool
) -> None:
    """For `some` allowances, improve `levels[allowance, part]` and fill `now`.

    With `swaps`, each part in turn is also held one lower while the others make up for it.
    """
    count = levels.shape[1]
    costs, tried = np.empty(parts.first[-1]), np.empty(count, dtype=np.int64)
    future, after = np.empty(some[1] + parts.long_downs.shape[1]), np.empty((count + 1, some[1]))
    for k in range(some[0], some[1]):
        for used in range(len(future)):
            future[used] = later.common[k - min(used, k)] - parts.penalty * min(used, k)
        now.common[k] = np.inf
        for lowered in range(-1, count * swaps):
            if lowered >= 0 and levels[k, lowered] == 0:
                continue
            for part in range(count):
                tried[part] = levels[k, part] - (part == lowered)
            total, held = 0.0, lowered
            for _ in range(MAX_ROUNDS):
                total, changed = _round(
                    parts, later, now.opening, future, k, held, tried, costs, after
                )
                if not changed:
                    break
                held = -1
            if total < now.common[k]:
                now.common[k] = total
                _keep(parts, tried, costs, levels[k], now.surplus[:, k])


@kernel(no_cpython_wrapper=True)
def _keep(parts: Parts, tried: Levels, costs: Floats, levels: Levels, surplus: Floats) -> None:
    """Take the `tried` levels, and what each stock costs above them."""
    for part in range(len(levels)):
        levels[part] = tried[part]
        at_level, least = costs[parts.first[part] + tried[part]], np.inf
        for row in range(parts.first[part + 1] - 1, parts.first[part] - 1, -1):
            least = min(least, costs[row])
            surplus[row] = max(least - at_level, 0.0)


@kernel(no_cpython_wrapper=True)
def _round(
    parts: Parts,
    later: Values,
    opening: Floats,
    future: Floats,
    allowed: int,
    held: int,
    levels: Levels,
    costs: Floats,
    after: Floats,
) -> tuple[float, bool]:
    """Give each part but `held` its best level. Return the expected cost, and if any had to change.

    `before` and `after[part]` are the chances of the long downs of the parts that have had their
    turn, and of those from `part` on. `costs` gets the cost of each stock, given the others'.
    """
    count = len(levels)
    own, lengths = np.empty(parts.long_downs.shape[1]), np.empty(count + 1, dtype=np.int64)
    before, others = np.empty(allowed + 1), np.empty(allowed + 1)
    surplus, direct = np.empty(len(costs)), np.empty(len(costs))
    before[0] = after[count, 0] = 1.0
    length = lengths[count] = 1
    for part in range(count - 1, 0, -1):
        rest = after[part + 1, : lengths[part + 1]]
        chances = _long_downs(parts, part, levels[part], opening, own)
        lengths[part] = _convolve(chances, rest, after[part, : allowed + 1])
    total, changed = 0.0, False
    for part in range(count):
        counts = _convolve(before[:length], after[part + 1, : lengths[part + 1]], others)
        setting = (others[:counts], future, later.surplus, allowed)
        best = _best_level(parts, part, setting, (own, surplus, direct), costs)
        changed = changed or best != levels[part]
        if part != held:
            levels[part] = best
        for row in range(parts.first[part], parts.first[part + 1]):
            total += opening[row] * direct[max(row, parts.first[part] + levels[part])]
            total -= later.opening[row] * surplus[row]
        chances = _long_downs(parts, part, levels[part], opening, own)
        length = _convolve(chances, before[:length], others)
        before, others = others, before
    for used in range(length):
        total += before[used] * future[used]
    return total, changed


@kernel(no_cpython_wrapper=True, fastmath={"reassoc"})
def _best_level(
    parts: Parts,
    part: int,
    setting: tuple[Floats, Floats, Floats, int],
    workspace: tuple[Floats, Floats, Floats],
    costs: Floats,
) -> int:
    """The lowest best level, given the chances of the other parts' long downs.

    For the part's rows, `surplus` gets next period's expected U, `direct` the period's cost with
    that of the leftovers, and `costs` also what its long downs take from the allowance.
    """
    (others, future, later_surplus, allowed), (by_batch, surplus, direct) = setting, workspace
    first, batches, best = parts.first[part], parts.batch[part] + 1, 0
    for batch in range(batches):
        expected = 0.0
        for used in range(len(others)):
            expected += others[used] * future[used + batch]
        by_batch[batch] = expected
    for stock in range(parts.first[part + 1] - first):
        row, expected = first + stock, 0.0
        for used in range(len(others)):
            expected += others[used] * later_surplus[row, allowed - used]
        surplus[row], cost = expected, parts.costs[row]
        for used in range(min(stock, parts.pmf.shape[1])):
            cost += parts.pmf[part, used] * surplus[row - used]
        direct[row] = cost
        for batch in range(1, batches):
            cost += parts.long_downs[row, batch] * (by_batch[batch] - by_batch[0])
        costs[row] = cost
        if cost < costs[first + best] - TIE * abs(cost):
            best = stock
    return best


@kernel(no_cpython_wrapper=True)
def _long_downs(parts: Parts, part: int, level: int, opening: Floats, workspace: Floats) -> Floats:
    """The chances of a part's long downs at `level`, or at its opening stock if that is higher."""
    first, chances = parts.first[part], workspace[: parts.batch[part] + 1]
    chances[:] = 0.0
    for row in range(first, parts.first[part + 1]):
        if opening[row]:
            add_multiple(chances, opening[row], parts.long_downs[max(row, first + level)])
    return chances


@kernel(no_cpython_wrapper=True)
def _convolve(first: Floats, second: Floats, total: Floats) -> int:
    """Fill `total`, whose last entry takes all larger counts. Return the entries that matter."""
    length = min(len(first) + len(second) - 1, len(total))
    total[:length] = 0.0
    beyond, unsummed = 0.0, len(second)
    for count in range(len(first)):
        fits = max(min(len(second), length - count), 0)
        add_multiple(total[count : count + fits], first[count], second)
        while unsummed > fits:
            unsummed -= 1
            beyond += second[unsummed]
        total[length - 1] += first[count] * beyond
    while length > 1 and total[length - 1] < NEGLIGIBLE:
        length -= 1
        total[length - 1] += total[length]
    return length
