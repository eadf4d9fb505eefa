"""At most M orders."""

import pandas as pd
import pytest
from hypothesis import given
from pytest import approx

from sparelab.models.end_of_life import solve
from sparelab.models.end_of_life.simulator import histories
from sparelab.papers.extensions.orders import orders_needed, verdict
from tests.end_of_life.plain import Plain, problems, random_problem, small


@pytest.mark.parametrize("flexibility", ["D/3/F", "D/4/F", "S/3/F", "T/3/Z"])
def test_agrees_with_the_plain_solver_where_the_limit_binds(flexibility):
    problem = small(demand_rates=[3] * 6, setup_cost=0, holding_cost=20, flexibility=flexibility)
    cost = solve(problem).expected_cost
    assert cost == approx(Plain(problem).cost(), rel=1e-10)
    assert cost > solve(problem.replace(flexibility=f"{flexibility[0]}/inf/F")).expected_cost + 1


@given(problems("D/inf/F"))
def test_an_order_for_every_period_is_no_limit(problem):
    for limit in (len(problem.demand_rates), 10**8):
        limited = problem.replace(flexibility=f"D/{limit}/F")
        assert solve(limited).expected_cost == solve(problem).expected_cost


def test_a_limit_that_cannot_bind_gives_the_unlimited_cost():
    problem = random_problem(0).replace(demand_rates=(4, 4, 4, 0, 0))
    limited = problem.replace(flexibility="D/3/F")
    assert solve(limited).expected_cost == approx(solve(problem).expected_cost, rel=1e-12)


@pytest.mark.parametrize("limit", range(4))
def test_no_history_places_more_orders_than_allowed(limit):
    problem = small(demand_rates=[3] * 8, setup_cost=0, flexibility=f"T/{limit}/F")
    assert histories(problem, solve(problem).policy)["orders"].max() == limit


def test_without_an_order_at_time_zero_z_allows_none_later():
    problem = small(demand_rates=(0, 5), holding_cost=1000, flexibility="T/inf/Z")
    late = small(demand_rates=(0, 5), holding_cost=50, setup_cost=0, flexibility="T/2/Z")
    assert solve(problem).policy.orders[0, 1].max() == 0
    assert solve(late).order_quantity == 1  # the least that keeps the second order open


def test_orders_needed_counts_the_share_of_the_saving():
    costs = {0: (200, 150, 100.9, 100), 5: (200, 150, 101.1, 100), 9: (70, 70, 70, 70)}
    results = pd.DataFrame(
        {"shape": "linear", "setup_cost": setup, "on_hand": 0}
        | {"flexibility": f"D/{limit}/F", "policy": "optimal", "expected_cost": cost}
        for setup, row in costs.items()
        for limit, cost in zip((1, 2, 3, "inf"), row, strict=True)
    )
    needed = orders_needed(results)
    assert needed["orders for 99 %"].tolist() == [3, pd.NA, 1]
    assert needed["saving of unlimited orders (%)"].tolist() == [50, 50, 0]
    assert "takes 3 orders" in verdict(needed) and "more orders than" in verdict(needed)
