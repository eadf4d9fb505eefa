from itertools import product

import numpy as np
import pytest
from hypothesis import given
from pytest import approx
from scipy.stats import poisson

from sparelab.models.end_of_life import STOP, Policy, evaluate, solve
from tests.end_of_life.plain import (
    FLEXIBILITIES,
    Plain,
    base_case,
    period_costs,
    problems,
    random_problem,
    small,
    solvers_period_cost,
)

NO_TIME_VALUE = {"discount_rate": 0, "outside_cost_decline": 0}


def assert_agrees_with_plain(problem):
    solution = solve(problem)
    assert solution.expected_cost == approx(Plain(problem).cost(), rel=1e-8, abs=1e-8)
    assert evaluate(problem, solution.policy) == approx(solution.expected_cost, rel=1e-11, abs=1e-9)


@pytest.mark.parametrize("flexibility", FLEXIBILITIES)
@pytest.mark.parametrize("seed", range(3))
def test_every_flexibility_agrees_with_the_plain_solver(flexibility, seed):
    assert_agrees_with_plain(random_problem(seed, flexibility))


@given(problems())
def test_ties_and_zeros_agree_with_the_plain_solver(problem):
    assert_agrees_with_plain(problem)


@pytest.mark.parametrize(
    "changes",
    [
        {"demand_rates": (150, 0, 130), "on_hand": 90},
        {"demand_rates": (150, 120, 130), "on_hand": 200, "flexibility": "S/1/Z"},
        {"demand_rates": (1e-9, 1e-300, 0), "on_hand": 2},
        {"demand_rates": (0.1, 0.1, 120), "flexibility": "D/2/Z"},
        {"shortage_penalty": 1e9, "flexibility": "T/1/Z"},
        {"on_hand": 1100},
        {"discount_rate": 1, "outside_cost_decline": 5},
    ],
)
def test_extreme_loads_agree_with_the_plain_solver(changes):
    assert_agrees_with_plain(small(**changes))


@pytest.mark.parametrize("on_hand", [0, 1])
@pytest.mark.parametrize("flexibility", ["D/inf/F", "T/inf/F", "D/1/F", "D/1/Z", "S/inf/F"])
def test_optimum_is_the_best_of_all_policies(flexibility, on_hand):
    problem = small(
        demand_rates=(0.9, 0.5),
        on_hand=on_hand,
        unit_cost=60,
        setup_cost=10,
        outside_cost=220,
        outside_cost_decline=0.1,
        flexibility=flexibility,
    )
    plain, top = Plain(problem, top=3), 3
    actions = [[STOP, *range(top - stock + 1)] for stock in range(top + 1)]
    stopping, most_orders, first_order = flexibility.split("/")
    costs = []
    for now, *later in product(actions[on_hand], *actions):
        stops = {action == STOP for action in later}
        if stopping == "T" and (now == STOP or True in stops):
            continue
        if stopping == "S" and len(stops) > 1:
            continue
        if most_orders == "1" and max(later) > 0 and (now > 0 or first_order == "Z"):
            continue
        table = [[now] * (top + 1), later]
        costs.append(plain.cost_of(lambda k, stock, table=table: table[k][stock]))
    assert solve(problem).expected_cost == approx(min(costs), rel=1e-11)


@given(problems())
def test_closed_form_period_costs_equal_their_integrals(problem):
    for k in range(len(problem.demand_rates)):
        holding, shortage, _ = period_costs(problem, k, 90)
        assert solvers_period_cost(problem, k, 90) == approx(
            holding + shortage, rel=1e-11, abs=1e-11
        )


@pytest.mark.parametrize(
    ("mean", "overage", "underage", "level", "cost"),
    [(5, 1, 50, 10, 6.1315676279), (6, 1, 4, 8, 3.5701069458), (90, 0.08, 1.25, 105, 1.5450188692)],
)
@pytest.mark.parametrize("periods", [1, 3])
def test_last_time_buy_is_a_newsvendor(mean, overage, underage, level, cost, periods):
    problem = small(
        demand_rates=[mean / periods] * periods,
        scrap_cost=overage,
        shortage_penalty=underage,
        **dict.fromkeys(["unit_cost", "setup_cost", "holding_cost", "outside_cost"], 0),
        **NO_TIME_VALUE,
    )
    solution = solve(problem, "last_time_buy")
    assert (solution.order_quantity, solution.expected_cost) == (level, approx(cost, abs=1e-9))


