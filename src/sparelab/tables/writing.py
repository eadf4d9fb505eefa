"""Writing tables: whole or not at all, and with no text that a spreadsheet would run."""

import csv
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from io import BytesIO, StringIO
from math import floor, isfinite, log10
from pathlib import Path
from typing import Any, TextIO

from sparelab.core.atomic import write_atomically
from sparelab.core.errors import refuse_above
from sparelab.core.spreadsheet import FORMULA_START, defused, is_plain_number
from sparelab.tables.cells import Cell, Percentage, as_text

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")

_EXACT_NUMBER = re.compile(r"-?(0|[1-9]\d{0,9})(\.\d{0,4}[1-9])?", re.ASCII)
_SHEET_ROWS, _SHEET_COLUMNS, _CELL_LETTERS = 1_048_576, 16_384, 32_767
_LINE_LETTERS = 110


@dataclass(frozen=True)
class Output:
    """A table to write. Columns in `numeric` hold numbers; those in `labels` never do.

    A workbook shows the columns in `amounts` rounded and those in `shares` as percentages, and has
    the `appendices` as further sheets.
    """

    headings: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    labels: frozenset[int] = frozenset()
    numeric: frozenset[int] = frozenset()
    amounts: frozenset[int] = frozenset()
    shares: frozenset[int] = frozenset()
    appendices: Mapping[str, "Output"] = field(default_factory=dict)


def check_target(path: Path, suffixes: Sequence[str], inputs: Iterable[Path | None]) -> None:
    """Refuse, before any work is done, a file that must not or cannot be written."""
    for source in inputs:
        if source and path.exists() and source.exists() and path.samefile(source):
            raise ValueError(f"{path} is an input and will not be overwritten; choose another name")
    if path.is_dir():
        raise ValueError(f"{path} is a folder; name a file in it")
    if path.suffix.lower() not in suffixes:
        raise ValueError(f"cannot write {path}: its name must end in {' or '.join(suffixes)}")
    folder = next(parent for parent in path.resolve().parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise ValueError(f"cannot write {path}: {folder} is not a folder that you may write to")
    if path.exists() and not os.access(path, os.W_OK):
        raise ValueError(f"cannot write {path}: it is read-only")


def write_file(path: Path, content: bytes | str) -> None:
    """Replace `path`, or the file that it links to, in one step."""
    try:
        write_atomically(path.resolve(), content)
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror or error}") from None


def write_table(output: Output, path: Path) -> None:
    """Write CSV, TSV or xlsx, by the extension of `path`."""
    suffix = path.suffix.lower()
    if suffix == ".xlsx":
        write_file(path, _as_workbook(output))
        return
    buffer = StringIO()
    write_text(output, buffer, "\t" if suffix == ".tsv" else ",")
    text = buffer.getvalue()
    # Excel needs a byte-order mark to show accents; other programs are happier without.
    write_file(path, text if text.isascii() else f"\ufeff{text}")


def write_text(output: Output, file: TextIO, separator: str = ",") -> None:
    """Write delimited text, with decimal points."""
    plain = csv.writer(file, delimiter=separator, lineterminator="\n")
    # The csv module leaves a lone carriage return bare, and it would start a row of its own.
    quoting = csv.writer(file, delimiter=separator, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in (output.headings, *output.rows):
        texts = [defused(as_text(cell)) for cell in row]
        (quoting if "\r" in "".join(texts) else plain).writerow(texts)


def _as_workbook(output: Output) -> bytes:
    from openpyxl import Workbook

    _check_size(output)
    book = Workbook(write_only=True)
    _fill_sheet(book.create_sheet("sparelab"), output, filtered=True)
    for name, appendix in output.appendices.items():
        _fill_sheet(book.create_sheet(name), appendix, filtered=False)
    buffer = BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _check_size(output: Output) -> None:
    advice = "the table, or write CSV"
    longest = max((len(c) for row in output.rows for c in row if isinstance(c, str)), default=0)
    refuse_above(len(output.rows) + 1, _SHEET_ROWS, of="rows in a sheet", reduce=advice)
    refuse_above(len(output.headings), _SHEET_COLUMNS, of="columns in a sheet", reduce=advice)
    refuse_above(longest, _CELL_LETTERS, of="letters in a cell", reduce=advice)


def _fill_sheet(sheet: Any, output: Output, *, filtered: bool) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    sheet.freeze_panes = "B2" if filtered and 0 in output.labels else "A2"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    for column, heading in enumerate(output.headings):
        sample = [row[column] for row in output.rows[:200]]
        widths = (12 if isinstance(cell, float) else len(as_text(cell)) for cell in sample)
        width = max([len(as_text(heading)) + 2, *widths])  # the filter's button takes room
        letter = get_column_letter(column + 1)
        sheet.column_dimensions[letter].width = min(width, 60 if filtered else _LINE_LETTERS) + 2
        if filtered:
            sheet.auto_filter.ref = f"A1:{letter}{len(output.rows) + 1}"
    headings = [_text_cell(sheet, as_text(heading)) for heading in output.headings]
    for title in headings:
        title.font, title.fill = Font("Calibri", 11, bold=True), PatternFill("solid", "E8EEF4")
    for column in output.amounts | output.numeric:
        headings[column].alignment = Alignment(horizontal="right", indent=2 * filtered)
    sentence = Alignment(horizontal="left", wrap_text=True, indent=1)
    if not filtered:
        headings[-1].alignment = sentence
    sheet.append(headings)
    for number, row in enumerate(output.rows, start=2):
        cells = [_sheet_cell(sheet, output, column, cell) for column, cell in enumerate(row)]
        if not filtered:  # an appendix ends each row with a sentence, which may need several lines
            cells[-1].alignment = sentence
            sheet.row_dimensions[number].height = 15 * (1 + len(as_text(row[-1])) // _LINE_LETTERS)
        sheet.append(cells)


def _number_format(output: Output, column: int, value: float) -> str | None:
    if isinstance(value, bool) or not isfinite(value):
        return None
    if isinstance(value, Percentage) or column in output.shares:
        return "0.00%"
    if column not in output.amounts:
        return None
    if isinstance(value, int):
        return "#,##0"
    # A small amount keeps two digits, where two decimals would show it as nothing.
    if not value or abs(value) >= 0.1:
        return "#,##0.00"
    return "0.00E+00" if abs(value) < 1e-5 else "0." + "0" * (1 - floor(log10(abs(value))))


def _sheet_cell(sheet: Any, output: Output, column: int, value: Cell) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if isinstance(value, int | float) and (number_format := _number_format(output, column, value)):
        cell = WriteOnlyCell(sheet, float(value) if isinstance(value, Percentage) else value)
        cell.number_format = number_format
        return cell
    if isinstance(value, date) and len(as_text(value)) == len("2000-01-01"):
        return date(value.year, value.month, value.day)
    if not isinstance(value, str):
        return value
    if not value:
        return None
    # In a column that we do not know, only what shows the same as a number becomes one.
    is_number = is_plain_number if column in output.numeric else _EXACT_NUMBER.fullmatch
    if column not in output.labels and is_number(value) and abs(float(value)) < 1e300:
        return float(value)
    return _text_cell(sheet, value)


def _text_cell(sheet: Any, text: str) -> Any:
    from openpyxl.cell import WriteOnlyCell

    # XML has no place for control characters.
    cell = WriteOnlyCell(sheet, re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "", text))
    cell.data_type = "s"
    if FORMULA_START.match(text):
        cell.quotePrefix = True
    return cell
