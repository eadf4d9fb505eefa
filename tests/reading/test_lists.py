"""Units, headings and doubts in a parts list, and a history that is its own list."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

from sparelab.planner.options import reading_options
from sparelab.planner.plan import prepare
from sparelab.planner.request import Request
from sparelab.tables.messages import Messages
from tests.planner.running import edited, save, solve, sparelab
from tests.reading.fitting import assert_refused, lines, warnings

FIXED = ("planned_demand=0", "delays=none", "planned_delay_cost=3", "unplanned_delay_cost=40")
SET = [f"--set={each}" for each in FIXED]
HISTORY = "part,Name,Lead time (weeks),holding_cost,2022-01,2022-02 / X,Seal,9,2,3,5"


def path(content, name):
    return Path(save(lines(content), name)) if isinstance(content, str) else content


def read(parts=None, history=None, *settings, **options):
    """The list as the model would get it, and all messages as text."""
    reading, source = reading_options(path(history, "history.csv"), **options)
    messages = Messages()
    request = Request("maintenance", path(parts, "parts.csv"), source, reading, (*FIXED, *settings))
    found, _ = prepare(request, messages)
    return found, "\n".join(f"{kind}: {line}" for kind, line in messages.lines())


def values(parts, *names):
    return [tuple(entry.values.get(name) for name in names) for entry in parts.entries]


@pytest.mark.parametrize(
    ("heading", "cell", "months"),
    [
        ("Lead Time (days)", "61", 3),
        ("lead_time_days", "60", 2),
        ("LeadTimeWeeks", "13", 3),
        ("Lead time in working days", "44", 3),
        ("lead time [d]", "30", 1),
        ("Lead time (years)", "0.25", 3),
        ("lead_time", "2.1", 3),
        ("lead_time", "9 wks", 3),
        ("lead_time", "70d", 3),
        ("Lead Time (days)", "2.5 months", 3),
        ("lead_time,Lead time unit", "70,Days", 3),
        ("lead_time,in", "10,weeks", 3),
    ],
)
def test_lead_times_are_converted_and_rounded_up(heading, cell, months):
    text = f"part,unplanned_rate,holding_cost,{heading} / X,2,1,{cell}"
    parts, said = read(text, period="month")
    assert values(parts, "lead_time") == [(months,)]
    assert "note: lead_time" in said


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("holding_cost (per year)", "18"),
        ("Annual holding cost", "18"),
        ("Holding cost [€/unit/yr]", "18"),
        ("holding cost p.a.", "18"),
        ("holding cost per quarter", "4.5"),
        ("holding_cost", "€18 per year"),
    ],
)
def test_rates_are_converted_to_the_period_of_the_demand(heading, cell):
    parts, _ = read(f"part,unplanned_rate per month,{heading} / X,2,{cell}")
    assert values(parts, "unplanned_rate", "holding_cost") == [(2, 1.5)]


def test_a_row_of_units_and_the_options_state_units_too():
    text = "part,unplanned_rate,LT / ,1/year, / X,24,70"
    parts, _ = read(
        text, None, "holding_cost=18/year", period="month", column=["lead_time (days)=LT"]
    )
    assert values(parts, "unplanned_rate", "holding_cost", "lead_time") == [(2, 1.5, 3)]


@pytest.mark.parametrize(
    "headings",
    [
        "unplanned_rate,holding_cost,Lead time (days)",
        "unplanned_rate,holding_cost,Lead time (weeks)",
        "unplanned_rate,holding_cost (per year),lead_time",
        "unplanned_rate (per year),holding_cost,Lead time (days)",
    ],
)
def test_a_unit_without_a_known_period_is_refused(headings):
    assert_refused(solve("maintenance", lines(f"part,{headings} / X,2,1,44"), *SET), "--period")


@pytest.mark.parametrize(
    "upper", [",,,days / ,lead_time", ",,,Lead time / ,days", ",,,lead_time_days / ,"]
)
def test_a_heading_may_go_on_in_the_row_above(upper):
    text = upper.replace(" / ", " / part,unplanned_rate,holding_cost") + " / X,2,1,70"
    assert values(read(text, period="month")[0], "lead_time") == [(3,)]


@pytest.mark.parametrize(
    "headings", ["holding_cost,Lead time (dny)", "holding_cost (zł/rok),lead_time"]
)
def test_a_unit_that_is_not_understood_gets_a_warning(headings):
    assert "is not understood" in read(f"part,unplanned_rate (λ),{headings} / X,2,1,4")[1]


def test_a_probability_is_not_converted():
    text = edited("contract", {}).replace("failure_probability", "failure_probability (per year)")
    assert_refused(solve("contract", text, "--period", "week"), "cannot be converted")


def test_an_output_with_units_can_be_solved_again():
    text = lines("part,unplanned_rate (per year),holding_cost,Lead time (days) / X,,2, / Y,24,2,70")
    history = ("--history", save(lines(HISTORY), "history.csv"))
    first = solve("maintenance", text, *history, *SET)
    again = solve(
        "maintenance", first.text.replace("unplanned_variance", "old"), "--period", "month"
    )
    assert first.numbers("unplanned_rate (per year)") == [48, 24]
    assert again.numbers("expected_cost") == first.numbers("expected_cost")


def test_a_likely_lead_time_is_named_where_0_is_assumed():
    parts, said = read("part,unplanned_rate,holding_cost,PLT,Delivery time (days) / X,2,1,4,30")
    assert "'PLT' is not used, nor is 'Delivery time (days)'" in said
    assert "assumed to be 0" in parts.entries[0].warnings[0]


def test_a_history_is_its_own_list():
    parts, said = read(None, HISTORY)
    assert values(parts, "unplanned_rate", "holding_cost", "lead_time") == [(4, 2, 3)]
    assert parts.entries[0].cells[parts.table.find("description")] == "Seal"
    assert "left out" not in said


def test_a_log_is_its_own_list_and_its_latest_value_counts():
    log = "part,date,qty,doc,lead_time / X,2022-02,1,a,5 / X,2022-01,3,b,4 / Y,2022-01,3,c,"
    parts, said = read(None, log, "holding_cost=1")
    assert values(parts, "lead_time") == [(5,), (None,)]
    assert "the latest counts: X" in said
    assert "columns left out: 'doc'" in said
    assert "lead_time is blank" in parts.entries[1].warnings[0]


def test_the_list_comes_first_then_set_then_the_history():
    parts, said = read("part,holding_cost / X,7", HISTORY)
    assert values(parts, "holding_cost", "lead_time") == [(7, 3)]
    assert "also has holding_cost; the list's is used" in said
    assert "left out: 'Name'\n" in said
    assert values(read("part / X", HISTORY, "lead_time=1")[0], "lead_time") == [(1,)]
    assert values(read(None, HISTORY, column=["lead_time="])[0], "lead_time") == [(None,)]


def test_a_bad_cell_of_the_history_is_no_blank():
    parts, _ = read("part / X", HISTORY.replace(",9,", ",tbd,"))
    assert "history.csv, row 2: not a number" in parts.entries[0].faults[0].cause


def test_a_part_without_issues_has_no_demand_and_a_warning():
    log = "Product,date,qty,UoM / [X] Seal,2022-01,2,pcs / AB-1,2022-03,1,pcs / K,2022-03,1,m"
    parts, _ = read("part,UoM / X,EA / IDLE,EA / ab 1,EA / K,roll", log, "holding_cost=1")
    known, idle, misspelt, rolls = parts.entries
    assert (known.values["unplanned_rate"], idle.values["unplanned_rate"]) == (2 / 3, 0)
    assert "no demand seen" in idle.warnings[0]
    assert "which has 'AB-1'" in misspelt.faults[0].cause
    assert "counted in 'roll' here" in rolls.faults[0].cause


def test_a_log_that_knows_none_of_the_parts_is_the_wrong_one():
    parts, _ = read(
        "part / U / V / W", "part,date,qty / X,2022-01,2 / X,2022-03,1", "holding_cost=1"
    )
    assert all("has no history" in entry.faults[0].cause for entry in parts.entries)


def test_free_stock_and_an_unused_lead_time_are_doubted_in_their_rows():
    run = solve("contract", edited("contract", {2: {"holding_cost": "0"}, 3: {"Lead time": "4"}}))
    assert run.status == 0
    assert [text[:17] for text in run.column("warning")[:3]] == [
        "holding_cost is 0",
        "contract has no l",
        "",
    ]
    assert warnings(run).count("in 1 row") == 2


def test_no_held_out_demand_reaches_a_fit():
    log = "part,date,qty / X,2022-01,4 / X,2022-02,NA / X,2022-04,-3 / X,2022-05,7 / Y,2022-05,1"
    parts, _ = read(None, log, "holding_cost=1", holdout=2)
    keys = [parts.key(entry) for entry in parts.entries]
    assert values(parts, "unplanned_rate") == [(2,), (0,)]
    assert parts.fits.calendar.labels == ("2022-01", "2022-02", "2022-03")
    np.testing.assert_array_equal(parts.fits.demand(keys), [[4, np.nan, 0], [0, 0, 0]])
    np.testing.assert_array_equal(parts.fits.held_out(keys), [[0, 7], [0, 1]])


def test_dataframes_are_read_like_files():
    log = pd.DataFrame(
        {"part": "X", "year": [2021, 2022, 2022], "month": [12, 1, 2], "qty": [2, 4, 3]}
    )
    pivot = log.pivot_table(index="part", columns=["year", "month"], values="qty")
    by_period = pivot.set_axis(pd.period_range("2021-12", periods=3, freq="M"), axis=1)
    listed = pd.DataFrame(
        {"part": ["X"], "holding_cost": [1], "lead_time": [pd.Timedelta(days=70)]}
    )
    for history in (log, pivot, by_period):
        parts, _ = read(listed, history)
        assert values(parts, "unplanned_rate", "lead_time") == [(3, 3)]


def test_columns_that_a_run_does_not_need_do_not_stop_it():
    history = "part,Price (EUR),Price (USD),On hand,2022-01,2022-02 / X,1,2,plenty,3,5"
    for parts in (None, "part / X"):
        assert not read(parts, history, "holding_cost=1")[0].entries[0].faults


def test_what_was_understood_reaches_the_workbook_and_the_report():
    history = save(lines(HISTORY), "history.csv")
    sparelab(
        "solve", "maintenance", "--history", history, *SET, "-o", "a.xlsx", "--report", "a.html"
    )
    sheets = [
        str(cell) for sheet in load_workbook("a.xlsx") for row in sheet.values for cell in row
    ]
    for text in ("\n".join(sheets), Path("a.html").read_text("utf-8")):
        assert "over 2 months (2022-01 to 2022-02)" in text
        assert "lead_time in weeks is converted to months: 9 becomes 3" in text
    again = sparelab("solve", "maintenance", "a.xlsx", "--period", "month")
    assert (again.status, warnings(again)) == (0, "")
