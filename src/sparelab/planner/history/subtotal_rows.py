"""The rows of a log that add up other rows of the same part."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from math import isclose
from typing import NamedTuple

from sparelab.planner.history.periods import FINE_TO_COARSE, period_number
from sparelab.tables.dates import Moment


class Move(NamedTuple):
    """One row, by index. A text for the `moment` says why it has none."""

    row: int
    moment: Moment | str
    quantity: float | None


def adding_up(moves: Sequence[Move], suspects: Collection[int]) -> Iterator[int]:
    """The `suspects` that equal the sum of the rows since the last, of their date, or of all."""
    by_moment: dict[Moment | str, float] = defaultdict(float)
    others = [move for move in moves if move.row not in suspects]
    for move in others:
        by_moment[move.moment] += move.quantity or 0
    whole, run = sum(by_moment.values()), 0.0
    for move in moves if others else ():
        if move.row not in suspects:
            run += move.quantity or 0
            continue
        sums = (run, whole, by_moment.get(move.moment, run))
        if any(isclose(move.quantity or 0, each) for each in sums):
            yield move.row
        run = 0.0


def overlapping(moves: Sequence[Move]) -> Iterator[tuple[Move, bool]]:
    """Each row, such as a year's, that covers rows of shorter periods, and if it is their sum."""
    dated = [(move, move.moment) for move in moves if isinstance(move.moment, Moment)]
    spans = sorted({moment.span for _, moment in dated}, key=FINE_TO_COARSE.index)
    for span in spans[1:]:
        sums: dict[int, float] = defaultdict(float)
        for move, moment in dated:
            if moment.span == spans[0]:
                sums[period_number(moment.day, span)] += move.quantity or 0
        for move, moment in dated:
            if moment.span == span and (number := period_number(moment.day, span)) in sums:
                yield move, isclose(move.quantity or 0, sums[number])
