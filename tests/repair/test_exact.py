"""The tuned solver at a fixed stock, against solvers that share nothing with it."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sparelab.models import repair
from sparelab.models.repair.problem import capacities, holding_cost
from sparelab.models.repair.two_parts import chain, elimination, policy_iteration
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


@pytest.mark.parametrize("swapped", [False, True])
@pytest.mark.parametrize("arguments", [(12, 0.95, 4, 1.3), (12, 1, 0.3, 9.1), (12, 3, 2, 4)])
def test_the_relative_values_solve_the_plain_equations(arguments, swapped):
    problem, stock = study(*arguments), (9, 10)
    found = policy_iteration.optimise(problem, stock, emergencies=False)
    table, model = found.decisions.table(2), Model(problem, stock, emergencies=False)
    gain, values = model.under(lambda broken, done: table.next_repair[*broken, done], None)
    rates = chain.Shop.of(chain.dynamics(problem), stock, capacities(problem, stock))
    rates, decisions = rates.priced(chain.prices(problem)), found.decisions
    if swapped:
        rates, decisions = rates.swapped(), decisions.swapped()
    ours = chain.relative_values(rates, decisions)
    planes = ours.values[::-1].transpose(0, 2, 1) if swapped else ours.values
    assert ours.gain + holding_cost(problem, stock) == close(gain)
    found_values = [planes[repairing, *broken] for broken, repairing in values]
    np.testing.assert_allclose(found_values, list(values.values()), rtol=1e-8, atol=1e-8)


def test_an_elimination_that_pauses_for_ctrl_c_carries_on_where_it_was(monkeypatch):
    problem, stock, calls = study(12, 0.95, 4, 1.3), (9, 10), []
    expected = repair.solve(problem, stock=stock)

    def counted(*arguments):
        calls.append(1)
        return elimination.eliminate(*arguments)

    monkeypatch.setattr(chain, "WORK_PER_CALL", 1)
    monkeypatch.setattr(chain, "eliminate", counted)
    assert repair.solve(problem, stock=stock) == expected
    assert len(calls) > 50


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


def test_an_iteration_that_does_not_settle_says_how_far_off_it_may_be(monkeypatch):
    problem, stock = study(10, 1, 4, 9.1), (5, 5)
    best = repair.solve(problem, stock=stock).expected_cost
    monkeypatch.setattr(policy_iteration, "MAX_ITERATIONS", 1)
    rough = repair.solve(problem, stock=stock)
    assert not rough.exact
    assert rough.lower_bound <= best < rough.expected_cost
    assert rough.expected_cost == close(table_cost(problem, rough.policy))
