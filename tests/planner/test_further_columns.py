"""Optional columns reach their models, and a list that uses their names otherwise still opens."""

import warnings
from dataclasses import replace
from pathlib import Path

import pytest
from openpyxl import load_workbook

from sparelab.core.errors import RareEventsWarning
from sparelab.models import contract, end_of_life, get_model, maintenance, transshipment
from tests.planner.running import edited, example, parse, solve, unparse

SHARED = """\
part,shared_contract,periods,systems,allowed_long_downs,penalty_cost,failure_probability,holding_cost,emergency_cost
A,Line 1,12,4,2,60,0.1,1,5
C,,12,4,2,60,0.1,1,5
B,line 1,,,,,0.2,2,7
"""


def head(model, rows, **columns):
    return unparse([row | columns for row in parse(example(model))[:rows]])


def test_rows_with_one_shared_contract_are_one_problem():
    run = solve("contract", SHARED)
    terms = {"periods": 12, "systems": 4, "allowed_long_downs": 2, "penalty_cost": 60}
    alone = contract.Problem(failure_probability=0.1, holding_cost=1, emergency_cost=5, **terms)
    single = contract.solve(alone).expected_cost
    assert run.numbers("expected_cost") == pytest.approx([47.379120, single, 47.379120])
    assert f"Solved 3 parts: expected cost {47.379120 + single:.2f}" in run.messages
    assert all(level.isdigit() for level in run.column("base_stock"))
    differing = solve("contract", SHARED.replace("1,,,,,", "1,,,3,,"))
    assert [bool(error) for error in differing.column("error")] == [True, False, True]


def test_transshipment_chooses_a_blank_stock():
    text = head("transshipment", 2, stock="", holding_cost=300)
    names = ("demand_rate", "repair_rate", "transshipment_cost", "emergency_cost", "holding_cost")
    locations = [{name: row[name] for name in names} for row in parse(text)]
    best = transshipment.solve(transshipment.Problem(locations=locations))
    run = solve("transshipment", text)
    assert tuple(run.numbers("stock")) == best.stock
    assert run.numbers("expected_cost")[0] == best.expected_cost


def test_a_planned_distribution_stands_in_for_planned_demand():
    text = (
        "part,planned_distribution,unplanned_rate,holding_cost,planned_delay_cost,"
        "unplanned_delay_cost,delays\nA,0|0.5|0|0|0|0.5,2,1,2,30,unlimited\n"
    )
    assert solve("maintenance", text).numbers("expected_cost") == pytest.approx([2.179501])


def test_end_of_life_takes_an_uncertainty_and_costs_by_period():
    changes = {"periods": 3, "total_demand": 6, "demand_uncertainty": 0.5, "setup_cost": "1|90|90"}
    row = parse(head("end_of_life", 1, **changes))[0]
    terms = {k: v for k, v in row.items() if k not in ("part", "description")}
    problem = end_of_life.FORMS["geometric"](**terms | {"setup_cost": (1, 90, 90)}).problem()
    run = solve("end_of_life", unparse([row]))
    assert run.numbers("expected_cost") == [end_of_life.solve(problem).expected_cost]


def test_maintenance_rows_say_what_the_level_means():
    row = parse(example("maintenance"))[1]
    text = unparse([row | {"price": 50, "on_hand": 4, "on_order": 10}])
    found = solve("maintenance", text, "--report", "a.html").rows[0]
    problem = maintenance.Problem(**dict(list(row.items())[2:]))
    best = maintenance.solve(problem)
    share, level = (
        maintenance.measures(problem, best.policy)["unplanned_fill_rate"],
        best.safety_stock,
    )
    names = ("stock_level", "buffer", "fill_rate", "stock_value", "order_quantity")
    expected = [level, level - 3 * 1.2, share, 50 * level, level + 3 * 6 - 14]
    assert [float(found[name]) for name in names] == pytest.approx(expected)
    assert found["delays"] == "once"
    assert "Investment against service" in Path("a.html").read_text()


@pytest.mark.parametrize("model", ["maintenance", "contract"])
def test_a_carrying_rate_supplies_the_holding_cost(model):
    priced = head(model, 1, holding_cost="", price=240)
    run = solve(model, priced, "--carrying-rate", "25%", "--period", "month")
    plain = solve(model, head(model, 1, holding_cost=5))
    assert run.numbers("expected_cost") == pytest.approx(plain.numbers("expected_cost"))
    assert "--period" in solve(model, priced, "--carrying-rate", "25%").messages


