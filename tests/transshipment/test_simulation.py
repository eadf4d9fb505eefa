"""The simulator against the exact costs and the classical formulas."""

import numpy as np
import pytest

from sparelab.core.errors import RareEventsWarning, TooLargeError
from sparelab.models.transshipment import evaluate, measures, simulate, solve
from tests.transshipment import plain
from tests.transshipment.problems import EXAMPLE_1, EXAMPLE_2, THREE, network


@pytest.mark.parametrize("problem", [EXAMPLE_1, THREE.replace(repair_capacity="single")])
@pytest.mark.parametrize("policy", ["optimal", "no_transshipment", "pooling"])
def test_the_simulated_cost_and_measures_are_the_exact_ones(problem, policy):
    solution = solve(problem, policy)
    run = simulate(problem, solution.policy, seed=3)
    assert abs(run.mean - solution.expected_cost) < 4 * run.standard_error < 0.05 * run.mean
    assert measures(problem, solution.policy) == pytest.approx(run.measures, rel=0.03)
    assert not run.warning


def test_a_run_warns_if_it_meets_too_few_costly_events():
    problem = network([3, 3], 0.05, 1, 1, 1e9, holding=1)
    with pytest.warns(RareEventsWarning, match="emergencies at location"):
        run = simulate(problem, solve(problem).policy, replications=3)
    assert run.mean == pytest.approx(6, abs=0.01)


def test_one_location_has_erlangs_measures():
    problem, loss = network([5], 8, 2, 0, 3), plain.erlang_loss(5, 4)
    policy = solve(problem).policy
    expected = {
        "fill_rate": 1 - loss,
        "average_stock": 5 - 4 * (1 - loss),
        "transshipments": 0,
        "emergencies": 8 * loss,
    }
    assert simulate(problem, policy).measures == pytest.approx(expected, rel=0.03)
    assert measures(problem, policy) == pytest.approx(expected)


def test_transshipments_are_counted_per_unit_time():
    policy = solve(EXAMPLE_1, "pooling").policy
    exact = evaluate(network([4, 4], [2, 1], 1 / 3, 1, 0), policy)
    assert measures(EXAMPLE_1, policy)["transshipments"] == pytest.approx(exact)


def test_common_random_numbers_sharpen_a_comparison():
    pooled, best = solve(EXAMPLE_2, "pooling"), solve(EXAMPLE_2)
    runs = [simulate(EXAMPLE_2, solution.policy) for solution in (pooled, best)]
    gap = runs[0] - runs[1]
    assert gap.standard_error < 0.5 * runs[0].standard_error
    assert abs(gap.mean - (pooled.expected_cost - best.expected_cost)) < 4 * gap.standard_error


@pytest.mark.filterwarnings("ignore::sparelab.core.errors.RareEventsWarning")
@pytest.mark.parametrize(
    "problem", [network([30], 1, 1, 0, 1, "single"), network([300], 310, 1, 0, 1)]
)
def test_the_warm_up_removes_the_bias_of_full_shelves(problem):
    solution = solve(problem)
    short = {"horizon": 300 / problem.locations[0].demand_rate, "replications": 150}
    warm, cold = (simulate(problem, solution.policy, warm_up=w, **short) for w in (None, 0))
    assert abs(warm.mean - solution.expected_cost) < 4 * warm.standard_error
    assert solution.expected_cost - cold.mean > 4 * cold.standard_error


def test_without_demand_the_shelves_stay_full():
    problem = network([2, 3], 0, 1, 1, 5)
    run = simulate(problem, solve(problem).policy)
    assert (run.mean, run.fill_rate, run.average_stock) == (0, 1, 5)


@pytest.mark.parametrize(
    ("name", "value"), [("horizon", 0), ("horizon", np.nan), ("warm_up", -1), ("replications", 1)]
)
def test_a_bad_setting_is_named(name, value):
    with pytest.raises(ValueError, match=name):
        simulate(EXAMPLE_1, solve(EXAMPLE_1).policy, **{name: value})


def test_an_endless_run_is_refused():
    with pytest.raises(TooLargeError, match="horizon"):
        simulate(EXAMPLE_1, solve(EXAMPLE_1).policy, horizon=1e12)
