"""The tuned solver at a fixed stock, against solvers that share nothing with it."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sparelab.core.errors import ConvergenceError
from sparelab.models import repair
from sparelab.models.repair.two_parts import chain, policy_iteration
from tests.repair.plain import Model, rows, shop, stocks, study, table_cost, two_part_shops

OPTIMA = {"optimal": True, "no_emergency": False}


def close(value):
    return pytest.approx(value, rel=1e-8, abs=1e-11)


@pytest.mark.parametrize(
    ("problem", "stock"),
    [
        (shop((1, 0.6, 1, 0.2, 5, 3), (1, 1.5, 2, 0.1, 4, 2)), (1, 0)),
        (shop((1, 0.9, 1, 0.2, 2, 4), (1, 0.4, 3, 0.1, 9, 1)), (0, 1)),
        (shop((1, 0.9, 1, 0.2, 2, 1.1), (1, 0.4, 3, 0.1, 9, 5)), (0, 0)),
        (shop((4, 0.4, 1, 0.2, 3, 5)), (2,)),
    ],
)
def test_the_optimum_is_the_best_of_all_policies(problem, stock):
    best = Model(problem, stock).brute_force()
    assert repair.solve(problem, stock=stock).expected_cost == close(best)


def test_twenty_two_machines_and_one_repairer():
    problem = shop((22, 0.5, 5, 1, 1, 1000))
    down = repair.solve(problem, "no_emergency", stock=(0,)).expected_cost
    assert down == pytest.approx(12.0040, abs=5e-5)


@pytest.mark.parametrize("name", OPTIMA)
@given(problem=two_part_shops, stock=stocks)
def test_the_optimum_agrees_with_plain_policy_iteration(name, problem, stock):
    solution = repair.solve(problem, name, stock=stock)
    assert solution.expected_cost == close(Model(problem, stock, OPTIMA[name]).optimum())
    assert table_cost(problem, solution.policy) == close(solution.expected_cost)
    assert repair.evaluate(problem, solution.policy) == close(solution.expected_cost)
    assert 0 <= solution.error_bound < 1e-8


@given(row=rows, level=st.integers(0, 5))
def test_one_part_agrees_with_plain_policy_iteration(row, level):
    solution = repair.solve(shop(row), stock=(level,))
    assert solution.expected_cost == close(Model(shop(row), (level,)).optimum())
    assert repair.evaluate(shop(row), solution.policy) == close(solution.expected_cost)


@pytest.mark.parametrize("name", OPTIMA)
@pytest.mark.parametrize("load", [1e-6, 0.01, 1, 1.5, 5, 100, 1e4])
@pytest.mark.parametrize("repair_ratio", [1, 6, 0.01])
def test_extreme_loads_and_ties(name, load, repair_ratio):
    problem, stock = study(6, load, repair_ratio, 4), (3, 2)
    expected = Model(problem, stock, OPTIMA[name]).optimum()
    solution = repair.solve(problem, name, stock=stock)
    assert solution.expected_cost == close(expected)
    assert repair.evaluate(problem, solution.policy) == close(expected)


def test_identical_parts_tie_everywhere():
    problem = shop(*[(5, 0.1, 1, 0.1, 3, 12)] * 2)
    expected = Model(problem, (2, 2)).optimum()
    assert repair.solve(problem, stock=(2, 2)).expected_cost == close(expected)


@given(problem=two_part_shops, stock=stocks, seed=st.integers(0, 99), share=st.floats(0, 1))
def test_any_table_is_evaluated_exactly(problem, stock, seed, share):
    random = np.random.default_rng(seed)
    shape = (*(p.installed + s + 1 for p, s in zip(problem.parts, stock, strict=True)), 2)
    first, second, finished = np.indices(shape)
    next_repair = (random.random(shape) < share).astype(np.int8)
    next_repair[first - (finished == 0) <= 0] = 1
    next_repair[second - (finished == 1) <= 0] = 0
    policy = repair.Policy(stock, repair.Table(next_repair, random.random((*shape, 2)) < 0.4))
    assert repair.evaluate(problem, policy) == close(table_cost(problem, policy))


@pytest.mark.parametrize("arguments", [(12, 0.95, 4, 1.3), (12, 1, 6, 9.1), (12, 0.8, 0.3, 4)])
def test_the_elimination_needs_no_fallback_at_ordinary_loads(arguments, monkeypatch):
    """The fallback would hide a fault in the relative values behind a slower right answer."""
    problem, stock = study(*arguments), (6, 5)
    found = policy_iteration.optimise(problem, stock, emergencies=True)
    price = chain.prices(problem)
    gains, values = chain._solve_sparse(found.shop, found.decisions, price[:, None])
    monkeypatch.delattr(chain, "_solve_sparse")
    for shop_, decisions, prices, expected in (
        (found.shop, found.decisions, price, values[..., 0]),
        (
            found.shop.swapped(),
            found.decisions.swapped(),
            price[[1, 0, 3, 2]],
            values[::-1, ..., 0].transpose(0, 2, 1),
        ),
    ):
        gain, ours = chain.relative_values(shop_, decisions, prices)
        assert gain == close(gains[0])
        np.testing.assert_allclose(ours, expected, rtol=1e-8, atol=1e-8)


def test_a_tiny_cost_keeps_its_relative_precision():
    machines, rate, level = 3, 0.01, 20
    weights = [1.0]
    for broken in range(machines + level):
        weights.append(weights[-1] * rate * min(machines, machines + level - broken))
    down = sum(w * max(q - level, 0) for q, w in enumerate(weights)) / math.fsum(weights)
    policy = repair.Policy((level,), repair.Priorities([0]))
    cost = repair.evaluate(shop((machines, rate, 1, 0, 1, 0)), policy)
    assert cost == pytest.approx(down, rel=1e-10, abs=0)


def test_a_shop_that_is_idle_less_often_than_a_float_can_say():
    problem = shop((400, 1, 1, 0, 1, 1e6))
    policy = repair.Policy((0,), repair.Priorities([0]))
    assert repair.evaluate(problem, policy) == close(399)
    assert repair.solve(problem, stock=(0,)).expected_cost == close(399)


def test_an_iteration_that_does_not_settle_raises(monkeypatch):
    monkeypatch.setattr(policy_iteration, "MAX_ITERATIONS", 1)
    with pytest.raises(ConvergenceError, match="did not settle"):
        repair.solve(study(10, 1, 4, 9.1), stock=(5, 5))
