import numpy as np
import pytest

from sparelab.core.errors import RareEventsWarning
from sparelab.models.contract import POLICIES, Policy, evaluate, measures, simulate, solve
from tests.contract import plain
from tests.contract.plain import EXAMPLE


@pytest.mark.parametrize("name", POLICIES)
def test_simulation_agrees_with_each_named_policy(name):
    solution = solve(EXAMPLE, name)
    run = simulate(EXAMPLE, solution.policy, seed=1)
    assert abs(run.mean - solution.expected_cost) < 4 * run.standard_error
    assert run.measures == pytest.approx(measures(EXAMPLE, solution.policy), rel=0.02, abs=0.01)


def test_simulation_agrees_with_an_erratic_policy_that_strands_stock():
    problem = EXAMPLE.replace(periods=12, on_hand=7, allowed_long_downs=2)
    policy = Policy(np.random.default_rng(0).integers(0, 5, (12, 3)))
    run = simulate(problem, policy, seed=1)
    assert abs(run.mean - evaluate(problem, policy)) < 4 * run.standard_error


def test_measures_when_every_system_fails_every_period():
    problem = EXAMPLE.replace(periods=4, failure_probability=1, on_hand=13)
    run = simulate(problem, Policy(8), replications=2)
    assert run.measures == {
        "fill_rate": 34 / 40,
        "average_stock": 3 / 4,
        "emergencies": 6,
        "penalised_long_downs": 1,
        "breach_probability": 1,
    }
    assert run.measures == measures(problem, Policy(8))
    assert run.mean == 3 * 3 + 6 * 30 + 100


def test_breach_probability_without_stock_is_a_binomial_tail():
    problem = EXAMPLE.replace(periods=5)
    beyond = plain.pmf(EXAMPLE.replace(systems=50))[6:].sum()
    assert measures(problem, Policy(0))["breach_probability"] == pytest.approx(beyond, rel=1e-12)


def test_a_run_that_can_miss_a_rare_penalty_warns():
    problem = EXAMPLE.replace(failure_probability=1e-4, penalty_cost=1e6, allowed_long_downs=0)
    with pytest.warns(RareEventsWarning, match="contracts with a penalty"):
        assert simulate(problem, solve(problem).policy).warning
    assert not simulate(problem, Policy(problem.systems)).warning


def test_policies_meet_the_same_failures():
    best, myopic = solve(EXAMPLE), solve(EXAMPLE, "myopic")
    runs = [simulate(EXAMPLE, solution.policy, seed=3) for solution in (myopic, best)]
    difference = runs[0] - runs[1]
    assert difference.standard_error < runs[1].standard_error / 2
    exact = myopic.expected_cost - best.expected_cost
    assert abs(difference.mean - exact) < 4 * difference.standard_error


@pytest.mark.filterwarnings("ignore::sparelab.core.errors.RareEventsWarning")
def test_the_seed_fixes_the_run():
    first, again, other = (simulate(EXAMPLE, Policy(2), seed=s, replications=50) for s in (1, 1, 2))
    assert first.mean == again.mean != other.mean
