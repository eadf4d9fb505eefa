"""A history with a row for each movement, or for each part and period."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from operator import countOf, itemgetter

from sparelab.planner.history import movements
from sparelab.planner.history.periods import (
    Calendar,
    Timeline,
    empty_stretch,
    lay_out,
    lay_out_numbered,
    step_of_log,
    thin_ends,
    uneven_periods,
)
from sparelab.planner.history.repeats import warn_of_repeats
from sparelab.planner.history.series import Gaps, Key, Quantities, Recorded, Series, keyed_rows
from sparelab.planner.history.source import History
from sparelab.planner.history.stamps import Stamps, read_stamps
from sparelab.planner.history.subtotal_rows import Move, adding_up, overlapping
from sparelab.tables.asides import total_of
from sparelab.tables.cells import Cell, as_label, is_blank
from sparelab.tables.dates import Moment
from sparelab.tables.messages import Messages, some
from sparelab.tables.table import Reading, Table
from sparelab.tables.units import periods_in


class Log:
    """Reads a table whose two `columns` say when a part was used, and how much of it."""

    def __init__(
        self,
        table: Table,
        keys: Sequence[int],
        columns: tuple[int, int],
        history: History,
        reading: Reading,
        messages: Messages,
    ) -> None:
        self.table, self.keys, (self.when, self.quantity) = table, keys, columns
        self.history, self.reading, self.messages = history, reading, messages
        self.found: dict[Key, Series] = {}
        # Each of these three has the rows that count, by index and in the file's order.
        self.owners: dict[int, Series] = {}
        self.moments: dict[int, Moment | str] = {}
        self.quantities: dict[int, float | None] = {}
        self.beside = {
            name: column
            for name in ("receipts", "returns")
            for column in table.candidates(name)[:1]
            if column not in columns
        }
        self.used = {*keys, *columns, *self.beside.values()}

    def read(self, selected: Collection[int]) -> Recorded:
        """Add the rows up by period. `selected` has the columns that `--where` asked about."""
        table, messages = self.table, self.messages
        try:
            stamps = read_stamps(table, self.when, self.reading, messages)
            self.used.update(stamps.columns)
            self._read_rows(stamps)
            self._drop_subtotals(stamps, selected)
            timeline = self._timeline(stamps)
        except ValueError as error:
            heading = as_label(table.headings[self.when])
            raise ValueError(f"{table.file}, column {heading}: {error}") from None
        self._describe(stamps, timeline)
        self._add_up(timeline, self._signed(selected))
        self._tell_of_unknowns()
        parts = [series.rows for series in self.found.values()]
        warn_of_repeats(table, parts, self.moments, timeline, self._others(), messages)
        units = {}
        if (unit := movements.unit_column(table, self.quantity)) is not None:
            units = movements.check_units(table, unit, self.found, messages)
            self.used.add(unit)
        gaps = self._settle_gaps(timeline.calendar)
        return Recorded(timeline.calendar, self.found, gaps, self.used, units)

    def _others(self) -> list[int]:
        return [column for column in range(len(self.table.headings)) if column not in self.used]

    def _read_rows(self, stamps: Stamps) -> None:
        rows, stamp_of, beside = self.table.rows, itemgetter(*stamps.columns), self.beside.values()
        read = Quantities(self.table, [self.quantity, *beside], self.reading.decimal).read
        self.owners = {
            at: series for at, _, series in keyed_rows(self.table, self.keys, self.found)
        }
        self.moments = {at: stamps.moments[stamp_of(rows[at])] for at in self.owners}
        self.quantities = {at: read(at, self.quantity, each) for at, each in self.owners.items()}
        for at in self.owners if beside else ():
            if is_blank(rows[at][self.quantity]) and not all(is_blank(rows[at][c]) for c in beside):
                self.quantities[at] = 0.0
        self.returned = {
            at: abs(read(at, self.beside["returns"], series) or 0)
            for at, series in (self.owners.items() if "returns" in self.beside else ())
        }

    def _drop_subtotals(self, stamps: Stamps, selected: Collection[int]) -> None:
        """Set aside the rows that add up others. Any other row without a date is a fault."""
        table = self.table
        words = {
            column: cells
            for column in self._others()
            if column not in selected and (cells := {*filter(_says_total, {*table.cells(column)})})
        }
        spans = {each.span for each in stamps.moments.values() if isinstance(each, Moment)}
        if not words and len(spans) < 2 and str not in map(type, stamps.moments.values()):
            return
        for series in self.found.values():
            rows = (row for row in series.rows if row in self.owners)
            moves = [Move(row, self.moments[row], self.quantities[row]) for row in rows]
            totals = set(self._undated_totals(moves, stamps.columns, series))
            for column, cells in words.items():
                dated = [move for move in moves if isinstance(move.moment, Moment)]
                totals.update(self._named_totals(dated, column, cells, series))
            if len(spans) > 1 and "period" not in spans:
                for move, is_sum in overlapping([m for m in moves if m.row not in totals]):
                    totals.add(move.row)
                    if not is_sum:
                        cause = "covers other rows of the part, but is not their sum"
                        series.faults.append(table.fault(move.row, cause, self.when))
            table.asides |= dict.fromkeys(totals, "totals")
            for row in totals | {move.row for move in moves if isinstance(move.moment, str)}:
                del self.owners[row], self.moments[row], self.quantities[row]
            series.rows = [row for row in series.rows if row not in totals] or series.rows

    def _undated_totals(self, moves: list[Move], stamp: list[int], series: Series) -> Iterator[int]:
        undated = {move.row: move.moment for move in moves if isinstance(move.moment, str)}
        sums = set(adding_up(moves, undated)) if undated and len(moves) > len(undated) + 1 else ()
        for index, cause in undated.items():
            row = self.table.rows[index]
            blank = [column for column in stamp if is_blank(row[column])]
            if (blank and index in sums) or any(total_of(row[at]) is not None for at in stamp):
                yield index
            else:
                fault = (index, "is blank", blank[0]) if blank else (index, cause, self.when)
                series.faults.append(self.table.fault(*fault))

    def _named_totals(
        self, moves: list[Move], column: int, cells: set[Cell], series: Series
    ) -> set[int]:
        named = {move.row for move in moves if self.table.rows[move.row][column] in cells}
        totals = set(adding_up(moves, named))
        if len(named) < len(moves):
            cause = "is no sum of the part's other rows; say with --where which rows count"
            series.faults += [self.table.fault(at, cause, column) for at in sorted(named - totals)]
        return totals

    def _timeline(self, stamps: Stamps) -> Timeline:
        met = Counter(self.moments.values())
        counts = {moment: count for moment, count in met.items() if isinstance(moment, Moment)}
        if not counts:
            return Timeline(Calendar(), {})
        asked, gaps = self.reading.period, self.history.gaps
        step = step_of_log(counts, asked)
        if step == "period":
            return lay_out_numbered(counts, stamps.names, stamps.length, asked, gaps)
        period = asked or ("month" if step == "day" else step)
        whole = any(moment.span != "day" for moment in counts)
        if not whole and step != "day" and periods_in(period, step) < 1:
            self.messages.warnings.append(
                f"{self.table.file}: the dates are a {step} apart, so --period {period} finds "
                f"each {step}'s demand in one {period}"
            )
        timeline = lay_out(counts, step, period, whole=whole, gaps=gaps)
        if not whole:
            days = [moment.day for moment in counts]
            timeline.warnings += thin_ends(days, period) + uneven_periods(days, period)
        timeline.warnings += empty_stretch(counts, timeline)
        return timeline

    def _describe(self, stamps: Stamps, timeline: Timeline) -> None:
        table, file = self.table, self.table.file
        self.messages.understood += [
            f"{file} has dated rows: the part is {table.listed(self.keys)}, the date "
            f"{table.listed(stamps.columns)}, and the quantity {table.label(self.quantity)}",
            f"{file}: {timeline.calendar}; --period chooses another",
        ]
        self.messages.warnings += [f"{file}: {warning}" for warning in timeline.warnings]
        if "receipts" in self.beside:
            self.messages.warnings.append(
                f"{file}: {table.label(self.quantity)} counts as demand and "
                f"{table.label(self.beside['receipts'])} does not; --column quantity=HEADING "
                "chooses another, and --where leaves out transfers"
            )
        if "returns" in self.beside:
            self.messages.understood.append(
                f"{file}: {table.label(self.beside['returns'])} is netted against the issues; "
                "--column returns= leaves it out"
            )

    def _signed(self, selected: Collection[int]) -> dict[int, float]:
        """Each row's quantity, with issues positive and returns negative."""
        table, issues = self.table, self.history.issues
        columns = movements.movement_columns(table, self.keys[0], self._others())
        marks = movements.return_marks(table, columns)
        self.used.update(columns)
        signed = {at: quantity for at, quantity in self.quantities.items() if quantity}
        returns = {at for c, cells in marks.items() for at in signed if table.rows[at][c] in cells}
        negative = {at for at, quantity in signed.items() if quantity < 0}
        named = [column for column in columns if movements.names_movements(table, column)]
        if issues is None and self.beside and signed and len(negative) == len(signed):
            issues = "negative"  # a column of outgoing stock, with the ledger's sign
        elif issues is None and named and negative - returns:
            raise ValueError(
                f"{table.file} has quantities of both signs, and several kinds of "
                f"{table.label(named[0])}. Keep the issues and their returns with --where "
                f'"{as_label(table.headings[named[0]])}=VALUE,VALUE", and say which sign the '
                "issues have: --issues negative or --issues positive"
            )
        if not negative and issues != "negative":
            signed |= {at: -signed[at] for at in returns}
        movements.warn_of_movements(table, columns, selected, marks, self.messages)
        factor = movements.Signs.of(signed.values()).factor(issues, table.file, self.messages)
        return signed if factor == 1 else {at: -quantity for at, quantity in signed.items()}

    def _add_up(self, timeline: Timeline, signed: dict[int, float]) -> None:
        days = defaultdict(lambda: date.min)
        for row, moment in self.moments.items():
            if isinstance(moment, str) or (place := timeline.places.get(moment)) is None:
                continue
            series, days[row] = self.owners[row], moment.day
            if self.quantities[row] is None:
                # One unknown quantity leaves the period's total unknown.
                series.unrecorded.add(place)
            else:
                net = signed.get(row, 0.0) - self.returned.get(row, 0.0)
                series.net[place] = series.net.get(place, 0.0) + net
        for series in self.found.values():
            first = next((row for row in series.rows if row in signed), None)
            issued = any(signed.get(row, 0) > 0 for row in series.rows)
            if first is not None and not issued and self.history.issues is None:
                series.faults.append(self.table.fault(first, movements.ONLY_RETURNS, self.quantity))
            series.rows.sort(key=days.__getitem__)

    def _tell_of_unknowns(self) -> None:
        unknown = (row for row, quantity in self.quantities.items() if quantity is None)
        if rows := [self.table.numbers[row] for row in unknown if not self.owners[row].faults]:
            self.messages.understood.append(
                f"{self.table.file}: no quantity is recorded in row {some(rows)}, so that period "
                "does not count for the part; write 0 if it had no demand"
            )

    def _settle_gaps(self, calendar: Calendar) -> Gaps:
        """A log of sales has no row for a quiet month. A file that writes out its zeros would."""
        good = [series for series in self.found.values() if not series.faults]
        seen = sum(len(series.net.keys() | series.unrecorded) for series in good)
        missing = len(good) * len(calendar.labels) - seen
        written = sum(
            min(quiet, countOf(map(self.quantities.get, series.rows), 0))
            for series in (() if self.beside else good)
            if (quiet := countOf(series.net.values(), 0))
        )
        gaps = self.history.gaps or ("unknown" if written > missing else "zero")
        meaning, other = ("no demand", "unknown") if gaps == "zero" else ("not recorded", "zero")
        line = (
            f"{self.table.file}: a period in which a part has no row ({missing:,} in all) is read "
            f"as {meaning}"
        )
        if missing and self.history.gaps:
            self.messages.understood.append(line)
        elif missing:
            advice = f"say --gaps {gaps} if that is right, and --gaps {other} if not"
            self.messages.warnings.append(f"{line}; {advice}")
        return gaps


def _says_total(cell: Cell) -> bool:
    return total_of(cell) == "" or (isinstance(cell, str) and cell.strip("() ").casefold() == "all")
