"""Daily periods: the compact policy, and the search for a switching time."""

import json
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from pytest import approx

from benchmarks.industrial.end_of_life import instances
from sparelab.models.end_of_life import STOP, Policy, check, evaluate, solve, workload
from tests.end_of_life.plain import base_case, small

DAILY = {"holding_cost": 0.03, "discount_rate": 2e-4, "outside_cost_decline": 3e-4}


def test_ten_years_by_the_day_at_ten_a_day_need_little_memory():
    problem = small(demand_rates=[10] * 3650, setup_cost=1000, **DAILY)
    solve(small())  # compiling takes memory too
    tracemalloc.start()
    solution = solve(problem)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert solution.exact and peak < 50 * 2**20
    assert evaluate(problem, solution.policy) == approx(solution.expected_cost, rel=1e-10)
    # Far from the end, an order is the economic quantity and a few days' safety stock.
    economic = np.sqrt(2 * 1000 * 10 / (0.03 + 100 * 2e-4))
    assert solution.order_quantity == approx(economic, rel=0.03)


def test_industrial_problems_are_inside_the_limits():
    for problem in instances(60, seed=1):
        check(problem)


@pytest.mark.parametrize("flexibility", ["S/inf/F", "S/1/F"])
def test_a_searched_switching_time_is_marked_and_good(flexibility, monkeypatch):
    problem = base_case(total_demand=100, setup_cost=500, flexibility=flexibility)
    best = solve(problem)
    monkeypatch.setattr(workload, "MAX_STEPS", 0)
    found = solve(problem)
    assert best.exact and best.standard_error is None
    assert not found.summary()["exact"] and "exact=False" in repr(found)
    assert 0 < found.switching_time == best.switching_time < 50
    assert evaluate(problem, found.policy) == approx(found.expected_cost)


@given(arrays(np.int32, array_shapes(min_dims=3, max_dims=4), elements=st.integers(STOP, 3)))
def test_the_runs_hold_any_table(table):
    table[..., -1] = table[..., -1].clip(max=0)
    policy = Policy(table)
    assert np.array_equal(policy.orders.reshape(table.shape), table)
    assert Policy.from_json(policy.to_json()) == policy


@pytest.mark.parametrize(
    ("name", "values"),
    [("targets", [5, 9]), ("targets", [1, 0]), ("starts", [0, 7]), ("starts", [0, 0])],
)
def test_damaged_json_is_refused(name, values):
    content = json.loads(Policy([[5, 4, 0]]).to_json())
    content["runs"][name]["array"] = values
    with pytest.raises(ValueError, match="do not make up a table"):
        Policy.from_json(json.dumps(content))


def test_the_decisions_are_shown_as_regions():
    table = Policy([[STOP, 5, 4, 1, 0, STOP], [0] * 6]).decisions()
    assert table.cells == [["1–3", "4–6", "4", "0, 5 or more"], ["", "", "0 or more", ""]]
