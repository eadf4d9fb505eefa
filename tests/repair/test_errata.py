"""What it takes to reproduce the printed numbers, and where even that falls short."""

import csv
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from sparelab.models import repair
from sparelab.models.repair.heuristics import rules as heuristics
from sparelab.models.repair.heuristics.bellman import Diffusion, solve_bellman
from sparelab.models.repair.stock_search import enumerate_stock, local_search
from tests.repair import stopped_bisection
from tests.repair.plain import study

with (Path(__file__).parents[2] / "data/published/repair.csv").open(encoding="utf-8") as file:
    PRINTED = {tuple(row[:3]): float(row[3]) for row in list(csv.reader(file))[1:]}

BACKORDER_COSTS = [round(0.1 + 0.6 * step, 1) for step in range(17)]
INSTANCE = study(10, 1, 4, 9.1)
STOCKS = list(np.ndindex(18, 15))
THREE_CELLS = [(15, 13), (16, 9), (17, 5)]
MEASURES = ("avg", "max")
PRECISELY = {"rtol": 1e-10, "atol": 1e-10, "max_step": 0.04}


def printed_cost(stock):
    return PRINTED["table_a10_2", f"S1={stock[0]}", f"S2={stock[1]}"]


def rule(stock, as_published):
    return heuristics.proposed(INSTANCE, as_published).policy(stock).rule


def misses(rule_at):
    costs = {s: repair.evaluate(INSTANCE, repair.Policy(s, rule_at(s))) for s in STOCKS}
    return [stock for stock in STOCKS if abs(costs[stock] - printed_cost(stock)) > 5e-5]


def test_table_a10_2_needs_two_conventions():
    assert misses(lambda stock: rule(stock, True)) == THREE_CELLS
    assert len(misses(lambda stock: rule(stock, False))) == 255
    assert len(misses(lambda stock: replace(rule(stock, True), count_finished=False))) == 234
    assert len(misses(lambda stock: replace(rule(stock, False), count_finished=True))) == 170


def test_three_cells_share_one_barrier_that_is_a_near_miss():
    assert [stock for stock in STOCKS if stock[0] + stock[1] / 4 == 18.25] == THREE_CELLS
    for stock in THREE_CELLS:
        ours = rule(stock, True)
        assert 18.25 < ours.barrier < 18.255
        cost = repair.evaluate(INSTANCE, repair.Policy(stock, replace(ours, barrier=18.25)))
        assert cost == pytest.approx(printed_cost(stock), abs=5e-5)


def test_no_other_margin_gives_all_of_table_a10_2():
    def margin_to_reach(cover, workload):
        return (40 - solve_bellman(Diffusion.of(INSTANCE), cover).slope(workload)) / 20

    # The three cells need a wider margin than (17, 6) can bear.
    assert margin_to_reach(18.25, 18.25) > margin_to_reach(18.5, 18.5)
    lowered = repair.Policy((17, 6), replace(rule((17, 6), True), barrier=18.5))
    assert abs(repair.evaluate(INSTANCE, lowered) - printed_cost((17, 6))) > 0.01


@pytest.mark.parametrize(
    ("stock", "as_published", "horizon"), [((16, 9), True, 200_000), ((3, 14), False, 100_000)]
)
def test_simulation_confirms_our_cost_and_not_the_printed_one(stock, as_published, horizon):
    solution = repair.solve(INSTANCE, "proposed", stock=stock, as_published=as_published)
    simulation = repair.simulate(INSTANCE, solution.policy, seed=1, horizon=horizon)
    assert abs(simulation.mean - solution.expected_cost) < 3 * simulation.standard_error
    assert abs(simulation.mean - printed_cost(stock)) > 4 * simulation.standard_error


def test_the_largest_gain_of_enumeration_comes_from_one_of_the_three_cells():
    def printed(stock):
        return printed_cost(stock) if stock in STOCKS else np.inf

    searched, enumerated = local_search(printed, (0, 0)), enumerate_stock(printed, 2)
    assert (searched, enumerated) == ((15, 10), (16, 9))
    assert round(100 * (printed(searched) / printed(enumerated) - 1), 2) == 1.56
    for name in ("proposed", "proposed_enumerated"):
        assert repair.solve(INSTANCE, name, as_published=True).stock == (15, 10)


@cache
def costs(load, ratio, name, as_published=True):
    problems = [study(10, load, ratio, cost) for cost in BACKORDER_COSTS]
    return np.array(
        [repair.solve(p, name, as_published=as_published).expected_cost for p in problems]
    )


def summary(costs, base):
    gaps = 100 * np.abs(costs / base - 1)
    return pytest.approx([gaps.mean(), gaps.max()], abs=0.005)


def printed_row(table, row):
    return [PRINTED[table, row, f"n=10;{measure}"] for measure in MEASURES]


