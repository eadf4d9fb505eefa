"""Which period a date falls in."""

from datetime import date
from itertools import pairwise

from sparelab.tables.dates import Moment

_FINE_TO_COARSE = ("day", "week", "month", "quarter", "year")
_MONTHS = {"month": 1, "quarter": 3, "year": 12}


def period_number(day: date, period: str) -> int:
    """Consecutive periods have consecutive numbers. Weeks start on Monday."""
    if period in _MONTHS:
        return (12 * day.year + day.month - 1) // _MONTHS[period]
    return (day.toordinal() - 1) // (7 if period == "week" else 1)


def choose_period(moments: set[Moment], asked: str | None) -> str:
    """The period `asked` for if the dates allow it; else the dates' own step, or a month."""
    spans = {moment.span for moment in moments}
    if "period" in spans:
        if len(spans) > 1:
            raise ValueError("some rows have a date and others the number of a period")
        if asked:
            raise ValueError("the periods are numbered, not dated, so --period does not apply")
        return "period"
    coarsest = max(spans, key=_FINE_TO_COARSE.index, default="day")
    if len(spans) > 1 and coarsest != "month" and not asked:
        named = " and ".join(f"{span}s" for span in sorted(spans))
        raise ValueError(f"it mixes {named}; say how to add them up with --period")
    if asked and _FINE_TO_COARSE.index(asked) < _FINE_TO_COARSE.index(coarsest):
        raise ValueError(f"it gives whole {coarsest}s, which --period {asked} cannot split")
    return asked or (coarsest if coarsest != "day" else _step(sorted(m.day for m in moments)))


def _step(days: list[date]) -> str:
    """A week, quarter or year if three or more dates keep that beat."""
    steps = [(later - earlier).days for earlier, later in pairwise(days)]
    if len(steps) >= 2:
        if min(steps) == 7 and all(step % 7 == 0 for step in steps):
            return "week"
        if all(89 <= step <= 92 for step in steps):
            return "quarter"
        if all(365 <= step <= 366 for step in steps):
            return "year"
    return "month"
