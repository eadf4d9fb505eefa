"""The paper's Section 3, on random instances inside each statement's conditions."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from sparelab.models.end_of_life import STOP, solve, stopping_distribution, switching_bounds
from sparelab.models.end_of_life.switching import costs_without_orders
from sparelab.papers.end_of_life.structure import final_orders, proposition_3_7
from tests.end_of_life.plain import (
    Plain,
    base_case,
    equation_3_5,
    problems,
    random_problem,
    small,
    solvers_period_cost,
    switching_cost,
)


class Reformulated(Plain):
    """Equations 3.1 to 3.4: the outside cost of all demand is taken out, as the constant A."""

    def __init__(self, problem, top=None):
        super().__init__(problem, top)
        self.constant = super().stopping(0)[0]
        self.running = self.running - self.outside[:, None]

    def stopping(self, k):
        return self.problem.scrap_cost * self.stock


@given(problems())
def test_proposition_3_1_the_reformulation_differs_by_a_constant(problem):
    reformulated = Reformulated(problem)
    expected = reformulated.cost() + reformulated.constant
    assert solve(problem).expected_cost == approx(expected, rel=1e-8, abs=1e-8)


@given(problems("D/inf/F"))
def test_corollary_3_2_the_reformulated_recursion_gives_an_optimal_policy(problem):
    policy = solve(problem).policy
    reformulated = Reformulated(problem, top=policy.orders.shape[-1] - 1)
    assert reformulated.cost_of(policy.decide) == approx(reformulated.cost(), abs=1e-8)


@given(problems(), st.integers(0, 10))
def test_proposition_3_3_holds_with_its_last_sum_ending_at_x_minus_1(problem, stock):
    outside = Plain(problem).outside
    for k in range(len(problem.demand_rates)):
        expected = equation_3_5(problem, k, stock, last=stock - 1)
        assert solvers_period_cost(problem, k, 10)[stock] - outside[k] == approx(expected, abs=1e-9)


@given(problems("D/inf/F"))
def test_proposition_3_4_the_policy_follows_the_three_regions(problem):
    choices, orders = Plain(problem).choices(), solve(problem).policy.orders[0]
    for k, row in enumerate(orders):
        costs = {name: cost[:15] for name, cost in choices(k, np.inf).items()}
        chosen = np.choose(np.sign(row[:15]) + 1, [costs[n] for n in ("stop", "continue", "order")])
        assert chosen == approx(np.min(list(costs.values()), axis=0), abs=1e-8)
        # An order goes up to a level at which the policy continues.
        (ordering,) = np.nonzero(row > 0)
        assert not row[ordering + row[ordering]].any()


@pytest.mark.parametrize("seed", range(20))
def test_without_stopping_the_policy_is_s_s(seed):
    for row in solve(random_problem(seed, "T/inf/F")).policy.orders[0]:
        (ordering,) = np.nonzero(row)
        assert ordering.tolist() == list(range(len(ordering)))
        assert len(set(ordering + row[ordering])) <= 1


@given(problems())
def test_switching_costs_are_equation_3_6(problem):
    for time, cost in enumerate(costs_without_orders(problem, 20)):
        assert cost == approx(switching_cost(problem, time, 20), abs=1e-9)


def cost_over(problem, start, end):
    times = np.linspace(start, end, 7)
    return np.array([switching_cost(problem, time, problem.on_hand)[-1] for time in times])


@given(problems(falling=True))
def test_proposition_3_5_waiting_past_the_upper_bound_never_pays(problem):
    _, upper = switching_bounds(problem)
    assert np.diff(cost_over(problem, upper, len(problem.demand_rates))).min() >= -1e-8


@given(problems(falling=True))
def test_proposition_3_6_waiting_until_the_lower_bound_always_pays(problem):
    lower, _ = switching_bounds(problem)
    assert np.diff(cost_over(problem, 0, lower)).max() <= 1e-8


def test_the_bounds_solve_their_equations():
    # With one unit and no price decline, P(N_τ = 0) = exp(−λτ) gives them in closed form.
    problem = small(demand_rates=(2, 2), on_hand=1, outside_cost_decline=0, discount_rate=0.1)
    worth, net_holding = 200 + 200 + 25, 8 - 0.1 * 25
    expected = np.log(worth / (200 + net_holding)) / 2, np.log(worth / 200) / 2
    assert switching_bounds(problem) == approx(expected, abs=1e-8)
    assert switching_bounds(problem.replace(demand_rates=(0.9, 0.9)))[0] == 0


@pytest.mark.parametrize(
    "changes",
    [
        {"scrap_cost": -1},
        {"holding_cost": 0},
        {"demand_rates": (1, 2)},
        {"demand_uncertainty": 0.1},
    ],
)
def test_the_bounds_are_refused_outside_their_conditions(changes):
    with pytest.raises(ValueError, match="the bounds need"):
        switching_bounds(small(**changes))


def test_proposition_3_7_a_later_switch_never_lowers_the_order():
    checked = 0
    for seed in range(30):
        problem = random_problem(seed)
        rates = sorted((3 * rate for rate in problem.demand_rates[:3]), reverse=True)
        problem = problem.replace(
            demand_rates=rates, scrap_cost=abs(problem.scrap_cost) / 3, unit_cost=18
        )
        times = np.arange(0.25, 3, 0.25)
        buying = problem.unit_cost * np.arange(61)
        level = {time: (buying + switching_cost(problem, time, 60)).argmin() for time in times}
        for (first, second), (_, third) in pairwise(pairwise(times)):
            during = np.linspace(second, third, 20)
            total = np.interp(during, range(4), np.append(0, np.cumsum(rates)))
            outside = problem.outside_cost * np.exp(-problem.outside_cost_decline * during)
            saved = (1 - level[first] / total) * np.take(rates, during.astype(int)) * outside
            if 0 < level[second] <= level[first] <= total[0] and problem.holding_cost <= min(saved):
                checked += 1
                assert level[second] <= level[third]
    assert checked >= 20


def test_the_notebooks_final_orders_are_the_best_for_each_switching_time():
    problem = small(demand_rates=(9, 6, 4, 3, 2, 1), shortage_penalty=0, unit_cost=170)
    buying = problem.unit_cost * np.arange(61)
    levels = [(buying + switching_cost(problem, time, 60)).argmin() for time in range(7)]
    assert final_orders(problem)["level"].tolist() == levels
    assert set(proposition_3_7(base_case(shortage_penalty=0, unit_cost=150))) == {True}
    assert not proposition_3_7(base_case())


@given(problems())
def test_more_flexibility_never_costs_more(problem):
    steps = ("TSD", ("0", "1", "2", "3", "inf"), "ZF")
    cost = np.array(
        [
            solve(problem.replace(flexibility=f"{a}/{b}/{c}")).expected_cost
            for a in steps[0]
            for b in steps[1]
            for c in steps[2]
        ]
    ).reshape(3, 5, 2)
    for axis in range(3):
        assert np.diff(cost, axis=axis).max() <= 1e-8


@given(problems())
def test_the_stopping_time_has_a_distribution(problem):
    solution = solve(problem)
    chances = stopping_distribution(problem, solution.policy)
    assert chances.min() >= 0 and chances.sum() == approx(1, abs=1e-12)
    if problem.flexibility[0] != "D":
        fixed = solution.switching_time if problem.flexibility[0] == "S" else -1
        assert chances[fixed] == approx(1, abs=1e-12)
    assert (chances[0] == 1) == (solution.policy.decide(0, problem.on_hand) == STOP)
