"""Shops of three or more parts: exact within reach, simulated beyond."""

from itertools import product

import numpy as np
import pytest

from sparelab.core.errors import ConvergenceError, TooLargeError
from sparelab.models import repair
from sparelab.models.repair.many_parts import evaluation as many_parts
from sparelab.models.repair.many_parts import iteration
from sparelab.models.repair.problem import count_states
from sparelab.models.repair.tabulate import tabulate
from tests.repair.shops import (
    linear_program,
    machines_down,
    part,
    random_priorities,
    random_shop,
    random_table,
    shop,
)

THREE = shop(part(4, 0.08, 1), part(3, 0.2, 2, 0.2, 3, 5), part(3, 0.35, 4, 0.1, 2, 7))


@pytest.fixture
def no_elimination(monkeypatch):
    """Send small chains the way of large ones."""
    monkeypatch.setattr(many_parts, "_QUICK_ELIMINATION", 0)
    monkeypatch.setattr(many_parts, "_SLOW_ELIMINATION", 0)


def tiny(seed):
    random = np.random.default_rng(seed)
    parts, most = (4, 1) if seed % 4 == 0 else (3, 2)
    return random, random_shop(random, parts, most=most), tuple(random.integers(0, 2, parts))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("policy", ["optimal", "no_emergency"])
def test_the_optimum_is_the_linear_programs(seed, policy):
    _, problem, stock = tiny(seed)
    solution = repair.solve(problem, policy, stock=stock)
    expected = linear_program(problem, stock, emergencies=policy == "optimal")
    assert solution.exact
    assert solution.error_bound < 1e-9 * expected
    assert solution.expected_cost == pytest.approx(expected, rel=1e-8)
    assert repair.evaluate(problem, solution.policy) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("seed", range(4))
def test_both_ways_to_evaluate_give_the_linear_programs_cost(seed, request):
    random, problem, stock = tiny(seed)
    policy = random_table(random, problem, stock)
    expected = linear_program(problem, stock, table=policy.rule)
    assert repair.evaluate(problem, policy) == pytest.approx(expected, rel=1e-8)
    request.getfixturevalue("no_elimination")
    assert repair.evaluate(problem, policy) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("tolerance", [0.5, 1e-1, 1e-2, 1e-4])
@pytest.mark.parametrize("seed", range(4))
def test_the_error_bound_holds_when_stopped_early(monkeypatch, seed, tolerance):
    _, problem, stock = tiny(seed)
    best = repair.solve(problem, stock=stock).expected_cost
    monkeypatch.setattr(iteration, "TOLERANCE", tolerance)
    rough = repair.solve(problem, stock=stock)
    assert abs(rough.expected_cost - best) <= rough.error_bound
    assert abs(rough.expected_cost - repair.evaluate(problem, rough.policy)) <= rough.error_bound


@pytest.mark.parametrize("load", [0.01, 0.7, 1, 50])
@pytest.mark.parametrize("policy", ["optimal", "no_emergency", "proposed"])
def test_a_third_part_that_never_fails_leaves_the_papers_model(load, policy):
    two = random_shop(np.random.default_rng(3), 2, most=6, load=load)
    three = shop(two.parts[0], part(2, 0, 1), two.parts[1])
    expected, found = repair.solve(two, policy), repair.solve(three, policy)
    assert found.expected_cost == pytest.approx(expected.expected_cost, rel=1e-8)
    assert found.stock == (expected.stock[0], 0, expected.stock[1])


def test_equal_parts_without_stock_are_one_pool_of_machines():
    problem = shop(*(part(installed, 0.5, 5, backorder=1) for installed in (7, 7, 8)))
    solution = repair.solve(problem, "no_emergency", stock=(0, 0, 0))
    assert solution.expected_cost == pytest.approx(machines_down(22, 0.5, 5), rel=1e-9)
    assert solution.expected_cost == pytest.approx(12.0040, abs=5e-5)


@pytest.mark.parametrize("seed", range(3))
def test_the_stock_search_finds_the_best_of_all_stocks_in_a_box(seed):
    problem = random_shop(np.random.default_rng(seed), 3, most=2, load=0.7)
    solution = repair.solve(problem)
    box = product(*(range(level + 3) for level in solution.stock))
    best = min(repair.solve(problem, stock=stock).expected_cost for stock in box)
    assert solution.expected_cost == pytest.approx(best, rel=1e-9)


def test_of_equal_parts_the_cheaper_to_hold_gets_no_fewer_spares():
    # No single spare improves (4, 1, 2) here; it takes an exchange.
    problem = shop(*(part(2, 0.25, 1, holding, 8, 6) for holding in (0.1, 0.15, 0.2)))
    first, second, third = repair.solve(problem).stock
    assert first >= second >= third and first > third


def test_the_papers_size_is_solved_and_agrees_with_simulation():
    problem = shop(*(part(25, 0.012 * rate, rate, 0.1, 9 / rate, 150 / rate) for rate in (1, 2, 4)))
    assert count_states(problem, (8, 8, 8)) == 114_445
    solution = repair.solve(problem, stock=(8, 8, 8))
    assert solution.error_bound < 1e-9 * solution.expected_cost
    run = repair.simulate(problem, solution.policy, seed=1)
    assert abs(run.mean - solution.expected_cost) < 4 * run.standard_error


def test_a_shop_that_is_all_but_trapped_is_still_evaluated(monkeypatch):
    # Part 2 keeps the shop busy, so a broken part 0 waits for an astronomical time.
    problem = shop(part(3, 1, 1), part(3, 1, 1), part(12, 50, 1))
    rule = repair.Priorities([0, 1, 2], barrier=0)
    policy = repair.Policy((0, 0, 0), tabulate(problem, repair.Policy((0, 0, 0), rule)))
    monkeypatch.setattr(many_parts, "_QUICK_ELIMINATION", 0)
    assert repair.evaluate(problem, policy) == pytest.approx(3 * 9 + 4 * (3 + 12 - 1 / 50))
    monkeypatch.setattr(many_parts, "_SLOW_ELIMINATION", 0)
    with pytest.raises(ConvergenceError, match="only known to lie between"):
        repair.evaluate(problem, policy)
    with pytest.raises(TooLargeError, match="all but trapped"):
        repair.measures(problem, policy)


@pytest.mark.parametrize("stock", [(2, 2, 2), None])
def test_running_out_of_iterations_gives_a_marked_bracket(monkeypatch, stock):
    best = repair.solve(THREE, stock=stock).expected_cost
    monkeypatch.setattr(iteration, "MAX_ITERATIONS", 3)
    rough = repair.solve(THREE, stock=stock)
    low, high = rough.confidence_interval
    assert not rough.exact and rough.lower_bound <= best
    assert low <= repair.evaluate(THREE, rough.policy) <= high


def test_sizes_past_the_limits_are_refused():
    large = shop(*[part(50, 0.003, 1)] * 6)
    with pytest.raises(TooLargeError, match="states with 6 parts"):
        repair.solve(large, stock=(1,) * 6)
    with pytest.raises(TooLargeError, match="states with 6 parts"):
        repair.evaluate(large, random_priorities(np.random.default_rng(0), (1,) * 6))
    with pytest.raises(TooLargeError, match="search for the best stock"):
        repair.solve(shop(*[part(60, 0.005, 1)] * 3))
    with pytest.raises(TooLargeError, match="nested loops"):
        repair.solve(large, "proposed_enumerated")
    with pytest.raises(TooLargeError, match="parts"):
        repair.solve(shop(*[part(1, 0.001, 1)] * 201), "proposed")
