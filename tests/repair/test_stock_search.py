"""The search for the optimal stock skips stocks, so its bounds must hold."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings

from sparelab.models import repair
from sparelab.models.repair.stock_search import enumerate_stock, local_search
from sparelab.models.repair.two_parts import bounds, evaluation, optimum
from sparelab.models.repair.two_parts.policy_iteration import optimise
from tests.repair.plain import Model, rows, shop, study, two_part_shops


def running_costs(problem, largest, emergencies=True):
    costs = np.empty([level + 1 for level in largest])
    for stock in np.ndindex(costs.shape):
        costs[stock] = optimise(problem, stock, emergencies=emergencies).gain
    return costs


def exhaustive(problem, name, ceiling):
    """The least cost over every stock whose holding cost alone stays under `ceiling`."""
    holding = [part.holding_cost for part in problem.parts]
    return min(
        repair.solve(problem, name, stock=stock).expected_cost
        for stock in itertools.product(*(range(int(ceiling / h) + 1) for h in holding))
        if np.dot(stock, holding) <= ceiling
    )


@pytest.mark.parametrize("name", ["optimal", "no_emergency"])
@settings(max_examples=15)
@given(problem=two_part_shops.filter(lambda problem: problem.load < 1.5))
def test_no_stock_beats_the_one_found(name, problem):
    cost = repair.solve(problem, name).expected_cost
    assert cost == pytest.approx(exhaustive(problem, name, cost), rel=1e-9, abs=1e-12)


@given(row=rows)
def test_one_part(row):
    cost = repair.solve(shop(row)).expected_cost
    assert cost == pytest.approx(exhaustive(shop(row), "optimal", cost), rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("arguments", [(4, 1, 2, 1.3), (4, 0.8, 3, 4.9), (3, 1.02, 1, 5)])
def test_the_bounds_alone_lead_to_the_best_stock(arguments, monkeypatch):
    problem = study(*arguments)
    cost = repair.solve(problem).expected_cost
    assert cost == pytest.approx(exhaustive(problem, "optimal", cost), rel=1e-9)
    monkeypatch.setattr(optimum._Search, "_descend", lambda search: None)
    assert repair.solve(problem).expected_cost == pytest.approx(cost, rel=1e-9)


# A slow part that costs nothing when down: its spares only put work in the way of the other.
IN_THE_WAY = shop((2, 0.1, 0.3, 0.1, 0, 50), (3, 0.3, 3, 0.1, 9, 50))


def test_more_stock_can_raise_the_cost_without_holding():
    without, with_spare = (Model(IN_THE_WAY, stock).optimum() for stock in [(0, 1), (1, 1)])
    assert with_spare - 0.1 > without


def check_bounds(problem, emergencies):
    """Each stock's best policy must survive as long as the cost to beat is above its own."""
    largest = (4, 3)
    costs = running_costs(problem, largest, emergencies)
    alone = np.add.outer(*map(bounds.costs_alone, problem.parts, costs.shape, [emergencies] * 2))
    # Holding costs that bring all stocks level make the bound on the idle share as tight as can be.
    floors = bounds.Floors(problem, emergencies, costs.max() - costs, alone, costs.max() + 1e-9)
    for surcharge in (30.0, 3.0, 0.0):
        dearer = bounds.surcharged(problem, surcharge)
        solved = optimise(dearer, largest, emergencies=emergencies)
        floors.add(solved.floor, bounds.idle_excess(dearer, solved, emergencies), surcharge)
    assert (floors.least.ravel()[:-1] <= costs.max() + 1e-8).all()


@pytest.mark.parametrize("emergencies", [True, False])
@given(problem=two_part_shops.filter(lambda problem: problem.load > 0))
def test_every_bound_lies_below_the_cost(problem, emergencies):
    check_bounds(problem, emergencies)


def test_the_bounds_hold_where_stock_is_in_the_way():
    check_bounds(IN_THE_WAY, emergencies=False)


@pytest.mark.parametrize("stock", [(0, 0), (4, 2), (3, 6), (7, 7)])
def test_no_policy_idles_more_than_the_bound(stock):
    problem = shop((2, 0.6, 1, 0, 0, 0), (3, 0.9, 3, 0, 0, 0))
    model = Model(problem, stock)
    model.cost_rate[0] = -1  # a reward for being idle
    bound = bounds.most_idle(problem, (8, 8))[stock]
    assert 0 < -model.optimum() <= bound <= 0.7 ** min(stock)


def test_an_overloaded_shop_with_a_cheap_part_needs_few_solves():
    problem = shop((7, 0.49, 3.8, 15, 2760, 855), (4, 0.71, 3.4, 0.2, 31, 0.2))
    search = optimum._Search(problem, emergencies=False)
    search.run()
    assert len(search.solved) < 60


def test_a_search_that_cannot_finish_says_what_it_found(monkeypatch):
    monkeypatch.setattr(optimum, "MAX_WORK", 0)
    monkeypatch.setattr(optimum, "MAX_SOLVES", 0)
    found = repair.solve(study(10, 1, 4, 9.1))
    assert (found.stock, found.exact, found.standard_error) == ((13, 11), False, 0)
    assert 0 < found.lower_bound < found.expected_cost == pytest.approx(3.54586, abs=1e-5)


@pytest.mark.parametrize("emergencies", [True, False])
@given(row=rows)
def test_a_part_alone_costs_its_optimum(row, emergencies):
    problem = shop(row)
    alone = bounds.costs_alone(problem.parts[0], 6, emergencies)
    np.testing.assert_allclose(alone, running_costs(problem, (5,), emergencies), rtol=1e-9)


def test_the_bounds_are_exact_for_one_part_without_emergencies():
    problem, nothing = shop((6, 1 / 6, 1, 0.1, 2, 1e6)), np.zeros((6, 1))
    costs = running_costs(problem, (5,), False)
    idle = [optimise(problem, (level,), emergencies=False).idle_share for level in range(6)]
    solved = optimise(problem, (5,), emergencies=False)
    excess = bounds.idle_excess(problem, solved, False)
    np.testing.assert_allclose(solved.floor + idle * excess[:, 0], costs, rtol=1e-9)
    # With a surcharge, they close every stock that cannot beat a cost just below its own.
    floors = bounds.Floors(problem, False, -costs[:, None], nothing, -1e-6)
    dearer = bounds.surcharged(problem, 1e3)
    surcharged = optimise(dearer, (5,), emergencies=False)
    floors.add(surcharged.floor, bounds.idle_excess(dearer, surcharged, False), 1e3)
    floors.add(solved.floor, excess)
    assert (floors.least >= -1e-6).all()


def test_a_result_does_not_depend_on_what_was_solved_before():
    problem = study(5, 1, 3, 6.1)
    evaluation._known_averages.cache_clear()
    alone = [repair.solve(problem, name).summary() for name in repair.POLICIES]
    for name in repair.POLICIES:
        repair.solve(study(5, 1, 3, 5.5), name)
    assert [repair.solve(problem, name).summary() for name in repair.POLICIES] == alone


def test_the_papers_searches_stop_at_their_first_local_minimum():
    dips = {(2, 1): 0.0, (3, 2): -1.0}

    def cost(stock):
        return dips.get(stock, 1 + abs(stock[0] - 2) + abs(stock[1] - 1))

    assert local_search(cost, (0, 0)) == (2, 1)
    assert local_search(cost, (6, 1)) == (3, 2)
    assert enumerate_stock(cost, 2) == (3, 2)
    assert enumerate_stock(lambda stock: 1.0, 3) == (0, 0, 0)
