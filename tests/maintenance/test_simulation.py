import numpy as np
import pytest
from pytest import approx
from scipy import stats

from sparelab.models.maintenance import Policy, evaluate, simulate, solve
from tests.maintenance.plain import BASE

SMALL = BASE.replace(planned_demand=2, planned_delay_cost=0.5, unplanned_delay_cost=8)


@pytest.mark.parametrize(
    ("changes", "levels"),
    [
        ({}, None),
        ({}, [0, 12, 3]),
        ({"delays": "once"}, 2),
        ({"delays": "none"}, 2),
        ({"delays": "once", "lead_time": 4}, None),
        ({"delays": "once", "lead_time": 2}, 9),
        ({"delays": "none", "lead_time": 3}, None),
        ({"planned_demand": [0, 4, 9, 0, 1]}, None),
        ({"planned_demand": [3, 0, 0, 1], "delays": "once"}, [[19], [2], [0], [5]]),
        ({"unplanned_variance": 30}, None),
        ({"unplanned_variance": 15, "delays": "once", "lead_time": 2}, None),
        ({"unplanned_distribution": (0.5, 0, 0.2, 0, 0, 0.3)}, None),
        ({"unplanned_distribution": (0.5, 0.1, 0.4), "delays": "once", "lead_time": 4}, None),
        ({"unplanned_rate": 150, "planned_demand": 1, "holding_cost": 500}, None),
    ],
    ids=str,
)
def test_simulation_agrees_with_the_exact_cost(changes, levels):
    problem = SMALL.replace(**changes)
    policy = solve(problem).policy if levels is None else Policy(levels)
    run = simulate(problem, policy, seed=1, replications=50_000 if problem.horizon else 600)
    assert abs(run.mean - evaluate(problem, policy)) < 4 * run.standard_error < 0.02 * run.mean


def test_measures_agree_with_closed_forms():
    k = np.arange(60)
    short = [np.maximum(k - cover, 0) @ stats.poisson.pmf(k, 5) for cover in (4, 6)]
    assert simulate(SMALL.replace(delays="once"), Policy(4)).measures == approx(
        {
            "fill_rate": 1 - short[0] / 7,
            "unplanned_fill_rate": 1 - short[1] / 5,
            "average_stock": short[0] - 1,
            "delays": short[0],
            "planned_delays": short[0] - short[1],
            "unplanned_delays": short[1],
        },
        rel=0.01,
    )


def test_policies_share_their_random_numbers():
    first, again, other = (simulate(SMALL, Policy(s), replications=200) for s in (5, 5, 6))
    assert np.array_equal(first.costs, again.costs)
    assert (first - other).standard_error < first.standard_error / 2
    assert simulate(SMALL, Policy(5), seed=1, replications=200).mean != first.mean
