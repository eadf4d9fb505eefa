"""The solver against brute force, closed forms and the plain recursion."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from sparelab.models.contract import POLICIES, Policy, evaluate, solve
from tests.contract import plain
from tests.contract.plain import EXAMPLE, problems


def close(value):
    return pytest.approx(value, rel=1e-9, abs=1e-30)


def cheapest_over_all_histories(problem, periods, shelf, long_downs):
    """Try every order after every history of which systems failed, fining only at the end."""
    if periods == 0:
        return problem.penalty_cost * max(long_downs - problem.allowed_long_downs, 0)
    p, options = problem.failure_probability, []
    for stock in range(shelf, max(shelf, problem.systems) + 2):
        total = 0.0
        for broken in product([False, True], repeat=problem.systems):
            left, missed = max(stock - sum(broken), 0), max(sum(broken) - stock, 0)
            later = cheapest_over_all_histories(problem, periods - 1, left, long_downs + missed)
            now = problem.holding_cost * left + problem.emergency_cost * missed
            total += p ** sum(broken) * (1 - p) ** broken.count(False) * (now + later)
        options.append(total)
    return min(options)


@given(problems(periods=3, systems=2, allowed=3, on_hand=3))
def test_optimum_equals_brute_force(problem):
    best = cheapest_over_all_histories(problem, problem.periods, problem.on_hand, 0)
    assert solve(problem).expected_cost == close(best)


@settings(max_examples=200)
@given(problems())
def test_optimum_equals_the_plain_recursion(problem):
    assert solve(problem).expected_cost == close(plain.cost(problem))


@settings(max_examples=100)
@given(problems(), st.data())
def test_any_table_of_levels_costs_what_the_plain_recursion_says(problem, data):
    shape = (problem.periods, problem.allowed_long_downs + 1)
    lowest = data.draw(st.integers(0, 4))
    levels = data.draw(arrays(int, shape, elements=st.integers(lowest, 9), fill=st.nothing()))
    assert evaluate(problem, Policy(levels)) == close(plain.cost(problem, levels))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"systems": 100, "allowed_long_downs": 50, "periods": 30},
        {"systems": 60, "failure_probability": 0.97, "emergency_cost": 0, "on_hand": 70},
        {"systems": 40, "failure_probability": 1e-9, "penalty_cost": 1e15},
        {"systems": 30, "failure_probability": 0.5, "holding_cost": 1e4, "allowed_long_downs": 99},
    ],
)
def test_larger_and_extreme_problems_match_the_plain_recursion_level_by_level(changes):
    problem = EXAMPLE.replace(**changes)
    solution = solve(problem)
    assert solution.expected_cost == close(plain.cost(problem))
    steps = plain.backward(problem, problem.systems)
    levels = [plain.lowest_minimiser(after) for after, _ in steps][::-1]
    assert solution.policy == Policy(levels)
    assert solution.base_stock == levels[0][-1]


@pytest.mark.parametrize("name", ["optimal", "best_constant", "myopic"])
@pytest.mark.parametrize(("emergency", "penalty"), [(7, 0), (3, 4), (0, 7)])
def test_a_tie_goes_to_the_lower_level(name, emergency, penalty):
    # P(X <= 2) = 7/8, exactly the critical fractile, so levels 2 and 3 cost the same.
    problem = EXAMPLE.replace(systems=3, failure_probability=0.5, allowed_long_downs=0).replace(
        holding_cost=1, emergency_cost=emergency, penalty_cost=penalty
    )
    assert np.all(solve(problem, name).policy.base_stock == 2)


@pytest.mark.parametrize("name", ["optimal", "best_constant", "myopic"])
def test_a_tie_strictly_inside_the_bounds_goes_to_the_lower_level(name):
    # With one long down allowed, a second part saves (c_e 4/8 + c_p 1/8) and costs c_h 4/8.
    problem = EXAMPLE.replace(periods=1, systems=3, failure_probability=0.5).replace(
        allowed_long_downs=1, holding_cost=0.3, emergency_cost=0.1, penalty_cost=0.8
    )
    assert evaluate(problem, Policy(1)) == close(evaluate(problem, Policy(2)))
    assert solve(problem, name).base_stock == 1


def test_one_period_with_rare_failures_tends_to_the_poisson_newsvendor():
    problem = EXAMPLE.replace(periods=1, systems=100_000, failure_probability=5e-5).replace(
        allowed_long_downs=0, holding_cost=1, emergency_cost=20, penalty_cost=30
    )
    solution = solve(problem)
    assert solution.base_stock == 10
    assert solution.expected_cost == pytest.approx(6.1315676279, rel=1e-4)


def test_without_stock_the_long_downs_of_the_contract_are_binomial():
    whole_contract = plain.pmf(EXAMPLE.replace(systems=10 * 50))
    fined = whole_contract @ np.maximum(np.arange(501) - 45, 0)
    cost = evaluate(EXAMPLE.replace(allowed_long_downs=45), Policy(0))
    assert cost == close(30 * 50 + 100 * fined)


def test_a_level_far_above_any_demand_pays_holding_only():
    assert evaluate(EXAMPLE, Policy(10**9)) == close(50 * 3 * (10**9 - 1))


def test_opening_stock_drains_at_the_mean_demand():
    held = sum(600 - period for period in range(1, 51))
    assert solve(EXAMPLE.replace(on_hand=600)).expected_cost == close(3 * held)


@given(problems())
def test_every_named_policy_is_costed_rightly_and_none_beats_the_optimum(problem):
    costs = {}
    for name in POLICIES:
        solution = solve(problem, name)
        costs[name] = solution.expected_cost
        assert costs[name] == close(plain.cost(problem, solution.policy.base_stock))
    assert costs["optimal"] <= min(costs.values()) * (1 + 1e-9)
    assert costs["best_constant"] <= costs["steady_state"] * (1 + 1e-9)
