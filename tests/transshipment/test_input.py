"""Invalid problems, policies and options, and the limits."""

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from sparelab.core.errors import TooLargeError
from sparelab.models.transshipment import (
    EMERGENCY,
    Policy,
    Problem,
    check,
    evaluate,
    simulate,
    solve,
)
from tests.transshipment.problems import EXAMPLE_1, EXAMPLE_3, network


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("stock", -1),
        ("stock", 1.5),
        ("demand_rate", float("nan")),
        ("repair_rate", 0),
        ("emergency_cost", -1),
        ("transshipment_cost", True),
        ("transshipment_cost", "dear"),
        ("transshipment_cost", (0, -1)),
        ("transshipment_cost", (0, float("inf"))),
        ("transshipment_cost", (0, 1, 2)),
        ("holding_cost", -1),
    ],
)
def test_a_bad_field_is_named_once(field, value):
    good = dict(EXAMPLE_1.locations[0])
    with pytest.raises(ValidationError, match=rf"locations\.1\.{field}") as caught:
        Problem(locations=[good, good | {field: value}])
    assert caught.value.error_count() == 1


def test_a_problem_needs_a_location():
    with pytest.raises(ValidationError, match="locations needs at least one"):
        Problem(locations=[])


def test_costs_per_lender_may_be_any_sequence_and_the_own_entry_is_ignored():
    problem = network([4, 4], [2, 1], 1 / 3, [[99, 5], np.array([2.0, 99])], [25, 10])
    assert problem.locations[1].transshipment_cost == (2, 99)
    assert solve(problem) == solve(EXAMPLE_1)


def test_labels_are_read_or_refused():
    first, second = EXAMPLE_1.locations
    by_lender = second.replace(transshipment_cost=pd.Series({1: 99, 0: 2}))
    assert solve(Problem(locations={1: by_lender, 0: first})) == solve(EXAMPLE_1)
    assert solve(EXAMPLE_1, "hold_back", hold_back={1: 0, 0: 3}).hold_back == (3, 0)
    assert Policy.holding_back(EXAMPLE_1, {1: 0, 0: 3}) == Policy.holding_back(EXAMPLE_1, (3, 0))
    assert EXAMPLE_1.with_stock({1: 7, 0: 5}).stock == (5, 7)
    with pytest.raises(ValidationError, match="labelled 'north'"):
        first.replace(transshipment_cost={"north": 0, "south": 5})


def test_a_policy_shows_the_source_for_each_locations_demand():
    cells = solve(EXAMPLE_1).policy.decisions().cells
    assert (cells[0][4], cells[1][0]) == ("borrow / own", "own / emergency")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ([[-1.0, 0.5]], "whole numbers"),
        ([-1, 0], "shape"),
        ([[-1, 0], [-1, 0]], "shape"),
        ([[-1, 256]], "locations from 0 to 0"),
        ([[-2, 0]], "locations, or EMERGENCY"),
        ([[0, 0]], "when it has none"),
        ([[[-1], [1]], [[-1], [0]]], "location 1 when it has none"),
    ],
)
def test_an_impossible_table_is_refused(source, cause):
    with pytest.raises(ValueError, match=cause):
        Policy(source)


def test_a_policy_keeps_its_own_table():
    table = np.array([[EMERGENCY, 0]], np.int8)
    policy = Policy(table)
    table[0, 1] = EMERGENCY
    assert {policy} == {Policy([[EMERGENCY, 0]])}
    with pytest.raises(ValueError, match="read-only"):
        policy.source[0, 0] = 0


@pytest.mark.parametrize("use", [evaluate, simulate])
def test_a_policy_must_fit_the_problem(use):
    with pytest.raises(ValueError, match=r"for stock \(1, 2\); the problem has \(4, 4\)"):
        use(EXAMPLE_1, solve(EXAMPLE_3).policy)
    with pytest.raises(ValueError, match="not of type Solution"):
        use(EXAMPLE_1, solve(EXAMPLE_1))


@pytest.mark.parametrize("call", [solve, check])
@pytest.mark.parametrize(
    ("policy", "levels"),
    [("optimal", (0, 0)), *(("hold_back", bad) for bad in [(0,), (5, 0), (-1, 0), (0.5, 0), 1])],
)
def test_levels_must_fit_the_problem_and_the_policy(call, policy, levels):
    with pytest.raises(ValueError, match="hold_back"):
        call(EXAMPLE_1, policy, hold_back=levels)


@pytest.mark.parametrize(
    "call", [lambda p: check(p, "hold_back"), lambda p: Policy.from_rule(p, max)]
)
@pytest.mark.parametrize(
    ("stock", "what"),
    [
        ([1000] * 20, "states"),
        ([6] * 7, "states"),
        ([400, 400], "largest locations"),
        ([0] * 21, "locations"),
    ],
)
def test_what_needs_a_table_is_refused_past_its_limits(call, stock, what):
    with pytest.raises(TooLargeError, match=f"{what}; the limit"):
        call(network(stock, 1, 1, 1, 2))


@pytest.mark.parametrize("call", [solve, check])
@pytest.mark.parametrize("stock", [[1] * 18, [7] * 6])
def test_a_search_for_levels_that_would_take_hours_is_refused(call, stock):
    problem = network(stock, 1, 1, 1, 2)
    with pytest.raises(TooLargeError, match="fix the levels"):
        call(problem, "hold_back")
    check(problem, "hold_back", hold_back=(0,) * len(stock))


def test_a_search_for_levels_that_runs_on_ends_with_levels_that_are_marked(monkeypatch):
    problem = network([3, 3, 3], [2, 3, 2.5], 1, 5, [10, 12, 14])
    best = solve(problem, "hold_back")
    monkeypatch.setattr("sparelab.models.transshipment.hold_back.MAX_SEARCHED_STATES", 2 * 4**3)
    found = solve(problem, "hold_back")
    assert best.exact and not found.exact and found.is_hold_back
    assert found.expected_cost == pytest.approx(evaluate(problem, found.policy))
    assert best.expected_cost <= found.expected_cost * (1 + 1e-12) < 1.05 * best.expected_cost


@pytest.mark.parametrize("stock", [[3, 0], [0, 0]])
def test_a_location_without_stock_needs_no_repair_rate(stock):
    idle, usual = (network(stock, 2, [min(stock[0], 1) or rate, rate], 1, 5) for rate in (0, 1))
    assert solve(idle) == solve(usual)
    first, second = (simulate(p, solve(p).policy, replications=2) for p in (idle, usual))
    assert first == second


def test_the_limits_allow_many_locations_and_large_shelves():
    check(network([300, 300], 1, 1, 1, 2), "hold_back")
    check(network([10] * 5, 1, 1, 1, 2), "hold_back")
    assert solve(network([1] + [0] * 19, 1, 1, 0, 1)).expected_cost == pytest.approx(400 / 21)
