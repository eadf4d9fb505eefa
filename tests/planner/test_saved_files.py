"""However a list was saved, it gives the clean file's result."""

import csv
import re
import zipfile
from datetime import date

import pytest
from openpyxl import Workbook

from tests.planner.running import edited, example, parse, save, solve, sparelab, unparse

CLEAN = edited("contract", {2: {"description": "Pompe à vide, 12 V"}})
ROWS = parse(CLEAN)
HEADER, _, BODY = CLEAN.partition("\n")
SEMICOLONS = unparse(ROWS, delimiter=";")
TABS = unparse(ROWS, delimiter="\t")


def answers(run):
    assert run.status == 0, run.messages
    rows = [{name.lower().strip(): cell for name, cell in row.items()} for row in run.rows]
    return [(r["part"], r["description"], r["expected_cost"]) for r in rows if r["base_stock"]]


def respelt(money, probability, **dialect):
    changed = [
        row
        | {"penalty_cost": money(float(row["penalty_cost"]))}
        | {"failure_probability": probability(float(row["failure_probability"]))}
        for row in ROWS
    ]
    return unparse(changed, **dialect)


def continental(text):
    return text.translate(str.maketrans(",.", ".,"))


SAVED = {
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": TABS.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "cp1252": CLEAN.encode("cp1252"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "mac line ends": CLEAN.replace("\n", "\r"),
    "semicolons": SEMICOLONS,
    "bars": unparse(ROWS, delimiter="|"),
    "separator line": f"sep=;\n{SEMICOLONS}",
    "all quoted": unparse(ROWS, quoting=csv.QUOTE_ALL),
    "spaces after commas": re.sub(r",(?=\S)", ", ", CLEAN),
    "decimal commas": respelt(
        lambda x: continental(f"{x:,.0f}"), lambda p: continental(str(p)), delimiter=";"
    ),
    "currency and percent": respelt(lambda x: f"${x:,.2f}", lambda p: f"{100 * p:g}%"),
    "percent in the heading": respelt(str, lambda p: f"{100 * p:g}").replace(
        "failure_probability", "Failure probability (%)"
    ),
    "headings as words": f"{HEADER.replace('_', ' ').title()}\n{BODY}",
    "units in headings": CLEAN.replace("holding_cost", "HoldingCost [EUR/week]"),
    "title": f"Parts, by contract\nExported: 2024-01-31\n\n{CLEAN}",
    "group headings": f"Part,,Contract,,,,Costs,,,\n{CLEAN}",
    "units row": f"{HEADER}\n,,weeks,-,-,1/week,€,€,€,pcs\n{BODY}",
    "totals row": f"{CLEAN}Total,,338,113,,,,,,3\n",
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n  \n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "reversed columns": unparse([dict(reversed(row.items())) for row in ROWS]),
    "code fence": f"```csv\n{CLEAN}```\n",
    "excel's text formula": CLEAN.replace("00417", '="00417"'),
}


@pytest.mark.parametrize("way", SAVED)
def test_text_files(way):
    assert answers(solve("contract", SAVED[way])) == answers(solve("contract", CLEAN))


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1251", "Вимо Зивири"),
        ("cp1251", "Вакуумный насос"),
        ("cp932", "真空ポンプの交換部品"),
        ("gbk", "真空泵的备用零件"),
        ("cp949", "진공 펌프 예비 부품"),
    ],
)
def test_other_code_pages_are_guessed_aloud(encoding, text):
    run = solve("contract", edited("contract", {2: {"description": text}}).encode(encoding))
    assert run.rows[0]["description"] == text
    assert "--encoding" in run.messages


def test_the_encoding_can_be_named():
    data = edited("contract", {2: {"description": "Łożysko"}}).encode("cp1250")
    assert solve("contract", data, "--encoding", "cp1250").rows[0]["description"] == "Łożysko"
    assert solve("contract", data, "--encoding", "utf-8").status == 2
    assert solve("contract", data, "--encoding", "klingon").status == 2


def test_one_stray_byte_leaves_the_other_letters_alone():
    data = edited("contract", {2: {"description": "Düse größer ë"}}).encode()
    run = solve("contract", data.replace("ë".encode(), b"\xeb"))
    assert run.rows[0]["description"] == "Düse größer ë"


