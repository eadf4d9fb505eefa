"""The paper's results as properties. The solver uses some, so those are checked without it."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sparelab.models.maintenance import POLICIES, Policy, evaluate, solve
from tests.maintenance import plain
from tests.maintenance.plain import problems

SLACK = 1e-9
# The paper assumes 0 < Cp < Cu.
FINITE = problems(horizon=plain.finite).filter(
    lambda p: 0 < p.planned_delay_cost < p.unplanned_delay_cost
)


def smallest_optimal(values):
    return (values <= values.min(axis=-1, keepdims=True) + 1e-11).argmax(axis=-1)


@given(FINITE)
def test_lemmas_2_and_6_convex_decreasing_and_supermodular(problem):
    values = plain.action_values(problem)  # the last period's are Lemma 2's C
    by_delayed = np.diff(values, axis=1)
    assert (np.diff(values, 2, axis=2) >= -SLACK).all()
    assert (by_delayed <= SLACK).all()
    assert (np.diff(by_delayed, axis=1) >= -SLACK).all()
    assert (np.diff(by_delayed, axis=2) >= -SLACK).all()


@given(FINITE)
def test_lemmas_3_and_7_the_level_falls_by_at_most_one(problem):
    steps = np.diff(smallest_optimal(plain.action_values(problem)), axis=1)
    assert set(steps.flat) <= {0, -1}


@given(FINITE)
def test_lemmas_5_and_8_the_value_is_convex_with_bounded_slope(problem):
    values = plain.action_values(problem)
    slopes = np.diff(values.min(axis=2), axis=1)
    levels = smallest_optimal(values)[:, :-1]
    at_least = np.append(plain.chances(problem)[::-1].cumsum()[::-1], 0)
    holding, planned = problem.holding_cost, problem.planned_delay_cost
    assert (slopes <= SLACK).all()
    assert (np.diff(slopes, axis=1) >= -SLACK).all()
    assert (slopes >= -holding + planned * at_least[levels + 1] - SLACK).all()
    assert (slopes <= -holding + (planned + holding) * at_least[levels] + SLACK).all()


@given(problems(horizon=plain.finite, delays=("once", "unlimited")))
def test_theorem_4_the_optimum_never_needs_a_negative_order(problem):
    levels = plain.widened(solve(problem).policy, problem.horizon, 30)
    planned = np.broadcast_to(problem.schedule, problem.horizon)
    assert (levels.max(axis=1)[:-1] <= (planned + levels[:, 0])[1:]).all()


@given(problems())
def test_corollary_9_the_bounds_hold_in_every_state(problem):
    lower, best, upper = (
        plain.widened(solve(problem, name).policy, problem.horizon or 1, 40)
        for name in ("lb_myopic", "optimal", "ub_myopic")
    )
    assert (lower <= best).all()
    assert (best <= upper).all()


@given(problems(), st.integers(0, 12))
def test_lemma_10_more_delays_never_cost_more_nor_need_more_stock(problem, level):
    cases = [problem.replace(delays=delays) for delays in ("none", "once", "unlimited")]
    solutions = [solve(case) for case in cases]
    levels = [plain.widened(s.policy, problem.horizon or 1, 40) for s in solutions]
    assert (np.diff([evaluate(case, Policy(level)) for case in cases]) <= SLACK).all()
    assert (np.diff([solution.expected_cost for solution in solutions]) <= SLACK).all()
    assert (np.diff(levels, axis=0) <= 0).all()


@given(problems(delays=("unlimited", "once", "none")))
def test_no_named_policy_beats_the_optimum(problem):
    costs = [solve(problem, name).expected_cost for name in POLICIES]
    assert costs[0] <= min(costs) + SLACK