def test_huge_demand_is_a_newsvendor_too():
    mean = 20_000
    problem = small(demand_rates=[mean / 2] * 2, holding_cost=0, setup_cost=0, **NO_TIME_VALUE)
    level = int(poisson.ppf(300 / 425, mean))
    short = mean * poisson.sf(level - 1, mean) - level * poisson.sf(level, mean)
    solution = solve(problem, "last_time_buy")
    assert solution.order_quantity == level
    assert solution.expected_cost == approx(100 * mean + 125 * (level - mean) + 425 * short, 1e-9)


@given(problems())
def test_last_time_buy_is_t_1_z_and_never_beats_the_optimum(problem):
    classical = solve(problem, "last_time_buy")
    same = problem.replace(flexibility="T/0/Z" if "/0/" in problem.flexibility else "T/1/Z")
    assert classical == solve(same)
    assert evaluate(problem, classical.policy) == approx(classical.expected_cost, abs=1e-9)
    assert classical.expected_cost >= solve(problem).expected_cost - 1e-9


def test_a_rule_of_ones_own_is_evaluated_exactly():
    def rule(period, stock):
        if period == 3 and stock < 2:
            return STOP
        return 7 - stock if stock < 3 else 0

    problem = random_problem(4)
    policy = Policy.from_rule(problem, rule)
    assert evaluate(problem, policy) == approx(Plain(problem).cost_of(rule), rel=1e-11)


def test_the_last_column_holds_for_all_higher_stock():
    problem, table = small(on_hand=11), [[0, 0], [20, 0], [3, 0], [0, STOP]]
    expected = Plain(problem).cost_of(lambda k, stock: table[k][min(stock, 1)])
    assert evaluate(problem, Policy(table)) == approx(expected, rel=1e-11)


@pytest.mark.parametrize(
    ("changes", "action", "quantity"),
    [({}, "order", 8), ({"on_hand": 9}, "continue", 0), ({"outside_cost": 50}, "stop", 0)],
)
def test_summary_gives_the_decision_now(changes, action, quantity):
    problem = small(**changes)
    solution, plain = solve(problem), Plain(problem)
    assert plain.cost_of(solution.policy.decide) == approx(plain.cost())
    summary = solution.summary()
    assert list(summary)[:3] == ["expected_cost", "action", "order_quantity"]
    assert (summary["action"], summary["order_quantity"]) == (action, quantity)
    assert type(summary["expected_cost"]) is float and type(summary["order_quantity"]) is int


def test_ties_go_to_stopping_and_then_to_continuing():
    # Without a penalty or stock, going on costs exactly what stopping does.
    indifferent = small(shortage_penalty=0, setup_cost=1e6)
    assert np.all(solve(indifferent).policy.orders[0, :, 0] == STOP)
    assert solve(indifferent.replace(flexibility="S/inf/F")).switching_time == 0
    free = small(unit_cost=0, setup_cost=0, holding_cost=0, scrap_cost=0, flexibility="T/inf/F")
    assert not solve(free.replace(shortage_penalty=0, outside_cost=0)).policy.orders.any()


@pytest.mark.parametrize("flexibility", ["D/inf/F", "S/1/Z", "S/2/F", "T/1/F"])
def test_a_result_does_not_depend_on_what_was_solved_before(flexibility):
    problem = random_problem(1, flexibility)
    first = solve(problem)
    for name, value in problem:
        if isinstance(value, float):
            other = problem.replace(**{name: value / 2})
            assert solve(other).expected_cost == approx(Plain(other).cost(), rel=1e-8)
            assert solve(problem) == first
    for on_hand in (9, 300):
        solve(problem.replace(on_hand=on_hand), as_published=True)
        assert solve(problem) == first


def test_a_plan_for_the_wrong_shape_is_costed_under_the_true_one():
    problem = small(demand_rates=(7, 2, 1, 0))
    plan = solve(problem.replace(demand_rates=[2.5] * 4)).policy
    solution = solve(problem, assumed_shape="constant")
    assert solution.expected_cost == approx(Plain(problem).cost_of(plan.decide), rel=1e-11)
    assert solution.expected_cost > solve(problem).expected_cost + 1


def test_base_case_agrees_with_the_plain_solver():
    problem = base_case(setup_cost=1000, on_hand=100)
    assert solve(problem).expected_cost == approx(Plain(problem, top=560).cost(), rel=1e-10)
