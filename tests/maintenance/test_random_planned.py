"""Planned jobs drawn each period, and seen before ordering (Section 3)."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from sparelab.core.errors import TooLargeError
from sparelab.models.maintenance import POLICIES, Policy, check, evaluate, measures, solve
from tests.maintenance import plain
from tests.maintenance.plain import BASE

UNEVEN = BASE.replace(
    planned_distribution={1: 0.5, 5: 0.5},
    unplanned_rate=2,
    planned_delay_cost=2,
    unplanned_delay_cost=30,
)
DELAYS = ("none", "once", "unlimited")

few = settings(max_examples=40, derandomize=True, deadline=None, database=None)
draws = (
    st.lists(st.integers(0, 3), min_size=2, max_size=4)
    .filter(any)
    .map(lambda weights: np.array(weights) / sum(weights))
)
short = st.fixed_dictionaries({"planned_distribution": draws, "periods": st.integers(1, 3)})
tiny = plain.problems(plain.given_demand, short, DELAYS)


def test_one_or_five_jobs_cost_more_than_three():
    solution = solve(UNEVEN)
    assert solution.expected_cost == approx(2.179501, abs=5e-7)
    assert solution.expected_cost > solve(UNEVEN.replace(planned_demand=3)).expected_cost
    row = solution.summary()
    assert row["safety_stock"] == row["safety_stock_by_planned"][1]
    assert len(row["safety_stock_by_planned"]) == 6


@pytest.mark.parametrize("delays", DELAYS)
@pytest.mark.parametrize("periods", [None, 4])
def test_a_certain_draw_is_the_level_schedule(delays, periods):
    level = BASE.replace(planned_demand=2, delays=delays, periods=periods)
    certain = level.replace(planned_distribution=[0, 0, 1, 0])
    for name in POLICIES:
        ours, theirs = solve(certain, name), solve(level, name)
        assert (ours.expected_cost, ours.policy) == (theirs.expected_cost, theirs.policy)


@few
@given(tiny)
def test_the_optimum_is_that_of_every_order_and_allocation(problem):
    assert solve(problem).expected_cost == approx(plain.brute_force(problem), abs=1e-10)


@few
@given(tiny, st.sampled_from(["planned", "delayed", "both"]), st.integers(0, 999))
def test_any_policy_costs_what_its_tree_of_events_does(problem, by, seed):
    levels = np.random.default_rng(seed).integers(0, 6, (problem.periods, 4))
    policy = Policy(levels, by if problem.delays == "unlimited" else "planned")
    cost, service = evaluate(problem, policy), measures(problem, policy)
    assert cost == approx(plain.brute_force(problem, policy), abs=1e-10)
    assert cost == approx(
        problem.holding_cost * service["average_stock"]
        + problem.planned_delay_cost * service["planned_delays"]
        + problem.unplanned_delay_cost * service["unplanned_delays"],
        abs=1e-10,
    )


@few
@given(plain.problems(horizon=st.fixed_dictionaries({"planned_distribution": draws})))
def test_the_long_run_is_the_limit_and_the_bounds_hold(problem):
    best = solve(problem)
    totals = [t * solve(problem.replace(periods=t)).expected_cost for t in (400, 401)]
    assert best.expected_cost == approx(totals[1] - totals[0], rel=1e-6, abs=1e-9)
    for jobs in range(6):
        lower, upper = (
            POLICIES[n](problem).level(planned=jobs) for n in ("lb_myopic", "ub_myopic")
        )
        assert lower <= best.policy.level(planned=jobs) <= upper


@pytest.mark.parametrize("rate", [2, 5, 8])
@pytest.mark.parametrize("planned_cost", [0.05, 0.5, 2])
@pytest.mark.parametrize("chances", [{0: 0.9, 7: 0.1}, {0: 0.1, 1: 0.2, 6: 0.7}], ids=str)
def test_every_level_minimises_equation_4(rate, planned_cost, chances):
    problem = UNEVEN.replace(
        planned_distribution=chances,
        unplanned_rate=rate,
        planned_delay_cost=planned_cost,
        periods=4,
    )
    policy, demand = solve(problem).policy, plain.chances(problem)
    values = np.zeros(len(demand))
    for period in range(4, 0, -1):
        later, values = values, np.zeros(len(demand))
        for jobs, chance in chances.items():
            cost, waiting = plain.outcomes(problem, jobs, len(demand))
            by_level = (cost + later[waiting]) @ demand
            values += chance * by_level.min(axis=1)
            ours = [policy.level(period=period, planned=jobs, delayed=d) for d in range(8)]
            assert ours == by_level.argmin(axis=1)[:8].tolist()


def test_with_one_delay_each_draw_is_its_own_problem():
    once = UNEVEN.replace(delays="once")
    alone = [solve(once.replace(planned_demand=jobs)).expected_cost for jobs in (1, 5)]
    assert solve(once).expected_cost == approx(np.mean(alone), rel=1e-12)


def test_a_level_that_depends_on_the_draw_asks_for_it():
    with pytest.raises(ValueError, match="pass planned"):
        solve(UNEVEN).policy.level()
    assert Policy([2, 1], by="both") != Policy([2, 1])


def test_too_many_draws_are_refused_at_once():
    with pytest.raises(TooLargeError, match="planned_distribution"):
        check(BASE.replace(planned_distribution=[0.001] * 1000, unplanned_rate=5000))
