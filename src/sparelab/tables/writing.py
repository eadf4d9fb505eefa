"""Writing tables: whole or not at all, and with no text that a spreadsheet would run."""

import csv
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from io import BytesIO, StringIO
from pathlib import Path
from typing import Any, TextIO

from sparelab.core.atomic import write_atomically
from sparelab.core.errors import refuse_above
from sparelab.core.spreadsheet import FORMULA_START, defused, is_plain_number
from sparelab.tables.cells import Cell, Percentage, as_text

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")

_EXACT_NUMBER = re.compile(r"-?(0|[1-9]\d{0,9})(\.\d{0,4}[1-9])?", re.ASCII)
_SHEET_ROWS, _SHEET_COLUMNS, _CELL_LETTERS = 1_048_576, 16_384, 32_767


@dataclass(frozen=True)
class Output:
    """A table to write. Columns in `numeric` hold numbers; those in `labels` never do."""

    headings: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    labels: frozenset[int] = frozenset()
    numeric: frozenset[int] = frozenset()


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
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    advice = "the table, or write CSV"
    longest = max((len(c) for row in output.rows for c in row if isinstance(c, str)), default=0)
    refuse_above(len(output.rows) + 1, _SHEET_ROWS, of="rows in a sheet", reduce=advice)
    refuse_above(len(output.headings), _SHEET_COLUMNS, of="columns in a sheet", reduce=advice)
    refuse_above(longest, _CELL_LETTERS, of="letters in a cell", reduce=advice)

    book = Workbook(write_only=True)
    sheet = book.create_sheet("sparelab")
    sheet.freeze_panes = "A2"
    for column, heading in enumerate(output.headings):
        cells = [heading, *(row[column] for row in output.rows[:200])]
        width = max(11 if isinstance(cell, float) else len(as_text(cell)) for cell in cells)
        sheet.column_dimensions[get_column_letter(column + 1)].width = min(width, 60) + 2
    headings = [_text_cell(sheet, as_text(heading)) for heading in output.headings]
    for cell in headings:
        cell.font = Font(bold=True)
    sheet.append(headings)
    for row in output.rows:
        sheet.append([_sheet_cell(sheet, output, column, cell) for column, cell in enumerate(row)])
    buffer = BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _sheet_cell(sheet: Any, output: Output, column: int, value: Cell) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if isinstance(value, Percentage):
        cell = WriteOnlyCell(sheet, float(value))
        cell.number_format = "0.00%"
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
