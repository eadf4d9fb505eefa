"""Networks beyond exact reach, and the approximate policy where the optimum is known."""

import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure

from benchmarks.industrial.transshipment import network as industrial
from sparelab.core.errors import TooLargeError
from sparelab.models.transshipment import (
    EMERGENCY,
    Policy,
    Solution,
    check,
    evaluate,
    measures,
    simulate,
    solve,
)
from sparelab.models.transshipment.large.prices import Pricing
from sparelab.models.transshipment.problem import Sites
from sparelab.pictures.transshipment import draw_policy
from tests.transshipment import plain
from tests.transshipment.problems import EXAMPLE_1, THREE, network, random_problem

TEN = network([3] * 10, np.linspace(1, 3, 10).tolist(), 1, 1, 8)


@pytest.fixture(scope="module")
def ten():
    return solve(TEN)


@pytest.mark.parametrize("count", [10, 2_000])
def test_no_transshipment_is_a_sum_of_erlang_terms_at_any_size(count):
    problem, loss = network([3] * count, 2, 1, 1, 8), plain.erlang_loss(3, 2)
    solution = solve(problem, "no_transshipment")
    assert solution.exact
    assert solution.expected_cost == pytest.approx(count * 16 * loss)
    assert evaluate(problem, solution.policy) == solution.expected_cost
    found = measures(problem, solution.policy)
    assert found["average_stock"] == pytest.approx(count * (3 - 2 * (1 - loss)))
    assert solution.policy.source[0, 0, *[3] * (count - 1)] == EMERGENCY


def test_ten_locations_get_a_marked_answer_that_the_simulator_confirms(ten):
    run = simulate(TEN, ten.policy, replications=8)
    assert not ten.exact
    assert 0 < ten.standard_error < 0.003 * ten.expected_cost
    assert abs(run.mean - ten.expected_cost) < 4 * run.standard_error
    assert ten.measures == pytest.approx(run.measures, rel=0.1, abs=0.05)
    assert ten.expected_cost < 0.3 * solve(TEN, "no_transshipment").expected_cost
    for exactly in (evaluate, measures):
        with pytest.raises(TooLargeError):
            exactly(TEN, ten.policy)


def test_a_simulated_solution_is_a_value(ten):
    assert {Solution.from_json(ten.to_json()), pickle.loads(pickle.dumps(ten))} == {ten}
    assert solve(TEN) == ten != solve(TEN, seed=1)


def test_a_rule_shows_prices_that_fall_as_shelves_fill(ten):
    prices = np.array(ten.policy.decisions().cells, float)
    assert prices.shape == (10, 3) and (np.diff(prices) < 0).all()
    ax = Figure().subplots()
    draw_policy(ax, TEN, ten.policy)
    assert pytest.approx(prices, rel=0.01) == ax.images[0].get_array().data.T


def test_fixed_levels_hold_beyond_exact_reach():
    levels = (2, 1) * 5
    for policy in (
        solve(TEN, "hold_back", hold_back=levels).policy,
        Policy.holding_back(TEN, levels),
    ):
        assert policy.source[0, 0, *levels[1:]] == EMERGENCY
        assert policy.source[0, 0, 1, 3, *levels[3:]] == 2
        assert policy.source[0, 1, *[3] * 9] == 0
        with pytest.raises(IndexError):
            policy.source[0, 4, *[3] * 9]


def test_fifty_locations_that_lend_for_nothing_get_the_stock_of_one_shelf():
    solution = solve(network([None] * 50, 0.04, 1, 0, 1000, holding=1))
    cost, parts = min((parts + 2000 * plain.erlang_loss(parts, 2), parts) for parts in range(30))
    assert sum(solution.stock) == parts
    assert solution.expected_cost == pytest.approx(cost, rel=1e-3)


@pytest.mark.parametrize(
    "problem",
    [
        EXAMPLE_1,
        THREE,
        random_problem(3, locations=4, equal_repair=False),
        network([14, 18, 11], [1.5, 1.1, 1.4], 1, [20, 50, 9], [2e3, 9e3, 1e3], "single"),
        network([None] * 3, [5, 2, 7], [0.4, 1, 2], [9, 1, 4], [12, 40, 6], holding=2),
        *(industrial(np.random.default_rng(seed), 3, seed % 2 == 0) for seed in (2, 3)),
    ],
)
def test_the_approximate_policy_is_within_two_percent(problem):
    best, found = solve(problem), solve(problem, "approximate")
    assert best.exact and not found.exact
    assert best.expected_cost * (1 - 1e-9) <= found.expected_cost < 1.02 * best.expected_cost


@pytest.mark.parametrize("load", [0.02, 0.3, 3])
def test_the_estimate_is_true_also_where_the_costly_states_are_rare(load):
    problem = network([2, 1, 2], [load, 2 * load, load], [1, 2, 0.5], [1, 3, 2], [1e3, 1e5, 1e4])
    pricing = Pricing(Sites.of(problem), problem.stock, None, seed=0)
    policy, estimate = Policy(pricing.rule), pricing.estimate()
    exact = evaluate(problem, policy)
    assert abs(estimate.cost - exact) < 4 * estimate.standard_error < 0.02 * exact
    assert estimate.measures == pytest.approx(measures(problem, policy), rel=0.2, abs=0)


@pytest.mark.parametrize(("stock", "what"), [([1] * 201, "locations"), ([60_000] * 2, "parts")])
def test_the_approximation_has_limits_too(stock, what):
    with pytest.raises(TooLargeError, match=f"{what}; the limit.*no_transshipment"):
        check(network(stock, 1, 1, 1, 2))
