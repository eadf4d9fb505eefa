"""Each model's parts list gives the library's numbers."""

from itertools import groupby

import pytest

from sparelab.models import contract, end_of_life, maintenance, repair, transshipment
from tests.planner.running import edited, example, parse, solve, unparse

WORDS = ("part", "description", "location", "shop", "delays", "flexibility")


def fields(row, *without):
    return {k: float(v) for k, v in row.items() if k not in (*WORDS, *without) and v}


def groups(text, label):
    return [list(rows) for _, rows in groupby(parse(text), key=lambda row: row[label])]


def shop(rows):
    return repair.Problem(parts=[fields(row, "stock") for row in rows])


def assert_costs(rows, best, simple):
    for row in rows:
        assert float(row["expected_cost"]) == pytest.approx(best.expected_cost, rel=1e-12)
        saving = simple.expected_cost - best.expected_cost
        assert float(row["saving"]) == pytest.approx(saving, abs=1e-6)
        assert float(row["saving_percent"]) == pytest.approx(
            100 * saving / simple.expected_cost, abs=0.0051
        )


def test_contract():
    run = solve("contract", example("contract"))
    for given, row in zip(parse(example("contract")), run.rows, strict=True):
        problem = contract.Problem(**fields(given))
        best = contract.solve(problem)
        assert row.items() >= given.items()
        assert int(row["base_stock"]) == best.base_stock
        assert_costs([row], best, contract.solve(problem, "steady_state"))
    assert run.status == 0
    assert "warning" not in run.messages


def test_maintenance():
    run = solve("maintenance", example("maintenance"))
    for given, row in zip(parse(example("maintenance")), run.rows, strict=True):
        problem = maintenance.Problem(delays=given["delays"], **fields(given))
        best = maintenance.solve(problem)
        assert int(row["safety_stock"]) == best.safety_stock
        assert_costs([row], best, maintenance.solve(problem, "no_delay"))


def test_end_of_life():
    run = solve("end_of_life", example("end_of_life"))
    for given, row in zip(parse(example("end_of_life")), run.rows, strict=True):
        terms = fields(given)
        periods, total, decay = map(terms.pop, ("periods", "total_demand", "demand_decay"))
        weights = [decay**period for period in range(int(periods))]
        rates = [total * weight / sum(weights) for weight in weights]
        problem = end_of_life.Problem(demand_rates=rates, flexibility=given["flexibility"], **terms)
        best = end_of_life.solve(problem)
        assert (row["action"], int(row["order_quantity"])) == (best.action, best.order_quantity)
        assert_costs([row], best, end_of_life.solve(problem, "last_time_buy"))
    assert "D/3/F" in run.column("flexibility")
    assert set(run.column("action")) == {"order", "continue", "stop"}


def test_transshipment():
    text = example("transshipment")
    solved = groups(solve("transshipment", text).text, "part")
    for given, rows in zip(groups(text, "part"), solved, strict=True):
        problem = transshipment.Problem(locations=[fields(row) for row in given])
        best = transshipment.solve(problem)
        assert tuple(int(row["hold_back"]) for row in rows) == best.hold_back
        assert_costs(rows, best, transshipment.solve(problem, "no_transshipment"))
    assert max(map(len, solved)) == 3


def test_repair():
    text = example("repair")
    solved = groups(solve("repair", text, "--cores", 1).text, "shop")
    for given, rows in zip(groups(text, "shop"), solved, strict=True):
        stock = tuple(int(row["stock"]) for row in given) if given[0]["stock"] else None
        best = repair.solve(shop(given), stock=stock)
        assert tuple(int(row["stock"]) for row in rows) == best.stock
        assert {(row["exact"], row["cost_low"]) for row in rows} == {("true", "")}
        assert_costs(rows, best, repair.solve(shop(given), "no_emergency", stock=stock))


def test_a_shop_beyond_exact_reach_is_simulated_and_says_so():
    first = parse(example("repair"))[0]
    rows = [first | {"part": f"P{n}", "repair_rate": 6 + n, "stock": 2} for n in range(8)]
    run = solve("repair", unparse(rows))
    best = repair.solve(shop(rows), "practical", stock=(2,) * 8)
    row = run.rows[0]
    assert (run.status, row["exact"], row["policy_used"]) == (0, "false", "practical")
    assert float(row["expected_cost"]) == best.expected_cost
    assert (float(row["cost_low"]), float(row["cost_high"])) == best.confidence_interval
    assert "simulated" in run.messages
    assert 0 < float(row["lower_bound"]) == best.lower_bound < best.expected_cost
    assert row["saving"] == ""
    assert "too large for the optimum" in row["warning"]

    insisting = solve("repair", unparse(rows), "--set", "policy=optimal")
    assert insisting.status == 1
    assert "the limit is" in insisting.rows[0]["error"]


def test_the_rows_of_a_part_need_not_be_together():
    rows = parse(example("transshipment"))
    together = solve("transshipment", unparse(rows)).rows
    order = [0, 2, 4, 1, 3, 5, 6]
    apart = solve("transshipment", unparse([rows[index] for index in order])).rows
    assert apart == [together[index] for index in order]


@pytest.mark.parametrize(
    "change", [{"Transshipment cost from Hamburg": "5000"}, {"transshipment_cost": "0|700|5000"}]
)
def test_costs_by_lender(change):
    run = solve("transshipment", edited("transshipment", {6: change}))
    locations = [fields(row) for row in parse(example("transshipment"))[4:]]
    alike = transshipment.solve(transshipment.Problem(locations=locations)).expected_cost
    locations[0]["transshipment_cost"] = (0, 700, 5000)
    expected = transshipment.solve(transshipment.Problem(locations=locations)).expected_cost
    assert run.numbers("expected_cost")[4] == pytest.approx(expected)
    assert expected > alike


def test_a_cost_for_an_unknown_lender_is_pointed_out():
    text = edited("transshipment", {6: {"transshipment_cost_from_hambrug": "1"}})
    assert "names no location" in solve("transshipment", text).messages


def test_a_value_for_a_whole_part_is_needed_in_one_row_only():
    run = solve("transshipment", edited("transshipment", {3: {"repair_capacity": "Single"}}))
    locations = [fields(row) for row in parse(example("transshipment"))[:2]]
    problem = transshipment.Problem(locations=locations, repair_capacity="single")
    assert run.numbers("expected_cost")[0] == transshipment.solve(problem).expected_cost


def test_a_policy_column_chooses_by_row():
    run = solve("contract", edited("contract", {3: {"policy": "Steady state"}}))
    assert run.numbers("saving")[1] == 0
    assert run.numbers("saving")[0] > 0


def test_variance_and_a_schedule_reach_the_maintenance_model():
    changes = {"unplanned_variance": "9", "planned_demand": "3|0|12"}
    run = solve("maintenance", edited("maintenance", {2: changes}))
    given = fields(parse(example("maintenance"))[0]) | {"planned_demand": (3, 0, 12)}
    problem = maintenance.Problem(delays="once", unplanned_variance=9, **given)
    assert run.numbers("expected_cost")[0] == maintenance.solve(problem).expected_cost
