"""The limits on a workbook that is a zip archive of XML."""

from io import BytesIO
from zipfile import ZipFile

from sparelab.core.errors import TooLargeError, refuse_above
from sparelab.tables.headings import ROWS_ABOVE_HEADINGS
from sparelab.tables.limits import MAX_CELLS, MAX_UNPACKED_BYTES


def open_archive(data: bytes) -> ZipFile:
    """The archive, unless it unpacks to too much."""
    archive = ZipFile(BytesIO(data))
    refuse_above(
        sum(member.file_size for member in archive.infolist()),
        MAX_UNPACKED_BYTES,
        of="bytes unpacked",
        reduce="the workbook to one sheet, or save it as CSV",
    )
    return archive


def refuse_long_sheet(filled_rows: int, max_rows: int) -> None:
    """A sheet may have a few rows more than its table, for the headings and what is above."""
    if filled_rows > max_rows + ROWS_ABOVE_HEADINGS:
        raise TooLargeError(f"a sheet is past the limit of {max_rows:,} rows. Split the file")


def refuse_vast_sheet(last_row: int, last_column: int) -> None:
    """Calamine keeps every cell up to the last filled one, blank or not."""
    advice = f"the sheet, which has cells as far out as row {last_row:,} and column {last_column:,}"
    refuse_above(last_row * last_column, MAX_CELLS, of="cells", reduce=advice)


def local(name: str) -> str:
    """An XML name without its namespace, which differs between versions of a format."""
    return name.rpartition("}")[2]
