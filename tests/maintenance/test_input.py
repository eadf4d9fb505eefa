"""Invalid problems, policies that do not fit, and the limits."""

import math
import pickle

import pandas as pd
import pytest
from pydantic import ValidationError

from sparelab.core.errors import ConvergenceError, TooLargeError
from sparelab.models.maintenance import (
    Policy,
    Problem,
    Solution,
    evaluate,
    simulate,
    solve,
    workload,
)
from tests.maintenance.plain import BASE


@pytest.mark.parametrize(
    ("changes", "field", "cause"),
    [
        ({"planned_demand": -1}, "planned_demand", "greater than or equal"),
        ({"planned_demand": 1.5}, "planned_demand", "fractional"),
        ({"planned_demand": True}, "planned_demand", "number"),
        ({"planned_demand": [1, -2]}, "planned_demand", "greater than or equal"),
        ({"planned_demand": []}, "planned_demand", "at least 1"),
        ({"planned_demand": [1, 2], "periods": 3}, "periods", "lists 2"),
        ({"unplanned_rate": math.nan}, "unplanned_rate", "finite|less than"),
        ({"holding_cost": -1}, "holding_cost", "greater than or equal"),
        ({"delays": "twice"}, "delays", "'once'"),
        ({"periods": 0}, "periods", "greater than or equal"),
        ({"lead_time": 1}, "lead_time", "'unlimited'"),
        ({"lead_time": 1, "delays": "once", "periods": 9}, "lead_time", "long run"),
        ({"lead_time": 1, "delays": "once", "planned_demand": [1]}, "lead_time", "not a list"),
        ({"unplanned_variance": 4}, "unplanned_variance", "below"),
        ({"unplanned_variance": 4, "unplanned_rate": 0}, "unplanned_variance", "must be 0"),
        ({"unplanned_distribution": [0.5, 0.4]}, "unplanned_distribution", "sum to 0.9"),
        ({"unplanned_distribution": []}, "unplanned_distribution", "sum to 0"),
        ({"unplanned_distribution": ["x"]}, "unplanned_distribution", "number"),
        ({"unplanned_distribution": [1, math.nan]}, "unplanned_distribution", "finite|less than"),
        ({"unplanned_distribution": [1], "unplanned_rate": 2}, "unplanned_distribution", "mean"),
        (
            {"unplanned_distribution": [0, 1], "unplanned_variance": 2},
            "unplanned_distribution",
            "not both",
        ),
        ({"unplanned_distribution": {"few": 1}}, "unplanned_distribution", "labelled 'few'"),
        ({"unplanned_distribution": {0.4, 0.6}}, "unplanned_distribution", "a set"),
        (
            {"unplanned_distribution": pd.Series([0, 0, 3]).value_counts()},
            "unplanned_distribution",
            "normalize=True",
        ),
        ({"planned_demand": {1: 4, 2: 5}}, "planned_demand", "no entry labelled 0"),
        ({"planned_demand": None}, "planned_demand", "required"),
        ({"planned_distribution": [0.5, 0.4]}, "planned_distribution", "sum to 0.9"),
        ({"planned_distribution": [1], "planned_demand": 0}, "planned_distribution", "not both"),
        (
            {"planned_distribution": [0.5, 0.5], "delays": "once", "lead_time": 1},
            "planned_distribution",
            "lead_time",
        ),
        ({"rate": 1}, "rate", "not permitted"),
    ],
    ids=str,
)
def test_an_invalid_problem_names_its_one_fault(changes, field, cause):
    with pytest.raises(ValidationError, match=cause) as caught:
        BASE.replace(**changes)
    assert [error["loc"][0] for error in caught.value.errors()] == [field]


def test_a_distribution_supplies_the_rate():
    problem = Problem(
        **BASE.model_dump(exclude={"unplanned_rate", "unplanned_distribution"}),
        unplanned_distribution=[0.25, 0, 0.75],
    )
    assert problem.unplanned_rate == 1.5
    assert Problem(**problem.model_dump()) == problem


@pytest.mark.parametrize("field", ["unplanned_distribution", "planned_distribution"])
@pytest.mark.parametrize(
    ("labelled", "chances"),
    [
        ({0: 0.9, 1: 0.1}, [0.9, 0.1]),
        (pd.Series([3, 3, 3, 0]).value_counts(normalize=True), [0.25, 0, 0, 0.75]),
    ],
)
def test_a_distribution_is_read_by_its_labels(field, labelled, chances):
    assert BASE.replace(**{field: labelled}) == BASE.replace(**{field: chances})


def test_schedules_and_levels_are_read_by_their_labels():
    backwards = pd.Series({1: 5, 0: 6})
    assert BASE.replace(planned_demand=backwards).planned_demand == (6, 5)
    assert Policy(backwards) == Policy([6, 5])
    assert Policy([backwards, {1: 3, 0: 4}]) == Policy([[6, 5], [4, 3]])