def test_part_numbers_stay_as_typed():
    names = ["00123", "1E5", "NA", "05", "-3", "1.10"]
    text = edited("contract", {n: {"part": name} for n, name in enumerate(names, start=2)})
    assert solve("contract", text).column("part") == names
    solve("contract", text, "-o", "out.xlsx")
    assert sparelab("solve", "contract", "out.xlsx").column("part") == names


def test_part_has_other_headings():
    run = solve("contract", CLEAN.replace("part,", "Part No.,", 1))
    assert (run.status, run.rows[0]["Part No."]) == (0, "00417")


@pytest.mark.parametrize("spelling", ["rotterdam", "Rotterdam.", "Ｒotterdam"])
def test_a_careless_spelling_is_no_other_location(spelling):
    run = solve("transshipment", edited("transshipment", {3: {"location": spelling}}))
    assert "also in row 2" in run.rows[1]["error"]


def test_a_careless_spelling_does_not_split_a_group():
    run = solve("transshipment", edited("transshipment", {3: {"part": "gb-210."}}))
    clean = solve("transshipment", example("transshipment"))
    assert run.column("expected_cost") == clean.column("expected_cost")
    assert "taken to be one part" in run.messages


def workbook(rows, *, above=()):
    book = Workbook()
    for row in above:
        book.active.append(row)
    book.active.append(list(rows[0]))
    for row in rows:
        numbers = (n != "part" and re.fullmatch(r"[\d.]+", c) for n, c in row.items())
        cells = zip(row.values(), numbers, strict=True)
        book.active.append([float(cell) if number else cell for cell, number in cells])
    return book


def solve_book(book, *options, model="contract"):
    book.save("parts.xlsx")
    return sparelab("solve", model, "parts.xlsx", *options)


def test_a_workbook_with_notes_a_title_and_formats():
    book = workbook(ROWS, above=[["Contracts"], []])
    sheet = book.active
    sheet["A4"].value, sheet["A4"].number_format = 417, "00000"
    sheet["F3"].value = "Failure probability (%)"
    for row in range(4, 10):
        sheet.cell(row, 6).number_format = "0.0%"
    sheet["G4"] = "€ 180"
    book.create_sheet("Notes", 0).append(["Read me", "first"])
    assert answers(solve_book(book)) == answers(solve("contract", CLEAN))


def test_a_workbook_that_declares_a_wrong_size_is_read_whole():
    workbook(ROWS).save("right.xlsx")
    with zipfile.ZipFile("right.xlsx") as right, zipfile.ZipFile("parts.xlsx", "w") as wrong:
        for name in right.namelist():
            wrong.writestr(name, right.read(name).replace(b'ref="A1:J7"', b'ref="A1:B2"'))
    assert len(answers(sparelab("solve", "contract", "parts.xlsx"))) == 6


def test_a_second_parts_sheet_is_pointed_out_and_can_be_chosen():
    book = workbook(ROWS)
    book.copy_worksheet(book.active).title = "Next year"
    book["Next year"]["A2"] = "new"
    assert "--sheet" in solve_book(book).messages
    assert solve_book(book, "--sheet", "next year").rows[0]["part"] == "new"
    assert "did you mean 'Next year'" in solve_book(book, "--sheet", "next yr").messages


def test_a_merged_cell_counts_for_each_of_its_rows():
    book = workbook(parse(example("transshipment")))
    book.active.merge_cells("A6:A8")
    run = solve_book(book, model="transshipment")
    assert run.rows == solve("transshipment", example("transshipment")).rows


def test_an_uncalculated_formula_or_a_date_is_no_blank():
    book = workbook(ROWS)
    book.active["J2"], book.active["G3"] = "=1+1", date(2024, 5, 1)
    errors = solve_book(book).column("error")
    assert "formula without a saved value" in errors[0]
    assert "made this a date" in errors[1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b",,\n,,\n", "empty"),
        (HEADER, "no rows"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 old", ".xls"),
        ("a,b\n1,2\n", "lacks the columns part, periods"),
        (CLEAN.replace("description", "Holding Cost"), "keep one"),
    ],
)
def test_files_without_a_usable_table_are_refused(content, cause):
    run = sparelab("solve", "contract", save(content), "-o", "out.csv")
    assert run.status == 2
    assert cause in run.messages
