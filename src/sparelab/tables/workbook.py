"""A workbook (xlsx, xlsm, xlsb, xls or ods) to rows of cells."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import time, timedelta
from functools import partial
from io import BytesIO
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile
from zlib import error as ZlibError

from sparelab.tables.cells import Row
from sparelab.tables.formatting import Formatting, Formattings, Place
from sparelab.tables.formatting.ods import ods_formatting
from sparelab.tables.formatting.packed import open_archive
from sparelab.tables.formatting.xls import xls_formatting
from sparelab.tables.formatting.xlsx import xlsx_formatting
from sparelab.tables.headings import ROWS_ABOVE_HEADINGS

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGE = (BadZipFile, ZlibError, ParseError, KeyError, IndexError, EOFError, OSError)
_DAMAGED = "it is damaged, or not an xlsx, .xls or .ods workbook; save it again as xlsx or CSV"


class Content(NamedTuple):
    """A sheet's rows, which of them are `hidden` if that is known, and the cells merged upwards."""

    rows: list[Row]
    hidden: set[int] | None
    spanned: set[Place]


@dataclass(frozen=True)
class Sheet:
    """The first rows show whether a sheet is the one to `load`."""

    name: str
    first_rows: list[Row]
    load: Callable[[], Content]


def is_workbook(data: bytes) -> bool:
    """Whether `data` starts as a workbook does."""
    return data.startswith((_ZIP, _COMPOUND))


def read_sheets(data: bytes, max_rows: int) -> list[Sheet]:
    """The sheets, hidden ones last, or a `ValueError` if the workbook is damaged or too large."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _as_value_error():
        # This comes first because it refuses what calamine would run out of memory on.
        formattings = _formattings(data, max_rows)
        book = CalamineWorkbook.from_filelike(BytesIO(data))
        listed = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        listed.sort(key=lambda each: each.visible != SheetVisibleEnum.Visible)
        sheets = [book.get_sheet_by_name(each.name) for each in listed]
        return [
            Sheet(
                sheet.name,
                [*map(_row, sheet.to_python(skip_empty_area=False, nrows=ROWS_ABOVE_HEADINGS))],
                partial(_load, sheet, formattings.get(sheet.name)),
            )
            for sheet in sheets
        ]


def _formattings(data: bytes, max_rows: int) -> Formattings:
    if data.startswith(_COMPOUND):
        return xls_formatting(data)
    archive = open_archive(data)
    if "content.xml" in archive.namelist():
        return ods_formatting(archive, max_rows)
    return xlsx_formatting(archive, max_rows)


def _load(sheet: Any, read: Callable[[], Formatting] | None) -> Content:
    with _as_value_error():
        rows = sheet.to_python(skip_empty_area=False)
        formatting = read() if read else Formatting()
        formatting.merged += sheet.merged_cell_ranges or ()
    spanned = formatting.apply(rows)
    return Content([*map(_row, rows)], formatting.hidden if read else None, spanned)


def _row(values: list[Any]) -> Row:
    if {time, timedelta}.isdisjoint(map(type, values)):
        return tuple(values)
    return tuple(str(value) if isinstance(value, time | timedelta) else value for value in values)


@contextmanager
def _as_value_error() -> Iterator[None]:
    from python_calamine import CalamineError, PasswordError

    try:
        yield
    except PasswordError:
        raise ValueError("it has a password; save it without one") from None
    except (CalamineError, *_DAMAGE):
        raise ValueError(_DAMAGED) from None
    except BaseException as error:
        # A panic in calamine is no `Exception`, and its class cannot be imported.
        if type(error).__name__ == "PanicException":
            raise ValueError(_DAMAGED) from None
        raise
