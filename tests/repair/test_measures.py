"""Exact service, against the simulator and against costs that price one measure alone."""

import dataclasses

import numpy as np
import pytest

from sparelab.core.errors import TooLargeError
from sparelab.models import repair
from sparelab.models.repair.many_parts import evaluation as many_parts
from sparelab.models.repair.tabulate import tabulate
from tests.repair.shops import (
    linear_program,
    machines_down,
    part,
    random_priorities,
    random_shop,
    random_table,
    shop,
)


def random_case(seed, parts, load=None):
    random = np.random.default_rng(seed)
    problem = random_shop(random, parts, load=load)
    stock = tuple(random.integers(0, 3, parts).tolist())
    if seed % 2:
        return problem, random_table(random, problem, stock)
    return problem, random_priorities(random, stock)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("parts", [1, 2, 3])
def test_the_simulator_agrees(parts, seed):
    problem, policy = random_case(seed, parts)
    simulated = repair.simulate(problem, policy, replications=8).measures
    assert repair.measures(problem, policy) == pytest.approx(simulated, rel=0.03, abs=1e-3)


@pytest.mark.parametrize(("measure", "prices"), [("backorders", (1, 0)), ("emergencies", (0, 1))])
@pytest.mark.parametrize("parts", [2, 3])
def test_a_measure_is_the_cost_when_only_it_has_a_price(parts, measure, prices):
    problem, policy = random_case(1, parts)
    priced = shop(
        *(part(p.installed, p.failure_rate, p.repair_rate, 0, *prices) for p in problem.parts)
    )
    expected = linear_program(priced, policy.stock, table=policy.rule)
    assert repair.measures(problem, policy)[measure] == pytest.approx(expected, rel=1e-7)


def test_a_tiny_measure_keeps_its_digits():
    found = repair.measures(shop(part(3, 0.01, 1)), repair.Policy((9,), repair.Priorities([0])))
    assert found["backorders"] == pytest.approx(machines_down(3, 0.01, 1, 9), rel=1e-10, abs=0)


@pytest.mark.parametrize("load", [0.1, 0.9, 3])
@pytest.mark.parametrize("seed", range(2))
def test_iteration_gives_the_shares_that_elimination_does(monkeypatch, seed, load):
    problem, policy = random_case(seed, 3, load)
    expected = repair.measures(problem, policy)
    monkeypatch.setattr(many_parts, "_QUICK_ELIMINATION", 0)
    monkeypatch.setattr(many_parts, "_SLOW_ELIMINATION", 0)
    assert repair.measures(problem, policy) == pytest.approx(expected, rel=1e-8, abs=1e-12)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("parts", [2, 3])
def test_priorities_cost_what_their_whole_table_does(parts, seed):
    """They are evaluated only as far as their emergencies let the queues grow."""
    problem, policy = random_case(2 * seed, parts)
    if seed % 2:
        plain = dataclasses.replace(policy.rule, down=None, per_spare=None, patience=None)
        policy = repair.Policy(policy.stock, plain)
    whole = repair.Policy(policy.stock, tabulate(problem, policy))
    assert repair.measures(problem, policy) == pytest.approx(repair.measures(problem, whole))
    assert repair.evaluate(problem, policy) == pytest.approx(repair.evaluate(problem, whole))


@pytest.mark.parametrize("parts", [2, 3])
def test_only_the_states_that_can_occur_count_against_the_limit(parts):
    problem, ranks = shop(*[part(2000, 1e-4, 1)] * parts), [0] * parts
    impatient = repair.Policy((0,) * parts, repair.Priorities(ranks, patience=[0] * parts))
    assert repair.measures(problem, impatient)["emergencies"] == pytest.approx(0.2 * parts)
    with pytest.raises(TooLargeError):
        repair.measures(problem, repair.Policy((0,) * parts, repair.Priorities(ranks)))
