"""When each row of a log took place: one column of dates, or a year beside a month or week."""

import re
from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

from sparelab.planner.history.periods import CYCLES, in_sequence, numbered
from sparelab.tables import dates
from sparelab.tables.cells import Cell, Row, as_label, is_blank, name_key
from sparelab.tables.dates import Moment, Undated
from sparelab.tables.messages import Messages
from sparelab.tables.table import Reading, Table

_SPAN_WORDS = {
    "week": ("week", "wk", "kw", "woche"),
    "month": ("month", "monat", "maand"),
    "quarter": ("quarter", "qtr"),
    "day": ("day",),
}
_SPLIT_YEAR = re.compile(r"(?:FY ?)?((?:19|20)?\d\d) ?[-/–] ?((?:19|20)?\d\d)", re.IGNORECASE)
_SAMPLE = 200


@dataclass
class Stamps:
    """What the cells of `columns` mean, or why they mean nothing.

    Periods without a date have `names`, and a `length` if something tells it.
    """

    columns: list[int]
    moments: Mapping[Hashable, Moment | str]
    names: dict[Moment, str] = field(default_factory=dict)
    length: str | None = None


def date_column(table: Table) -> int | None:
    """The likeliest column of dates. One that has its own years comes before `Jan` or `3`."""
    columns = table.candidates("date")
    dated = [column for column in columns if holds_dates(table, column, serials=True)]
    if dated and dated[0] != columns[0] and table.find("year") is None:
        return dated[0]
    fiscal = [at for at in table.candidates("year") if name_key(table.headings[at])[0] == "f"]
    if dated and (fiscal or dated[0] == columns[0]):
        return table.find("date") if dated[0] == columns[0] else dated[0]
    return table.find("date") if columns else table.find("year")


def holds_dates(table: Table, column: int, *, serials: bool = False) -> bool:
    """Whether most cells are dates. A number of five digits is one only among `serials`."""
    cells = [row[column] for row in table.rows[:_SAMPLE] if not is_blank(row[column])]
    return 2 * sum(_is_date(cell, serials) for cell in cells) > len(cells)


def _is_date(cell: Cell, serials: bool) -> bool:
    text = as_label(cell)
    is_number = text.replace(".", "", 1).replace(",", "", 1).isdigit()
    if is_number and not serials and not (len(text) in (6, 8) and text.isdigit()):
        return False
    dated = any(each.span != "period" for each in dates.readings(cell).values())
    return dated or bool(dates.week_code(cell))


def year_in(cell: Cell) -> int | None:
    """The year in `2024`, `24` or `FY24`, and the first of the two in `2024/25`."""
    split = _split_year(cell)
    digits = split or name_key(cell).removeprefix("fy").removeprefix("cy")
    if digits.isdecimal() and len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 70 else 1900)
    return int(digits) if digits.isdecimal() and 1900 <= int(digits) <= 2200 else None


def _split_year(cell: Cell) -> str | None:
    match = _SPLIT_YEAR.fullmatch(as_label(cell))
    return match[1] if match and (int(match[2]) - int(match[1])) % 100 == 1 else None


def is_fiscal(pairs: Sequence[tuple[int, int]], positions: Sequence[int]) -> bool:
    """Whether periods run on across a new year under one year's name, as October to March do."""
    restarts = any(a[0] == b[0] and b[1] < a[1] for a, b in pairwise(pairs))
    return restarts and all(later == earlier + 1 for earlier, later in pairwise(positions))


def read_stamps(table: Table, when: int, reading: Reading, messages: Messages) -> Stamps:
    """Read the column `when`, with the year's column if its cells have no year of their own."""
    cells = list(dict.fromkeys(table.cells(when)))
    key = name_key(table.headings[when])
    span = next((s for s, words in _SPAN_WORDS.items() if any(w in key for w in words)), None)
    labels = {cell: found for cell in cells if (found := dates.undated(cell))}
    if 2 * len(labels) <= sum(not is_blank(cell) for cell in cells):
        doubts: list[str] = []
        weeks = dates.week_codes(
            cells, doubts, named=span == "week", asked=reading.period == "week"
        )
        messages.warnings += [f"{table.file}: {doubt}" for doubt in doubts]
        others = dates.read_dates((cell for cell in cells if cell not in weeks), reading.dates)
        moments: dict[Hashable, Moment | str] = dict((others | weeks).items())
        return Stamps([when], moments | dict.fromkeys(labels, "not a date"))

    if any(_is_date(cell, serials=False) for cell in cells if cell not in labels):
        raise ValueError("some rows have a date and others the number of a period")
    spans = {each.span for each in labels.values()} - {None}
    if len(spans) > 1:
        raise ValueError(f"it mixes {' and '.join(sorted(f'{each}s' for each in spans))}")
    span = spans.pop() if spans else span
    year = table.find("year")
    if year is not None and year != when:
        stamps = _with_years(table, year, when, labels, span or reading.period, messages)
        if stamps.length is None and len(set(table.cells(year))) > 1:
            messages.warnings.append(
                f"{table.file}: each year is taken to end with the highest {table.label(when)}; "
                "--period month, week or quarter says what they are"
            )
        return stamps
    ordered = [Undated(each.number, span, "") for each in labels.values()]
    positions = in_sequence(ordered)
    if positions != list(range(positions[0], positions[0] + len(positions))):
        positions = [each.number for each in ordered]  # rows need not be in order
    placed = {cell: numbered(at) for cell, at in zip(labels, positions, strict=True)}
    names = {moment: as_label(cell) for cell, moment in placed.items()}
    return Stamps([when], {cell: placed.get(cell, "not a date") for cell in cells}, names, span)