@pytest.mark.parametrize(
    ("model", "columns"),
    [
        ("maintenance", {"price": "POA", "on_hand": "some", "criticality": "A"}),
        ("maintenance", {"Price": 3, "price (old)": 4, "planned_distribution": "weekly"}),
        ("contract", {"shared_contract": "N"}),
        ("transshipment", {"holding_cost": "20%"}),
        ("transshipment", {"holding_cost (per year)": "20"}),
        ("end_of_life", {"demand_uncertainty": "high"}),
    ],
)
def test_a_column_that_cannot_be_ours_is_left_out_and_said_to_be(model, columns):
    run, plain = solve(model, head(model, 2, **columns)), solve(model, head(model, 2))
    assert (run.status, run.column("expected_cost")) == (0, plain.column("expected_cost"))
    assert "warning" in run.messages and "not used" in run.messages


def test_a_column_that_changes_the_answer_is_announced_and_can_be_left_out():
    text = head("transshipment", 2, holding_cost=10)
    used, plain = solve("transshipment", text), solve("transshipment", head("transshipment", 2))
    assert used.numbers("expected_cost")[0] == pytest.approx(plain.numbers("expected_cost")[0] + 70)
    assert "holding_cost is used" in used.messages
    without = solve("transshipment", text, "--column", "holding_cost=")
    assert without.column("expected_cost") == plain.column("expected_cost")


def test_one_bad_price_costs_only_its_stock_value():
    run = solve("maintenance", edited("maintenance", {2: {"price": "POA"}, 3: {"price": 2}}))
    assert (run.status, run.column("stock_value")[:2]) == (0, ["", "10"])
    assert "POA" in run.rows[0]["warning"]


def test_an_output_without_measures_keeps_the_users_column_of_such_a_name():
    stored = {"fill_rate": "93%", "safety_stock": 1, "expected_cost": 1, "warning": "", "error": ""}
    first = solve("maintenance", head("maintenance", 1, **stored))
    assert (first.rows[0]["input_fill_rate"], first.rows[0]["safety_stock"]) == ("93%", "5")
    assert solve("maintenance", first.text).rows == first.rows


def test_a_users_column_with_the_name_of_an_absent_result_survives_two_runs():
    first = solve("maintenance", head("maintenance", 1, stock_value=77))
    assert solve("maintenance", first.text).column("stock_value") == ["77"]
    priced = solve("maintenance", first.text, "--set", "price=2").rows[0]
    assert (priced["input_stock_value"], priced["stock_value"]) == ("77", "10")


def test_a_plan_for_a_target_clears_the_results_of_one_for_cost():
    first = solve("maintenance", head("maintenance", 2, price=3))
    second = solve("maintenance", first.text, "--budget", 6)
    assert second.column("safety_stock") == second.column("expected_cost") == ["", ""]
    third = solve("maintenance", second.text)
    assert third.column("stock_level") == first.column("stock_level")
    assert list(third.rows[0]) == list(second.rows[0])


def test_a_simulations_warning_reaches_its_row(monkeypatch):
    def doubtful(problem, policy):
        if policy == "optimal" and problem.systems == 30:
            warnings.warn("too rare to judge", RareEventsWarning, stacklevel=1)
        return contract.solve(problem, policy)

    model = replace(get_model("contract"), solve=doubtful)
    monkeypatch.setattr("sparelab.planner.jobs.get_model", lambda name: model)
    assert solve("contract", head("contract", 3)).column("warning") == ["", "", "too rare to judge"]


def test_a_small_cost_is_not_shown_as_nothing_and_no_saving_is_not_shown():
    costs = {"holding_cost": 0.001, "unplanned_delay_cost": 0.01, "delays": "none"}
    run = solve(
        "maintenance", head("maintenance", 1, **costs), "-o", "a.xlsx", "--report", "a.html"
    )
    page, sheet = Path("a.html").read_text(), load_workbook("a.xlsx").active
    cost = next(
        cell for head, cell in zip(*sheet.rows, strict=True) if head.value == "expected_cost"
    )
    assert f"expected cost {cost.value:.2g} per period." in run.messages
    assert (f"<b>{cost.value:.2g}</b>" in page, "saved" in page) == (True, False)
    assert cost.number_format == "0.0000"


def test_a_stock_that_an_earlier_run_chose_is_said_to_be_fixed():
    first = solve("transshipment", head("transshipment", 2, stock="", holding_cost=50))
    assert "stock comes from an earlier run" in solve("transshipment", first.text).messages
    typed = solve("transshipment", head("transshipment", 2))
    assert "stock comes from" not in solve("transshipment", typed.text).messages
