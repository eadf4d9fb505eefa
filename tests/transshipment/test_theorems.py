"""The paper's results, on random problems inside their assumptions."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sparelab.models.transshipment import hold_back_suffices, pooling_suffices, solve
from sparelab.pictures.transshipment import actions
from tests.transshipment import plain
from tests.transshipment.problems import EXAMPLE_1, EXAMPLE_2, network, random_problem

OWN, LATERAL, EMERGENCY = range(3)
seeds = st.integers(0, 10**6)
ample = seeds.map(random_problem)
single = seeds.map(lambda seed: random_problem(seed, capacity="single", equal_repair=False))
many = settings(max_examples=200)


def own_axis_first(problem):
    """For each location, its actions by [own stock, the other's stock]."""
    policy = solve(problem).policy
    return actions(policy, 0), actions(policy, 1).T


def in_order(lines, order):
    ranks = [[order.index(action) for action in line] for line in lines]
    return all(line == sorted(line) for line in ranks)


@settings(max_examples=25)
@given(ample | single)
def test_theorem_3_3_and_corollary_4_2_values_fall_and_are_multimodular(problem):
    limit = plain.as_array(problem, plain.optimum(problem)[1])
    for values in (*plain.value_functions(problem, events=25), limit):
        for f in (values, values.T):
            step = np.diff(f, axis=0)
            assert (step <= 1e-9).all()  # (4), (5)
            assert (np.diff(step, axis=0) >= -1e-9).all()  # (6), (7)
            assert (np.diff(step, axis=1) >= -1e-9).all()  # (8)
            assert (step[1:, :-1] >= step[:-1, 1:] - 1e-9).all()  # (9), (10)


@many
@given(ample | single)
def test_theorems_3_4_3_5_and_4_3_the_optimum_has_thresholds(problem):
    for table in own_axis_first(problem):
        assert in_order(table.T, [EMERGENCY, LATERAL, OWN])
        assert in_order(table, [EMERGENCY, OWN, LATERAL])
    assert solve(problem).has_thresholds


@many
@given(ample)
def test_theorems_3_6_and_3_7_the_conditions_suffice(problem):
    conditions = (hold_back_suffices(problem), pooling_suffices(problem))
    for table, holds_back, pools in zip(own_axis_first(problem), *conditions, strict=True):
        assert holds_back or not pools
        assert (table[1:] == OWN).all() or not holds_back
        assert (table[0, 1:] == LATERAL).all() or not pools
    assert solve(problem).is_hold_back or not all(conditions[0])


@many
@given(ample)
def test_with_one_part_in_all_the_conditions_are_also_necessary(problem):
    def with_stock(*stock):
        pairs = zip(problem.locations, stock, strict=True)
        return problem.replace(locations=[site.replace(stock=owned) for site, owned in pairs])

    first_has, second_has = own_axis_first(with_stock(1, 0)), own_axis_first(with_stock(0, 1))
    assert hold_back_suffices(problem) == (first_has[0][1, 0] == OWN, second_has[1][1, 0] == OWN)
    lent = (second_has[0][0, 1] == LATERAL, first_has[1][0, 1] == LATERAL)
    assert pooling_suffices(problem) == lent


@many
@given(ample)
def test_corollary_3_8_both_hold_back_or_one_pools(problem):
    assert all(hold_back_suffices(problem)) or any(pooling_suffices(problem))
    pools = [(t[1:] == OWN).all() and (t[0, 1:] == LATERAL).all() for t in own_axis_first(problem)]
    assert solve(problem).is_hold_back or any(pools)


@given(st.tuples(*[st.integers(1, 6)] * 2), st.floats(0.1, 10), st.floats(0.01, 0.99))
def test_corollary_3_9_equal_locations_pool_when_borrowing_is_cheap(stock, load, share):
    problem = network(stock, load, 1, share / (1 + load), 1)
    assert pooling_suffices(problem) == (True, True)
    assert solve(problem).policy == solve(problem, "pooling").policy


@many
@given(ample)
def test_with_ample_equal_repair_nobody_borrows_while_they_have_stock(problem):
    assert all((table[1:] != LATERAL).all() for table in own_axis_first(problem))


def test_the_examples_meet_the_conditions_that_the_paper_says():
    assert hold_back_suffices(EXAMPLE_1) == pooling_suffices(EXAMPLE_1) == (True, False)
    assert hold_back_suffices(EXAMPLE_2) == (True, True)
    assert pooling_suffices(EXAMPLE_2) == (True, False)


def test_a_neighbour_without_demand_meets_both_conditions():
    problem = network([2, 2], [1, 0], 1, [3, 0], [4, 1000])
    assert hold_back_suffices(problem)[0]
    assert pooling_suffices(problem)[0]


@pytest.mark.parametrize("condition", [hold_back_suffices, pooling_suffices])
@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (network([1, 1, 1], 1, 1, 1, 2), "two locations"),
        (network([1, 1], 1, [1, 2], 1, 2), "repair_rate"),
        (network([1, 1], 1, 1, 1, 2, "single"), "repair_capacity"),
        (network([1, 1], 1, 1, [1, 3], 2), "transshipment_cost"),
    ],
)
def test_the_conditions_refuse_what_the_theorems_do_not_cover(condition, problem, cause):
    with pytest.raises(ValueError, match=cause):
        condition(problem)
