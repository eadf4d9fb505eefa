"""One regular calendar for a history's dates, or a refusal that says what stands in its way."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import accumulate, pairwise

from sparelab.tables.dates import Moment, Undated
from sparelab.tables.messages import counted, some
from sparelab.tables.units import periods_in, plural

FINE_TO_COARSE = ("day", "week", "month", "quarter", "year")
CYCLES = {"week": 52, "month": 12, "quarter": 4}

_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_BUSY_DAYS = 20
_TOO_MANY_TO_MISS = 8
_UNDATED_ZERO = 100_000


@dataclass(frozen=True)
class Calendar:
    """Consecutive periods. `period` is their length, such as "month", if that is known."""

    period: str | None = None
    labels: tuple[str, ...] = ()

    def __str__(self) -> str:
        name = self.period or "period"
        count = len(self.labels)
        periods = counted(count, name) if name.isalpha() else f"{count:,} {plural(name)}"
        ends = " to ".join(dict.fromkeys((*self.labels[:1], *self.labels[-1:])))
        return f"demand is per {name}, over {periods}" + (f" ({ends})" if ends else "")


@dataclass
class Timeline:
    """The calendar, and each moment's place on it. A moment that is left out has none."""

    calendar: Calendar
    places: dict[Moment, int]
    warnings: list[str] = field(default_factory=list)


def numbered(position: int) -> Moment:
    """A period that has a place in a sequence, and no date."""
    return Moment(date.fromordinal(_UNDATED_ZERO + position), "period")


def period_number(day: date, period: str) -> int:
    """Consecutive periods have consecutive numbers. Weeks start on Monday."""
    if period in _MONTHS:
        return (12 * day.year + day.month - 1) // _MONTHS[period]
    if period == "period":
        return day.toordinal() - _UNDATED_ZERO
    return (day.toordinal() - 1) // round(periods_in(period, "day"))


def covers(coarse: Moment, fine: Moment) -> bool:
    """Whether `fine` starts within `coarse`."""
    return period_number(coarse.day, coarse.span) == period_number(fine.day, coarse.span)


def label(day: date, period: str) -> str:
    """The name of the period that holds `day`."""
    year, week, _ = day.isocalendar()
    return {
        "week": f"{year}-W{week:02}",
        "month": f"{day:%Y-%m}",
        "quarter": f"{day.year}-Q{(day.month + 2) // 3}",
        "year": str(day.year),
    }.get(period, day.isoformat())


def _first_day(number: int, period: str) -> date:
    if period in _MONTHS:
        year, month = divmod(number * _MONTHS[period], 12)
        return date(year, month + 1, 1)
    return date.fromordinal(number * round(periods_in(period, "day")) + 1)


def step_of_log(moments: Collection[Moment], asked: str | None) -> str:
    """The period that dated rows are added up to: their own step, or a month."""
    spans = {moment.span for moment in moments}
    if "period" in spans:
        return "period"
    if len(spans) > 1 and spans != {"day", "month"} and not asked:
        named = " and ".join(f"{span}s" for span in sorted(spans))
        raise ValueError(f"it mixes {named}; say how to add them up with --period")
    coarsest = max(spans, key=FINE_TO_COARSE.index, default="day")
    if coarsest != "day":
        return coarsest
    days = sorted(moment.day for moment in moments)
    steps = [(later - earlier).days for earlier, later in pairwise(days)]
    if len(steps) >= 2:
        if min(steps) == 7 and all(step % 7 == 0 for step in steps):
            return "week"
        if all(89 <= step <= 92 for step in steps):
            return "quarter"
        if all(365 <= step <= 366 for step in steps):
            return "year"
    return "day"


