"""The simulator against closed forms and against the solvers, with which it shares no code."""

import math
import warnings

import numpy as np
import pytest

from sparelab.core.errors import RareEventsWarning, TooLargeError
from sparelab.models import repair
from sparelab.models.repair.simulation.events import Hits, Shop
from sparelab.models.repair.tabulate import tabulate
from tests.repair.shops import (
    machines_down,
    part,
    random_priorities,
    random_shop,
    random_table,
    shop,
)

TWO = shop(part(10, 0.045, 1, 0.1, 5, 40), part(10, 0.18, 4, 0.05, 2.5, 20))
SECOND_FIRST = repair.Policy((4, 3), repair.Priorities([0, 1]))


def test_a_short_history_is_booked_as_it_happened():
    # Two machines and one spare. Time 1: the spare goes in. 2: a machine goes down. 3: that
    # machine cannot fail. 4: the other gets an emergency repair. Repairs end at 6 and 8.
    policy = repair.Policy((1,), repair.Priorities([0], barrier=2))
    hits = Hits(
        duration=10.0,
        time=np.array([1.0, 2, 3, 4]),
        part=np.zeros(4, dtype=np.int64),
        machine=np.array([0, 0, 0, 1]),
        repair_time=np.array([5.0, 2, 9, 9]),
    )
    tally = Shop(shop(part(2, 1, 1)), policy).run(hits)
    down, on_shelf, failures, from_shelf, emergencies = tally[:, 0]
    assert (down, on_shelf, failures, from_shelf, emergencies) == (4, 3, 3, 1, 1)


def test_machine_repair_without_stock():
    run = repair.simulate(shop(part(22, 0.5, 5)), repair.Policy((0,), repair.Priorities([0])))
    down = machines_down(22, 0.5, 5)
    assert abs(run.mean - 4 * down) < 4 * run.standard_error
    assert run.measures["backorders"] == pytest.approx(down, rel=0.005)
    assert run.measures["delays"] == pytest.approx(0.5 * (22 - down), rel=0.005)
    assert run.fill_rate == run.average_stock == run.measures["emergencies"] == 0


def test_an_emergency_at_every_stock_out_is_a_finite_queue():
    policy = repair.Policy((3,), repair.Priorities([0], barrier=0))
    run = repair.simulate(shop(part(8, 0.2, 2)), policy)
    broken = 0.8 ** np.arange(4) / np.sum(0.8 ** np.arange(4))
    assert abs(run.mean - (3 * 0.3 + 9 * 1.6 * broken[3])) < 4 * run.standard_error
    assert run.fill_rate == pytest.approx(1 - broken[3], rel=0.005)
    assert run.average_stock == pytest.approx(broken @ [3, 2, 1, 0], rel=0.005)
    assert run.measures["emergencies"] == pytest.approx(1.6 * broken[3], rel=0.01)
    assert run.measures["backorders"] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_random_policies_cost_what_the_solver_says(seed):
    random = np.random.default_rng(seed)
    problem = random_shop(random, 1 + seed % 4)
    stock = tuple(random.integers(0, 3, len(problem.parts)))
    for policy in random_priorities(random, stock), random_table(random, problem, stock):
        run = repair.simulate(problem, policy, seed=seed, horizon=10_000)
        assert abs(run.mean - repair.evaluate(problem, policy)) < 4 * run.standard_error


@pytest.mark.filterwarnings("ignore::sparelab.core.errors.RareEventsWarning")
@pytest.mark.parametrize("seed", range(12))
def test_a_rule_and_its_table_take_the_same_path(seed):
    random = np.random.default_rng(seed)
    problem = random_shop(random, 3)
    policy = random_priorities(random, (2, 0, 1))
    table = repair.Policy(policy.stock, tabulate(problem, policy))
    runs = [repair.simulate(problem, p, replications=2, horizon=2000) for p in (policy, table)]
    assert runs[0].costs.tolist() == runs[1].costs.tolist()


def test_common_random_numbers_sharpen_a_comparison():
    other = repair.Policy((5, 3), repair.Priorities([0, 1]))
    one, two = (repair.simulate(TWO, p, seed=2, horizon=5000) for p in (SECOND_FIRST, other))
    exact = repair.evaluate(TWO, SECOND_FIRST) - repair.evaluate(TWO, other)
    assert (one - two).standard_error < 0.3 * math.hypot(one.standard_error, two.standard_error)
    assert abs((one - two).mean - exact) < 4 * (one - two).standard_error


def test_the_default_warm_up_removes_the_bias_of_an_empty_start():
    problem = shop(part(200, 0.0055, 1, holding=0))
    policy = repair.Policy((40,), repair.Priorities([0]))
    exact = 4 * machines_down(200, 0.0055, 1, stock=40)
    cold = repair.simulate(problem, policy, horizon=300, warm_up=0, replications=100)
    warm = repair.simulate(problem, policy, horizon=300, replications=100)
    assert cold.mean < exact / 2
    assert abs(warm.mean - exact) < 4 * warm.standard_error


def test_confidence_intervals_cover_the_cost_as_often_as_they_say():
    exact = repair.evaluate(TWO, SECOND_FIRST)
    run = repair.simulate(TWO, SECOND_FIRST, replications=800, horizon=2000)
    groups = [type(run)(costs, {}).confidence_interval(0.8) for costs in run.costs.reshape(-1, 4)]
    assert 0.7 < np.mean([low < exact < high for low, high in groups]) < 0.9


def test_the_seed_decides_the_run():
    a, b, c = (repair.simulate(TWO, SECOND_FIRST, seed=s, replications=2).mean for s in (1, 1, 2))
    assert a == b != c


def test_without_failures_only_holding_is_paid():
    run = repair.simulate(shop(part(5, 0, 1), part(0, 1, 1)), SECOND_FIRST)
    assert (run.mean, run.fill_rate, run.average_stock) == pytest.approx((7 * 0.3, 1, 7))


@pytest.mark.parametrize(
    "option",
    [{"replications": 1}, {"horizon": 0}, {"horizon": math.nan}, {"warm_up": -1}, {"seed": -1}],
)
def test_a_bad_option_is_named(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        repair.simulate(TWO, SECOND_FIRST, **option)


def test_a_policy_of_another_shop_or_an_endless_run_is_refused():
    with pytest.raises(ValueError, match="each of 2 parts"):
        repair.simulate(TWO, repair.Policy((1,), repair.Priorities([0])))
    with pytest.raises(TooLargeError, match="simulated failures"):
        repair.simulate(TWO, SECOND_FIRST, horizon=1e12)
    with pytest.raises(TooLargeError, match="installed and spare parts"):
        repair.simulate(TWO, repair.Policy((10**12, 0), SECOND_FIRST.rule))


def test_at_industrial_costs_the_interval_holds_or_the_run_warns():
    problem = shop(part(10, 1e-4, 1 / 336, 0.23, 5000, 50_000), part(5, 1e-4, 1 / 99, 1, 1e5, 1e7))
    rule, trusted = repair.Priorities([0, 1], patience=[0, math.inf]), []
    for stock in (3, 2), (5, 4), (8, 6), (11, 9):
        policy = repair.Policy(stock, rule)
        exact = repair.evaluate(problem, policy)
        with warnings.catch_warnings(action="ignore", category=RareEventsWarning):
            runs = [
                repair.simulate(problem, policy, seed=s, horizon=2e6, warm_up=0) for s in range(10)
            ]
        intervals = [run.confidence_interval() for run in runs if not run.warning]
        trusted += [low < exact < high for low, high in intervals]
    assert 10 <= len(trusted) <= 30 and np.mean(trusted) >= 0.85
