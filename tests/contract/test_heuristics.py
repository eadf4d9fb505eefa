"""Each heuristic against its definition, by trying every level."""

import numpy as np
import pytest
from hypothesis import example, given, settings

from sparelab.models.contract import solve
from tests.contract import plain
from tests.contract.plain import EXAMPLE, problems


def cheapest_feasible(problem, levels, demands, chances):
    shortage = np.maximum(demands - levels[:, None], 0) @ chances
    surplus = np.maximum(levels[:, None] - demands, 0) @ chances
    costs = problem.holding_cost * surplus + problem.emergency_cost * shortage
    feasible = shortage <= problem.allowed_long_downs / problem.periods * (1 + 1e-12)
    return levels[plain.lowest_minimiser(np.where(feasible, costs, np.inf))]


@settings(max_examples=100)
@given(problems(periods=60))
def test_steady_state_is_the_cheapest_level_that_meets_the_target(problem):
    levels = np.arange(problem.systems + 1)
    expected = cheapest_feasible(problem, levels, levels, plain.pmf(problem))
    assert solve(problem, "steady_state").base_stock == expected


@settings(max_examples=100)
@given(problems(periods=60))
def test_steady_state_as_published_sees_only_the_mean(problem):
    mean = np.array([problem.systems * problem.failure_probability])
    expected = cheapest_feasible(problem, np.arange(1, problem.systems + 1), mean, np.ones(1))
    assert solve(problem, "steady_state", as_published=True).base_stock == expected


def test_a_target_that_is_met_exactly_is_met():
    problem = EXAMPLE.replace(periods=10, systems=3, allowed_long_downs=3, holding_cost=1000)
    assert solve(problem, "steady_state").base_stock == 0  # 3 × 0.1 = 3 / 10


def test_steady_state_without_allowance_stocks_for_every_system():
    problem = EXAMPLE.replace(systems=1000, failure_probability=0.001, allowed_long_downs=0)
    assert solve(problem, "steady_state").base_stock == 1000


@settings(max_examples=100)
@given(problems(systems=12))
@example(EXAMPLE.replace(periods=3, on_hand=3, emergency_cost=0, penalty_cost=1e4))
def test_best_constant_is_the_best_constant(problem):
    best = min(plain.cost(problem, level) for level in range(problem.systems + 1))
    cost = solve(problem, "best_constant").expected_cost
    assert cost == pytest.approx(best, rel=1e-9, abs=1e-30)


@given(problems())
def test_myopic_minimises_the_cost_of_one_period(problem):
    costs = plain.period_cost(problem, problem.systems)
    levels = solve(problem, "myopic").policy.base_stock
    assert levels.tolist() == plain.lowest_minimiser(costs).tolist()


@pytest.mark.parametrize("name", ["optimal", "best_constant", "myopic"])
def test_as_published_changes_only_steady_state(name):
    assert solve(EXAMPLE, name, as_published=True) == solve(EXAMPLE, name)
