"""Which columns of a history are periods, and which periods they are."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from sparelab.planner.history.periods import (
    FINE_TO_COARSE,
    in_sequence,
    numbered,
    period_number,
    step_of_headings,
)
from sparelab.planner.history.stamps import date_by_year, is_fiscal, year_in
from sparelab.tables import dates
from sparelab.tables.asides import total_of
from sparelab.tables.cells import Cell, Row, as_label, is_blank, name_key
from sparelab.tables.dates import Moment, Undated
from sparelab.tables.headings import Choice, spellings
from sparelab.tables.messages import Messages, some
from sparelab.tables.table import Reading, Table
from sparelab.tables.units import periods_in

_WORD = re.compile(r"[^\W\d_]+")
_NO_MEASURE = re.compile(
    r"total|sum|avg|average|mean|ytd|cum|price|cost|stock|lead|hand|balance|last|since|until"
)
_NOT_YET_DEMAND = re.compile(r"forecast|fcst|budget|plan|target|estimate|prognose")


@dataclass(frozen=True)
class Heading:
    """What stands over a column: the `cell` that names a period, and perhaps a year and a word."""

    column: int
    cell: Cell
    measure: str = ""
    year: int | None = None
    moment: Moment | None = None

    @property
    def undated(self) -> Undated | None:
        """The label, if it has no year of its own."""
        return dates.undated(self.cell)


@dataclass
class PeriodColumns:
    """The moment of each column, and the columns that may be `subtotals` of them.

    `step` is the length of the periods, if that is known. Those without a date have `names`.
    """

    moments: dict[int, Moment]
    step: str | None
    subtotals: dict[int, Heading] = field(default_factory=dict)
    names: dict[Moment, str] = field(default_factory=dict)


def find_headings(table: Table, columns: Sequence[int]) -> list[Heading]:
    """Those of `columns` over which a period stands, in one row of headings or in several."""
    tiers, own = [*table.above, table.headings, *table.below], len(table.above)
    found = [_in_tier(tier, columns) for tier in tiers]
    level = own
    if not found[own] or _spans_columns(found[own], table):
        level = max(range(len(tiers)), key=lambda at: (_changes(found[at]), at == own, at))
    headings = _spread(found[level], tiers, level, columns)
    if level < own and not _are_subheadings(table, headings):
        return []
    for at, tier in enumerate(tiers):
        if at != level and headings:
            headings = _with_tier(headings, tier, fills=at < level)
    return headings


def _in_tier(tier: Row, columns: Sequence[int]) -> list[Heading]:
    plain = [Heading(at, tier[at]) for at in columns if _names_period(tier[at])]
    worded = [each for at in columns if (each := _with_words(at, tier[at]))]
    # `Qty Jan-24` is a period, unless the periods of this table do without words.
    return worded if len(worded) > max(len(plain), 1) else plain


def _names_period(cell: Cell) -> bool:
    return bool(dates.undated(cell) or dates.readings(cell) or dates.week_code(cell))


def _with_words(column: int, cell: Cell) -> Heading | None:
    text = as_label(cell)[:100]
    if _names_period(cell) or _NO_MEASURE.search(text.casefold()):
        return None
    words = [word for word in _WORD.findall(text) if not _belongs_to_a_date(word)]
    rest = _WORD.sub(lambda word: "" if word[0] in words else word[0], text).strip(" _-:./()[]")
    # `Line 1` and `Line 2` are no periods.
    if words and _names_period(rest) and not (rest.isdigit() and len(rest) not in (4, 6, 8)):
        return Heading(column, rest, " ".join(words))
    return None


def _belongs_to_a_date(word: str) -> bool:
    label = dates.undated(word) or dates.undated(f"{word}1")
    return bool(label and label.span and label.style != "fy")


def _spans_columns(headings: list[Heading], table: Table) -> bool:
    """Whether the headings are wider than a column, so that a finer row may stand below."""
    over = {each.column for each in headings}
    repeated = _changes(headings) < len(headings)
    blank = any(at - 1 in over and is_blank(cell) for at, cell in enumerate(table.headings))
    return bool(table.below) and (repeated or blank)


def _changes(headings: list[Heading]) -> int:
    return sum(1 for _ in groupby(each.cell for each in headings))


def _spread(
    found: list[Heading], tiers: list[Row], level: int, columns: Sequence[int]
) -> list[Heading]:
    """A period also stands over the blanks to its right, where a lower row has words."""
    headings = {each.column: each for each in found}
    for at in columns:
        subheaded = any(not is_blank(tier[at]) for tier in tiers[level + 1 :])
        if at - 1 in headings and is_blank(tiers[level][at]) and subheaded:
            headings[at] = replace(headings[at - 1], column=at)
    return [headings[at] for at in sorted(headings)]


def _are_subheadings(table: Table, headings: list[Heading]) -> bool:
    """Dates in a title stand over other headings too, but those are all different."""
    below = [as_label(table.headings[each.column]) for each in headings]
    return _changes(headings) > 1 and len(set(below)) < len(below)


def _with_tier(headings: list[Heading], tier: Row, *, fills: bool) -> list[Heading]:
    """Add the year, or the word such as Qty or Value, that another row gives each heading."""
    result, cell = [], tier[headings[0].column]
    for each in headings:
        if not (fills and is_blank(tier[each.column])):
            cell = tier[each.column]
        moment = next(iter(dates.readings(cell).values()), None)
        year = moment.day.year if moment and moment.span != "period" else None
        if isinstance(cell, str) and name_key(cell).startswith(("fy", "cy")):
            year = year_in(cell)
        if total_of(cell) is not None and not fills:
            continue
        if year:
            each = replace(each, year=each.year or year)
        elif _WORD.search(as_label(cell)) and not dates.undated(cell):
            each = replace(each, measure=f"{each.measure} {as_label(cell)}".strip())
        result.append(each)
    return result


def choose_measure(
    table: Table, headings: list[Heading], reading: Reading, messages: Messages
) -> list[Heading]:
    """Of a quantity and a value for each period, the quantity. A forecast is no history."""
    groups: dict[str, list[Heading]] = defaultdict(list)
    for each in headings:
        groups[each.measure].append(each)
    if len(groups) < 2:
        return headings
    asked = [c.heading for c in map(Choice.parse, reading.columns) if c.among(["quantity"])]
    wanted = [*map(name_key, asked), *spellings("quantity"), "actual", "actuals"]
    keys = {measure: name_key(re.sub(r"(?i)^sum of ", "", measure)) for measure in groups}
    kept = [measure for measure in groups if not _NOT_YET_DEMAND.search(keys[measure])]
    periods = [(each.cell, each.year) for measure in kept for each in groups[measure]]
    rivals = len(set(periods)) < len(periods) and not all("year" in keys[each] for each in kept)
    if rivals or any(name_key(each) in keys.values() for each in asked):
        kept = [measure for key in wanted for measure in groups if keys[measure] == key][:1]
    if not kept:
        raise ValueError(
            f"the headings {some(dict.fromkeys(repr(as_label(h.cell)) for h in headings), 3)} "
            f"are repeated, for {some(map(repr, groups))}; say which is the demand with "
            f'--column "quantity={next(filter(None, groups))}"'
        )
    if others := [repr(measure) for measure in groups if measure not in kept]:
        (messages.understood if asked else messages.warnings).append(
            f"{table.file}: the periods of {some(map(repr, kept))} are the demand, and those of "
            f"{some(others)} are left out; --column quantity=HEADING chooses"
        )
    return [each for each in headings if each.measure in kept]


def place_headings(headings: list[Heading], reading: Reading, warnings: list[str]) -> PeriodColumns:
    """The commonest kind of heading makes the periods. Any other kind has to be their subtotal."""
    kinds: dict[str, list[Heading]] = defaultdict(list)
    for each in headings:
        label = each.undated
        kinds["dated" if label is None else label.style].append(each)
    main = max(kinds.values(), key=len)
    if main is kinds.get("dated"):
        found = _dated(main, reading, warnings)
    else:
        found = _undated(main, reading, warnings)
    found.subtotals |= {h.column: h for each in kinds.values() if each is not main for h in each}
    return found


def _undated(headings: list[Heading], reading: Reading, warnings: list[str]) -> PeriodColumns:
    labels = [label for each in headings if (label := each.undated)]
    span, positions = labels[0].span, in_sequence(labels)
    pairs = [(each.year or 0, label.number) for each, label in zip(headings, labels, strict=True)]
    moments = [numbered(position) for position in positions]
    if all(year for year, _ in pairs) and not is_fiscal(pairs, positions):
        dated, span = date_by_year(set(pairs), span or reading.period)
        if bad := [h for h, pair in zip(headings, pairs, strict=True) if pair not in dated]:
            raise ValueError(f"{as_label(bad[0].cell)!r} is no {span} of {bad[0].year}")
        moments = [dated[pair] for pair in pairs]
    elif len(set(pairs)) < len(pairs) and len(set(positions)) == len(positions):
        warnings.append(
            f"the headings start again at {as_label(headings[0].cell)!r} without a year, and are "
            "read as one run of periods from left to right"
        )
    names = {moment: as_label(each.cell) for each, moment in zip(headings, moments, strict=True)}
    return PeriodColumns(
        {h.column: m for h, m in zip(headings, moments, strict=True)}, span, {}, names
    )


def _dated(headings: list[Heading], reading: Reading, warnings: list[str]) -> PeriodColumns:
    options = [
        _by_span([replace(each, moment=moments[each.cell]) for each in headings])
        for moments in _readings([each.cell for each in headings], reading, warnings)
    ]
    if not options:
        raise ValueError("the headings mix days first and months first; say which with --dates")
    # 01/02, 01/03 and 01/04 are more likely three months than three days.
    options.sort(key=lambda each: (_length(each), -periods_in(each.step or "day", "day")))
    best = options[0]
    rivals = [each for each in options if _length(each) == _length(best) and each.step != best.step]
    if rivals:
        warnings.append(
            f"the headings are read as {best.step}s, but could be {rivals[0].step}s; "
            "--dates dmy or --dates mdy says which"
        )
    return best


def _readings(cells: list[Cell], reading: Reading, warnings: list[str]) -> list[dict[Cell, Moment]]:
    """Each way to read all of `cells` alike."""
    weeks = dates.week_codes(cells, warnings, asked=reading.period == "week")
    options = {cell: dates.readings(cell) for cell in cells if cell not in weeks}
    ways: list[dict[Cell, Moment]] = []
    for order in [reading.dates] if reading.dates else ["dmy", "mdy", "ymd"]:
        moments = {cell: dates.in_order(found, order) for cell, found in options.items()}
        unusual = order == "ymd" and bool(ways)
        if all(moments.values()) and not unusual:
            ways.append(weeks | {cell: moment for cell, moment in moments.items() if moment})
    # 08-Jan is January 2008, or a day of some year.
    days = [dates.readings(f"{as_label(cell)} 2000").get("any") for cell in cells]
    if all(
        day and day.span == "day" and _WORD.search(str(c))
        for c, day in zip(cells, days, strict=True)
    ):
        known = [day.day for day in days if day]
        if len(set(known)) == len(known) and step_of_headings(known) == "week":
            ways.append({cell: Moment(day) for cell, day in zip(cells, known, strict=True)})
    return ways


def _by_span(headings: list[Heading]) -> PeriodColumns:
    """Set the periods apart from those of another length between them."""
    moments = {each.column: each.moment for each in headings if each.moment}
    days = {at: moment.day for at, moment in moments.items() if moment.span == "day"}
    if any(m.span == "month" for m in moments.values()) and all(d.day == 1 for d in days.values()):
        # A spreadsheet has made dates of some of the months.
        moments |= {at: Moment(day, "month") for at, day in days.items()}
    spans = Counter(moment.span for moment in moments.values())
    span = max(spans, key=lambda each: (spans[each], -FINE_TO_COARSE.index(each)))
    return PeriodColumns(
        {at: moment for at, moment in moments.items() if moment.span == span},
        step_of_headings(days.values()) if span == "day" else span,
        {each.column: each for each in headings if moments[each.column].span != span},
    )


def _length(found: PeriodColumns) -> int:
    numbers = [period_number(each.day, found.step or "day") for each in found.moments.values()]
    return max(numbers) - min(numbers) + 1
