"""Choosing the stock."""

from itertools import product

import numpy as np
import pytest
from pydantic import ValidationError

from sparelab.models.transshipment import Policy, evaluate, solve
from sparelab.models.transshipment.iteration import optimise
from sparelab.models.transshipment.problem import Sites
from sparelab.models.transshipment.stock import StockSearch, _rivals
from tests.transshipment import plain
from tests.transshipment.problems import EXAMPLE_1, network, random_problem


def to_choose(seed, locations):
    capacity = "single" if seed % 3 == 2 else "ample"
    problem = random_problem(
        seed, locations=locations, most_stock=2, capacity=capacity, equal_repair=False
    )
    prices = np.random.default_rng(seed).uniform(0.7, 3, locations)
    pairs = zip(problem.locations, prices, strict=True)
    return problem.replace(
        locations=[site.replace(stock=None, holding_cost=h) for site, h in pairs]
    )


def every_cost(problem, policy, ceiling):
    """Of each stock whose holding alone is below `ceiling`."""
    holding = Sites.of(problem).holding
    levels = (range(int(ceiling / site.holding_cost) + 1) for site in problem.locations)
    stocks = (stock for stock in product(*levels) if holding(stock) <= ceiling)
    return {stock: solve(problem.with_stock(stock), policy).expected_cost for stock in stocks}


@pytest.mark.parametrize("policy", ["optimal", "no_transshipment", "pooling", "hold_back"])
@pytest.mark.parametrize("seed", range(3))
def test_no_other_stock_is_cheaper(seed, policy):
    problem = to_choose(seed, 2)
    best = solve(problem, policy)
    costs = every_cost(problem, policy, best.expected_cost)
    assert best.exact
    assert best.expected_cost == pytest.approx(min(costs.values())) == costs[best.stock]
    assert evaluate(problem, best.policy) == pytest.approx(best.expected_cost)


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_is_below_every_cost_and_leaves_out_no_cheaper_stock(seed):
    problem = to_choose(seed, 3)
    ceiling = 1.05 * solve(problem).expected_cost
    costs = every_cost(problem, "optimal", ceiling)
    bounds = {stock: bound for bound, stock in _rivals(problem, Sites.of(problem), ceiling)}
    assert all(bound <= costs[stock] + 1e-9 for stock, bound in bounds.items())
    assert {stock for stock, cost in costs.items() if cost < ceiling} <= bounds.keys()


def test_the_proof_finds_a_stock_that_no_single_step_leads_to(monkeypatch):
    problem = to_choose(1, 3)
    monkeypatch.setattr(StockSearch, "descend", lambda search: search.stock)
    search = StockSearch(problem, Sites.of(problem), optimise, (0, 0, 1))
    assert search.run()
    monkeypatch.undo()
    assert search.stock == solve(problem).stock


def test_free_transshipments_need_the_stock_of_one_shelf():
    best = solve(network([None] * 3, [1, 2, 0.5], 1, 0, 40, holding=[2, 1, 3]))
    cost, parts = min((parts + 140 * plain.erlang_loss(parts, 3.5), parts) for parts in range(30))
    assert (best.stock, best.expected_cost) == ((0, parts, 0), pytest.approx(cost))


def test_a_given_stock_is_kept_and_pays_its_holding():
    priced = network([4, 4], [2, 1], 1 / 3, [5, 2], [25, 10], holding=[0.5, 2])
    assert solve(priced).expected_cost == pytest.approx(solve(EXAMPLE_1).expected_cost + 10)
    partly = network([None, 4, None], [2, 1, 1], [1 / 3, 1 / 3, 0], 5, 25, holding=[0.5, 2, 0.1])
    costs = [solve(partly.with_stock((owned, 4, 0))).expected_cost for owned in range(25)]
    assert solve(partly).stock == (np.argmin(costs), 4, 0)


def test_a_search_that_runs_out_is_marked(monkeypatch):
    monkeypatch.setattr("sparelab.models.transshipment.stock.MAX_SEARCH", 1e-4)
    problem = to_choose(0, 3)
    found = solve(problem)
    assert (found.exact, found.standard_error) == (False, 0)
    assert found.expected_cost == pytest.approx(evaluate(problem, found.policy))


@pytest.mark.parametrize("holding", [None, 0])
def test_free_parts_have_no_best_stock(holding):
    with pytest.raises(ValidationError, match=r"stock is missing.*positive holding_cost"):
        network([None], 1, 1, 0, 5, holding=holding)


def test_what_needs_a_stock_says_so():
    problem = to_choose(0, 2)
    with pytest.raises(ValueError, match="give the stock"):
        solve(problem, "hold_back", hold_back=(0, 0))
    with pytest.raises(ValueError, match="with_stock"):
        Policy.holding_back(problem, (0, 0))
