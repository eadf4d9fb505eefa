"""Where the paper's text, its print and our results disagree."""

import csv
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from pytest import approx

from sparelab.models.end_of_life import STOP, Policy, evaluate, simulate, solve
from sparelab.models.end_of_life import stopping_distribution as distribution
from sparelab.papers.end_of_life.comparisons import BASE_CASE, Pair
from tests.end_of_life.plain import Plain, base_case, equation_3_5, problems, small

with (Path(__file__).parents[2] / "data/published/end_of_life.csv").open() as file:
    PRINTED = {(r["table"], r["row"], r["column"]): float(r["value"]) for r in csv.DictReader(file)}

CELLS = list(product((0, 1000, 5000), (0, 100, 250)))


def printed(table, setup_cost, on_hand, suffix=""):
    return PRINTED[f"table_{table}", f"K={setup_cost}", f"x={on_hand}{suffix}"]


@cache
def cost(flexibility, setup_cost, on_hand, as_published=False):
    problem = base_case(flexibility=flexibility, setup_cost=setup_cost, on_hand=on_hand)
    return solve(problem, as_published=as_published).expected_cost


def loss(pair, cell, as_published=False):
    return 100 * (cost(pair.a, *cell, as_published) / cost(pair.b, *cell, as_published) - 1)


def misses(as_published):
    return {
        (table, *cell): loss(pair, cell, as_published)
        for table, pairs in BASE_CASE.items()
        for pair, suffix in zip(pairs, ("", ";parenthesis"), strict=False)
        for cell in CELLS
        if abs(loss(pair, cell, as_published) - printed(table, *cell, suffix)) > 0.05
    }


def test_one_unit_less_stock_gives_the_never_stop_cells():
    assert len(misses(as_published=False)) == 49
    # The one that is left lies just below the 10.55 that would round to the printed 10.6.
    assert misses(as_published=True) == {(14, 1000, 100): approx(10.5498, abs=5e-5)}


@given(problems())
def test_as_published_is_that_shift_and_nothing_else(problem):
    plain = Plain(problem)
    if problem.flexibility.startswith("T"):
        plain.running = plain.running[:, np.maximum(plain.stock - 1, 0)]
    solution = solve(problem, as_published=True)
    assert solution.expected_cost == approx(plain.cost(), rel=1e-8, abs=1e-8)
    assert evaluate(problem, solution.policy, as_published=True) == approx(solution.expected_cost)


@pytest.mark.parametrize("flexibility", ["T/inf/F", "T/1/F", "T/1/Z"])
def test_simulation_sides_with_the_model_as_stated(flexibility):
    problem = base_case(flexibility=flexibility, on_hand=100)
    stated, published = (solve(problem, as_published=flag) for flag in (False, True))
    run = simulate(problem, stated.policy, seed=1, replications=12_000)
    assert abs(run.mean - stated.expected_cost) < 3 * run.standard_error
    # A policy that costs less than the variant's optimum shows that this is not the least cost.
    assert published.expected_cost - run.mean > 3 * run.standard_error


def test_other_causes_do_not_fit():
    """Each is tried on the nine cells of Table 14, whose never-stop model is T/1/Z."""
    problem = base_case(flexibility="T/1/Z")
    longer = problem.replace(demand_rates=(*problem.demand_rates, 0.9 * problem.demand_rates[-1]))
    plain = Plain(longer, top=540)
    below, above = np.maximum(plain.stock - 1, 0), np.minimum(plain.stock + 1, plain.top)

    def hits(running=plain.running, scrap=25.0, periods=50):
        value = scrap * plain.stock
        for k in reversed(range(periods)):
            value = running[k] + np.exp(-0.005) * plain.moves[k] @ value
        bought = (100 * plain.stock + value).min()
        losses = [100 * ((K + bought - 100 * x) / cost("D/inf/F", K, x) - 1) for K, x in CELLS]
        return np.sum(np.abs(np.subtract(losses, [printed(14, *cell) for cell in CELLS])) <= 0.05)

    assert hits(plain.running[:, below]) == 8
    assert hits() == hits(periods=51) == 0
    assert hits(plain.holding + plain.shortage[:, above]) == 0  # Lemma 2.2 as printed
    assert hits(scrap=0.0) == hits(scrap=25 * np.exp(0.005 * 50)) == 0
    assert hits(plain.holding[:, below] + plain.shortage) == 0
    assert hits(plain.holding + plain.shortage[:, below]) == 3


