"""Lemmas 1-3, Theorem 1 and Corollary 1, on random problems.

The solver relies on Theorem 1, so the claims are checked on the plain recursion, which does not.
The solver's own functions are then held to the plain ones.
"""

import numpy as np
import pytest
from hypothesis import given

from sparelab.models.contract import solve
from sparelab.models.contract.period import level_bounds, period_costs
from sparelab.models.contract.recursion import optimal_levels, values_after_ordering
from tests.contract import plain
from tests.contract.plain import problems

PROBLEMS = problems(on_hand=0)

# Each property says that a sum of weight × f(K + k, S + s), given as (weight, k, s), is >= 0.
PROPERTIES = {
    "non-increasing in K": [(1, 0, 0), (-1, 1, 0)],
    "non-decreasing in stock": [(1, 0, 1), (-1, 0, 0)],
    "convex in K": [(1, 0, 0), (-2, 1, 0), (1, 2, 0)],
    "convex in stock": [(1, 0, 0), (-2, 0, 1), (1, 0, 2)],
    "supermodular": [(1, 0, 0), (1, 1, 1), (-1, 1, 0), (-1, 0, 1)],
    "superconvex(stock, K)": [(1, 0, 2), (1, 1, 0), (-1, 0, 1), (-1, 1, 1)],
    "superconvex(K, stock)": [(1, 2, 0), (1, 0, 1), (-1, 1, 0), (-1, 1, 1)],
}
MULTIMODULAR = {"supermodular", "superconvex(stock, K)", "superconvex(K, stock)"}


def noise(f):
    return 1e-12 * np.abs(f).max()


def violated(f):
    """The properties that `f`, indexed by [K, stock, ...], lacks."""
    names = set()
    for name, terms in PROPERTIES.items():
        _, k_reach, s_reach = np.max(terms, axis=0)
        rows, columns = max(f.shape[0] - k_reach, 0), max(f.shape[1] - s_reach, 0)
        total = sum(weight * f[k : k + rows, s : s + columns] for weight, k, s in terms)
        if (total < -noise(f)).any():
            names.add(name)
    return names


def assert_shared_properties(f, problem):
    """The seven properties that Lemma 1, Lemma 2 and both parts of Theorem 1 have in common."""
    assert violated(f) <= {"non-decreasing in stock"}
    assert (f[:-1] - f[1:] <= problem.penalty_cost + noise(f)).all()


@pytest.mark.parametrize(
    ("f", "lacks"),
    [
        (lambda k, s: k + 0 * s, {"non-increasing in K"}),
        (lambda k, s: 0 * k - s, {"non-decreasing in stock"}),
        (lambda k, s: 0 * s - k**2, {"convex in K", "superconvex(K, stock)"}),
        (lambda k, s: 0 * k + np.sqrt(s), {"convex in stock", "superconvex(stock, K)"}),
        (lambda k, s: (9 - k) * s, {"supermodular"}),
        (lambda k, s: k * (s - 9), {"superconvex(stock, K)", "superconvex(K, stock)"}),
    ],
)
def test_the_checker_sees_each_kind_of_violation(f, lacks):
    assert violated(f(*np.ogrid[:4, :4])) == lacks


@given(PROBLEMS)
def test_lemma_1(problem):
    assert_shared_properties(plain.realised_cost(problem, problem.systems), problem)


@given(PROBLEMS)
def test_lemma_2(problem):
    costs = period_costs(problem, 0, problem.systems).T
    np.testing.assert_allclose(costs, plain.period_cost(problem, problem.systems), rtol=1e-9)
    assert_shared_properties(costs, problem)


@given(PROBLEMS)
def test_lemma_3(problem):
    assert (np.diff(solve(problem, "myopic").policy.base_stock) <= 0).all()


@given(PROBLEMS)
def test_theorem_1_part_a(problem):
    for after, _ in plain.backward(problem, problem.systems):
        assert_shared_properties(after, problem)
    ours = values_after_ordering(
        problem, optimal_levels(problem), 0, problem.systems, optimise=True
    )
    np.testing.assert_allclose(ours.T, after, rtol=1e-9)


@given(PROBLEMS)
def test_theorem_1_part_b_value_function(problem):
    for _, value in plain.backward(problem, problem.systems):
        assert_shared_properties(value, problem)
        assert "non-decreasing in stock" not in violated(value)


@given(PROBLEMS)
def test_theorem_1_part_b_base_stock_is_optimal_in_every_state(problem):
    levels = solve(problem).policy.base_stock
    free = plain.backward(problem, problem.systems)
    following = plain.backward(problem, problem.systems, levels)
    for (_, best), (_, value) in zip(free, following, strict=True):
        np.testing.assert_allclose(value, best, rtol=1e-9)


@given(PROBLEMS)
def test_theorem_1_part_b_levels_fall_by_at_most_one_per_allowed_long_down(problem):
    steps = plain.backward(problem, problem.systems)
    for levels in [plain.lowest_minimiser(after) for after, _ in steps], optimal_levels(problem):
        assert set(np.diff(levels).flat) <= {-1, 0}


@given(PROBLEMS)
def test_corollary_1(problem):
    top = problem.systems
    functions = [plain.realised_cost(problem, top), plain.period_cost(problem, top)]
    functions += [f for pair in plain.backward(problem, top) for f in pair]
    assert not any(violated(f) & MULTIMODULAR for f in functions)


@given(PROBLEMS)
def test_the_newsvendor_bounds_hold_an_optimal_level(problem):
    low, high = level_bounds(problem)
    for after, _ in plain.backward(problem, problem.systems):
        within = after[:, low : high + 1].min(axis=1)
        np.testing.assert_allclose(within, after.min(axis=1), rtol=1e-9)
