"""Bad rows lose nothing, and nothing wrong passes in silence."""

from dataclasses import replace

import pytest
from openpyxl import Workbook

from sparelab import ConvergenceError
from sparelab.models import contract, get_model
from sparelab.tables import reading
from sparelab.tables.formatting import packed
from tests.planner.running import edited, example, parse, save, solve, sparelab, unparse


def without(model, *columns):
    rows = parse(example(model))
    return unparse([{k: v for k, v in row.items() if k not in columns} for row in rows])


def test_every_fault_is_reported_and_the_good_rows_are_solved():
    changes = {
        2: {"holding_cost": "cheap", "failure_probability": "1.5", "systems": ""},
        4: {"periods": "2.5", "penalty_cost": "20%"},
        5: {"policy": "miopic", "part": ""},
    }
    run = solve("contract", edited("contract", changes).replace("\n00982", "\n\n00982"))
    assert run.status == 1
    for message in (
        "row 2, column holding_cost, value 'cheap': not a number",
        "row 2, column failure_probability, value '1.5': must be at most 1",
        "row 2, column systems: is blank",
        "row 5, column periods, value '2.5': must be a whole number",
        "row 5, column penalty_cost, value '20%': an amount of money",
        "row 6, column policy, value 'miopic': unknown policy 'miopic'; did you mean 'myopic'?",
        "row 6, column part: is blank",
    ):
        assert message in run.messages
    assert run.messages.count("error:") == 7
    clean = solve("contract", example("contract")).column("expected_cost")
    assert run.column("expected_cost") == ["", clean[1], "", "", *clean[4:]]
    assert [bool(error) for error in run.column("error")] == [1, 0, 1, 1, 0, 0]
    assert run.rows[0]["holding_cost"] == "cheap"


def test_results_have_their_columns_even_if_no_row_is_good():
    run = solve("contract", without("contract", "on_hand").replace(",0.0", ",9"))
    assert run.column("base_stock") == [""] * 6


def test_an_unquoted_separator_does_not_shift_the_columns():
    run = solve("contract", example("contract").replace("0.02,180", "0,02,180"))
    assert "more cells than headings" in run.rows[0]["error"]
    assert run.messages.count("error:") == 1


def test_a_shift_that_a_blank_last_column_hides_gets_a_warning():
    text = edited("contract", {2: {"on_hand": ""}}).replace("0.02,180", "0,02,180")
    assert "no value has shifted, in row 2" in solve("contract", text).messages


def test_an_unclosed_quote_spoils_one_row():
    run = solve("contract", example("contract").replace("RF generator", '"RF generator'))
    assert [bool(error) for error in run.column("error")] == [0, 1, 0, 0, 0, 0]


def test_a_number_with_two_readings_is_settled_by_the_option_that_is_named():
    text = "part;planned_demand;unplanned_rate;holding_cost;planned_delay_cost;"
    text += "unplanned_delay_cost;delays\nA;2;3;1;2;1.500;none\n"
    assert "--decimal" in solve("maintenance", text).rows[0]["error"]
    for mark, read in (("comma", 1500), ("point", 1.5)):
        run = solve("maintenance", text, "--decimal", mark)
        assert (run.status, run.numbers("unplanned_delay_cost")) == (0, [read])


@pytest.mark.parametrize(
    ("model", "changes", "blamed", "cause"),
    [
        ("transshipment", {3: {"stock": "-1"}}, 1, "column stock, value '-1': must be at least 0"),
        ("transshipment", {3: {"location": "Rotterdam"}}, 1, "also in row 2"),
        ("transshipment", {2: {"policy": "pooling"}, 3: {"policy": "optimal"}}, 1, "differs"),
        ("transshipment", {3: {"transshipment_cost": "1|2|3"}}, 1, "each of the 2 locations"),
        ("transshipment", {2: {"transshipment_cost_from_antwerp": "-1"}}, 0, "at least 0"),
        ("repair", {2: {"stock": "2"}}, 1, "for the whole shop, or for none"),
        ("repair", {3: {"holding_cost": "0"}}, 1, "column holding_cost, value '0'"),
    ],
)
def test_one_bad_row_stops_its_group_and_no_other(model, changes, blamed, cause):
    text = "".join(edited(model, changes).splitlines(keepends=True)[:5])
    errors = solve(model, text).column("error")
    assert cause in errors[blamed]
    assert f"for the error in row {blamed + 2}" in errors[1 - blamed]
    assert errors[2:] == ["", ""]


def test_a_rule_across_columns_names_them():
    resale = solve("end_of_life", edited("end_of_life", {2: {"scrap_cost": "-99999"}}))
    assert resale.column("error")[0].startswith("column scrap_cost, value '-99999'")
    steady = solve("maintenance", edited("maintenance", {2: {"unplanned_variance": "0.1"}}))
    assert "below unplanned_rate" in steady.column("error")[0]


