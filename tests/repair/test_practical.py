"""The practical policy against the optimum, and its lower bound against both."""

import math

import numpy as np
import pytest

from benchmarks.industrial.repair import instances
from benchmarks.industrial.repair import shop as industrial_shop
from sparelab.core.errors import TooLargeError
from sparelab.models import repair
from sparelab.models.repair.columns import Columns
from sparelab.models.repair.first_stock import first_stock
from sparelab.models.repair.practical.bound import lower_bound
from sparelab.models.repair.practical.prices import work_prices
from tests.repair.plain import Model, study
from tests.repair.shops import part, random_shop, shop


def pumps(count, failure_rate):
    return shop(*[part(10, failure_rate, 1 / 336, 0.23, 5000, 50_000)] * count)


def bound(problem):
    return lower_bound(Columns.of(problem))


def test_two_pumps_cost_what_the_optimum_does_and_half_of_the_papers_rule():
    proposed, practical, optimal = (
        repair.solve(pumps(2, 1e-4), name) for name in ("proposed", "practical", "optimal")
    )
    assert (proposed.expected_cost, optimal.expected_cost) == pytest.approx((7.10, 3.34), abs=0.005)
    assert practical.exact and practical.expected_cost < 1.01 * optimal.expected_cost
    assert practical.summary()["lower_bound"] == practical.lower_bound < optimal.expected_cost


def test_ten_pumps_beat_first_come_first_served():
    solution = repair.solve(pumps(10, 2e-5), "practical")
    assert solution.lower_bound < solution.expected_cost < 0.96 * 6.68
    assert len(set(solution.stock)) == 1


def test_the_gaps_on_small_industrial_shops_and_the_papers():
    random = np.random.default_rng(2023)
    drawn = (industrial_shop(random, 1 + number % 2) for number in range(200))
    small = (p for p in drawn if p.load < 1 and sum(q.installed for q in p.parts) < 50)
    shops = [next(small) for _ in range(8)] + [study(10, 0.9, 4, b) for b in (0.1, 1.3, 9.1)]
    shops.append(shop(part(9, 5e-4, 1 / 200, 1, 2e3, 4e4), part(4, 6e-4, 1 / 150, 2, 5e3, 9e5)))
    ratios = [
        repair.solve(problem, "practical").expected_cost / repair.solve(problem).expected_cost
        for problem in shops
    ]
    assert min(ratios) > 1 - 1e-9 and np.median(ratios) < 1.02 and max(ratios) < 1.15


def test_each_part_has_its_own_emergency_decision():
    cheap, dear = (part(5, 1e-4, 1 / 300, 1, 1000, 1000 * hours) for hours in (5, 3000))
    problem = shop(cheap, dear, cheap)
    rule = repair.solve(problem, "practical", stock=(2, 2, 2)).policy.rule
    assert (rule.waits(3)[0] < 300).tolist() == [True, False, True]


@pytest.mark.parametrize("load", [0.6, 1, 1.6])
def test_for_one_part_the_prices_are_the_optimal_relative_values(load):
    problem, stock = shop(part(6, load / 3, 2, backorder=20, emergency=9)), 90 if load > 1 else 4
    model = Model(problem, (stock,))

    def with_emergencies_from(limit):
        urgent = (failed == 0 and state[0][0] >= limit for state, failed, *_ in model.events)
        return model.values([e[-1][-u] for e, u in zip(model.events, urgent, strict=True)])

    _, values = min(map(with_emergencies_from, range(stock, stock + 7)), key=lambda pair: pair[0])
    steps = np.diff([values[(broken,), 0] for broken in range(stock + 1)])
    workloads, prices = work_prices(Columns.of(problem), stock / 2)
    assert workloads[1] == 1 / 2
    assert prices[:stock] == pytest.approx(2 * steps, rel=0.02)


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_lies_below_the_optimum(seed):
    random = np.random.default_rng(seed)
    problem = random_shop(random, 3 if seed < 2 else 2, most=2 if seed < 2 else 12)
    dearer = 1 if seed < 2 else 10 ** (seed % 3)
    problem = shop(*(p.replace(holding_cost=p.holding_cost / dearer) for p in problem.parts))
    assert 0.25 < bound(problem) / repair.solve(problem).expected_cost <= 1


