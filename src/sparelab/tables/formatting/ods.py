"""The formatting of an OpenDocument spreadsheet."""

import re
from copy import copy
from functools import partial
from itertools import product
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from sparelab.tables.formatting import Formatting, Formattings
from sparelab.tables.formatting.packed import local, refuse_long_sheet, refuse_vast_sheet

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"


def ods_formatting(archive: ZipFile, max_rows: int) -> Formattings:
    """Read every sheet's formatting, and refuse a sheet that is too large."""
    formattings: Formattings = {}
    sheet = _Sheet(max_rows)
    with archive.open("content.xml") as xml:
        for _, element in iterparse(xml):
            if element.tag == f"{_TABLE}table-row":
                sheet.add_row(element)
                element.clear()
            elif element.tag == f"{_TABLE}table":
                formattings[element.get(f"{_TABLE}name", "")] = partial(copy, sheet.found)
                sheet = _Sheet(max_rows)
    return formattings


class _Sheet:
    """Equal rows and equal cells are written once, with the number of their repeats."""

    def __init__(self, max_rows: int) -> None:
        self.found, self.max_rows = Formatting(), max_rows
        self.next_row = self.filled_rows = self.width = 0

    def add_row(self, row: Element) -> None:
        rows = range(self.next_row, self.next_row + _count(row, "rows-repeated"))
        self.next_row, columns = rows.stop, range(0)
        filled = []
        for cell in row:
            columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
            if cell.get(_TYPE) or cell.get(f"{_TABLE}formula"):
                filled.append((cell, columns))
        if not filled:
            return
        self.filled_rows += len(rows)
        self.width = max(self.width, filled[-1][1].stop)
        refuse_long_sheet(self.filled_rows, self.max_rows)
        refuse_vast_sheet(rows.stop, self.width)
        if row.get(f"{_TABLE}visibility") in ("collapse", "filter"):
            self.found.hidden.update(rows)
        for cell, columns in filled:
            self._add_cell(cell, rows, columns)

    def _add_cell(self, cell: Element, rows: range, columns: range) -> None:
        kind, formula = cell.get(_TYPE), cell.get(f"{_TABLE}formula")
        shown = "".join("".join(child.itertext()) for child in cell if local(child.tag) == "p")
        if kind == "percentage" or (kind == "float" and re.fullmatch(r"0\d+", shown)):
            code = "0%" if kind == "percentage" else "0" * len(shown)
            self.found.number_formats |= dict.fromkeys(product(rows, columns), code)
        elif formula and (not kind or shown.startswith(("#", "Err:"))):
            text = shown or formula.removeprefix("of:")
            self.found.texts |= dict.fromkeys(product(rows, columns), text)
        if (height := _count(cell, "rows-spanned")) > 1:
            last = (rows[0] + height - 1, columns[0] + _count(cell, "columns-spanned") - 1)
            self.found.merged.append(((rows[0], columns[0]), last))


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))