def test_lemma_2_2_must_sum_to_x_minus_1():
    free = ["holding_cost", "outside_cost", "scrap_cost", "discount_rate"]
    problem = small(demand_rates=[4], on_hand=3, shortage_penalty=1, **dict.fromkeys(free, 0))
    lost = simulate(problem, Policy([[0]]), seed=1, replications=100_000)
    assert equation_3_5(problem, 0, 3, last=2) == approx(1.348, abs=5e-4)
    assert equation_3_5(problem, 0, 3, last=3) == approx(0.781, abs=5e-4)
    assert lost.mean == approx(1.348, abs=4 * lost.standard_error)


def test_smallest_counter_example_to_proposition_3_3():
    # One unit, one period, rate 1: the demands lost are (N − 1)⁺, whose mean is 1/e.
    free = ["holding_cost", "outside_cost", "scrap_cost", "discount_rate"]
    problem = small(demand_rates=[1], on_hand=1, shortage_penalty=1, **dict.fromkeys(free, 0))
    lost = simulate(problem, Policy([[0]]), seed=1, replications=100_000)
    assert lost.mean == approx(1 / np.e, abs=4 * lost.standard_error)
    assert evaluate(problem, Policy([[0]])) == approx(1 / np.e)
    assert equation_3_5(problem, 0, 1, last=1) == approx(3 / np.e - 1)


def test_proposition_e_2_must_count_demand_beyond_the_stock():
    # Read literally, it sums over demands n with x − n ≥ 0, and so loses every path with n > x.
    problem = small(demand_rates=(1, 0, 0), on_hand=1)
    policy = Policy([[0], [0], [STOP]])
    literal = Plain(problem).moves[0][1, 1] * 2  # P(N = 0) + P(N = 1), which are equal at rate 1
    assert literal == approx(0.736, abs=5e-4)
    assert distribution(problem, policy)[2] == approx(1)
    assert simulate(problem, policy).measures["stopping_time"] == 2


def test_table_11_is_about_never_stopping_as_its_caption_says():
    switching = Pair("S/1/Z", "S/1/F")
    cells = [cell for cell in CELLS if cell[1]]
    never = [loss(BASE_CASE[11][0], cell, as_published=True) for cell in cells]
    assert never == approx([printed(11, *cell) for cell in cells], abs=0.05)
    assert all(abs(loss(switching, cell) - printed(11, *cell)) > 0.05 for cell in cells)


def test_table_12_average_is_tied_to_table_7():
    """At K = 5000 and x = 250 a second order hardly ever pays, so the two averages nearly agree."""
    axes = {
        "shape": ("convex", "concave", "linear", "constant"),
        "periods": (50, 100),
        "scrap_cost": (25, -25),
        "outside_cost_decline": (0.01, 1e-6),
        "discount_rate": (0.005, 1e-6),
        "shortage_penalty": (200, 1000),
    }
    losses = []
    for values in product(*axes.values()):
        problem = base_case(setup_cost=5000, on_hand=250, **dict(zip(axes, values, strict=True)))
        now, any_time, unlimited = (
            solve(problem.replace(flexibility=f"D/{orders}")).expected_cost
            for orders in ("1/Z", "1/F", "inf/F")
        )
        losses.append((100 * (now / unlimited - 1), 100 * (now / any_time - 1)))
    table_7, table_12 = np.mean(losses, axis=0)
    assert table_7 == approx(printed(7, 5000, 250, ";avg"), abs=0.05)
    assert table_7 - table_12 == approx(0.012, abs=5e-4)
    assert table_12 == approx(10.486, abs=5e-4) != printed(12, 5000, 250, ";avg")
