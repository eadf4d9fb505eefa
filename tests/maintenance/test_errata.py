"""The printed numbers, and each point at which paper and model part."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from pytest import approx
from scipy import stats

from sparelab.models.maintenance import Policy, evaluate, simulate, solve
from sparelab.models.maintenance.published import with_cut_demand
from sparelab.papers.maintenance import tables
from sparelab.papers.maintenance.cells import cells
from sparelab.study import run_experiment
from tests.maintenance import plain
from tests.maintenance.plain import BASE, problems


@pytest.fixture(scope="module")
def results(pytestconfig):
    return run_experiment(pytestconfig.rootpath / "workflow/experiments/maintenance.yaml")


@pytest.fixture(scope="module")
def printed(pytestconfig):
    table = pd.read_csv(pytestconfig.rootpath / "data/published/maintenance.csv", dtype=str)
    return table.set_index(["table", "row", "column"])["value"].to_dict()


def rounds_to(value, text):
    return abs(value - float(text)) <= 0.5 * 10 ** -len(text.partition(".")[2]) + 1e-12


def test_as_published_gives_every_printed_cell(results, printed):
    ours = {(cell.table, cell.row, cell.column): cell.computed for cell in cells(results)}
    assert ours.keys() == printed.keys()
    assert [key for key in ours if not rounds_to(ours[key], printed[key])] == []


def test_the_claims_of_section_9_hold(results):
    published = tables.runs(results, as_published=True)
    assert published["stopped_after"].max() == 44
    assert tables.times_optimal(published)[["ub_myopic", "one_delay"]].tolist() == [45, 45]
    for periods in 5, 25, None:
        problem = BASE.replace(periods=periods)
        assert Policy(solve(problem).policy.safety_stock[0]) == Policy([6, 5])
        assert solve(problem, "ub_myopic").policy == Policy([6, 6, 5])


def test_the_middle_horizon_is_25_not_10(results, printed):
    cell = printed["table_3", "T=25", "one_delay"]
    settings = tables.restriction_gaps(tables.runs(results, as_published=True)).reset_index()
    settings = settings[settings["periods"] == 25][list(tables.SETTINGS)].to_dict("records")

    def average_gap(periods):
        cases = [BASE.replace(**setting | {"periods": periods}) for setting in settings]
        once, freely = (
            np.array([solve(c.replace(delays=d), as_published=True).expected_cost for c in cases])
            for d in ("once", "unlimited")
        )
        return 100 * (once / freely - 1).mean()

    assert rounds_to(average_gap(25), cell)
    assert rounds_to(average_gap(10), "0.50")


def test_the_stopping_rule_overstates_the_long_run_cost(results, printed):
    stopped, true = solve(BASE, as_published=True), solve(BASE)
    finite = BASE.replace(periods=stopped.stopped_after)
    assert stopped.expected_cost == approx(plain.optimal_cost(finite), rel=1e-10)
    assert true.expected_cost == approx(plain.optimal_cost(BASE), rel=1e-10)
    assert true.expected_cost < stopped.expected_cost
    largest = tables.restriction_gaps(tables.runs(results, as_published=False))["one_delay"].max()
    assert rounds_to(largest, "5.17")
    assert printed["table_2", "max", "one_delay"] == "4.92"


def test_published_demand_is_cut_at_ten_times_the_rate():
    cut = with_cut_demand(BASE.replace(unplanned_rate=0.3)).unplanned_distribution
    assert cut == approx(stats.poisson.pmf(range(4), 0.3) / stats.poisson.cdf(3, 0.3))


def test_equation_8_has_one_periods_buffer():
    problem = BASE.replace(planned_demand=2, delays="once", lead_time=3)
    run = simulate(problem, Policy(22), replications=500)
    one_period, lead_time = (
        evaluate(problem.replace(planned_demand=buffer), Policy(22)) for buffer in (2, 8)
    )
    assert abs(run.mean - one_period) < 4 * run.standard_error
    assert abs(run.mean - lead_time) > 40 * run.standard_error


CHEAP_DELAY = BASE.replace(
    planned_demand=(2, 0), unplanned_distribution=(0.5, 0.5), planned_delay_cost=0.1
)


def test_observation_4_3_fails_when_delay_is_cheaper_than_holding():
    assert 2 * solve(CHEAP_DELAY).expected_cost == approx(0.325)
    assert 2 * plain.brute_force(CHEAP_DELAY) == approx(0.325)
    assert 2 * plain.brute_force(CHEAP_DELAY, may_underorder=True) == approx(0.2)


def test_ordering_too_little_wins_in_simulation_too():
    """Order one part for the two planned jobs, and then one for each job that waits."""
    first, second = np.random.default_rng(0).integers(0, 2, size=(2, 20_000))
    waiting = 2 - (1 - first)  # a breakdown takes the part; otherwise a planned job does
    still_waiting = waiting - (waiting - second)
    costs = 0.1 * (waiting + still_waiting) / 2
    run = simulate(CHEAP_DELAY, solve(CHEAP_DELAY).policy, replications=20_000)
    assert costs.mean() == approx(0.1, rel=0.02)
    assert run.mean == approx(0.1625, rel=0.04)


def test_observation_4_3_also_fails_in_the_long_run():
    """Value iteration over the stock after ordering, which may lie below the known jobs."""
    problem = BASE.replace(planned_delay_cost=0.01)
    p = plain.chances(problem)
    delayed, stock, demand = np.ogrid[:40, :60, : len(p)]
    surplus = stock - (5 + delayed) - demand
    waiting = np.clip(-surplus, 0, 5 + delayed)
    cost = (np.maximum(surplus, 0) + 0.01 * waiting + 50 * np.maximum(demand - stock, 0)) @ p
    cost[(waiting >= 40).any(axis=2)] = np.inf  # orders that could leave the table are barred
    values = np.zeros(40)
    for _ in range(150):
        values, before = (cost + values.take(waiting, mode="clip") @ p).min(axis=1), values
    assert rounds_to((values - before).max(), "1.238")  # an upper bound on the cost
    assert rounds_to(solve(problem).expected_cost, "1.313")


@settings(max_examples=20)
@given(
    problems(plain.given_demand, plain.finite).filter(
        lambda p: p.planned_delay_cost >= p.holding_cost and p.horizon <= 3
    )
)
def test_observation_4_3_holds_when_delay_is_at_least_as_dear(problem):
    assert plain.brute_force(problem, may_underorder=True) == approx(solve(problem).expected_cost)
