"""The exact methods on a planner's numbers: dear downtime, overload, and rates far apart."""

import numpy as np
import pytest

from sparelab.models import repair
from sparelab.models.repair.many_parts import evaluation as many_parts
from sparelab.models.repair.two_parts import optimum
from tests.repair.plain import Model, shop

TWIN = (24, 1.24e-4, 1 / 192, 0.594, 29_800, 261_000)


def least_downtime(stock):
    """Twins with no emergencies can do no better than one pool of machines and spares."""
    down = np.maximum(np.arange(48 + stock + 1) - stock, 0)
    weights = np.cumprod([1, *((48 - down[:-1]) * 1.24e-4 * 192)])
    return 29_800 * weights @ down / weights.sum() + 0.594 * stock


def test_overloaded_twins_without_emergencies(monkeypatch):
    # The ridge of equally good stocks takes seconds to rule out, and the best is found before.
    monkeypatch.setattr(optimum, "MAX_WORK", 0)
    found = repair.solve(shop(TWIN, TWIN), "no_emergency")
    assert 1 <= found.expected_cost / min(map(least_downtime, range(200))) < 1 + 1e-6
    assert repair.evaluate(shop(TWIN, TWIN), found.policy) == pytest.approx(found.expected_cost)


@pytest.mark.parametrize("stock", [(40, 30), (60, 60)])
def test_ties_in_a_shop_that_is_seldom_idle_settle(stock):
    found = repair.solve(shop(TWIN, TWIN), "no_emergency", stock=stock)
    assert found.exact
    assert 1 - 1e-12 <= found.expected_cost / least_downtime(sum(stock)) < 1 + 1e-6


def test_a_small_overloaded_shop_needs_little_work():
    problem = shop((12, 5e-4, 1 / 130, 0.4, 9000, 4e5), (7, 8e-4, 1 / 100, 2, 3e4, 9e5))
    search = optimum._Search(problem, emergencies=True)
    best, least = search.run()
    assert problem.load > 1.3
    assert least == pytest.approx(search.best_cost, rel=1e-9)
    assert search.work < optimum.MAX_WORK / 10
    assert best.stock == repair.solve(problem).stock


@pytest.mark.parametrize("load", [0.3, 1.3])
@pytest.mark.parametrize("ratio", [1e-4, 1e4])
@pytest.mark.parametrize("parts", [2, 3])
def test_rates_orders_of_magnitude_apart(parts, ratio, load):
    rates = np.geomspace(0.01, 0.01 * ratio, parts)
    problem = shop(*((2, load * mu / 2 / parts, mu, 1, 1e5, 5e6) for mu in rates))
    stock = (2,) * parts
    found = repair.solve(problem, stock=stock)
    assert found.exact
    assert found.expected_cost == pytest.approx(Model(problem, stock).optimum(), rel=1e-7)


def test_rounding_in_states_that_never_occur_does_not_blur_the_cost():
    problem = shop(*((8, 1e-5 * k, 1 / 100, 0.01, 1e4, 1e7) for k in (1, 2, 3)))
    found = repair.solve(problem, "no_emergency", stock=(4, 4, 4))
    assert found.exact and found.error_bound < 1e-10 * found.expected_cost
    states, band = many_parts._under(problem, found.policy)
    by_elimination = 0.12 + many_parts.stationary(states.chain, band) @ states.cost_rates
    assert found.expected_cost == pytest.approx(by_elimination, rel=1e-10)


def test_rates_too_far_apart_for_ten_digits_give_a_marked_bracket():
    problem = shop((3, 2e9, 2e8, 1, 5, 1), (3, 20, 10, 1, 8e3, 1), (3, 6e4, 5e3, 1, 7e3, 9))
    found = repair.solve(problem, "no_emergency", stock=(1, 1, 1))
    low, high = found.confidence_interval
    assert not found.exact
    assert low <= repair.evaluate(problem, found.policy) <= high < 1.01 * low


def test_a_search_of_many_parts_that_meets_the_limit_ends_with_its_best(monkeypatch):
    problem = shop(*[(2, 0.15, 1, 0.1, 4, 9)] * 3)
    best = repair.solve(problem)
    monkeypatch.setattr(many_parts, "fits", lambda most: max(most) <= 2 + max(best.stock))
    found = repair.solve(problem)
    assert not found.exact
    assert found.expected_cost == pytest.approx(repair.evaluate(problem, found.policy))


@pytest.mark.parametrize("idle_parts", [0, 1])
def test_a_slow_part_is_best_kept_out_of_the_shop(idle_parts):
    """Small steps from the usual start end at (49, 4), which costs 137."""
    rows = [(292, 5.02e-5, 0.039, 2.53, 79_450, 5.56e7), (2, 3.37e-4, 3.05e-3, 0.08, 2887, 31_400)]
    found = repair.solve(shop(*rows, *[(0, 0, 1, 1, 1, 1)] * idle_parts))
    assert found.stock[:2] == (10, 0)
    assert found.exact
