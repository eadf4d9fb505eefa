"""The formatting of an xlsx workbook, strict or not."""

import re
from collections.abc import Iterator
from functools import cache, partial
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from sparelab.tables.formatting import Formatting, Formattings, changes_the_value
from sparelab.tables.formatting.packed import local, refuse_long_sheet, refuse_vast_sheet

_BUILT_IN = {"9": "0%", "10": "0.00%"}
_FILLED_CELL = re.compile(rb""" r=["']([A-Z]{1,3})(\d+)["'][^>/]*>""")
_NOT_PLAIN = re.compile(rb"""hidden=["'][1t]|t=["']e["']|[<:]f[ >/]""")


def xlsx_formatting(archive: ZipFile, max_rows: int) -> Formattings:
    """Refuse a sheet that is too large. An xlsb workbook has no XML, and gives nothing."""
    members = {name.casefold().replace("\\", "/"): name for name in archive.namelist()}
    if "xl/workbook.xml" not in members:
        return {}

    def elements(member: str, *path: str) -> list[Element]:
        found = [fromstring(archive.read(members[member]))] if member in members else []
        for tag in path:
            found = [child for parent in found for child in parent if local(child.tag) == tag]
        return found

    codes = _BUILT_IN | {
        each.get("numFmtId", ""): each.get("formatCode", "")
        for each in elements("xl/styles.xml", "numFmts", "numFmt")
    }
    formats = {
        str(style): code
        for style, each in enumerate(elements("xl/styles.xml", "cellXfs", "xf"))
        if changes_the_value(code := codes.get(each.get("numFmtId", ""), ""))
    }
    targets = {
        each.get("Id"): each.get("Target", "").casefold().removeprefix("/").removeprefix("xl/")
        for each in elements("xl/_rels/workbook.xml.rels", "Relationship")
    }
    formattings: Formattings = {}
    for sheet in elements("xl/workbook.xml", "sheets", "sheet"):
        attributes = {local(name): value for name, value in sheet.items()}
        if member := members.get(f"xl/{targets.get(attributes.get('id'))}"):
            plain = _survey(archive, member, max_rows) and not formats
            read = Formatting if plain else partial(_read, archive, member, formats)
            formattings[attributes["name"]] = read
    return formattings


def _survey(archive: ZipFile, member: str, max_rows: int) -> bool:
    """Check a sheet's size without parsing it, and say whether it has plain values only."""
    rows = 0
    for block in _blocks(archive, member):
        rows += sum(b"v>" in row or b"is>" in row for row in block.split(b"row>")[:-1])
        refuse_long_sheet(rows, max_rows)
    plain, last_row, last_column = True, 0, 0
    for block in _blocks(archive, member):
        plain = plain and not _NOT_PLAIN.search(block)
        if cells := _FILLED_CELL.findall(block):
            letters = {each for each, _ in cells}
            last_row = max(last_row, *map(int, {number for _, number in cells}))
            last_column = max(last_column, *(_column(each.decode()) + 1 for each in letters))
    refuse_vast_sheet(last_row, last_column)
    return plain


def _blocks(archive: ZipFile, member: str) -> Iterator[bytes]:
    tail = b""
    with archive.open(member) as xml:
        while block := xml.read(2**22):
            # Cut between two tags, so that none is missed.
            cut = block.rfind(b">") + 1
            yield tail + block[:cut]
            tail = block[cut:]


def _read(archive: ZipFile, member: str, formats: dict[str, str]) -> Formatting:
    found, row = Formatting(), -1
    with archive.open(member) as xml:
        for _, element in iterparse(xml):
            if not element.tag.endswith("row"):
                continue
            row, column = int(element.get("r", row + 2)) - 1, -1
            if element.get("hidden") in ("1", "true"):
                found.hidden.add(row)
            for cell in element:
                letters = cell.get("r", "").rstrip("0123456789")
                column = _column(letters) if letters else column + 1
                if len(cell) and (code := formats.get(cell.get("s", "0"))):
                    found.number_formats[row, column] = code
                if len(cell) and (text := _missing_value(cell)):
                    found.texts[row, column] = text
            element.clear()
    return found


def _missing_value(cell: Element) -> str | None:
    """The cell's error, or its formula if that was never calculated."""
    kind = cell.get("t", "n")
    if kind != "e" and not (kind == "n" and cell[0].tag.endswith("f")):
        return None
    texts = {local(child.tag): child.text or "" for child in cell}
    if kind == "e":
        return texts.get("v") or "#VALUE!"
    return None if texts.get("v") else f"={texts.get('f', '')}"


@cache
def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1