@pytest.mark.parametrize("changes", [{"periods": 3}, {"planned_distribution": [0, 0.5, 0, 0.5]}])
def test_a_solution_survives_json_and_pickle(changes):
    solution = solve(BASE.replace(**changes))
    assert (
        Solution.from_json(solution.to_json()) == pickle.loads(pickle.dumps(solution)) == solution
    )


def test_a_policy_shows_its_levels():
    shown = Policy([6, 5], by="planned")._repr_html_()
    assert "planned jobs this period" in shown
    assert "<th>1 or more</th>" in shown
    assert "<td>6</td><td>5</td>" in shown


@pytest.mark.parametrize("levels", [-1, 1.5, math.nan, True, "3", [], [[1], [1, 2]], [[[1]]], 1e30])
def test_invalid_levels_are_refused(levels):
    with pytest.raises(ValueError, match="safety_stock"):
        Policy(levels)


def test_a_policy_is_a_frozen_value():
    policy = pickle.loads(pickle.dumps(Policy([6, 5, 5.0])))
    assert {policy} == {Policy([[6, 5]])}
    assert repr(policy) == "Policy([6, 5])"
    with pytest.raises(ValueError, match="read-only"):
        policy.safety_stock[0, 0] = 1
    with pytest.raises(ValueError, match="no period 3"):
        Policy([[1], [2]]).level(period=3)


@pytest.mark.parametrize("use", [evaluate, simulate])
@pytest.mark.parametrize(
    ("changes", "policy", "cause"),
    [
        ({}, Policy([[1], [2]]), "long-run"),
        ({"periods": 3}, Policy([[1], [2]]), "has 3"),
        ({"delays": "once"}, Policy([2, 1]), "'unlimited'"),
        ({}, 6, "this model's Policy"),
    ],
)
def test_a_policy_must_fit(use, changes, policy, cause):
    with pytest.raises(ValueError, match=cause):
        use(BASE.replace(**changes), policy)


@pytest.mark.parametrize("use", [solve, workload.check])
def test_names_and_options_are_checked(use):
    with pytest.raises(ValueError, match="did you mean 'no_delay'"):
        use(BASE, "nodelay")
    with pytest.raises(ValueError, match="as_published needs Poisson"):
        use(BASE.replace(unplanned_variance=9), as_published=True)


@pytest.mark.parametrize("use", [solve, workload.check, lambda p: evaluate(p, Policy(1))])
@pytest.mark.parametrize(
    "changes",
    [
        {"unplanned_rate": 1e15},
        {"unplanned_rate": 1e5},
        {"unplanned_variance": 1e15},
        {"unplanned_variance": 1e6, "delays": "none"},
        {"periods": 10**12},
        {"periods": 500, "unplanned_rate": 2e4},
        {"lead_time": 10**12, "delays": "once"},
        {"lead_time": 10**6, "delays": "once", "unplanned_distribution": [0.5, 0.5]},
    ],
    ids=str,
)
def test_sizes_past_the_limits_are_refused(use, changes):
    with pytest.raises(TooLargeError, match="Reduce"):
        use(BASE.replace(**changes))


def test_separate_periods_allow_any_horizon():
    once = BASE.replace(delays="once")
    assert solve(once.replace(periods=10**12)) == solve(once)


@pytest.mark.parametrize(
    "run",
    [
        {"replications": 10**9},
        {"horizon": 0},
        {"horizon": 2.5},
        {"warm_up": -1},
        {"warm_up": 10**9},
    ],
    ids=str,
)
def test_impossible_runs_are_refused(run):
    with pytest.raises(ValueError, match=next(iter(run))):
        simulate(BASE, Policy(1), **run)


@pytest.mark.parametrize("keyword", ["horizon", "warm_up"])
def test_a_finite_problem_sets_the_length_of_its_own_simulation(keyword):
    with pytest.raises(ValueError, match="for the long run"):
        simulate(BASE.replace(periods=4), Policy(1), **{keyword: 9})


def test_a_run_without_warm_up_is_the_finite_problem():
    run = simulate(BASE, Policy([3, 1]), horizon=4, warm_up=0)
    assert run == simulate(BASE.replace(periods=4), Policy([3, 1]))
    assert run != simulate(BASE, Policy([3, 1]), horizon=4, warm_up=1)


@pytest.mark.parametrize("module", ["optimum", "chain"])
def test_an_unfinished_iteration_raises(module, monkeypatch):
    monkeypatch.setattr(f"sparelab.models.maintenance.{module}.MAX_OPERATIONS", 1)
    with pytest.raises(ConvergenceError):
        solve(BASE)
