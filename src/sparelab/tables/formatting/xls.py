"""The formatting of an Excel 97-2003 workbook."""

from functools import partial
from io import StringIO
from typing import Any

from sparelab.tables.formatting import Formatting, Formattings, changes_the_value


def xls_formatting(data: bytes) -> Formattings:
    """Nothing if xlrd cannot open the file. Calamine may still, or else says what is wrong."""
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=StringIO())
    except Exception:
        return {}
    codes = {key: each.format_str or "" for key, each in book.format_map.items()}
    formats = {
        style: code
        for style, each in enumerate(book.xf_list)
        if changes_the_value(code := codes.get(each.format_key, ""))
    }
    return {sheet.name: partial(_read, sheet, formats) for sheet in book.sheets()}


def _read(sheet: Any, formats: dict[int, str]) -> Formatting:
    import xlrd

    found = Formatting(hidden={row for row, info in sheet.rowinfo_map.items() if info.hidden})
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                error = sheet.cell_value(row, column)
                found.texts[row, column] = xlrd.error_text_from_code.get(error, "#VALUE!")
            elif formats and (code := formats.get(sheet.cell_xf_index(row, column))):
                found.number_formats[row, column] = code
    return found
