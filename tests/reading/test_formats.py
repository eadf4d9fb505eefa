"""Workbooks, web pages and code pages.

LibreOffice saved the two workbooks in files/ from the one that `sample()` makes.
"""

import zipfile
from datetime import date
from pathlib import Path

import pytest
from openpyxl import Workbook

from sparelab.tables.cells import as_text
from sparelab.tables.decoding import decode
from sparelab.tables.messages import Messages
from sparelab.tables.reading import read_table
from sparelab.tables.table import Reading
from tests.planner.running import save, sparelab
from tests.reading.fitting import assert_fits, assert_refused, warnings

FILES = Path(__file__).parent / "files"


def sample():
    book = Workbook()
    sheet = book.active
    sheet.append(["Issues and receipts"])
    sheet.append(["part", "kind", "date", "quantity", "share"])
    sheet.append([417, "out", date(2022, 1, 4), 2, 0.05])
    sheet.append([None, "in", date(2022, 1, 9), 90, "#N/A"])
    sheet.append([None, "out", date(2022, 2, 4), 4, 1])
    sheet["A3"].number_format, sheet["E3"].number_format = "00000", "0%"
    sheet.merge_cells("A3:A5")
    sheet.row_dimensions[4].hidden = True
    return book


def rewritten(book, change):
    book.save("plain.xlsx")
    with zipfile.ZipFile("plain.xlsx") as plain, zipfile.ZipFile("changed.xlsx", "w") as changed:
        for name in plain.namelist():
            changed.writestr(name, change(plain.read(name)))
    return Path("changed.xlsx")


def strictly(xml):
    for usual in (b"spreadsheetml/2006/main", b"officeDocument/2006/relationships"):
        strict = b"purl.oclc.org/ooxml/" + usual.replace(b"2006/", b"")
        xml = xml.replace(b"schemas.openxmlformats.org/" + usual, strict)
    return xml


@pytest.mark.parametrize("kind", ["xlsx", "strict", "xls", "ods"])
def test_every_workbook_is_read_as_it_shows(kind):
    path = FILES / f"sample.{kind}"
    if kind in ("xlsx", "strict"):
        path = rewritten(sample(), strictly if kind == "strict" else bytes)
    table = read_table(path, ["part"], 10, Reading(), Messages())
    assert [[as_text(cell) for cell in row] for row in table.rows] == [
        ["00417", "out", "2022-01-04", "2", "5%"],
        ["00417", "in", "2022-01-09", "90", "#N/A"],
        ["00417", "out", "2022-02-04", "4", "1"],
    ]
    assert '(row 4); to keep only some, say --where "kind=out"' in warnings(sparelab("fit", path))
    chosen = sparelab("fit", path, "--where", "kind=out")
    assert_fits(chosen, 3, 2)
    assert not warnings(chosen)


def test_a_cell_in_the_far_corner_is_refused_before_memory_runs_out():
    book = sample()
    book.active["XFD1048576"] = 1
    assert_refused(sparelab("fit", rewritten(book, bytes)), "row 1,048,576")


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_a_workbook_cut_short_is_refused(kind):
    data = (FILES / f"sample.{kind}").read_bytes()
    assert_refused(sparelab("fit", save(data[: len(data) // 2])), "damaged")


PAGE = (
    "<html><table><tr><td>Stores</td></tr></table><table><tr><th rowspan=2>part<th colspan=2>2022"
    "<tr><th>Jan<th>Feb<tr><td><b>R&amp;D</b> 1</td><td>2</td><td>&nbsp;4</td></tr></table></html>"
)


@pytest.mark.parametrize("start", ["", "MIME-Version: 1.0\nContent-Type: text/html\n\n"])
def test_a_web_page_that_is_called_xls(start):
    run = sparelab("fit", save(start + PAGE, "export.xls"))
    assert_fits(run, 3, 2, "2022-01 to 2022-02")
    assert run.column("part") == ["R&D 1"]


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ('<?xml version="1.0"?><Workbook><Table></Table></Workbook>', "XML"),
        ("<html><body>Please log in</body></html>", "HTML"),
        ('[{"part": "X"}]', "JSON"),
        ("PAR1", "Parquet"),
    ],
)
def test_other_formats_are_named(content, named):
    assert_refused(sparelab("fit", save(content, "export.xls")), named)


@pytest.mark.parametrize(
    ("page", "texts"),
    [
        ("cp1250", ["Łożysko kulkowe", "Wał napędowy", "Śruba", "Pierścień", "Część zamienna"]),
        ("cp1250", ["Těsnění", "Čerpadlo", "Řemen klínový", "Hřídel", "Pouzdro kuželů"]),
        ("cp1250", ["Tömítőgyűrű", "Garnitură de etanşare"]),
        ("cp1254", ["Dişli", "Yağ filtresi", "Kayış", "Sızdırmazlık contası", "İğne"]),
        ("cp1252", ["Pièce à vide", "Düse größer", "Cañería", "Válvula de pressão", "Unità"]),
        (
            "cp1252",
            ["Smørefedt", "Tätning på", "Ø20 5 m³ £4 µm", "Cœur, n° 5 – fenêtre", "Þétting"],
        ),
    ],
)
def test_latin_code_pages_are_told_apart(page, texts):
    for text in (*texts, "\n".join(texts)):
        assert decode(f"part,description\nX,{text}\n".encode(page))[0].endswith(f",{text}\n")


@pytest.mark.parametrize("name", ["merged.xlsx", "merged.xls"])
def test_a_quantity_merged_over_two_rows_is_not_counted_twice(name):
    book = Workbook()
    for row in [("part", "month", "qty"), ("X", "2022-01", 4), (None, "2022-02")]:
        book.active.append([None, *row])
    book.active.merge_cells("B2:B3")
    book.active.merge_cells("D2:D3")
    book.save("merged.xlsx")
    save(
        "<table><tr><td>part<td>qty<td>month<tr><td rowspan=2>X<td rowspan=2>4<td>2022-01"
        "<tr><td>2022-02</table>",
        "merged.xls",
    )
    run = sparelab("fit", name)
    assert run.status == 1 and "row 3, column qty, value '4': is merged" in run.messages
