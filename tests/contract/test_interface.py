"""Policies of one's own, invalid input and limits."""

import pickle

import numpy as np
import pytest

from sparelab.core.errors import TooLargeError
from sparelab.models.contract import POLICIES, Policy, evaluate, simulate, solve, workload
from tests.contract.plain import EXAMPLE


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("periods", 0),
        ("systems", 2.5),
        ("allowed_long_downs", -1),
        ("failure_probability", 1.1),
        ("holding_cost", float("nan")),
        ("emergency_cost", -1),
        ("penalty_cost", float("inf")),
        ("on_hand", True),
        ("lead_time", 1),
    ],
)
def test_an_invalid_problem_names_the_field(field, value):
    with pytest.raises(ValueError, match=field):
        EXAMPLE.replace(**{field: value})


@pytest.mark.parametrize("levels", [-1, 1.5, np.nan, np.inf, "2", True, [], [[1], [1, 2]], [[[1]]]])
def test_invalid_levels_are_refused(levels):
    with pytest.raises(ValueError, match="base_stock"):
        Policy(levels)


@pytest.mark.parametrize("use", [evaluate, simulate])
@pytest.mark.parametrize("shape", [(5,), (50,), (49, 6), (6, 50)])
def test_a_policy_of_the_wrong_shape_is_refused(use, shape):
    with pytest.raises(ValueError, match=r"6 levels .* 50 such rows"):
        use(EXAMPLE, Policy(np.ones(shape)))


@pytest.mark.parametrize("use", [evaluate, simulate])
def test_a_name_is_not_a_policy(use):
    with pytest.raises(ValueError, match=r"solve\(problem, name\).policy"):
        use(EXAMPLE, "myopic")


def test_a_misspelt_policy_gets_the_nearest_name():
    with pytest.raises(ValueError, match="did you mean 'myopic'"):
        solve(EXAMPLE, "miopic")


def test_all_ways_of_writing_one_level_cost_the_same():
    spellings = [2, 2.0, [2] * 6, [[2]] * 50, np.full((50, 6), 2, order="F")]
    assert len({evaluate(EXAMPLE, Policy(levels)) for levels in spellings}) == 1


def test_level_counts_periods_from_the_end():
    policy = Policy([[4, 3], [2, 1]])
    assert policy.level(periods_left=2, allowed_long_downs=0) == 4
    assert policy.level(periods_left=1, allowed_long_downs=1) == 1
    assert Policy(7).level(periods_left=9, allowed_long_downs=9) == 7
    for left, allowed in [(0, 0), (3, 0), (1, -1), (1, 2)]:
        with pytest.raises(ValueError, match="no level"):
            policy.level(periods_left=left, allowed_long_downs=allowed)


def test_a_policy_is_a_value():
    levels = np.array([3, 2])
    policy = Policy(levels)
    levels[0] = 9
    copy = pickle.loads(pickle.dumps(policy))
    assert {policy, copy} == {Policy([3, 2])}
    assert not copy.base_stock.flags.writeable


def test_summary_holds_plain_numbers():
    summary = solve(EXAMPLE).summary()
    assert [(key, type(value)) for key, value in summary.items()] == [
        ("expected_cost", float),
        ("base_stock", int),
    ]


@pytest.mark.parametrize("name", POLICIES)
@pytest.mark.parametrize("field", ["periods", "systems", "allowed_long_downs", "on_hand"])
def test_a_problem_past_the_limits_says_what_to_reduce(name, field):
    for call in (workload.check, solve):
        with pytest.raises(TooLargeError, match=f"Reduce .*{field}"):
            call(EXAMPLE.replace(**{field: 10**12}), name)


def test_too_much_work_is_refused_even_if_it_fits_in_memory():
    with pytest.raises(TooLargeError, match="operations"):
        solve(EXAMPLE.replace(periods=10**6, on_hand=10**5))


def test_levels_that_spread_too_widely_are_refused():
    with pytest.raises(TooLargeError, match="spread of base_stock"):
        evaluate(EXAMPLE, Policy([10**9, 0, 0, 0, 0, 0]))


@pytest.mark.parametrize("replications", [1, 10**10])
def test_a_simulation_of_impossible_length_is_refused(replications):
    with pytest.raises(ValueError, match="replications"):
        simulate(EXAMPLE, Policy(2), replications=replications)


@pytest.mark.parametrize("name", POLICIES)
def test_ten_times_the_usual_size_is_within_the_limits(name):
    large = EXAMPLE.replace(periods=2600, systems=1000, allowed_long_downs=500, on_hand=150)
    workload.check(large, name)
    assert workload.seconds(large, name) > 100 * workload.seconds(EXAMPLE, name)