def step_of_headings(days: Iterable[date]) -> str:
    """The period that each of a row of dates stands for."""
    days = sorted(set(days))
    steps = {(later - earlier).days for earlier, later in pairwise(days)}
    months = [period_number(day, "month") for day in days]
    strides = {later - earlier for earlier, later in pairwise(months)}
    if len(days) > 2 and steps in ({14}, {28}):
        return f"{steps.pop() // 7} weeks"
    if min(steps, default=28) >= 26 and 0 not in strides:
        evenly = (n for n in ("year", "quarter") if all(s % _MONTHS[n] == 0 for s in strides))
        return next(evenly, "month") if strides else "month"
    return "week" if all(step % 7 == 0 for step in steps) else "day"


def in_sequence(labels: Sequence[Undated]) -> list[int]:
    """The positions of labels without a year, such as Nov, Dec, Jan, that leave the fewest gaps."""
    numbers = [each.number for each in labels]
    if all(earlier <= later for earlier, later in pairwise(numbers)):
        return numbers
    cycle = max(numbers) - min(numbers) + 1
    known = CYCLES.get(labels[0].span or "")
    if known and max(numbers) <= known:
        cycle = known
    elif known == CYCLES["week"] and max(numbers) == known + 1:
        cycle = known + 1

    def unrolled(direction: int) -> list[int]:
        steps = (direction * (direction * (b - a) % cycle) for a, b in pairwise(numbers))
        return list(accumulate(steps, initial=numbers[0]))

    readings = [unrolled(1), unrolled(-1)]
    if len(set(numbers)) == len(numbers):
        readings.insert(0 if known is None else 1, numbers)
    return min(readings, key=lambda positions: max(positions) - min(positions))


def lay_out(
    counts: Mapping[Moment, int], step: str, period: str, *, whole: bool, gaps: str | None
) -> Timeline:
    """Add up moments, each met `counts` times, from `step` to `period`.

    If they stand for `whole` steps, a first or last period that they do not fill is left out.
    """
    if periods_in(period, step) < 1 and whole:
        raise ValueError(f"it gives whole {plural(step)}, which --period {period} cannot split")
    numbers = {moment: period_number(moment.day, period) for moment in counts}
    first, last = min(numbers.values()), max(numbers.values())
    rows: Counter[int] = Counter()
    for moment, number in numbers.items():
        rows[number] += counts[moment]
    warnings = []
    if strays := _strays(rows, period):
        days = sorted(moment.day for moment, number in numbers.items() if number in strays)
        doubt = f"{some((label(day, step) for day in days), 3)} lies far from the other dates"
        if gaps is None:
            raise ValueError(
                f"{doubt}; correct it, leave it out (for rows, with --where), or say with --gaps "
                "zero or --gaps unknown what the periods between them are"
            )
        warnings.append(f"{doubt}, and counts")
    if whole and period != step:
        unfilled = _unfilled_ends(counts, step, period)
        first, last = first + (first in unfilled), last - (last in unfilled)
        if first > last:
            raise ValueError(f"it does not fill one {period}; choose a shorter --period")
        if unfilled:
            named = " and ".join(label(_first_day(n, period), period) for n in sorted(unfilled))
            warnings.append(f"only a part of {named} is there, and is left out")
    # A period of several weeks is named by its own date, which need not start one of ours.
    own = {number: moment.day for moment, number in numbers.items() if period == step}
    names = (label(own.get(n) or _first_day(n, period), period) for n in range(first, last + 1))
    places = {moment: n - first for moment, n in numbers.items() if first <= n <= last}
    return Timeline(Calendar(period, tuple(names)), places, warnings)


def lay_out_numbered(
    counts: Mapping[Moment, int],
    names: Mapping[Moment, str],
    length: str | None,
    asked: str | None,
    gaps: str | None,
) -> Timeline:
    """The same for periods without dates. `asked` can only say how long they are."""
    if asked and length and asked != length:
        raise ValueError(f"its {plural(length)} have no year, so --period {asked} does not apply")
    numbers = {moment: period_number(moment.day, "period") for moment in counts}
    named = {number: names[moment] for moment, number in numbers.items()}
    strays = _strays(Counter({n: counts[moment] for moment, n in numbers.items()}), "month")
    if strays and gaps is None:
        raise ValueError(
            f"{some(named[number] for number in sorted(strays))} lies far from the other periods; "
            "correct it, or say with --gaps zero or --gaps unknown what those between them are"
        )
    first, last = min(named), max(named)
    labels = tuple(named.get(n, f"period {n - first + 1}") for n in range(first, last + 1))
    return Timeline(Calendar(length or asked, labels), {m: n - first for m, n in numbers.items()})


