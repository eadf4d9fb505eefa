"""The files and the page that the planner writes."""

import os
import re
from pathlib import Path

import pytest
from openpyxl import load_workbook

from sparelab.models import MODELS
from sparelab.planner.lists.layouts import LAYOUTS
from sparelab.planner.output import terminal
from sparelab.tables.writing import Output
from tests.planner.running import edited, example, parse, save, solve, sparelab

FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=1"]
RISKY = edited(
    "contract",
    {n: {"part": text.strip(), "description": text} for n, text in enumerate(FORMULAS, start=2)},
)


def test_csv_holds_no_formula_and_reads_back_as_typed():
    first = solve("contract", RISKY.replace("description", "=note"))
    assert first.column("'=note")[:5] == [f"'{text}" for text in FORMULAS]
    assert solve("contract", first.text).text == first.text


def test_a_workbook_holds_no_formula_and_real_numbers():
    solve("contract", RISKY, "-o", "out.XLSX")
    headings, *rows = load_workbook("out.XLSX").active.iter_rows()
    assert [(row[1].value, row[1].data_type) for row in rows[:5]] == [(f, "s") for f in FORMULAS]
    last = {heading.value: cell.value for heading, cell in zip(headings, rows[-1], strict=True)}
    assert (last["part"], last["holding_cost"], last["error"]) == ("03508", 950, None)
    assert last["expected_cost"] == pytest.approx(
        solve("contract", RISKY).numbers("expected_cost")[-1]
    )


@pytest.mark.parametrize("text", ["two\nlines", "bare\r=return", 'a "quote", a comma', "né"])
def test_awkward_text_survives(text):
    quoted = '"' + text.replace('"', '""') + '"'
    solve("contract", example("contract").replace("Vacuum pump", quoted), "-o", "out.csv")
    written = Path("out.csv").read_bytes()
    assert parse(written.decode())[0]["description"] == text
    assert written.startswith(b"\xef\xbb\xbf") != text.isascii()


def test_tsv_by_extension_in_a_new_folder():
    solve("contract", example("contract"), "-o", "new/out.tsv")
    assert Path("new/out.tsv").read_text().startswith("part\tdescription\t")


def test_a_column_of_the_user_is_kept_beside_the_result_of_its_name():
    run = solve("contract", edited("contract", {2: {"Base stock": "7", "error": "mine"}}))
    row = run.rows[0]
    assert (row["input_Base stock"], row["input_error"]) == ("7", "mine")
    assert (row["base_stock"], row["error"]) == ("1", "")


def test_an_output_can_be_corrected_and_solved_again():
    first = solve("contract", edited("contract", {2: {"systems": "twelve"}}))
    second = solve("contract", first.text.replace("twelve,", "12,", 1).replace(",420,", ",dear,"))
    clean = solve("contract", example("contract"))
    assert (second.rows[0], list(second.rows[0])) == (clean.rows[0], list(clean.rows[0]))
    assert second.rows[1]["expected_cost"] == ""


def test_stock_from_an_earlier_run_is_fixed_with_a_warning():
    first = solve("repair", "".join(example("repair").splitlines(keepends=True)[:3]))
    second = solve("repair", first.text)
    assert second.column("stock") == first.column("stock")
    assert "now counts as fixed" in second.messages
    assert "now counts as fixed" not in first.messages


@pytest.mark.parametrize("name", ["parts.csv", "./folder/../parts.csv", "soft.csv", "hard.csv"])
def test_the_input_is_never_overwritten(name):
    save(example("contract"))
    Path("folder").mkdir()
    Path("soft.csv").symlink_to("parts.csv")
    Path("hard.csv").hardlink_to("parts.csv")
    assert sparelab("solve", "contract", "parts.csv", "-o", name).status == 2
    assert sparelab("solve", "contract", "--history", "parts.csv", "-o", name).status == 2
    assert "overwritten" in sparelab("fit", "parts.csv", "-o", name).messages
    assert Path("parts.csv").read_text() == example("contract")


@pytest.mark.parametrize("options", [("-o", "a.txt"), ("-o", "."), ("-o", "parts.csv/a.csv")])
def test_a_target_that_cannot_be_written_is_refused_before_solving(options):
    run = solve("contract", example("contract"), *options)
    assert run.status == 2
    assert "Solved" not in run.messages


def test_a_failed_write_leaves_the_old_output(monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    save("old", "out.csv")
    monkeypatch.setattr(os, "fsync", full)
    run = solve("contract", example("contract"), "-o", "out.csv")
    assert "cannot write out.csv: No space left" in run.messages
    assert Path("out.csv").read_text() == "old"
    assert sorted(path.name for path in Path().iterdir()) == ["out.csv", "parts.csv"]


def test_the_terminal_table_is_aligned_and_obeys_no_control_code(capsys):
    rows = [["\x1b[31m007\x1b[0m", 1234.567, "", ""], ["泵", 2.0, "", "is bad"]]
    output = Output(["part", "expected_cost", "saving", "error"], rows, labels=frozenset({0}))
    terminal.print_table(output, [0, 1, 2, 3])
    assert capsys.readouterr().out.splitlines() == [
        "      expected",
        "part      cost",
        "----  --------",
        "007   1,234.57",
        "泵        2.00",
        "  error: is bad",
    ]


@pytest.mark.parametrize("model", [model for model in MODELS if model in LAYOUTS])
def test_the_report_counts_a_problem_once_and_draws_it(model):
    lines = example(model).splitlines(keepends=True)[: 3 if LAYOUTS[model].grouping else 2]
    run = solve(model, "".join(lines), "--report", "report.html")
    page = Path("report.html").read_text()
    assert f"<b>{run.numbers('expected_cost')[0]:,.2f}</b>expected cost" in page
    assert page.count('src="data:image/png;base64,iVBOR') == 1
    assert not re.search(r'https?://|<link|<script|src="(?!data:)', page)


def test_the_report_ranks_by_cost_and_escapes_everything(monkeypatch):
    monkeypatch.setattr("sparelab.planner.output.costs.as_png", lambda draw: "")
    script = "<script>alert(1)</script>"
    changes = {4: {"part": script}, 3: {"systems": script}, 2: {f"{script}policy": "x"}}
    solve("contract", edited("contract", changes), "--report", "report.html")
    page = Path("report.html").read_text()
    assert "<script" not in page
    titles = re.findall("<h3>(.*)</h3>", page)
    assert titles == ["&lt;script&gt;alert(1)&lt;/script&gt;", "00417", "02264", "03508", "03071"]
    assert "Rows that were not solved" in page


def test_a_report_of_nothing_solved_says_so():
    run = solve("contract", example("contract").replace(",0.0", ",9"), "--report", "report.html")
    assert run.status == 1
    assert "<b>6 rows</b>" in Path("report.html").read_text()