def _with_years(
    table: Table,
    year: int,
    when: int,
    labels: Mapping[Cell, Undated],
    span: str | None,
    messages: Messages,
) -> Stamps:
    pairs = dict.fromkeys(zip(table.cells(year), table.cells(when), strict=True))
    known: dict[Row, tuple[int, int]] = {
        pair: (number, labels[pair[1]].number)
        for pair in pairs
        if pair[1] in labels and (number := year_in(pair[0]))
    }
    years = {cell for cell, _ in pairs}
    fiscal = name_key(table.headings[year]).startswith("f") or any(map(_split_year, years))
    if fiscal and span == "month":
        known = _in_fiscal_order(table, year, known, messages)
    dated, span = date_by_year(set(known.values()), span)
    moments: dict[Hashable, Moment | str] = {
        pair: dated.get(known.get(pair, (0, 0)), f"not a {span or 'period'} of a year")
        for pair in pairs
    }
    names = {dated[each]: f"{each[0]}/{each[1]}" for each in known.values() if each in dated}
    days = [at for at in table.candidates("date") if name_key(table.headings[at]) == "day"]
    if span != "month" or not days or days[0] == when:
        return Stamps([year, when], moments, names, span)
    by_day: dict[Hashable, Moment | str] = {}
    for triple in set(zip(*map(table.cells, (year, when, days[0])), strict=True)):
        by_day[triple] = month = moments[triple[:2]]
        with suppress(ValueError):
            if isinstance(month, Moment) and month.span == "month":
                by_day[triple] = Moment(month.day.replace(day=int(as_label(triple[2]))))
    return Stamps([year, when, days[0]], by_day, names, span)


def _in_fiscal_order(
    table: Table, year: int, known: dict[Row, tuple[int, int]], messages: Messages
) -> dict[Row, tuple[int, int]]:
    """Where rows run from April to March under one year, January belongs to the next."""
    pairs = list(dict.fromkeys(known.values()))
    positions = in_sequence([Undated(month, "month", "") for _, month in pairs])
    if not is_fiscal(pairs, positions):
        messages.warnings.append(
            f"{table.file}: {table.label(year)} is taken to start with month 1, or January; if it "
            "does not, give each row its calendar year or a date"
        )
        return known
    opening = [later[1] for earlier, later in pairwise(pairs) if earlier[0] != later[0]]
    first = opening[0] if opening else pairs[0][1]
    messages.understood.append(
        f"{table.file}: by the order of the rows, {table.label(year)} starts with month {first}; "
        "it is dated by the year in which it starts"
    )
    return {cells: (y + (month < first), month) for cells, (y, month) in known.items()}


def date_by_year(
    pairs: Collection[tuple[int, int]], span: str | None
) -> tuple[dict[tuple[int, int], Moment], str | None]:
    """The moment of each year and number that has one, and the length of those periods."""
    by_year = defaultdict(list)
    for year, number in sorted(pairs):
        by_year[year].append(number)
    last = max((number for _, number in pairs), default=0)
    runs_on = all(earlier[-1] < later[0] for earlier, later in pairwise(by_year.values()))
    if runs_on and (last > CYCLES[span] + 1 if span in CYCLES else len(by_year) > 1 or last != 12):
        return {pair: numbered(pair[1]) for pair in pairs}, span  # 1 to 36 over three years
    span = span or ("month" if last == 12 else "week" if 50 <= last <= 53 else None)
    if span not in CYCLES:
        cycle = last - min(number for _, number in pairs) + 1
        return {(y, n): numbered((y - min(by_year)) * cycle + n) for y, n in pairs}, span
    moments = {}
    for year, number in pairs:
        with suppress(ValueError):
            if span == "week":
                moments[year, number] = Moment(dates.week_start(year, number), span)
            else:
                month = number if span == "month" else 3 * number - 2
                moments[year, number] = Moment(date(year, month, 1), span)
    return moments, span