def thin_ends(days: Collection[date], period: str) -> list[str]:
    """Warn if a log with rows on most days starts late in a period, or ends early in one."""
    first, last, length = min(days), max(days), periods_in(period, "day")
    if len(days) < _BUSY_DAYS or 4 * len(days) < (last - first).days or length < 28:
        return []
    late = (first - _first_day(period_number(first, period), period)).days
    early = (_first_day(period_number(last, period) + 1, period) - last).days - 1
    return [
        f"the rows {verb} on {day}, so {label(day, period)} counts with only a part of its demand; "
        "--where with > or < can leave it out"
        for verb, day, unseen in (("start", first, late), ("end", last, early))
        if unseen > length / 4
    ]


def uneven_periods(days: Collection[date], period: str) -> list[str]:
    """Warn of totals for two or four weeks, of which a month holds now more and now fewer."""
    step = step_of_headings(days) if len(days) > 3 else ""
    if step not in ("2 weeks", "4 weeks") or period == "year":
        return []
    return [
        f"the dates are {step} apart, so some {plural(period)} get more of them than others, and "
        "demand looks lumpier than it is; as a column for each date, they keep their own step"
    ]


def empty_stretch(counts: Mapping[Moment, int], timeline: Timeline) -> list[str]:
    """Warn of the longest run of periods without any row, if chance can hardly explain it."""
    places, labels = sorted(set(timeline.places.values())), timeline.calendar.labels
    before, after = max(pairwise(places), key=lambda pair: pair[1] - pair[0], default=(0, 0))
    expected = (after - before - 1) * sum(counts.values()) / len(places)
    if expected < _TOO_MANY_TO_MISS or (timeline.calendar.period == "day" and after - before < 7):
        return []
    named = " to ".join(dict.fromkeys((labels[before + 1], labels[after - 1])))
    return [f"no part has a row in {named}; check the dates, and that the export is whole"]


def _strays(rows: Counter[int], period: str) -> set[int]:
    """Outer periods with few rows, beyond a gap much longer than any among the others."""
    ordered = sorted(rows.elements())
    outer = max(1 + (len(ordered) > 9), len(ordered) // 20)
    core = sorted(set(ordered[outer:-outer]))
    usual = max((later - earlier for earlier, later in pairwise(core)), default=1)
    # A handful of rows may well be years apart.
    patience = 1 if len(ordered) > 5 else 3 if core else 10
    longest = max(5 * usual, patience * max(min(12, periods_in("year", period) + 4), 4))
    longest = max(longest, patience * periods_in("quarter", period))
    strays: set[int] = set()
    for side in (ordered[outer::-1], ordered[-outer - 1 :]):
        for at, (inner, further) in enumerate(pairwise(side)):
            if abs(further - inner) > longest:
                strays.update(side[at + 1 :])
    return strays


def _unfilled_ends(moments: Collection[Moment], step: str, period: str) -> set[int]:
    """The first and the last period, if one more step outwards would still be in it."""
    ends = set()
    for pick, outwards in ((min, -1), (max, 1)):
        end = pick(moments, key=lambda moment: moment.day)
        span = step if end.span == "day" else end.span
        if span in _MONTHS:
            beyond = _first_day(period_number(end.day, span) + outwards, span)
        else:
            beyond = date.fromordinal(
                end.day.toordinal() + outwards * round(periods_in(span, "day"))
            )
        if period_number(beyond, period) == period_number(end.day, period):
            ends.add(period_number(end.day, period))
    return ends
