"""The heuristics against the words of Section 6.1, on the paper's own scale."""

import math

import numpy as np
import pytest
from hypothesis import given
from scipy.integrate import solve_ivp

from sparelab.models import repair
from sparelab.models.repair.heuristics.bellman import Diffusion, solve_bellman
from sparelab.models.repair.heuristics.closed_forms import barrier_excess, best_cover
from sparelab.models.repair.heuristics.rules import HEURISTICS
from tests.repair.plain import Model, moved, shop, study, two_part_shops

THREE = shop((3, 0.1, 1, 0.1, 2, 14), (2, 0.45, 3, 0.1, 1, 6), (2, 0.3, 2, 0.02, 1.2, 9))
DEAR_EMERGENCIES = repair.Problem(parts=[part.replace(emergency_cost=99) for part in THREE.parts])


def workload(problem, broken):
    return sum(q / part.repair_rate for q, part in zip(broken, problem.parts, strict=True))


def cost_in_words(problem, stock, priority, emergency_part, barrier):
    """`priority(broken, part)` orders the waiting parts once the finished one has left."""

    def next_repair(broken, finished):
        left = moved(broken, finished, -1)
        return max((i for i, q in enumerate(left) if q), key=lambda i: priority(left, i))

    def emergency(broken, _, failed):
        return failed == emergency_part and workload(problem, broken) >= barrier - 1e-9

    return Model(problem, stock).cost(next_repair, emergency)


CASES = [
    (study(6, 0.95, 4, 2.5), (4, 3)),
    (study(6, 1, 6, 7.3), (3, 5)),
    (study(6, 0.8, 3, 9.7), (0, 0)),
    (THREE, (2, 1, 1)),
    (DEAR_EMERGENCIES, (1, 2, 1)),
]


@pytest.mark.parametrize(("problem", "stock"), CASES)
def test_the_slope_solves_the_initial_value_problem(problem, stock):
    parts, cover = problem.parts, workload(problem, stock)
    bellman = solve_bellman(Diffusion.of(problem), cover)
    variance = sum(2 * p.installed * p.failure_rate / p.repair_rate**2 for p in parts)

    def rise(w, g):
        index = min(p.backorder_cost * p.repair_rate - p.failure_rate * g[0] for p in parts)
        return 2 / variance * (bellman.cost - (problem.load - 1) * g - index * max(w - cover, 0))

    grid = np.linspace(0, min(bellman.barrier, cover + 4), 9)
    slopes = solve_ivp(rise, grid[[0, -1]], [0], t_eval=grid, rtol=1e-11, atol=1e-12).y[0]
    np.testing.assert_allclose([bellman.slope(w) for w in grid], slopes, rtol=1e-5, atol=1e-9)
    inner = grid[1:-1]
    np.testing.assert_allclose([bellman.workload_at(bellman.slope(w)) for w in inner], inner)


@pytest.mark.parametrize(("problem", "stock"), CASES)
def test_the_proposed_policy_follows_the_text(problem, stock):
    bellman = solve_bellman(Diffusion.of(problem), workload(problem, stock))

    def priority(broken, i):
        part, slope = problem.parts[i], bellman.slope(workload(problem, broken))
        index = part.backorder_cost * part.repair_rate - part.failure_rate * slope
        return broken[i] >= stock[i], index

    expected = cost_in_words(problem, stock, priority, 0, bellman.barrier)
    assert repair.solve(problem, "proposed", stock=stock).expected_cost == pytest.approx(expected)


def test_the_simplified_policy_follows_the_text_with_j_k_and_l_apart():
    problem = shop((3, 0.2, 2, 0.3, 1, 9), (2, 0.15, 1, 0.1, 5, 30), (2, 0.2, 1.5, 0.4, 4, 2))
    j, held, k = 0, 1, 2
    stock = (1, 2, 1)

    def priority(broken, i):
        last = 2 * (i == held and broken[i] < stock[i]) + (i == j)
        part = problem.parts[i]
        return -last, broken[i] >= stock[i], part.backorder_cost * part.repair_rate

    grid = stock[held] + np.arange(3 + stock[j] + 1) / 2
    barrier = grid[np.abs(barrier_excess(Diffusion.of(problem), stock[held], grid)).argmin()]
    expected = cost_in_words(problem, stock, priority, k, barrier)
    assert repair.solve(problem, "pp1", stock=stock).expected_cost == pytest.approx(expected)


def test_the_closed_form_stock_is_rounded_to_the_nearest():
    problem = study(10, 1, 1, 0.7)
    exact = math.sqrt(20) * (math.sqrt(7) - math.sqrt(math.pi / 2))  # Equation 17
    assert best_cover(Diffusion.of(problem), 0.1) == pytest.approx(exact)
    problem = study(10, 1, 1, 0.8)  # S* is 7.04
    assert repair.solve(problem, "pp1").stock[0] == 7
    problem = study(10, 1, 1, 0.78)  # S* is 6.89
    assert repair.solve(problem, "pp1").stock[0] == 7
    assert repair.solve(problem, "pp1", as_published=True).stock[0] == 7
    assert HEURISTICS["pp2"](problem, False).start == (7, 0)


@pytest.mark.parametrize("name", HEURISTICS)
@pytest.mark.parametrize(("ratio", "switch_point"), [(4, 3.8), (1, 1.9)])
def test_emergency_repairs_start_just_past_the_switch_point(name, ratio, switch_point):
    def barrier(cost):
        return repair.solve(study(10, 0.95, ratio, cost), name, stock=(5, 3)).policy.rule.barrier

    assert barrier(switch_point) == math.inf
    assert barrier(switch_point + 0.01) < math.inf


@pytest.mark.parametrize("as_published", [False, True])
@given(problem=two_part_shops)
def test_every_heuristic_gives_a_policy_at_its_stated_cost(as_published, problem):
    best = repair.solve(problem).expected_cost
    for name in HEURISTICS:
        solution = repair.solve(problem, name, as_published=as_published)
        assert repair.evaluate(problem, solution.policy) == solution.expected_cost
        assert solution.expected_cost >= best - 1e-9


@pytest.mark.parametrize("name", HEURISTICS)
def test_the_unit_of_time_does_not_matter(name):
    per_time = ("failure_rate", "repair_rate", "holding_cost", "backorder_cost")
    problem = study(6, 0.95, 4, 4.9)
    parts = [p.replace(**{f: 365 * getattr(p, f) for f in per_time}) for p in problem.parts]
    daily, yearly = repair.solve(problem, name), repair.solve(repair.Problem(parts=parts), name)
    assert yearly.stock == daily.stock
    assert yearly.expected_cost == pytest.approx(365 * daily.expected_cost)
