"""Split runs against exact costs, and the searches that rest on them."""

import numpy as np
import pytest

from sparelab.core.errors import RareEventsWarning
from sparelab.models import repair
from sparelab.models.repair import workload
from sparelab.models.repair.heuristics.rules import HEURISTICS
from sparelab.models.repair.many_parts import optimum as many_parts
from sparelab.models.repair.simulation import search, splitting
from sparelab.models.repair.simulation.descent import Descent
from sparelab.models.repair.simulation.estimate import Estimate, estimate
from tests.repair.shops import part, random_priorities, random_shop, shop

THREE = shop(part(4, 0.08, 1), part(3, 0.2, 2, 0.2, 3, 5), part(3, 0.35, 4, 0.1, 2, 7))
DEAR = shop(part(6, 2e-4, 1 / 200, 1, 1e6, 3e8), part(9, 3e-4, 1 / 50, 2, 1e6, 1e7))
LEAST_SHELF = repair.Priorities([0, 0], per_spare=[1, 1], patience=[300, 10])


def run(problem, policy, seed=0, events=200_000):
    return estimate(problem, policy, events, np.random.default_rng(seed))


@pytest.mark.parametrize("seed", range(8))
def test_a_split_run_costs_what_the_solver_says(seed):
    random = np.random.default_rng(seed)
    problem = random_shop(random, 1 + seed % 3, load=(0.5, 1.4)[seed % 2])
    policy = random_priorities(random, tuple(random.integers(0, 6, len(problem.parts))))
    found = run(problem, policy)
    assert abs(found.cost - repair.evaluate(problem, policy)) < 4 * found.standard_error
    assert found.standard_error < 0.02 * found.cost


def test_the_interval_holds_a_cost_of_shortages_that_a_plain_run_hardly_meets():
    policy = repair.Policy((11, 14), LEAST_SHELF)
    exact = repair.evaluate(DEAR, policy)
    with pytest.warns(RareEventsWarning):
        repair.simulate(DEAR, policy, replications=4)
    runs = [run(DEAR, policy, seed, 100_000) for seed in range(60)]
    held = [low < exact < high for low, high in (found.confidence_interval() for found in runs)]
    assert np.mean(held) > 0.85
    assert np.mean([found.cost - 39 for found in runs]) == pytest.approx(exact - 39, rel=0.05)


def test_a_shop_that_settles_slowly_says_so_in_its_summary(short_runs):
    problem = shop(*[part(500, 1 / 2000, 1, 1, 1e6, 1e7)] * 4)
    with pytest.warns(RareEventsWarning, match="settles too slowly"):
        solution = repair.solve(problem, "practical", stock=(500,) * 4)
    assert "settles too slowly" in solution.summary()["warning"]


@pytest.mark.parametrize("name", list(HEURISTICS))
def test_the_simulated_search_comes_close_to_the_exact_one(short_runs, name):
    found = search.solve(THREE, HEURISTICS[name](THREE, False), None, seed=0)
    true_cost = repair.evaluate(THREE, found.policy)
    assert abs(found.expected_cost - true_cost) < 4 * found.standard_error
    assert true_cost < 1.02 * repair.solve(THREE, name).expected_cost


def test_two_parts_of_500_machines_get_one_good_stock_whatever_the_seed(monkeypatch):
    problem = shop(*[part(500, 0.45 / 500 / 48, 1 / 48, 0.05, 5000, 500_000)] * 2)
    computed = repair.solve(problem, "proposed", seed=1)
    monkeypatch.setattr(search, "EXACT_IN_SEARCH", 0)
    simulated = repair.solve(problem, "proposed", seed=2)
    assert computed.exact and simulated.exact
    assert simulated.expected_cost == pytest.approx(computed.expected_cost, rel=0.1)


@pytest.mark.filterwarnings("ignore::sparelab.core.errors.RareEventsWarning")
@pytest.mark.parametrize("name", ["proposed", "practical"])
def test_ten_equal_parts_at_load_just_above_one_are_answered(short_runs, name):
    problem = shop(*[part(10, 3e-5, 1 / 336, 0.23, 5000, 50_000)] * 10)
    assert problem.load == pytest.approx(1.008)
    solution = repair.solve(problem, name)
    low, high = solution.confidence_interval
    assert not solution.exact and solution.summary()["exact"] is False
    assert high - low == pytest.approx(2 * 2.04 * solution.standard_error, rel=0.01)
    other = repair.solve(problem, name, seed=1)
    assert other.stock == solution.stock and other.expected_cost != solution.expected_cost


def test_no_compiled_call_is_long_enough_to_hold_up_an_interrupt(monkeypatch):
    events, advance = [], splitting.advance

    def counted(*arguments):
        *cursor, used = advance(*arguments)
        events.append(used)
        return *cursor, used

    monkeypatch.setattr(splitting, "advance", counted)
    run(DEAR, repair.Policy((11, 14), LEAST_SHELF), events=1_000_000)
    assert max(events) < 50_000 and 500_000 < sum(events) < 3_000_000


def test_the_descent_ends_near_the_least_cost_after_few_trials():
    tried = []

    def cost(stock):
        tried.append(stock)
        first, second, third = stock
        return Estimate(1 + (first - 700) ** 2 + (second + 5) ** 2 + (third - first / 10) ** 2)

    descent = Descent(cost, (0, 40, 0), runs=2)
    descent.descend(list(np.eye(3)))
    assert len(tried) < 250
    assert descent.best == pytest.approx((700, 0, 70), rel=0.02)


def test_the_descent_takes_no_saving_that_chance_explains():
    descent = Descent(lambda stock: Estimate(100 - stock[0], standard_error=4), (0,), runs=9)
    assert not descent.moves_to((1,)) and descent.moves_to((5,))


def test_a_small_overloaded_shop_is_spared_the_papers_long_search(short_runs):
    problem = shop(*(part(8, 0.06 * rate, rate, 0.1, 1e3, 1e4) for rate in (1, 2, 3)))
    assert many_parts.within_reach(problem, None) and not workload.within_reach(problem, None)
    assert repair.solve(problem, "proposed").standard_error > 0
