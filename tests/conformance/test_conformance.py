"""What every model must satisfy, on the cases that it supplies."""

import pickle
import sys
from functools import cache
from importlib import import_module
from math import isfinite

import pytest
from pydantic import ValidationError

from sparelab.models import MODELS, load_model

CASES = {
    f"{model}-{case.name}": (load_model(model), case)
    for model in MODELS
    for case in import_module(f"tests.conformance.cases.{model}").CASES
}
LISTS = ("locations", "parts")
WITH_LISTS = [name for name, (_, case) in CASES.items() if set(LISTS) & set(dict(case.problem))]
WITH_ANSWERS = [name for name, (_, case) in CASES.items() if case.optimal_cost is not None]

each_case = pytest.mark.parametrize("name", CASES)
each_model = pytest.mark.parametrize("model", [load_model(name) for name in MODELS], ids=MODELS)


@cache
def solved(name, policy="optimal"):
    model, case = CASES[name]
    return model.solve(case.problem, policy)


def policies(name):
    model, case = CASES[name]
    return case.policies or tuple(model.POLICIES)


def close_to(cost):
    return pytest.approx(cost, rel=1e-7, abs=1e-8)


def scaled(value, factor, is_cost=False):
    if isinstance(value, dict):
        return {k: scaled(v, factor, k.endswith(("_cost", "_penalty"))) for k, v in value.items()}
    if isinstance(value, tuple):
        return tuple(scaled(item, factor, is_cost) for item in value)
    return value * factor if is_cost and value is not None else value


def reversed_throughout(value):
    if isinstance(value, dict):
        return {key: reversed_throughout(item) for key, item in value.items()}
    return tuple(map(reversed_throughout, value[::-1])) if isinstance(value, tuple) else value


def first_problem(model):
    return next(case.problem for owner, case in CASES.values() if owner is model)


@each_case
def test_evaluating_a_named_policy_gives_its_cost(name):
    model, case = CASES[name]
    for policy in policies(name):
        solution = solved(name, policy)
        assert isfinite(solution.expected_cost)
        assert model.evaluate(case.problem, solution.policy) == close_to(solution.expected_cost)
        assert solution.summary()["expected_cost"] == solution.expected_cost


@each_case
def test_no_named_policy_beats_the_optimum(name):
    best = min(solved(name, policy).expected_cost for policy in policies(name))
    assert solved(name).expected_cost == close_to(best)


@pytest.mark.parametrize("name", WITH_ANSWERS)
def test_edge_cases_have_their_closed_form(name):
    assert solved(name).expected_cost == close_to(CASES[name][1].optimal_cost)


@each_case
def test_simulation_agrees(name):
    model, case = CASES[name]
    run = model.simulate(case.problem, solved(name).policy, seed=1)
    exact = solved(name).expected_cost
    assert abs(run.mean - exact) <= 4.5 * run.standard_error + 1e-8 * (1 + abs(exact))
    assert 0 <= run.fill_rate <= 1
    assert run.average_stock >= 0


@each_case
@pytest.mark.parametrize("factor", [0.003, 700])
def test_scaling_all_costs_scales_the_result(name, factor):
    model, case = CASES[name]
    problem = model.Problem(**scaled(case.problem.model_dump(), factor))
    assert model.solve(problem).expected_cost / factor == close_to(solved(name).expected_cost)


@pytest.mark.parametrize("name", WITH_LISTS)
def test_relabelling_changes_nothing(name):
    model, case = CASES[name]
    problem = model.Problem(**reversed_throughout(case.problem.model_dump()))
    assert model.solve(problem).expected_cost == close_to(solved(name).expected_cost)


@each_model
def test_a_seed_fixes_the_simulation(model):
    problem = first_problem(model)
    policy = model.solve(problem).policy
    first, again, other = (model.simulate(problem, policy, seed=seed) for seed in (5, 5, 6))
    assert first.mean == again.mean != other.mean
    assert first.standard_error < 0.05 * first.mean  # or agreement would say little


@each_model
def test_a_problem_is_frozen_and_names_what_is_wrong(model):
    problem = first_problem(model)
    with pytest.raises(ValidationError, match="colour"):
        problem.replace(colour=1)
    with pytest.raises(ValidationError, match=r"_cost|_penalty"):
        model.Problem(**scaled(problem.model_dump(), float("nan")))
    with pytest.raises(ValidationError, match=r"_cost|_penalty"):
        model.Problem(**scaled(problem.model_dump(), -1))
    with pytest.raises(ValidationError, match="frozen"):
        setattr(problem, next(iter(dict(problem))), 1)
    with pytest.raises(ValueError, match="did you mean 'optimal'"):
        model.solve(problem, "optimum")


@each_model
def test_a_solution_is_a_value(model):
    solution = model.solve(first_problem(model))
    assert pickle.loads(pickle.dumps(solution)) == solution
    assert model.POLICIES["optimal"](first_problem(model)) == solution.policy


@each_model
def test_one_entry_in_policies_adds_a_policy(model, monkeypatch):
    problem = first_problem(model)
    other = model.solve(problem, list(model.POLICIES)[-1])
    extended = {**model.POLICIES, "mine": lambda _: other.policy}
    for name, module in list(sys.modules.items()):
        if name.startswith(model.__name__) and hasattr(module, "POLICIES"):
            monkeypatch.setattr(module, "POLICIES", extended)
    assert model.solve(problem, "mine").expected_cost == close_to(other.expected_cost)
