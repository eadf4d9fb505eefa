"""The solver against brute force, the plain solver, and answers from elsewhere."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from sparelab.models.maintenance import POLICIES, Policy, evaluate, simulate, solve
from tests.maintenance import plain
from tests.maintenance.plain import BASE, problems

ALL_DELAYS = ("unlimited", "once", "none")


@pytest.mark.parametrize(
    ("holding", "shortage", "rate", "lead_time", "level", "cost"),
    [
        (1, 50, 5, 0, 10, 6.1315676279),
        (1, 4, 6, 0, 8, 3.5701069458),
        (0.08, 1.25, 18, 4, 105, 1.5450188692),
    ],
)
def test_no_delay_is_the_poisson_newsvendor(holding, shortage, rate, lead_time, level, cost):
    solution = solve(
        BASE.replace(
            delays="none",
            holding_cost=holding,
            planned_delay_cost=9,
            unplanned_delay_cost=shortage,
            unplanned_rate=rate,
            lead_time=lead_time,
        )
    )
    assert solution.safety_stock == level
    assert solution.expected_cost == approx(cost, abs=1e-10)


@given(problems(plain.given_demand, plain.finite, ALL_DELAYS))
def test_optimum_agrees_with_brute_force_over_orders_and_allocations(problem):
    assert solve(problem).expected_cost == approx(plain.brute_force(problem), rel=1e-10)


@given(problems(plain.given_demand, plain.finite, ALL_DELAYS), st.sampled_from([0, 0.3, 0.99]))
def test_a_dearer_planned_delay_agrees_with_brute_force_over_allocations(problem, ratio):
    problem = problem.replace(unplanned_delay_cost=ratio * problem.planned_delay_cost)
    assert solve(problem).expected_cost == approx(plain.brute_force(problem), rel=1e-10)


@pytest.mark.parametrize("delays", ALL_DELAYS)
def test_a_dearer_planned_delay_never_happens(delays):
    problem, strict = (
        BASE.replace(delays=delays, planned_delay_cost=60),
        BASE.replace(delays="none"),
    )
    for name in POLICIES:
        assert solve(problem, name).summary() == approx(solve(strict).summary()), name
    by_delayed_jobs = Policy([4, 9] if delays == "unlimited" else 4)
    assert evaluate(problem, by_delayed_jobs) == approx(evaluate(strict, Policy(4)))
    assert simulate(problem, by_delayed_jobs, replications=9) == simulate(
        strict, Policy(4), replications=9
    )


@given(problems(plain.given_demand, plain.finite, ALL_DELAYS), st.data())
def test_any_policy_agrees_with_brute_force(problem, data):
    """Random levels leave more on the shelf than the next period wants, and exceed any demand."""
    rows = data.draw(st.sampled_from([problem.horizon, 1]))
    columns = 3 if problem.delays == "unlimited" else 1
    row = st.lists(st.integers(0, 8), min_size=columns, max_size=columns)
    policy = Policy(data.draw(st.lists(row, min_size=rows, max_size=rows)))
    assert evaluate(problem, policy) == approx(plain.brute_force(problem, policy), rel=1e-10)


@pytest.mark.parametrize("delays", ALL_DELAYS)
def test_planned_jobs_use_up_an_excess(delays):
    problem = BASE.replace(
        planned_demand=(0, 2, 1), unplanned_distribution=(0.5, 0.3, 0.2), delays=delays
    )
    policy = Policy([[5], [0], [0]])
    assert evaluate(problem, policy) == approx(plain.brute_force(problem, policy), rel=1e-10)


@pytest.mark.parametrize("levels", [[1], [3, 1, 0], [0, 7, 2], [1, 0, 9]])
def test_long_run_cost_is_what_one_more_period_adds(levels):
    problem = BASE.replace(planned_demand=1, unplanned_distribution=(0.3, 0.2, 0.1, 0.2, 0.2))
    totals = [t * evaluate(problem.replace(periods=t), Policy(levels)) for t in (400, 401)]
    assert evaluate(problem, Policy(levels)) == approx(totals[1] - totals[0], rel=1e-9)


def test_a_periodic_chain_has_a_long_run_cost():
    """One job is delayed in every other period."""
    problem = BASE.replace(planned_demand=1, unplanned_distribution=(0, 1))
    assert evaluate(problem, Policy([0, 1])) == approx(0.5)


@given(problems(horizon=plain.finite, delays=ALL_DELAYS))
def test_finite_horizon_agrees_with_the_plain_solver(problem):
    assert solve(problem).expected_cost == approx(plain.optimal_cost(problem), rel=1e-9)


@given(problems(horizon=plain.long_run, delays=ALL_DELAYS))
def test_long_run_agrees_with_policy_iteration(problem):
    assert solve(problem).expected_cost == approx(plain.optimal_cost(problem), rel=1e-9)


@given(problems(plain.given_demand, plain.finite).filter(lambda p: any(p.schedule)))
def test_every_state_gets_the_smallest_optimal_level(problem):
    values = plain.action_values(problem)
    smallest = (values <= values.min(axis=2, keepdims=True) + 1e-11).argmax(axis=2)
    assert np.array_equal(plain.widened(solve(problem).policy, *smallest.shape), smallest)


@pytest.mark.parametrize("delays", ALL_DELAYS)
def test_a_tie_that_rounding_hides_goes_to_the_smaller_level(delays):
    """Levels 2 and 3 cost the same, but in floating point 7 × 0.3 need not equal 3 × 0.7."""
    for scale in np.linspace(0.1, 3, 30):
        problem = BASE.replace(
            unplanned_distribution=[0.1] * 10,
            holding_cost=7 * scale,
            planned_delay_cost=3 * scale,
            unplanned_delay_cost=3 * scale,
            delays=delays,
        )
        assert solve(problem).policy == Policy(2)


@pytest.mark.parametrize("periods", [8, None])
@pytest.mark.parametrize(
    "changes",
    [
        {"unplanned_rate": 50, "planned_demand": 6, "planned_delay_cost": 0.01},
        {"unplanned_rate": 40, "planned_demand": 1, "holding_cost": 1000},
        {"unplanned_rate": 1e-7, "planned_demand": 1},
        {"unplanned_delay_cost": 1e6, "planned_demand": 2},
        {"planned_demand": 10**9},
    ],
    ids=["heavy", "dear stock", "rare", "dear delay", "huge buffer"],
)
def test_extreme_loads_agree_with_the_plain_solver(changes, periods):
    problem = BASE.replace(periods=periods, **changes)
    assert solve(problem).expected_cost == approx(plain.optimal_cost(problem), rel=1e-8, abs=0)


@given(problems(horizon=plain.long_run, delays=("once", "none")), st.integers(1, 2))
def test_a_lead_time_adds_its_unplanned_demand_but_no_buffer(problem, lead_time):
    slow = problem.replace(lead_time=lead_time)
    instant = problem.replace(unplanned_distribution=plain.chances(slow))
    assert solve(slow).expected_cost == approx(solve(instant).expected_cost, rel=1e-9)


@pytest.mark.parametrize(("planned_cost", "urgent"), [(0.2, 0.5), (0.2, 50), (1, 2), (5, 50)])
def test_heuristics_follow_the_printed_inequalities(planned_cost, urgent):
    problem = BASE.replace(
        planned_demand=2, planned_delay_cost=planned_cost, unplanned_delay_cost=urgent
    )
    beyond = stats.poisson.sf(np.arange(60), 5)

    def smallest(weight, buffer):
        return next(
            s
            for s in itertools.count()
            if weight * (beyond[s] - beyond[s + buffer]) + (urgent + 1) * beyond[s + buffer] <= 1
        )

    expected = {
        "lb_myopic": [smallest(planned_cost, 2 + d) for d in range(25)],
        "ub_myopic": [smallest(planned_cost + 1, 2 + d) for d in range(25)],
        "no_delay": smallest(0, 0),
        "one_delay": smallest(planned_cost + 1, 2),
    }
    for name, levels in expected.items():
        assert solve(problem, name).policy == Policy(levels), name


def test_lower_bound_weighs_tails_far_below_rounding():
    """At Cp = Ch its condition is Cu P(U > S + B) <= Ch P(U <= S)."""
    levels = np.arange(200)
    holds = 50 * stats.poisson.sf(levels + 400, 200) <= stats.poisson.cdf(levels, 200)
    problem = BASE.replace(unplanned_rate=200, planned_demand=400)
    assert solve(problem, "lb_myopic").safety_stock == holds.argmax() > 0


def test_the_no_delay_rule_still_delays_jobs():
    rule, strict = solve(BASE, "no_delay"), solve(BASE.replace(delays="none"))
    assert rule.policy == strict.policy
    assert solve(BASE).expected_cost < rule.expected_cost < strict.expected_cost


@pytest.mark.parametrize("name", POLICIES)
def test_a_constant_schedule_is_a_constant_demand(name):
    listed = solve(BASE.replace(planned_demand=[2] * 6), name)
    constant = solve(BASE.replace(planned_demand=2, periods=6), name)
    assert listed.summary() == approx(constant.summary())


@pytest.mark.parametrize("delays", ALL_DELAYS)
def test_free_holding_or_free_delay_costs_nothing(delays):
    problem = BASE.replace(delays=delays)
    stocked = solve(problem.replace(holding_cost=0))
    assert stocked.expected_cost == 0
    assert stats.poisson.sf(stocked.safety_stock, 5) <= 1e-14
    bare = solve(problem.replace(planned_delay_cost=0, unplanned_delay_cost=0))
    assert (bare.expected_cost, bare.safety_stock) == (0, 0)


def test_summary_is_plain():
    summary = solve(BASE).summary()
    assert list(summary) == ["expected_cost", "safety_stock", "safety_stock_after_delay"]
    assert [type(value) for value in summary.values()] == [float, int, int]