@pytest.mark.parametrize("load", [0.3, 0.95, 1, 1.4])
def test_the_bound_is_the_optimum_of_one_part(load):
    problem = shop(part(12, load / 12, 1, 0.3, 40, 300))
    assert bound(problem) == pytest.approx(repair.solve(problem).expected_cost, rel=1e-9)


@pytest.mark.parametrize("load", [0.8, 0.95, 1, 1.05])
def test_the_pooled_bound_lies_below_one_shared_shelf_and_near_it(load):
    """With machines so many that none down matters, one shelf for all parts can only be better."""
    one = part(5000, load / 20_000, 1, 1, 1e5, 1e5)
    shared = repair.solve(shop(one.replace(installed=20_000))).expected_cost
    alone = 4 * repair.solve(shop(one)).expected_cost
    assert max(alone, 0.55 * shared) < bound(shop(*[one] * 4)) < shared


def test_parts_that_never_fail_or_cost_nothing_get_no_stock():
    idle, free, usual = part(5, 0, 1), part(3, 0.05, 1, emergency=0), part(4, 0.1, 1)
    solution = repair.solve(shop(idle, free, usual), "practical")
    assert solution.stock[:2] == (0, 0)
    assert solution.expected_cost == pytest.approx(repair.solve(shop(usual)).expected_cost)
    assert repair.solve(shop(idle), "practical").expected_cost == 0


def test_a_large_shop_is_planned_near_its_bound(short_runs):
    problem = industrial_shop(np.random.default_rng(3), 40)
    solution = repair.solve(problem, "practical")
    assert solution.lower_bound < solution.expected_cost < 1.6 * solution.lower_bound


def test_too_many_parts_or_spares_are_refused_before_any_work():
    with pytest.raises(TooLargeError, match="2,001 parts"):
        repair.check(shop(*[part(1, 1e-4, 1)] * 2001), "practical")
    with pytest.raises(TooLargeError, match="spares"):
        repair.check(shop(*[part(1, 0.1, 1)] * 5), "practical", stock=(10**9,) * 5)


def test_the_generator_keeps_to_the_industrial_ranges():
    shops = instances(60, seed=1)
    assert shops[:5] == instances(5, seed=1)
    assert all(0.05 <= problem.load <= 1.51 for problem in shops)
    for p in (p for problem in shops for p in problem.parts):
        assert 1 <= p.installed <= 2000 and 24 <= 1 / p.repair_rate <= 504
        assert -6 - 1e-9 <= math.log10(p.failure_rate) <= -3
        assert 1e3 <= p.backorder_cost / p.holding_cost <= 1e6
        assert 5 <= p.emergency_cost / p.backorder_cost <= 3000


@pytest.mark.filterwarnings("ignore::sparelab.core.errors.RareEventsWarning")
@pytest.mark.parametrize("installed", [50, 10**12])
def test_a_hugely_overloaded_shop_never_costs_less_than_its_bound(short_runs, installed):
    problem = shop(part(installed, 50, 1, 1, 3, 0), part(50, 0.01, 1e-6, 1e-3, 1e12, 1e4))
    solution = repair.solve(problem, "practical", stock=(0, 0))
    assert solution.lower_bound == pytest.approx(5000, rel=0.01)
    assert solution.expected_cost == pytest.approx(5000, rel=0.01) or solution.warning


def test_a_slow_cheap_part_is_kept_out_of_the_others_way(short_runs):
    slow = part(2, 3e-4, 1 / 500, 0.08, 3000, 30_000)
    quick = [part(50, 5e-5, 1 / (24 + i), 2.5, 80_000, 5e7) for i in range(7)]
    problem = shop(slow, *quick)
    solution = repair.solve(problem, "practical")
    assert solution.stock[0] == 0
    without_it = repair.solve(shop(*quick), "practical").expected_cost
    assert solution.expected_cost == pytest.approx(without_it + 6e-4 * 30_000, rel=0.05)


def test_the_first_stock_suits_the_load_that_an_overloaded_shop_keeps():
    shed, kept = part(2, 4.6e-4, 1 / 500, 0.01, 50, 2000), part(32, 8.7e-4, 1 / 36, 0.15, 1e5, 4e7)
    alone = repair.solve(shop(kept)).stock[0]
    assert first_stock(Columns.of(shop(shed, kept))) == (0, pytest.approx(alone, rel=0.3))
