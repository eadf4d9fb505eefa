"""The shared checks, through the public face of each model whose policy is a table."""

import copy
import pickle
from importlib import import_module

import numpy as np
import pytest

from sparelab.models import load_model

NAMES = ("contract", "transshipment", "maintenance", "end_of_life")


def example(name):
    model = load_model(name)
    problem = import_module(f"tests.conformance.cases.{name}").CASES[0].problem
    return model, problem, model.solve(problem)


def table_of(policy):
    return policy.orders if hasattr(policy, "runs") else next(iter(vars(policy).values()))


each_model = pytest.mark.parametrize("name", NAMES)


@each_model
def test_a_named_policy_is_a_function_from_a_problem_to_a_policy(name):
    model, problem, _ = example(name)
    for policy, rule in model.POLICIES.items():
        assert rule(problem) == model.solve(problem, policy).policy


@each_model
@pytest.mark.parametrize("copied", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_copied_solution_is_equal_and_read_only(name, copied):
    *_, solution = example(name)
    assert {copied(solution)} == {solution}
    table = table_of(copied(solution).policy)
    assert not table.flags.writeable


@each_model
def test_a_table_of_floats_is_a_policy_if_they_are_whole(name):
    model, _, solution = example(name)
    table = table_of(solution.policy)
    assert model.Policy(table.astype(float).tolist()) == solution.policy
    for wrong in (table + 0.5, table * np.nan, table > 0):
        with pytest.raises(ValueError, match="whole numbers"):
            model.Policy(wrong)
    with pytest.raises(ValueError, match="same length"):
        model.Policy([[0], [0, 0]])


def test_another_models_policy_is_refused_and_unequal():
    (contract, problem, _), maintenance = example("contract"), load_model("maintenance")
    assert contract.Policy([[2]]) != maintenance.Policy([[2]])
    with pytest.raises(ValueError, match="another model's"):
        contract.evaluate(problem, maintenance.Policy(2))


@each_model
@pytest.mark.parametrize(
    ("keyword", "value"),
    [
        *(("seed", bad) for bad in (-1, 1.5, "1", None, True)),
        *(("replications", bad) for bad in (1, 2.5, "9", np.int32(2**30))),
    ],
)
def test_a_bad_setting_of_a_simulation_is_named(name, keyword, value):
    model, problem, solution = example(name)
    with pytest.raises(ValueError, match=keyword):
        model.simulate(problem, solution.policy, **{keyword: value})


@each_model
@pytest.mark.filterwarnings("ignore::sparelab.RareEventsWarning")
def test_simulations_compare_by_value(name):
    model, problem, solution = example(name)
    first, again, other = (
        model.simulate(problem, solution.policy, seed=seed, replications=np.int8(3))
        for seed in (1, np.int64(1), 2)
    )
    assert first == pickle.loads(pickle.dumps(again)) != other


def test_numpys_booleans_are_not_numbers_either():
    _, problem, _ = example("contract")
    with pytest.raises(ValueError, match="not true or false"):
        problem.replace(holding_cost=np.True_)


def test_a_list_of_names_is_an_unknown_policy():
    model, problem, _ = example("contract")
    with pytest.raises(ValueError, match="unknown policy"):
        model.solve(problem, ["optimal"])
