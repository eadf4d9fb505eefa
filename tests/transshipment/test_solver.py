"""The solver against brute force, closed forms and the plain solver."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sparelab.models.transshipment import EMERGENCY, POLICIES, Policy, evaluate, solve
from tests.transshipment import plain
from tests.transshipment.problems import (
    EXAMPLE_1,
    EXAMPLE_2,
    EXAMPLE_3,
    network,
    random_problem,
    round_problems,
)


def close_to(cost):
    return pytest.approx(cost, rel=1e-9, abs=1e-11)


@pytest.mark.parametrize(
    "problem",
    [
        EXAMPLE_3,
        network([1, 1], [2, 0.5], [1, 3], [1, 6], [4, 30]),
        network([2, 1], [1, 1], [0.4, 2], [1, 2], [30, 3], "single"),
        network([0, 3], [1, 2], 1, [1, 0], [20, 3]),
    ],
)
def test_no_policy_at_all_beats_the_optimum(problem):
    assert solve(problem).expected_cost == close_to(plain.brute_force(problem))


@settings(max_examples=120)
@given(round_problems())
def test_the_optimum_agrees_with_the_plain_solver_among_ties_and_zeros(problem):
    solution = solve(problem)
    assert solution.expected_cost == close_to(plain.optimum(problem)[0])
    rule = plain.rule_of(problem, solution.policy)
    assert solution.expected_cost == close_to(plain.evaluate(problem, rule)[0])


@pytest.mark.parametrize("capacity", ["ample", "single"])
@pytest.mark.parametrize("seed", range(8))
def test_the_optimum_agrees_with_the_plain_solver_on_larger_shelves(seed, capacity):
    problem = random_problem(seed, most_stock=12, capacity=capacity, equal_repair=False)
    assert solve(problem).expected_cost == close_to(plain.optimum(problem)[0])


@pytest.mark.parametrize("capacity", ["ample", "single"])
@pytest.mark.parametrize(
    "demand", [(1e-7, 3e-7), (1e-3, 1e-3), (1e4, 3e3), (1e8, 1e7), (1e6, 1e-3), (1e-5, 50)]
)
def test_extreme_loads_keep_their_relative_accuracy(demand, capacity):
    problem = network([3, 2], demand, [1, 0.25], [2, 3], [25, 10], capacity)
    exact = plain.optimum(problem, number=Fraction)[0]
    assert solve(problem).expected_cost == pytest.approx(exact, rel=1e-9, abs=0)


@pytest.mark.parametrize("capacity", ["ample", "single"])
@pytest.mark.parametrize("speeds", [(1e-5, 1e5, 1), (1e4, 1e-6, 3e4), (1e-6, 1e6, 1e-6)])
def test_locations_whose_rates_lie_orders_of_magnitude_apart(speeds, capacity):
    demand = np.multiply(speeds, [0.7, 4, 1.5]).tolist()
    problem = network([2, 2, 1], demand, speeds, [30, 2, 9], [4e3, 60, 700], capacity)
    solution = solve(problem)
    assert solution.exact
    assert solution.expected_cost == close_to(plain.optimum(problem, number=Fraction)[0])


def test_iteration_passes_through_a_policy_that_nearly_splits_the_states():
    # The first improvement drains a low shelf and spares a full one.
    problem = network([10, 0], [0, 200], [0.16, 0.004], [12, 64], [0.08, 3], "single")
    assert solve(problem).expected_cost == close_to(200 * 3)


@given(round_problems(), st.integers(0, 1000))
def test_any_policy_is_evaluated_exactly(problem, seed):
    generator = np.random.default_rng(seed)
    policy = Policy.from_rule(problem, lambda here, x: generator.choice(plain.any_source(x, here)))
    expected = plain.evaluate(problem, plain.rule_of(problem, policy))[0]
    assert evaluate(problem, policy) == close_to(expected)


def test_a_policy_that_stays_at_full_shelves_costs_only_its_emergencies():
    problem = network([40], 1e4, 1, 0, 3)
    policy = Policy.from_rule(problem, lambda here, x: here if 0 < x[0] < 40 else EMERGENCY)
    assert evaluate(problem, policy) == close_to(3e4)


@given(round_problems(locations=[2], most_stock=4))
def test_the_best_hold_back_levels_are_the_best_of_all(problem):
    costs = [
        plain.optimum(problem, plain.holding_back(levels))[0] for levels in plain.states(problem)
    ]
    best = solve(problem, "hold_back")
    assert best.expected_cost == close_to(min(costs))
    assert best.is_hold_back
    assert solve(problem, "pooling").expected_cost == close_to(costs[0])
    assert solve(problem, "no_transshipment").expected_cost == close_to(costs[-1])
    fixed = solve(problem, "hold_back", hold_back=best.hold_back)
    assert fixed.expected_cost == close_to(best.expected_cost)


@pytest.mark.parametrize("policy", POLICIES)
def test_one_location_is_an_erlang_loss_system(policy):
    solution = solve(network([10], 20, 1, 0, 1), policy)
    assert solution.expected_cost / 20 == pytest.approx(0.5379631686, abs=1e-10)
    assert solution.hold_back == (10,)
    assert solution.is_hold_back


@pytest.mark.parametrize(("stock", "load"), [(2000, 1), (2000, 1900), (2000, 1e6), (60, 1)])
def test_long_shelves_neither_overflow_nor_lose_digits(stock, load):
    cost = solve(network([stock], load, 1, 0, 1)).expected_cost
    assert cost == pytest.approx(load * plain.erlang_loss(stock, load), rel=1e-10, abs=1e-300)


def test_free_transshipments_make_one_large_erlang_loss_system():
    cost = solve(network([30, 25], [28, 20], 1, 0, 7)).expected_cost
    assert cost == close_to(7 * 48 * plain.erlang_loss(55, 48))


def test_a_single_server_alone_is_a_finite_queue():
    full = 0.8**5 / sum(0.8**jobs for jobs in range(6))
    assert solve(network([5], 1.6, 2, 0, 3, "single")).expected_cost == close_to(3 * 1.6 * full)


def test_example_1_rations_by_total_stock():
    solution = solve(EXAMPLE_1)

    def described(here, x):
        if here == 1:
            return 1 if sum(x) >= 3 and x[1] > 0 else EMERGENCY
        return 0 if x[0] else 1 if x[1] else EMERGENCY

    assert solution.policy == Policy.from_rule(EXAMPLE_1, described)
    assert solution.summary() == {
        "expected_cost": pytest.approx(18.1706, abs=5e-5),
        "hold_back": [4, 0],
        "is_hold_back": False,
        "has_thresholds": True,
        "stock": [4, 4],
        "exact": True,
        **dict.fromkeys(["standard_error", "cost_low", "cost_high"]),
    }


def test_example_2_differs_from_pooling_in_one_decision():
    best, pooled = solve(EXAMPLE_2), solve(EXAMPLE_2, "pooling")
    assert np.argwhere(best.policy.source != pooled.policy.source).tolist() == [[1, 1, 0]]
    assert (best.hold_back, best.is_hold_back) == ((1, 0), True)
    assert solve(EXAMPLE_2, as_published=True) == best


@given(round_problems(locations=[2, 3]))
def test_the_reported_levels_describe_the_policy(problem):
    solution = solve(problem)
    rule = {
        (state, here): source
        for (state, here), source in plain.rule_of(problem, solution.policy).items()
        if problem.locations[here].demand_rate
    }
    for lender, kept in enumerate(solution.hold_back):
        lends_at = [x[lender] for (x, here), source in rule.items() if source == lender != here]
        assert kept == min(lends_at, default=problem.stock[lender] + 1) - 1
    allowed = plain.holding_back(solution.hold_back)
    assert solution.is_hold_back == all(source in allowed(*at) for at, source in rule.items())