def test_a_solver_that_fails_costs_only_its_own_row(monkeypatch):
    real = contract.solve

    def fragile(problem, policy):
        if problem.systems == 30:
            raise ConvergenceError("no end in sight")
        return real(problem, policy)

    model = replace(get_model("contract"), solve=fragile)
    monkeypatch.setattr("sparelab.planner.jobs.get_model", lambda name: model)
    run = solve("contract", example("contract"))
    assert (run.status, run.column("error")) == (1, ["", "", "no end in sight", "", "", ""])
    assert "row 4: no end in sight" in run.messages


@pytest.mark.parametrize("heading", ["lead_tme", "Supplier lead time", "lead"])
def test_a_misspelt_optional_column_gets_a_warning(heading):
    run = solve("maintenance", example("maintenance").replace("lead_time", heading))
    assert (
        f"warning: parts.csv: column {heading!r} is not used; if it means lead_time" in run.messages
    )


def test_a_misspelt_required_column_is_named():
    run = solve("contract", example("contract").replace("holding_cost", "holdng_cost"))
    assert run.status == 2
    assert "holding_cost (is it 'holdng_cost'?)" in run.messages


def test_mixed_currencies_get_a_warning():
    text = edited("contract", {2: {"holding_cost": "$180"}, 3: {"holding_cost": "420 €"}})
    assert "mixes currencies" in solve("contract", text).messages


def test_set_supplies_a_column_or_fills_its_blanks():
    expected = solve("contract", edited("contract", {2: {"holding_cost": "2.5"}})).rows[0]
    lacking = solve("contract", without("contract", "holding_cost"), "--set", "Holding Cost=2,5")
    assert lacking.rows[0] == expected
    blank = edited("contract", {2: {"holding_cost": ""}})
    filled = solve("contract", blank, "--set", "holding_cost=2.5")
    assert (filled.rows[0], filled.rows[1]["holding_cost"]) == (expected, "420")
    assert "fills blanks only" in filled.messages


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("holding=2", "did you mean 'holding_cost'"),
        ("holding_cost", "column=value"),
        ("holding_cost=-1", "at least 0"),
        ("holding_cost=1,500", "--decimal"),
        ("policy=best", "unknown policy"),
    ],
)
def test_a_wrong_set_stops_the_run(setting, cause):
    run = solve("contract", example("contract"), "--set", setting)
    assert (run.status, run.text) == (2, "")
    assert cause in run.messages


@pytest.mark.parametrize(
    ("model", "change"),
    [
        ("contract", {"periods": "1e12"}),
        ("transshipment", {"stock": "1e12"}),
        ("maintenance", {"unplanned_rate": "1e12"}),
        ("end_of_life", {"total_demand": "1e12"}),
    ],
)
def test_a_problem_past_its_limit_says_what_to_reduce(model, change):
    errors = solve(model, edited(model, {2: change})).column("error")
    assert "Reduce" in errors[0]
    assert errors[-1] == ""


@pytest.mark.parametrize(
    ("module", "limit", "suffix"),
    [
        (reading, "MAX_FILE_BYTES", "csv"),
        (reading, "MAX_CELLS", "csv"),
        (packed, "MAX_UNPACKED_BYTES", "xlsx"),
    ],
)
def test_a_file_past_a_limit_is_refused(monkeypatch, module, limit, suffix):
    solve("contract", example("contract"), "-o", f"big.{suffix}")
    monkeypatch.setattr(module, limit, 50)
    run = sparelab("solve", "contract", f"big.{suffix}")
    assert run.status == 2
    assert "the limit is 50. Reduce" in run.messages


def test_too_many_rows_are_refused():
    run = sparelab("solve", "contract", save("part\n" + "a\n" * 600_000))
    assert run.status == 2
    assert "past the limit of 500,000 rows" in run.messages


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_only_filled_rows_count_towards_the_limit(monkeypatch, suffix):
    def status(filler):
        rows = [line.split(",") for line in example("contract").splitlines()] + [filler] * 200
        book = Workbook()
        for number, row in enumerate(rows, start=1):
            book.active.append([cell or None for cell in row])
            book.active.cell(number, 1).number_format = "@"
        book.save("parts.xlsx")
        save("\n".join(map(",".join, rows)))
        run = sparelab("solve", "contract", f"parts.{suffix}")
        return run.status, "past the limit of 6 rows" in run.messages

    monkeypatch.setattr("sparelab.planner.lists.prepare.MAX_PARTS_ROWS", 6)
    assert status(["", "", ""]) == (0, False)
    assert status(["a", "", ""]) == (2, True)
