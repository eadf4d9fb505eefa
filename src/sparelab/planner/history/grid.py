"""A history with a row for each part and a column for each period."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise

from sparelab.planner.history import movements
from sparelab.planner.history.period_headings import (
    Heading,
    PeriodColumns,
    choose_measure,
    place_headings,
)
from sparelab.planner.history.periods import Timeline, lay_out, lay_out_numbered
from sparelab.planner.history.series import Gaps, Key, Quantities, Recorded, Series, keyed_rows
from sparelab.planner.history.source import History
from sparelab.planner.history.stamps import date_by_year, year_in
from sparelab.planner.history.subtotal_columns import check_subtotals
from sparelab.tables.asides import total_of
from sparelab.tables.cells import is_blank
from sparelab.tables.dates import Moment
from sparelab.tables.messages import Messages, counted, some
from sparelab.tables.numbers import holds_numbers
from sparelab.tables.table import Reading, Table
from sparelab.tables.units import plural


class Grid:
    """Reads a table whose `headings` are periods. A part may have a row for each year."""

    def __init__(
        self,
        table: Table,
        keys: Sequence[int],
        history: History,
        reading: Reading,
        messages: Messages,
    ) -> None:
        self.table, self.keys = table, keys
        self.history, self.reading, self.messages = history, reading, messages
        self.found: dict[Key, Series] = {}
        self.warnings: list[str] = []
        self.year: int | None = None

    def read(self, headings: list[Heading]) -> Recorded:
        """Each part's cells, by place on the calendar."""
        table, file = self.table, self.table.file
        used = {*self.keys, *(each.column for each in headings)}
        try:
            headings = choose_measure(table, headings, self.reading, self.messages)
            columns = place_headings(headings, self.reading, self.warnings)
            check_subtotals(table, headings, columns, self.reading.decimal)
            by_year = self._by_year(headings, columns)
            steps, timeline = self._timelines(by_year, columns)
            self._check_strangers(columns, steps, used)
        except ValueError as error:
            raise ValueError(f"{file}: {error}") from None
        self.messages.understood += [
            f"{file} has a column for each period, and the part is {table.listed(self.keys)}",
            f"{file}: {timeline.calendar}",
        ]
        if columns.subtotals:
            listed = table.listed(sorted(columns.subtotals))
            self.messages.understood.append(f"{file}: subtotals, and so left out: {listed}")
        self._read_rows(by_year, steps)
        gaps = self._settle_gaps(steps)
        self._sign_quantities()
        if timeline is not steps:
            self._add_up(steps, timeline, gaps)
        self.messages.warnings += [f"{file}: {each}" for each in self.warnings + timeline.warnings]
        used |= {self.year} if self.year is not None else set()
        units = {}
        if (unit := movements.unit_column(table, self.keys[0])) is not None and unit not in used:
            units = movements.check_units(table, unit, self.found, self.messages)
        return Recorded(timeline.calendar, self.found, gaps, used, units)

    def _by_year(
        self, headings: list[Heading], columns: PeriodColumns
    ) -> dict[int | None, dict[int, Moment]]:
        """The moment of each column, in the rows of each year if a column names one."""
        table = self.table
        repeated = [m for m, count in Counter(columns.moments.values()).items() if count > 1]
        if repeated:
            twins = [column for column, moment in columns.moments.items() if moment == repeated[0]]
            raise ValueError(
                f"the headings repeat {counted(len(repeated), 'period')}: {table.listed(twins)} "
                f"stand in column {some(column + 1 for column in twins)}. Keep one column for "
                "each period, or tell them apart by a second row of headings such as Qty and Value"
            )
        year = table.find("year")
        keys = list(zip(*map(table.cells, self.keys), strict=True))
        numbers = {h.column: label.number for h in headings if (label := h.undated) and not h.year}
        if year is None or year in self.keys or not numbers.keys() >= columns.moments.keys():
            return {None: columns.moments}
        years = set(map(year_in, set(table.cells(year))))
        if len(set(keys)) == len(keys) and "year" not in table.chosen:
            return {None: columns.moments}  # a part's own year, such as that of its model
        own = [numbers[column] for column in columns.moments]
        # In a year that runs from October to September, January belongs to the next.
        wraps = list(accumulate((int(b < a) for a, b in pairwise(own)), initial=0))
        wraps = wraps if wraps[-1] == 1 else [0] * len(own)
        pairs = {y: [(y + w, n) for w, n in zip(wraps, own, strict=True)] for y in years if y}
        dated, columns.step = date_by_year(
            {p for each in pairs.values() for p in each}, columns.step
        )
        if not pairs or any(pair not in dated for each in pairs.values() for pair in each):
            raise ValueError(f"{table.label(year)} and the headings do not make dates")
        self.year, columns.names = year, {moment: f"{y}/{n}" for (y, n), moment in dated.items()}
        return {
            year: dict(zip(columns.moments, (dated[pair] for pair in each), strict=True))
            for year, each in pairs.items()
        }

    def _timelines(
        self, by_year: dict[int | None, dict[int, Moment]], columns: PeriodColumns
    ) -> tuple[Timeline, Timeline]:
        """The calendar of the headings' own step, and that of the period which is asked for."""
        counts = Counter(moment for each in by_year.values() for moment in each.values())
        asked, gaps, step = self.reading.period, self.history.gaps, columns.step or "period"
        if next(iter(counts)).span == "period":
            steps = timeline = lay_out_numbered(counts, columns.names, columns.step, asked, gaps)
        else:
            irregular = step == "day" and asked is not None
            steps = timeline = lay_out(counts, step, step, whole=True, gaps=gaps)
            if asked and asked != step:
                whole = not irregular or len(steps.calendar.labels) < 2 * len(counts)
                timeline = lay_out(counts, step, asked, whole=whole, gaps=gaps)
        missing = len(steps.calendar.labels) - len(counts)
        if step == "day" and missing > len(counts) and not asked:
            raise ValueError(
                "the dates in the headings keep no regular step; say with --period what to add "
                "them up to"
            )
        if missing > max(3 * len(counts), 12) and not gaps and step != "day":
            raise ValueError(
                f"the headings name only {len(counts):,} of the {missing + len(counts):,} "
                f"{plural(step)} from {steps.calendar.labels[0]} to {steps.calendar.labels[-1]}; "
                "correct them, or say with --gaps zero or --gaps unknown what the others are"
            )
        return steps, timeline

    def _check_strangers(self, columns: PeriodColumns, steps: Timeline, used: set[int]) -> None:
        """Numbers under another heading must not be a period that was not understood."""
        table, places = self.table, {c: steps.places.get(m) for c, m in columns.moments.items()}
        doubtful = []
        for column in range(len(table.headings)):
            caption = table.caption(column).strip()
            if column in used or total_of(caption) is not None or not holds_numbers(table, column):
                continue
            before = next((places[c] for c in range(column, -1, -1) if c in places), None)
            after = next(
                (places[c] for c in range(column, len(table.headings)) if c in places), None
            )
            if before is not None and after is not None and abs(after - before) > 1:
                raise ValueError(
                    f"{table.label(column)} stands where a period is missing, but is not read as "
                    "one; write it like the other periods, or remove the column"
                )
            if (
                (column and not caption)
                or any(map(str.isdigit, caption))
                or None not in (before, after)
            ):
                doubtful.append(column)
        if doubtful:
            self.warnings.append(
                f"not read as periods, and so left out: {table.listed(doubtful)}; if they are "
                "periods, write them like the others"
            )

    def _read_rows(self, by_year: dict[int | None, dict[int, Moment]], steps: Timeline) -> None:
        table = self.table
        places = {
            year: [(column, steps.places[moment]) for column, moment in each.items()]
            for year, each in by_year.items()
        }
        quantities = Quantities(table, list(next(iter(by_year.values()))), self.reading.decimal)
        labels = [column for column in (*self.keys[1:], self.year) if column is not None]
        first: dict[tuple[Key, int | None], int] = {}
        for index, key, series in keyed_rows(table, self.keys, self.found):
            row = table.rows[index]
            year = None if self.year is None else year_in(row[self.year])
            if any(total_of(row[column]) == "" for column in labels):
                table.asides[series.rows.pop()] = "totals"
                if not series.rows:
                    del self.found[key]
            elif year not in places:
                series.faults.append(table.fault(index, "not a year", self.year))
            elif (earlier := first.setdefault((key, year), index)) != index:
                cause = (
                    f"also in row {table.numbers[earlier]}; add the rows up, choose some with "
                    "--where, or keep them apart with `sparelab fit --by COLUMN`"
                )
                series.faults.append(table.fault(index, cause, self.keys[0]))
            else:
                for column, place in places[year]:
                    if (quantity := quantities.read(index, column, series)) is not None:
                        series.net[place] = quantity
                    elif not is_blank(row[column]):
                        series.unrecorded.add(place)

    def _settle_gaps(self, steps: Timeline) -> Gaps:
        """A pivot table leaves a quiet period blank, or out. Other tables write their zeros."""
        good = [series for series in self.found.values() if not series.faults]
        labels, present = steps.calendar.labels, set(steps.places.values())
        absent = [name for place, name in enumerate(labels) if place not in present]
        blanks = sum(len(present) - len(each.net) - len(each.unrecorded) for each in good)
        zeros = sum(list(each.net.values()).count(0) for each in self.found.values())
        # Two labels without a year are too few to show a step, and so that any is missing.
        skips = absent and (len(present) > 2 or next(iter(steps.places)).span != "period")
        gaps = self.history.gaps or ("zero" if (blanks or skips) and not zeros else "unknown")
        meaning, other = ("no demand", "unknown") if gaps == "zero" else ("not recorded", "zero")
        found = [counted(blanks, "blank cell")] * bool(blanks)
        found += [f"{counted(len(absent), 'period')} without a column ({some(absent, 3)})"] * bool(
            absent
        )
        line = f"{' and '.join(found)}: read as {meaning}"
        if found and self.history.gaps:
            self.messages.understood.append(f"{self.table.file}: {line}")
        elif found:
            if zeros or gaps == "zero":
                line += ", as the table writes its zeros" if zeros else ", as in a pivot table"
            line += f"; say --gaps {gaps} if that is right, and --gaps {other} if not"
            if absent or blanks > zeros:
                self.warnings.append(line)
            else:
                self.messages.understood.append(f"{self.table.file}: {line}")
        if unrecorded := sum(len(each.unrecorded) for each in good):
            line = f"{counted(unrecorded, 'cell')} such as NA: read as not recorded"
            self.messages.understood.append(f"{self.table.file}: {line}")
        return gaps

    def _sign_quantities(self) -> None:
        issues, everyone = self.history.issues, self.found.values()
        signs = movements.Signs.of(net for series in everyone for net in series.net.values())
        factor = signs.factor(issues, self.table.file, self.messages)
        for series in everyone if signs.negative else ():
            series.net = {place: factor * net + 0.0 for place, net in series.net.items()}
            nets = series.net.values()
            if issues is None and nets and min(nets) < 0 >= max(nets):
                fault = self.table.fault(series.rows[0], movements.ONLY_RETURNS, self.keys[0])
                series.faults.append(fault)

    def _add_up(self, steps: Timeline, timeline: Timeline, gaps: Gaps) -> None:
        """A period is unknown if one of its steps is."""
        period_of = {steps.places[moment]: place for moment, place in timeline.places.items()}
        # A step without a column may lie in the period of either neighbour, or on a day off.
        holed = {
            period_of[step]
            for pair in pairwise(sorted(period_of))
            for step in pair
            if pair[1] - pair[0] > 1 and gaps == "unknown" and steps.calendar.period != "day"
        }
        for series in self.found.values():
            sums: dict[int, float] = defaultdict(float)
            unknown = set(holed)
            for step, place in period_of.items():
                sums[place] += series.net.get(step, 0.0)
                if step in series.unrecorded or (gaps == "unknown" and step not in series.net):
                    unknown.add(place)
            series.net, series.unrecorded = dict(sums), unknown
