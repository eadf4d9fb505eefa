"""What it takes to reproduce the printed numbers, and where even that falls short."""

import csv
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from sparelab.models import repair
from sparelab.models.repair import heuristics
from sparelab.models.repair.bellman import Diffusion, solve_bellman
from sparelab.models.repair.stock_search import enumerate_stock, local_search
from tests.repair.plain import study

with (Path(__file__).parents[2] / "data/published/repair.csv").open(encoding="utf-8") as file:
    PRINTED = {tuple(row[:3]): float(row[3]) for row in list(csv.reader(file))[1:]}

BACKORDER_COSTS = [round(0.1 + 0.6 * step, 1) for step in range(17)]
INSTANCE = study(10, 1, 4, 9.1)
STOCKS = list(np.ndindex(18, 15))
THREE_CELLS = [(15, 13), (16, 9), (17, 5)]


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
    return [PRINTED[table, row, f"n=10;{measure}"] for measure in ("avg", "max")]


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


def test_table_1_turns_on_the_second_decimal_of_a_barrier():
    row, best = printed_row("table_1", "mu2=5;rho=1"), costs(1, 5, "optimal")
    ours = costs(1, 5, "proposed")
    assert row != summary(ours, best)
    lowered = searched(study(10, 1, 5, 9.7), lambda r: replace(r, barrier=r.barrier - 0.01))
    assert row == summary(np.append(ours[:-1], lowered), best)
