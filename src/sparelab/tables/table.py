"""Finding the table in a file: its sheet, its separator, its headings and its rows."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeAlias

from sparelab.core.errors import TooLargeError, refuse_above
from sparelab.core.names import unknown
from sparelab.tables.cells import Cell, Row, as_label, as_text, is_blank, name_key
from sparelab.tables.decoding import decode
from sparelab.tables.delimited import SEPARATORS, count_lines, has_more_rows, split_rows
from sparelab.tables.frames import frame_rows
from sparelab.tables.limits import MAX_CELLS, MAX_FILE_BYTES
from sparelab.tables.messages import Fault, Messages, some
from sparelab.tables.workbook import open_workbook

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "Path | DataFrame"

# Other headings that stand for a column, where the file lacks its proper name.
_SYNONYMS = {
    "part": ("partnumber", "partno", "partnr", "partid", "sku", "item", "itemnumber", "material"),
    "date": ("month", "week", "period", "day", "quarter", "orderdate", "postingdate"),
    "quantity": ("qty", "demand", "sales", "usage", "consumption", "units"),
}
_TOTALS = re.compile(r"(grand |sub ?)?totals?:?|sum:?|summe:?|gesamt:?|totaal:?", re.IGNORECASE)
_ROWS_ABOVE_HEADINGS = 100
_TEXT_SAMPLE = 2**19


@dataclass(frozen=True)
class Reading:
    """The options that settle what a file leaves open."""

    encoding: str | None = None
    sheet: str | None = None
    decimal: Literal["point", "comma"] | None = None
    dates: Literal["dmy", "mdy", "ymd"] | None = None
    period: Literal["day", "week", "month", "quarter", "year"] | None = None
    columns: Sequence[str] = ()


@dataclass
class Table:
    """Headings and rows of equal length, without the empty rows.

    `numbers` has each row's number in the file. `asides` names the rows, by index, that hold no
    data, and `overlong` those with more cells than there were headings.
    """

    file: str
    headings: Row
    rows: list[Row]
    numbers: list[int]
    separator: str | None = None
    units: Row = ()
    asides: dict[int, str] = field(default_factory=dict)
    overlong: set[int] = field(default_factory=set)

    def find(self, name: str) -> int | None:
        """The index of the column called `name`, however it is spelt."""
        keys = [name_key(heading) for heading in self.headings]
        for key in (name_key(name), *_SYNONYMS.get(name, ())):
            if keys.count(key) > 1:
                twins = some(repr(h) for h in self.headings if name_key(h) == key)
                raise ValueError(f"{self.file}: {twins} all stand for {name}; keep one")
            if key in keys:
                return keys.index(key)
        return None

    def data_rows(self) -> list[int]:
        """The indices of the rows that hold data."""
        return [index for index in range(len(self.rows)) if index not in self.asides]

    def fault(self, index: int, cause: str, column: int | None = None) -> Fault:
        """A fault in the row at `index`, or in one of its cells."""
        if column is None:
            return Fault(self.file, self.numbers[index], cause)
        heading, value = as_label(self.headings[column]), as_label(self.rows[index][column])
        return Fault(self.file, self.numbers[index], cause, heading, value)

    def overlong_fault(self, index: int) -> Fault:
        """The fault of a row whose cells cannot be matched to the headings."""
        cause = f"more cells than headings; put quotes around any value with {self.separator!r}"
        return self.fault(index, cause)


def read_table(
    path: Source, names: Collection[str], max_rows: int, reading: Reading, messages: Messages
) -> Table:
    """Read a CSV, TSV or xlsx file. The headings are the row with the most of `names`."""
    keys = {name_key(name): name for name in names}
    keys |= {other: name for name in names for other in _SYNONYMS.get(name, ())}
    if not isinstance(path, Path):
        rows = frame_rows(path)
        return _collect("the DataFrame", rows, _Headings(0, 0, 0), max_rows, None, messages)
    try:
        data = _read_bytes(path)
        read = _from_workbook if data.startswith(b"PK\x03\x04") else _from_text
        table = read(path.name, data, keys, max_rows, reading, messages)
    except ValueError as error:
        raise ValueError(f"cannot read {path}: {error}") from None
    if not table.rows:
        raise ValueError(f"{path} has headings but no rows")
    _set_aside(table, messages)
    return table


def _read_bytes(path: Path) -> bytes:
    advice = "the file: split it, or drop the columns that are not needed"
    refuse_above(path.stat().st_size, MAX_FILE_BYTES, of="bytes", reduce=advice)
    with path.open("rb") as file:
        # A pipe has no size to ask for.
        data = file.read(MAX_FILE_BYTES + 1)
    refuse_above(len(data), MAX_FILE_BYTES, of="bytes or more", reduce=advice)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("it is an old .xls workbook or has a password; save it as xlsx or CSV")
    if data.startswith((b"%PDF", b"\x1f\x8b", b"PAR1", b"\x89PNG")):
        raise ValueError("it is not a CSV, TSV or xlsx file")
    return data


def _from_text(
    file: str, data: bytes, keys: dict[str, str], max_rows: int, reading: Reading, to: Messages
) -> Table:
    text, guess = decode(data, reading.encoding)
    if not re.search(r"\w", text):
        raise ValueError("it is empty")
    if has_more_rows(text, max_rows + _ROWS_ABOVE_HEADINGS):
        raise TooLargeError(f"it is past the limit of {max_rows:,} rows. Split the file")
    if guess:
        to.notes.append(f"{file} is read as {guess}; if its letters look wrong, use --encoding")
    sample = text[:_TEXT_SAMPLE]
    found = {mark: _find_headings(split_rows(sample, mark), keys) for mark in SEPARATORS}
    separator = max(found, key=lambda mark: found[mark].score)
    cells = text.count(separator) + count_lines(text)
    refuse_above(cells, MAX_CELLS, of="cells", reduce="the rows or the columns")
    return _collect(file, split_rows(text, separator), found[separator], max_rows, separator, to)


def _from_workbook(
    file: str, data: bytes, keys: dict[str, str], max_rows: int, reading: Reading, to: Messages
) -> Table:
    with open_workbook(data, max_rows, _ROWS_ABOVE_HEADINGS) as book:
        sheets = book.sheets
        if reading.sheet is not None:
            named = [name for name in sheets if name.casefold() == reading.sheet.casefold()]
            if not named:
                raise ValueError(unknown("sheet", reading.sheet, sheets))
            sheets = named
        found = {name: _find_headings(book.first_rows(name), keys) for name in sheets}
        sheet = max(found, key=lambda name: found[name].known)
        rivals = [name for name in sheets if name != sheet and found[name].known]
        if rivals:
            to.warnings.append(
                f"{file}: only the sheet {sheet!r} is read, not {some(map(repr, rivals))}; "
                "--sheet, or --history-sheet for a history beside a parts list, chooses another"
            )
        return _collect(file, book.rows(sheet), found[sheet], max_rows, None, to)


@dataclass(frozen=True)
class _Headings:
    index: int
    known: int
    filled: int

    @property
    def score(self) -> tuple[int, int]:
        return self.known, self.filled


def _find_headings(rows: Iterable[Row], keys: dict[str, str]) -> _Headings:
    """The first row with the most known names. A title has one cell, and so loses a tie."""
    candidates = []
    for index, row in enumerate(islice(rows, _ROWS_ABOVE_HEADINGS)):
        filled = [cell for cell in row if not is_blank(cell)]
        known = {keys.get(name_key(cell)) for cell in filled if isinstance(cell, str)} - {None}
        # Export details such as "Period: 2024" use our words too, but never alone name a table.
        count = len(known) if "part" in known or len(known) > 1 else 0
        candidates.append(_Headings(index, count, len(filled)))
    return max(candidates, key=lambda row: (row.known, row.filled > 1), default=_Headings(0, 0, 0))


def _collect(
    file: str,
    rows: Iterable[Row],
    found: _Headings,
    max_rows: int,
    separator: str | None,
    to: Messages,
) -> Table:
    remaining = islice(rows, found.index, None)
    headings = next(remaining, ())
    table = Table(file, headings, [], [], separator)
    width = len(headings)
    while width and is_blank(headings[width - 1]):
        width -= 1
    if not width:
        raise ValueError("it is empty")
    for number, row in enumerate(remaining, start=found.index + 2):
        length = len(row)
        while length and is_blank(row[length - 1]):
            length -= 1
        if length:
            if separator and length > len(headings):
                table.overlong.add(len(table.rows))
            width = max(width, length)
            table.rows.append(row)
            table.numbers.append(number)
    refuse_above(len(table.rows), max_rows, of="rows", reduce="the rows: split the file")
    refuse_above(width * len(table.rows), MAX_CELLS, of="cells", reduce="the rows or the columns")
    if separator:
        _warn_of_uneven_rows(table, to)

    margin = 0
    while is_blank(headings[margin]) and all(is_blank(row[margin]) for row in table.rows):
        margin += 1
    blanks: tuple[Cell, ...] = ("",) * width
    table.headings = (headings + blanks)[margin:width]
    if margin or any(len(row) != width for row in table.rows):
        table.rows = [(row + blanks)[margin:width] for row in table.rows]
    return table


def _warn_of_uneven_rows(table: Table, messages: Messages) -> None:
    """A separator too many or too few shifts a row's values, which blanks at its end can hide."""
    lengths = Counter(map(len, table.rows))
    even = {len(table.headings), *(length for length, _ in lengths.most_common(1))}
    uneven = [
        table.numbers[index]
        for index, row in enumerate(table.rows)
        if len(row) not in even and index not in table.overlong
    ]
    if uneven:
        messages.warnings.append(
            f"{table.file}: more or fewer cells than the other rows, so check that no value has "
            f"shifted, in row {some(uneven)}"
        )


def _set_aside(table: Table, messages: Messages) -> None:
    """Mark a row of units below the headings, and a row of totals at the end."""
    part = table.find("part")
    if part is None or len(table.rows) < 2:
        return
    first, last = table.rows[0], table.rows[-1]
    texts = [as_text(cell) for cell in first]
    unnamed = as_label(first[part]) in ("", "-")
    if unnamed and not any(re.search(r"\d(?!/)", text) for text in texts):
        table.units = first
        table.asides[0] = "units"
    leading = next(cell for cell in last if not is_blank(cell))
    if _TOTALS.fullmatch(as_label(last[part]) or as_label(leading)):
        table.asides[len(table.rows) - 1] = "totals"
    for index, kind in table.asides.items():
        messages.notes.append(f"{table.file}, row {table.numbers[index]} is read as {kind}")
