"""From demand history to rates, and into each model."""

import re
import statistics
from datetime import date, datetime

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from sparelab.models import maintenance
from tests.planner.running import edited, save, solve, sparelab

WIDE = "part,2024-01,2024-02,2024-03,2024-04\n007,2,,4,0\nNA,0,0,0,0\nB,,3,,\nC,,,,\n"
COSTS = {
    "planned_demand": 2,
    "holding_cost": 1,
    "planned_delay_cost": 3,
    "unplanned_delay_cost": 50,
}
SET = [f"--set={name}={value}" for name, value in (COSTS | {"delays": "once"}).items()]


def fit(text, *options):
    return sparelab("fit", save(text, "history.csv"), *options)


def wide(series):
    width = max(map(len, series.values()))
    header = ",".join(["part", *(f"week {week}" for week in range(width))])
    return "\n".join([header, *(",".join([p, *map(str, s)]) for p, s in series.items())])


def with_history(model, text, history, *options):
    return solve(model, text, "--history", save(history, "history.csv"), *options)


def test_a_blank_is_not_a_zero():
    run = fit(WIDE)
    assert run.status == 0
    assert run.text == "part,mean,variance,periods_observed\n007,2,4,3\nNA,0,0,4\nB,3,,1\nC,,,0\n"


@settings(max_examples=15, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.integers(0, 50), min_size=2, max_size=12))
def test_both_layouts_give_the_sample_moments(demand):
    dated = "part,date,quantity\n" + "".join(
        f"A,2024-{month:02}-{day},{quantity}\n"
        for month, total in enumerate(demand, start=1)
        for day, quantity in (("03", total // 2), ("20", total - total // 2))
    )
    for run in (fit(wide({"A": demand})), fit(dated)):
        assert run.numbers("mean") == [statistics.mean(demand)]
        assert run.numbers("variance") == [statistics.variance(demand)]


@pytest.mark.parametrize(
    "periods",
    ["Jan-24;Feb-24", "Jan;Mär", "01/02/2024;01/03/2024", "P1;P2", "1;2", "2024Q1;2024Q2"],
)
def test_only_the_periods_count(periods):
    run = fit(f"Usage\nPart No;Name;Price;{periods};Total\nA;Seal;9,5;1;2,5;3,5\n")
    assert (run.numbers("mean"), run.numbers("periods_observed")) == ([1.75], [2])
    assert "left out: 'Price', 'Total'" in run.messages


def test_headings_that_are_no_dates_count_with_a_warning():
    run = fit("part,name,spring,autumn,total\nA,Seal,1,2,3\n")
    assert run.numbers("mean") == [1.5]
    assert "no heading is a date" in run.messages


def test_a_log_of_sales_has_no_row_for_a_quiet_month():
    log = "part,date,qty\nA,2024-01-05,6\nB,2024-02-11,1\nA,2024-04-30,2\nB,2024-03-09,\n"
    run = fit(log)
    assert (run.numbers("mean"), run.numbers("periods_observed")) == ([2, 1 / 3], [4, 3])
    assert "--gaps unknown" in run.messages
    assert fit(log, "--gaps", "unknown").numbers("mean") == [4, 1]
    assert fit(log, "--period", "quarter").numbers("mean")[0] == 4
    assert "warning" not in fit(log, "--gaps", "zero").messages


def test_a_file_that_writes_out_its_zeros_did_not_record_the_rest():
    run = fit("part,month,quantity\nA,2024-01,0\nA,2024-02,0\nA,2024-04,3\n")
    assert run.numbers("periods_observed") == [3]
    assert "--gaps zero" in run.messages


@pytest.mark.parametrize(
    ("dates", "period"),
    [
        (["2023-12-25", "2024-01-01", "2024-01-08"], "week"),
        (["2024-03-31", "2024-06-30", "2024-09-30"], "quarter"),
        (["2022", "2023", "2024"], "year"),
        (["1", "2", "3"], "period"),
    ],
)
def test_the_dates_show_their_period(dates, period):
    run = fit("part,date,quantity\n" + "".join(f"A,{day},2\n" for day in dates))
    assert run.text.endswith("A,2,0,3\n")
    assert f"per {period}" in run.messages


def test_doubtful_dates_and_impossible_periods_are_refused():
    log = "part,date,quantity\nA,01/02/2024,2\nA,01/04/2024,4\n"
    assert (fit(log).status, "--dates" in fit(log).messages) == (2, True)
    assert fit(log, "--dates", "dmy").numbers("mean") == [2]
    assert fit(log, "--dates", "mdy").numbers("mean") == [6]
    assert "cannot split" in fit("part,date,qty\nA,2024-01,1\n", "--period", "week").messages
    assert "cannot split" in fit(WIDE, "--period", "week").messages
    assert "no column 'quantity'" in fit("part,date,amount\nA,2024-01-01,1\n").messages


def test_bad_cells_cost_only_their_part():
    run = fit("part,date,quantity\nA,never,1\nB,2024-01-05,-2\nC,2024-01-06,3\n,2024-01-07,1\n")
    assert (run.status, run.column("mean")) == (1, ["", "", "3", ""])
    assert "row 2, column date, value 'never': not a date" in run.messages
    assert "negative" in run.rows[1]["error"]
    assert "also in row 2" in fit("part,P1,P2\nA,1,2\nA,3,4\n").messages


def test_alike_part_numbers_are_pointed_out():
    assert "'007' and '7'" in fit(wide({"007": [1, 2], "7": [3, 4]})).messages
    run = with_history("maintenance", "part\n7\n", WIDE, *SET)
    assert "has no history in history.csv, which has '007'" in run.rows[0]["error"]


def test_parts_and_history_in_one_workbook():
    book = Workbook()
    for row in (
        ["part", "date", "quantity"],
        [7, datetime(2024, 1, 9), 3],
        [7, date(2024, 2, 1), 1],
    ):
        book.active.append(row)
    parts = book.create_sheet("Parts")
    parts.append(["part", "holding_cost"])
    parts.append(["7", 1])
    book.save("both.xlsx")
    run = sparelab("solve", "maintenance", "both.xlsx", "--history", "both.xlsx", *SET)
    assert run.numbers("unplanned_rate") == [2]


def test_maintenance_uses_the_variance_but_never_less_than_poisson():
    history = wide({"lumpy": [0, 0, 0, 12] * 5, "steady": [3] * 20, "idle": [0] * 20})
    run = sparelab("solve", "maintenance", "--history", save(history), *SET)
    lumpy = statistics.variance([0, 0, 0, 12] * 5)
    assert run.numbers("unplanned_variance") == [lumpy, 3, 0]
    for cost, rate, variance in zip(
        run.numbers("expected_cost"), (3, 3, 0), (lumpy, None, None), strict=True
    ):
        problem = maintenance.Problem(
            unplanned_rate=rate, unplanned_variance=variance, delays="once", **COSTS
        )
        assert cost == pytest.approx(maintenance.solve(problem).expected_cost)
    assert "negative binomial in 1 row" in run.messages
    assert [warning[:14] for warning in run.column("warning")] == ["", "", "no demand seen"]

    save(sparelab("fit", "parts.csv").text, "fits.csv")
    assert sparelab("solve", "maintenance", "--history", "fits.csv", *SET).text == run.text


def test_a_part_without_a_usable_history_is_a_bad_row():
    run = with_history("maintenance", "part\n007\nC\nD\nE\n", f"{WIDE}E,1,x,1,1\nF,y,,,\n", *SET)
    assert run.status == 1
    assert [error.rpartition(": has ")[2][:9] for error in run.column("error")] == [
        *("", "no record", "no histor", "a bad his")
    ]
    assert "history.csv, row 6, column 2024-02, value 'x'" in run.messages
    assert "'y'" not in run.messages


def test_contract_divides_by_the_systems_and_warns_of_a_wide_spread():
    text = edited("contract", {n: {"failure_probability": ""} for n in (2, 3)})
    history = wide({"00417": [0, 0, 0, 0, 0, 6] * 4, "00982": [0, 1, 2, 1] * 6, "01150": [9] * 24})
    run = with_history("contract", text, history)
    assert run.numbers("failure_probability")[:3] == [1 / 12, 1 / 12, 0.02]
    assert [bool(warning) for warning in run.column("warning")[:2]] == [True, False]
    assert re.search(r"too wide for the model in 1 row.*: 00417\n", run.messages)
    assert "fills blanks only" in run.messages


def test_end_of_life_starts_at_the_mean_and_decays():
    text = edited("end_of_life", {2: {"total_demand": "", "periods": "3", "demand_decay": "0.5"}})
    run = with_history("end_of_life", text, wide({"PCB-1140": [7, 9]}))
    assert run.numbers("total_demand")[0] == 8 + 4 + 2


def test_repair_divides_by_the_installed_base():
    text = "".join(edited("repair", {2: {"failure_rate": ""}}).splitlines(keepends=True)[:3])
    run = with_history("repair", text, wide({"ADC-12": [0, 1]}))
    assert run.numbers("failure_rate") == [0.05, 0.1]


def test_transshipment_needs_the_history_by_location():
    text = edited("transshipment", {n: {"demand_rate": ""} for n in (2, 3)})
    history = "part,location,P1,P2\nGB-210,Antwerp,1,2\nGB-210,Rotterdam,3,2\n"
    assert with_history("transshipment", text, history).numbers("demand_rate")[:2] == [2.5, 1.5]
    assert fit(history, "--by", "location").column("location") == ["Antwerp", "Rotterdam"]
    pooled = with_history("transshipment", text, wide({"GB-210": [4, 4]}))
    assert "no location to split it by" in pooled.rows[0]["error"]
