"""Three or more locations."""

import numpy as np
import pytest
from hypothesis import given

from sparelab.core.errors import ConvergenceError
from sparelab.models.transshipment import EMERGENCY, Policy, evaluate, measures, simulate, solve
from sparelab.models.transshipment.forms import Line
from sparelab.papers.extensions.network import broken_thresholds
from tests.transshipment import plain
from tests.transshipment.problems import EXAMPLE_1, THREE, network, random_problem, round_problems


def close_to(cost):
    return pytest.approx(cost, rel=1e-9, abs=1e-11)


def force_iteration(patch):
    patch.setattr("sparelab.core.markov.averages.LARGEST_BAND", 0)


@pytest.mark.parametrize("policy", ["optimal", "no_transshipment", "pooling", "hold_back"])
def test_a_third_location_with_nothing_leaves_the_papers_model(policy):
    wider = network([4, 0, 4], [2, 0, 1], 1 / 3, [(0, 99, 5), 1, (2, 77, 0)], [25, 1, 10])
    assert solve(wider, policy).expected_cost == close_to(solve(EXAMPLE_1, policy).expected_cost)


def test_no_policy_at_all_beats_the_optimum():
    problem = network([1, 1, 0], [1, 0.5, 2], [1, 2, 1], [(0, 1, 0), 6, (4, 1, 0)], [30, 8, 6])
    assert solve(problem).expected_cost == close_to(plain.brute_force(problem))


@pytest.mark.parametrize("seed", range(8))
def test_the_search_finds_the_best_of_all_levels(seed):
    problem = random_problem(seed, locations=3, most_stock=3, equal_repair=False)
    costs = {
        levels: solve(problem, "hold_back", hold_back=levels).expected_cost
        for levels in plain.states(problem)
    }
    best = solve(problem, "hold_back")
    assert best.is_hold_back
    assert best.expected_cost == close_to(min(costs.values())) == costs[best.hold_back]


@pytest.mark.parametrize("levels", [(0, 0, 0), (1, 2, 0), (2, 0, 1)])
def test_fixed_levels_choose_the_best_willing_lender(levels):
    cost = solve(THREE, "hold_back", hold_back=levels).expected_cost
    assert cost == close_to(plain.optimum(THREE, plain.holding_back(levels))[0])


def test_levels_alone_ask_the_cheapest_lender_and_then_the_one_with_most_to_spare():
    source = Policy.holding_back(THREE, (0, 1, 0)).source
    assert [source[0, 0, parts, 1] for parts in range(4)] == [2, 2, 1, 1]
    assert source[0, 0, 1, 0] == EMERGENCY
    equal = Policy.holding_back(network([3, 3, 3], 1, 1, 1, 5), (0, 2, 0)).source
    assert (equal[0, 0, 3, 2], equal[0, 0, 3, 1]) == (2, 1)


@given(round_problems(locations=[3, 4], most_stock=2))
def test_iteration_agrees_with_elimination(problem):
    eliminated = solve(problem).expected_cost
    with pytest.MonkeyPatch.context() as patch:
        force_iteration(patch)
        assert solve(problem).expected_cost == close_to(eliminated)


@pytest.mark.parametrize("capacity", ["ample", "single"])
@pytest.mark.parametrize("demand", [[1e4, 300, 2e3], [1e3, 0.01, 1], [0.05, 0.1, 0.02]])
def test_iteration_agrees_with_elimination_at_extreme_loads(demand, capacity, monkeypatch):
    problem = network([4, 3, 4], demand, [1, 0.1, 3], [2, 5, 1], [20, 9, 14], capacity)
    eliminated = solve(problem).expected_cost
    force_iteration(monkeypatch)
    assert solve(problem).expected_cost == close_to(eliminated)


def test_equations_that_do_not_settle_raise_in_evaluate_and_are_marked_by_solve(monkeypatch):
    best = solve(THREE).expected_cost
    force_iteration(monkeypatch)
    monkeypatch.setattr("sparelab.core.markov.averages._CORRECTIONS", 1)
    monkeypatch.setattr("sparelab.core.markov.averages._SWEEPS", 1)
    monkeypatch.setattr("sparelab.models.transshipment.iteration._ROUNDS", 1)
    with pytest.raises(ConvergenceError, match="only known to lie between"):
        evaluate(THREE, Policy.holding_back(THREE, (0, 0, 0)))
    solution = solve(THREE)
    assert not solution.exact and solution.standard_error > 0
    assert solution.expected_cost == pytest.approx(best, rel=0.02)


@pytest.mark.parametrize("capacity", ["ample", "single"])
def test_a_wide_network_whose_rates_lie_orders_of_magnitude_apart(capacity, monkeypatch):
    speeds = [6e-5, 12, 0.06, 1e3]
    problem = network(
        [4, 4, 2, 4], [6e-4, 5e3, 3, 1e4], speeds, [3, 40, 1, 9], [9, 4e3, 70, 900], capacity
    )
    iterated = solve(problem)
    monkeypatch.setattr("sparelab.models.transshipment.network._MOST_WORK", np.inf)
    assert iterated.exact
    assert iterated.expected_cost == close_to(solve(problem).expected_cost)


def test_five_locations_with_free_transshipments_are_one_erlang_loss_system():
    problem = network([6] * 5, [4, 5, 6, 7, 8], 1, 0, 3)
    assert solve(problem).expected_cost == close_to(3 * 30 * plain.erlang_loss(30, 30))


def test_five_locations_agree_with_simulation():
    line = Line(
        location_count=5, stock=6, load=5, cost_ratio=0.2, cost_spread=3, distance_surcharge=0.1
    )
    solution = solve(line.problem())
    run = simulate(line.problem(), solution.policy, replications=30)
    assert abs(run.mean - solution.expected_cost) < 4 * run.standard_error < 0.08 * run.mean
    assert measures(line.problem(), solution.policy) == pytest.approx(run.measures, rel=0.05)


def test_a_line_prices_by_place_and_distance():
    line = Line(
        location_count=3, stock=1, load=1, cost_ratio=0.25, cost_spread=3, distance_surcharge=0.5
    )
    first, middle, last = line.problem().locations
    assert [site.emergency_cost for site in (first, middle, last)] == [1, 2, 3]
    assert first.transshipment_cost[1:] == (0.25, 0.75)
    assert last.transshipment_cost[:2] == (2.25, 0.75)


def test_three_equal_locations_can_beat_every_hold_back_policy():
    problem = network([2, 2, 2], 1, 1, 6, 10)
    assert solve(problem).expected_cost < solve(problem, "hold_back").expected_cost - 1e-4
    assert not solve(problem).is_hold_back


def test_with_three_locations_the_values_need_not_be_supermodular():
    problem = network([1, 1, 1], [1, 1, 8], 1, [60, 50, 0], [100, 100, 20])
    values = plain.as_array(problem, plain.optimum(problem)[1])
    assert np.diff(np.diff(values, axis=0), axis=1).min() < -0.4


def test_with_four_locations_the_thresholds_can_fail():
    problem = broken_thresholds()
    solution, values = solve(problem), plain.optimum(problem)[1]
    assert not solution.has_thresholds
    for state, source in {(1, 0, 1, 0): 0, (1, 1, 1, 0): EMERGENCY}.items():
        assert solution.policy.source[3][state] == source
        prices = plain.prices(problem, values, state, 3)
        assert prices.pop(source) < min(prices.values()) - 0.01


def test_a_tie_is_not_mistaken_for_a_broken_threshold():
    assert solve(network([1, 1, 1], [1, 2, 1], 1, 5, 10)).has_thresholds
