import numpy as np
import pytest
from pytest import approx
from scipy import stats

from sparelab.core.errors import RareEventsWarning
from sparelab.models.maintenance import Policy, evaluate, measures, simulate, solve
from tests.maintenance.plain import BASE

SMALL = BASE.replace(planned_demand=2, planned_delay_cost=0.5, unplanned_delay_cost=8)
DRAWN = {"planned_distribution": (0.3, 0.1, 0, 0, 0.6)}


@pytest.mark.parametrize(
    ("changes", "policy"),
    [
        ({}, None),
        ({}, Policy(3)),
        ({}, Policy([0, 12, 3])),
        ({"delays": "once"}, Policy(2)),
        ({"delays": "none"}, Policy(2)),
        ({"delays": "once", "lead_time": 4}, None),
        ({"delays": "once", "lead_time": 2}, Policy(9)),
        ({"delays": "none", "lead_time": 3}, Policy(15)),
        ({"delays": "once", "lead_time": 1, "planned_delay_cost": 9}, Policy(7)),
        ({"planned_demand": [0, 4, 9, 0, 1]}, None),
        ({"planned_demand": [3, 0, 0, 1], "delays": "once"}, Policy([[19], [2], [0], [5]])),
        ({"unplanned_variance": 30}, None),
        ({"unplanned_variance": 15, "delays": "once", "lead_time": 2}, None),
        ({"unplanned_distribution": (0.5, 0, 0.2, 0, 0, 0.3)}, None),
        ({"unplanned_distribution": (0.5, 0.1, 0.4), "delays": "once", "lead_time": 4}, None),
        ({"unplanned_rate": 150, "planned_demand": 1, "holding_cost": 500}, None),
        (DRAWN, None),
        (DRAWN, Policy([9, 2, 2, 0], by="both")),
        (DRAWN | {"delays": "once"}, Policy([2, 2, 2, 2, 12], by="planned")),
    ],
    ids=str,
)
def test_simulation_agrees_with_the_exact_cost_and_measures(changes, policy):
    problem = SMALL.replace(**changes)
    policy = policy or solve(problem).policy
    length = {"replications": 50_000} if problem.horizon else {"replications": 1500, "horizon": 150}
    run = simulate(problem, policy, seed=1, **length)
    assert abs(run.mean - evaluate(problem, policy)) < 4 * run.standard_error < 0.02 * run.mean
    assert run.measures == approx(measures(problem, policy), rel=0.015, abs=0.01)


def test_measures_agree_with_closed_forms():
    k = np.arange(60)
    short = [np.maximum(k - cover, 0) @ stats.poisson.pmf(k, 5) for cover in (4, 6)]
    assert measures(SMALL.replace(delays="once"), Policy(4)) == approx(
        {
            "fill_rate": 1 - short[0] / 7,
            "unplanned_fill_rate": 1 - short[1] / 5,
            "average_stock": short[0] - 1,
            "delays": short[0],
            "planned_delays": short[0] - short[1],
            "unplanned_delays": short[1],
        },
        rel=1e-10,
    )


def test_without_jobs_nothing_is_missed():
    found = measures(SMALL.replace(planned_demand=0, unplanned_rate=0), Policy(2))
    assert (found["fill_rate"], found["unplanned_fill_rate"], found["average_stock"]) == (1, 1, 2)


@pytest.mark.parametrize("seed", range(3))
def test_a_run_that_can_miss_a_rare_costly_delay_warns(seed):
    problem = BASE.replace(
        planned_demand=0, unplanned_rate=0.01, unplanned_delay_cost=1e6, delays="none"
    )
    solution = solve(problem)
    assert solution.expected_cost == approx(2.15584, abs=5e-6)
    with pytest.warns(RareEventsWarning, match="unplanned jobs waiting"):
        assert simulate(problem, solution.policy, seed=seed, horizon=100).warning


def test_a_delay_that_cannot_happen_brings_no_warning():
    problem = SMALL.replace(unplanned_distribution=[0.5, 0, 0, 0.5], unplanned_delay_cost=1e6)
    assert not simulate(problem, Policy(1), horizon=20).warning


def test_policies_share_their_random_numbers():
    first, again, other = (simulate(SMALL, Policy(s), replications=200) for s in (5, 5, 6))
    assert np.array_equal(first.costs, again.costs)
    assert (first - other).standard_error < first.standard_error / 2
    assert simulate(SMALL, Policy(5), seed=1, replications=200).mean != first.mean