@pytest.mark.parametrize("load", [0.8, 0.95])
def test_pp1_and_pp2_need_their_conventions(load):
    best, pp1 = costs(load, 1, "optimal"), costs(load, 1, "pp1")
    assert printed_row("table_2", f"rho={load}") == summary(pp1, best)
    assert printed_row("table_a10_1", f"rho={load}") == summary(costs(load, 1, "pp2"), pp1)
    assert printed_row("table_2", f"rho={load}") != summary(costs(load, 1, "pp1", False), best)


def test_the_texts_barrier_formula_can_pick_the_first_point_of_its_grid():
    problem = study(10, 0.8, 1, 3.1)
    text, published = (
        [repair.solve(problem, "pp1", stock=(level, 3), as_published=flag) for level in range(3)]
        for flag in (False, True)
    )
    assert [solution.policy.rule.barrier for solution in text] == [10, 1, 2]
    assert [solution.policy.rule.barrier for solution in published] == [10, 9, 10]
    # The cost then rises at the first spare, which ends the enumeration.
    stuck = repair.solve(problem, "pp1")
    assert stuck.stock == (0, 3)
    assert stuck.expected_cost / repair.solve(problem).expected_cost == pytest.approx(
        2.53, abs=0.005
    )


def test_table_a10_3_keeps_the_general_switch_point():
    row = printed_row("table_a10_3", "mu2=5;rho=1")
    assert row == summary(costs(1, 5, "pp1"), costs(1, 5, "optimal"))
    # Part 1 alone would ask for emergency repairs from b1 = 2 on.
    problem = study(10, 1, 5, 4.9)
    assert Diffusion.of(problem, problem.parts[0]).uses_emergencies
    assert repair.solve(problem, "pp1", as_published=True).policy.rule.barrier == np.inf


def searched(problem, change):
    """The published local search's cost when each rule goes through `change`."""
    heuristic = heuristics.proposed(problem, True)

    def cost(stock):
        return repair.evaluate(problem, repair.Policy(stock, change(heuristic.policy(stock).rule)))

    return cost(heuristic.search(cost))


def test_table_1_needs_a_third_convention():
    row, best = printed_row("table_1", "mu2=4;rho=1"), costs(1, 4, "optimal")
    assert row == summary(costs(1, 4, "proposed"), best)
    one_index = [
        searched(study(10, 1, 4, cost), lambda r: replace(r, stocked=np.subtract(r.short, 2)))
        for cost in BACKORDER_COSTS
    ]
    assert row != summary(np.array(one_index), best)


def stopped_misses(bracket):
    policy = stopped_bisection.policies(INSTANCE, bracket)
    return misses(lambda stock: policy(stock).rule)


def test_a_stopped_bisection_gives_all_of_table_a10_2():
    assert stopped_misses(100) == []
    assert len(stopped_misses(10)) == 7
    with pytest.raises(ValueError, match="bracket"):
        stopped_misses(1)


@pytest.mark.parametrize(("installed", "load", "ratio"), [(10, 1, 5), (10, 0.8, 4), (50, 0.9, 3)])
def test_a_stopped_bisection_gives_cells_of_table_1(installed, load, ratio):
    best, ours, stopped = np.zeros((3, len(BACKORDER_COSTS)))
    for i, cost in enumerate(BACKORDER_COSTS):
        problem = study(installed, load, ratio, cost)
        best[i] = repair.solve(problem).expected_cost
        ours[i] = repair.solve(problem, "proposed", as_published=True).expected_cost
        stopped[i] = stopped_bisection.searched_cost(problem, (0, 0))
    row = [PRINTED["table_1", f"mu2={ratio};rho={load}", f"n={installed};{m}"] for m in MEASURES]
    assert row != summary(ours, best)
    assert row == summary(stopped, best)


@pytest.mark.parametrize("stock", [(0, 0), (16, 9), (17, 6)])
def test_the_stopped_bisection_agrees_with_forward_integration(stock):
    root, cover = np.sqrt(20), stock[0] + stock[1] / 4

    def rise(w, slope, cost):  # on the paper's scale, where c_k μ_k is 2
        return 1.6 * (cost - (9.1 - slope[0]) * max(w - cover / root, 0))

    def passed(w, slope, cost):
        return slope[0] - 1.99

    def ended(w, slope, cost):
        return min(rise(w, slope, cost), 3 - slope[0])

    ended.terminal = True
    low, high = 0, 100
    for _ in range(40):
        cost = (low + high) / 2
        path = solve_ivp(rise, (0, 9), [0], args=[cost], events=[passed, ended], **PRECISELY)
        if abs(path.y[0, -1] - 2) < 0.001:
            break
        low, high = (cost, high) if path.y[0, -1] < 2 else (low, cost)
    barrier = stopped_bisection.policies(INSTANCE)(stock).rule.barrier
    assert barrier == pytest.approx(root * path.t_events[0][0], abs=1e-5)
