import numpy as np
import pytest
from pytest import approx
from scipy.stats import binom, poisson

from sparelab.core.errors import RareEventsWarning, TooLargeError
from sparelab.models.end_of_life import (
    STOP,
    Policy,
    measures,
    simulate,
    solve,
    stopping_distribution,
)
from sparelab.models.end_of_life.simulator import histories
from tests.end_of_life.plain import base_case, random_problem, small


@pytest.mark.parametrize("flexibility", ["D/inf/F", "D/1/F", "D/2/Z", "S/inf/F", "S/1/Z", "T/1/F"])
@pytest.mark.parametrize("seed", range(2))
def test_simulation_agrees_with_the_exact_cost(flexibility, seed):
    problem = random_problem(seed, flexibility)
    solution = solve(problem)
    run = simulate(problem, solution.policy, seed=seed, replications=30_000)
    assert run.mean == approx(solution.expected_cost, abs=4 * run.standard_error)


@pytest.mark.parametrize(
    "problem",
    [
        base_case(setup_cost=1000),
        base_case(setup_cost=100, flexibility="D/3/F"),
        small(demand_rates=(300, 200, 100), on_hand=505, flexibility="D/0/F"),
    ],
)
def test_cost_and_stopping_time_distribution_agree_with_simulation(problem):
    solution = solve(problem)
    runs = histories(problem, solution.policy, seed=2)
    size = len(runs["cost"])
    assert runs["cost"].mean() == approx(
        solution.expected_cost, abs=4 * runs["cost"].std() / size**0.5
    )
    exact = stopping_distribution(problem, solution.policy)
    counts = np.bincount(runs["stopping_time"].astype(int), minlength=len(exact))
    lowest, highest = binom.interval(1 - 1e-5, size, exact)
    assert np.all((lowest <= counts) & (counts <= highest))
    assert exact.max() < 0.99


def test_measures_against_closed_forms():
    # One unit is bought; after one period the rest is left to the outside source.
    case = small(demand_rates=(2, 3)), Policy([[1, 0], [STOP, STOP]])
    run = simulate(*case, replications=100_000)
    sold = poisson.sf(0, 2)
    expected = {
        "fill_rate": sold / 5,
        "average_stock": sold / 2 / 2,
        "emergencies": 2 - sold,
        "outsourced": 3,
        "orders": 1,
        "scrapped": 1 - sold,
        "stopping_time": 1,
    }
    assert run.measures == approx(expected, rel=0.02)
    assert measures(*case) == approx(expected, rel=1e-12)


@pytest.mark.parametrize("spread", [0, 0.5])
@pytest.mark.parametrize("flexibility", ["D/inf/F", "D/2/F", "S/1/Z"])
def test_exact_measures_agree_with_simulation(flexibility, spread):
    problem = random_problem(1, flexibility).replace(demand_uncertainty=spread)
    policy = solve(problem).policy
    exact, runs = measures(problem, policy), histories(problem, policy, replications=20_000)
    runs["average_stock"] = runs["held"] / len(problem.demand_rates)
    runs["fill_rate"] = runs["served"] / sum(problem.demand_rates)
    assert list(exact) == list(simulate(problem, policy).measures)
    for name, value in exact.items():
        assert runs[name].mean() == approx(value, abs=4 * runs[name].std() / 20_000**0.5 + 1e-9)


def test_a_run_warns_if_costly_shortages_are_too_rare():
    problem = small(shortage_penalty=1e7, flexibility="T/inf/F")
    with pytest.warns(RareEventsWarning, match="shortages"):
        simulate(problem, solve(problem).policy)
    assert not simulate(small(), solve(small()).policy).warning


def test_policies_meet_the_same_demands():
    problem = random_problem(3)
    best, classical = (solve(problem, name) for name in ("optimal", "last_time_buy"))
    demands = [histories(problem, s.policy, seed=5)["demanded"] for s in (best, classical)]
    assert np.array_equal(*demands)
    gap = simulate(problem, classical.policy, seed=5) - simulate(problem, best.policy, seed=5)
    saving = classical.expected_cost - best.expected_cost
    assert gap.mean == approx(saving, abs=4 * gap.standard_error)


def test_the_seed_decides_the_run():
    problem = small()
    means = [simulate(problem, solve(problem).policy, seed=seed).mean for seed in (1, 1, 2)]
    assert means[0] == means[1] != means[2]


def test_too_few_or_too_many_replications_are_refused():
    problem = small()
    with pytest.raises(ValueError, match="at least 2"):
        simulate(problem, solve(problem).policy, replications=1)
    with pytest.raises(TooLargeError, match="replications"):
        simulate(problem, solve(problem).policy, replications=10**9)
