"""An xlsx workbook to rows of cells."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from datetime import date
from io import BytesIO
from typing import Any
from xml.etree.ElementTree import ParseError
from zlib import error as ZlibError

from sparelab.core.errors import TooLargeError, refuse_above
from sparelab.tables.cells import Cell, Percentage, Row
from sparelab.tables.limits import MAX_UNPACKED_BYTES

_DAMAGE = (zipfile.BadZipFile, ZlibError, ParseError, KeyError, IndexError, EOFError, OSError)
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):\1(\d+)"')


@dataclass
class _Survey:
    """What a fast pass over a sheet's XML shows, and openpyxl's streaming mode does not."""

    has_formulas: bool = False
    merged_down: list[tuple[bytes, bytes, bytes]] = field(default_factory=list)


class Workbook:
    """The sheets of a workbook, read a row at a time."""

    def __init__(self, data: bytes, surveys: dict[str, _Survey], stack: ExitStack) -> None:
        self._data, self._surveys, self._stack = data, surveys, stack
        self._values = self._load(formulas=False)

    @property
    def sheets(self) -> list[str]:
        """The names of the sheets, hidden ones last."""
        ordered = sorted(self._values.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
        return [sheet.title for sheet in ordered]

    def first_rows(self, name: str) -> Iterator[Row]:
        """The saved values alone, which is enough to find the headings."""
        return (tuple(map(_value, row)) for row in _cells(self._values[name]))

    def rows(self, name: str) -> Iterator[Row]:
        """Every row. A cell merged downwards counts for each row that it spans."""
        from openpyxl.utils import column_index_from_string

        sheet = self._values[name]
        survey = self._surveys.get(sheet._worksheet_path, _Survey())
        starts: dict[int, list[tuple[int, int]]] = {}
        for letters, first, last in survey.merged_down:
            column = column_index_from_string(letters.decode()) - 1
            starts.setdefault(int(first), []).append((column, int(last)))
        formulas = _cells(self._load(formulas=True)[name]) if survey.has_formulas else None

        spanning: list[tuple[int, int, Cell]] = []
        for number, cells in enumerate(_cells(sheet), start=1):
            row = [_value(cell) for cell in cells]
            # A formula that was never calculated must not pass for a blank.
            for column, written in enumerate(next(formulas) if formulas else ()):
                saved = cells[column]
                if written.data_type == "f" and saved.value is None and saved.data_type == "n":
                    row[column] = str(getattr(written.value, "text", written.value))
            spanning = [span for span in spanning if span[1] >= number]
            for column, _, value in spanning:
                row += [""] * (column + 1 - len(row))
                row[column] = value
            spanning += [(at, end, row[at]) for at, end in starts.get(number, ()) if at < len(row)]
            while row and row[-1] == "":
                row.pop()
            yield tuple(row)

    def _load(self, *, formulas: bool) -> Any:
        from openpyxl import load_workbook

        book = load_workbook(BytesIO(self._data), read_only=True, data_only=not formulas)
        return self._stack.enter_context(closing(book))


@contextmanager
def open_workbook(data: bytes, max_rows: int, spare_rows: int) -> Iterator[Workbook]:
    """The workbook in `data`, or a `ValueError` if it is damaged or too large.

    A sheet may have `spare_rows` beyond `max_rows`, for its headings and what is above them.
    """
    with ExitStack() as stack, warnings.catch_warnings():
        # openpyxl warns of each feature that it would lose on saving, and we only read.
        warnings.simplefilter("ignore", UserWarning)
        try:
            yield Workbook(data, _survey(data, max_rows, spare_rows), stack)
        except _DAMAGE:
            raise ValueError("it is damaged or not an xlsx workbook; save it as xlsx") from None


def _survey(data: bytes, max_rows: int, spare_rows: int) -> dict[str, _Survey]:
    surveys = {}
    with zipfile.ZipFile(BytesIO(data)) as archive:
        refuse_above(
            sum(member.file_size for member in archive.infolist()),
            MAX_UNPACKED_BYTES,
            of="bytes unpacked",
            reduce="the workbook to one sheet, or save it as CSV",
        )
        for name in archive.namelist():
            if "worksheets/" not in name or not name.endswith(".xml"):
                continue
            survey = surveys[name] = _Survey()
            rows, tail = 0, b""
            with archive.open(name) as xml:
                while block := xml.read(2**22):
                    # Cut between two tags, so that none is missed.
                    cut = block.rfind(b">") + 1
                    block, tail = tail + block[:cut], block[cut:]
                    rows += sum(b"v>" in row or b"is>" in row for row in block.split(b"row>")[:-1])
                    survey.has_formulas |= b"</f>" in block or b"</x:f>" in block
                    survey.merged_down += _MERGED_DOWN.findall(block)
                    if rows > max_rows + spare_rows:
                        raise TooLargeError(
                            f"a sheet is past the limit of {max_rows:,} rows. Split the file"
                        )
    return surveys


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    # Some exporters declare a wrong size, which would cut the table short.
    sheet.reset_dimensions()
    return iter(sheet.iter_rows())


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str | bool | date):
        return value
    if not isinstance(value, int | float):
        return str(value)
    shown = cell.number_format or ""
    if shown.endswith("%"):
        return Percentage(value)
    if len(shown) > 1 and not shown.strip("0") and value >= 0 and value % 1 == 0:
        return str(int(value)).zfill(len(shown))
    return value
