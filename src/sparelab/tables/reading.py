"""Finding the table in a file: its format, its sheet, its separator, its headings and its rows."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from sparelab.core.errors import TooLargeError, refuse_above
from sparelab.core.names import unknown
from sparelab.tables.asides import join_upper_headings, set_aside
from sparelab.tables.cells import Cell, Row, is_blank, name_key
from sparelab.tables.dates import readings, undated
from sparelab.tables.decoding import decode
from sparelab.tables.delimited import SEPARATORS, count_lines, has_more_rows, split_rows
from sparelab.tables.frames import frame_rows
from sparelab.tables.headings import (
    ROWS_ABOVE_HEADINGS,
    Choice,
    HeadingRow,
    find_heading_row,
    known_headings,
    places_of,
)
from sparelab.tables.limits import MAX_CELLS, MAX_FILE_BYTES
from sparelab.tables.messages import Messages, counted, some
from sparelab.tables.table import Reading, Source, Table
from sparelab.tables.web_pages import is_web_page, page_tables
from sparelab.tables.workbook import Sheet, is_workbook, read_sheets

_TEXT_SAMPLE = 2**19
_MOST_TIERS = 3
# In a workbook that we wrote, the other sheets only explain this one.
_OUR_SHEET, _OUR_APPENDICES = "sparelab", ("totals", "assumptions")
_FOREIGN = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "packed with gzip",
    b"PAR1": "a Parquet file",
    b"\x89PNG": "a picture",
    b"SQLite format": "a database",
}


def read_table(
    source: Source,
    names: Collection[str],
    max_rows: int,
    reading: Reading,
    messages: Messages,
    *,
    also: Collection[str] = (),
) -> Table:
    """Read a file or a DataFrame. The headings are the row with the most of `names`.

    The caller may `also` look for other columns, which do not help to find the table.
    """
    choices = [Choice.parse(text) for text in reading.columns]
    file = source.name if isinstance(source, Path) else "the DataFrame"
    place = source if isinstance(source, Path) else file
    reader = _Reader(file, known_headings(names, choices), max_rows, reading, messages)
    try:
        if isinstance(source, Path):
            table = reader.from_bytes(_read_bytes(source))
        else:
            tiers = islice(frame_rows(source.head(0)), source.columns.nlevels)
            table = reader.collect(frame_rows(source), find_heading_row(tiers, reader.keys).index)
    except ValueError as error:
        raise ValueError(f"cannot read {place}: {error}") from None
    if not table.rows:
        raise ValueError(f"{place} has headings but no rows")
    join_upper_headings(table)
    table.names = list(dict.fromkeys([*names, *also]))
    for choice in choices:
        _place(choice, table)
    if (part := table.find("part")) is not None:
        set_aside(table, part)
    return table


def check_choices(reading: Reading, tables: Sequence[Table]) -> None:
    """A `--column` may be meant for the list or for the history, but one of them must have it."""
    names = list(dict.fromkeys(name for table in tables for name in table.names))
    for choice in map(Choice.parse, reading.columns):
        name = choice.among(names)
        if name is None:
            raise ValueError(f"--column {choice.text}: {unknown('column', choice.name, names)}")
        tiers = [row for t in tables for row in (*t.above, t.headings, *t.below)]
        if choice.heading and not any(places_of(choice.heading, row) for row in tiers):
            found = "; ".join(f"{t.file} has {t.listed(range(len(t.headings)))}" for t in tables)
            raise ValueError(f"--column {choice.text}: there is no such heading. {found}")


def _place(choice: Choice, table: Table) -> None:
    name = choice.among(table.names)
    if name and not choice.heading:
        table.chosen[name] = None
    elif name and len(places := places_of(choice.heading, table.headings)) == 1:
        table.chosen[name], table.renamed[places[0]] = places[0], choice.name
    elif name and places and name != "quantity":
        raise ValueError(
            f"--column {choice.text}: {table.file} has that heading {len(places)} times; "
            f'choose by its place, as in --column "{name}=#{places[0] + 1}"'
        )


def _read_bytes(path: Path) -> bytes:
    advice = "the file: split it, or drop the columns that are not needed"
    size = path.stat().st_size
    refuse_above(size, MAX_FILE_BYTES, of="bytes", reduce=advice)
    with path.open("rb") as file:
        # A pipe has no size to ask for.
        data = file.read() if path.is_file() and size else file.read(MAX_FILE_BYTES + 1)
    refuse_above(len(data), MAX_FILE_BYTES, of="bytes or more", reduce=advice)
    for mark, kind in _FOREIGN.items():
        if data.startswith(mark):
            raise ValueError(f"it is {kind}, not a text file or a workbook; save it as CSV or xlsx")
    return data


@dataclass(frozen=True)
class _Reader:
    file: str
    keys: dict[str, str]
    max_rows: int
    reading: Reading
    messages: Messages

    def from_bytes(self, data: bytes) -> Table:
        """The content says what a file is. Many an export called .xls is text or a web page."""
        if is_workbook(data):
            return self.from_sheets(read_sheets(data, self.max_rows))
        text, guess = decode(data, self.reading.encoding)
        if not re.search(r"\w", text):
            raise ValueError("it is empty")
        if guess:
            self.messages.understood.append(
                f"{self.file} is read as {guess}; if its letters look wrong, use --encoding"
            )
        if is_web_page(text):
            return self.from_sheets(page_tables(text))
        if re.match(r'\s*(<\?xml|\[?\s*\{\s*")', text):
            kind = "XML" if text.lstrip().startswith("<") else "JSON"
            raise ValueError(f"it is {kind}, not a table; save it as CSV or xlsx")
        return self.from_text(text)

    def from_text(self, text: str) -> Table:
        if has_more_rows(text, self.max_rows + ROWS_ABOVE_HEADINGS):
            raise TooLargeError(f"it is past the limit of {self.max_rows:,} rows. Split the file")
        sample = text[:_TEXT_SAMPLE]
        found = {mark: find_heading_row(split_rows(sample, mark), self.keys) for mark in SEPARATORS}
        separator = max(found, key=lambda mark: found[mark].score)
        cells = text.count(separator) + count_lines(text)
        refuse_above(cells, MAX_CELLS, of="cells", reduce="the rows or the columns")
        return self.collect(split_rows(text, separator), found[separator].index, separator)

    def from_sheets(self, sheets: list[Sheet]) -> Table:
        if (asked := self.reading.sheet) is not None:
            names = [sheet.name for sheet in sheets]
            sheets = [sheet for sheet in sheets if sheet.name.casefold() == asked.casefold()]
            if not sheets:
                raise ValueError(unknown("sheet", asked, names))
        if not sheets:
            raise ValueError("it is empty")
        found = {sheet.name: find_heading_row(sheet.first_rows, self.keys) for sheet in sheets}
        sheet = max(sheets, key=lambda each: self._promise(each, found[each.name]))
        others = [name for name in found if name != sheet.name and found[name].filled]
        if sheet.name == _OUR_SHEET:
            others = [name for name in others if name not in _OUR_APPENDICES]
        if others:
            rivals = any(found[name].known for name in others)
            (self.messages.warnings if rivals else self.messages.understood).append(
                f"{self.file}: only the sheet {sheet.name!r} is read, not "
                f"{some(map(repr, others))}; --sheet, or --history-sheet for a history beside a "
                "parts list, chooses another"
            )
        rows, hidden, spanned = sheet.load()
        table = self.collect(rows, found[sheet.name].index, spanned=spanned)
        table.sheet = sheet.name
        if hidden is None:
            self.messages.warnings.append(
                f"{self.file}: only its values can be read, so hidden rows count, a cell with an "
                "error is blank, and 5% is 0.05; save it as xlsx to have those checked"
            )
        elif hidden:
            table.hidden = {at for at, number in enumerate(table.numbers) if number - 1 in hidden}
        return table

    def _promise(self, sheet: Sheet, found: HeadingRow) -> tuple[int, bool]:
        """To a history, periods as headings are worth as much as a date and a quantity."""
        periods = False
        if found.known and "date" in self.keys:
            periods = (
                sum(bool(readings(c) or undated(c)) for c in sheet.first_rows[found.index]) > 1
            )
        return found.known + 2 * periods, found.filled > 1

    def collect(
        self,
        rows: Iterable[Row],
        start: int,
        separator: str | None = None,
        spanned: Iterable[tuple[int, int]] = (),
    ) -> Table:
        """The table whose headings are the row at `start`."""
        remaining = iter(rows)
        above = list(islice(remaining, start))
        headings = next(remaining, ())
        table = Table(self.file, headings, [], [], separator, heading_number=start + 1)
        width = _filled_length(headings)
        if not width:
            raise ValueError("it is empty")
        for number, row in enumerate(remaining, start=start + 2):
            if length := _filled_length(row):
                if separator and length > len(headings):
                    table.overlong.add(len(table.rows))
                width = max(width, length)
                table.rows.append(row)
                table.numbers.append(number)
        count = len(table.rows)
        refuse_above(count, self.max_rows, of="rows", reduce="the rows: split the file")
        refuse_above(width * count, MAX_CELLS, of="cells", reduce="the rows or the columns")
        if separator:
            self._warn_of_uneven_rows(table)
        self._warn_of_a_table_above(above, headings)

        margin = 0
        while is_blank(headings[margin]) and all(is_blank(row[margin]) for row in table.rows):
            margin += 1
        table.spanned = {(row + 1, column - margin) for row, column in spanned}
        blanks: tuple[Cell, ...] = ("",) * width
        table.headings = (headings + blanks)[margin:width]
        while above and _filled_length(above[-1]) and len(table.above) < _MOST_TIERS:
            table.above.insert(0, (above.pop() + blanks)[margin:width])
        if margin or any(len(row) != width for row in table.rows):
            table.rows = [(row + blanks)[margin:width] for row in table.rows]
        return table

    def _warn_of_a_table_above(self, above: list[Row], headings: Row) -> None:
        width = sum(not is_blank(cell) for cell in headings)
        full = [row for row in above if sum(bool(name_key(cell)) for cell in row) >= max(width, 3)]
        if len(full) > 1:
            self.messages.warnings.append(
                f"{self.file}: row {len(above) + 1} is taken for the headings, which leaves out "
                f"{counted(len(full), 'full row')} above it; if that is wrong, name a heading "
                "with --column part=HEADING"
            )

    def _warn_of_uneven_rows(self, table: Table) -> None:
        """A separator too many or too few shifts a row's values, which blanks at its end hide."""
        lengths = Counter(map(len, table.rows))
        even = {len(table.headings), *(length for length, _ in lengths.most_common(1))}
        uneven = [
            table.numbers[index]
            for index, row in enumerate(table.rows)
            if len(row) not in even and index not in table.overlong
        ]
        if uneven:
            self.messages.warnings.append(
                f"{self.file}: more or fewer cells than the other rows, so check that no value has "
                f"shifted, in row {some(uneven)}"
            )


def _filled_length(row: Row) -> int:
    length = len(row)
    while length and is_blank(row[length - 1]):
        length -= 1
    return length
