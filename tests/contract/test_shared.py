"""One allowance for many parts: the optimum, the heuristics, the bound and the split."""

import functools
import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from benchmarks.bench_contract_shared import LARGE, small_contracts
from sparelab.core.errors import TooLargeError
from sparelab.models.contract import (
    POLICIES,
    Part,
    Policy,
    Problem,
    SharedPolicy,
    Solution,
    best_split,
    check,
    evaluate,
    measures,
    simulate,
    solve,
)
from sparelab.models.contract.shared.bound import lower_bound
from sparelab.models.contract.shared.estimate import estimate
from sparelab.models.contract.shared.optimum import optimal_policy
from tests.contract import plain

FIRST = Part(failure_probability=0.1, holding_cost=1, emergency_cost=5)
SECOND = Part(failure_probability=0.2, holding_cost=2, emergency_cost=7)
PAIR = Problem(periods=12, systems=4, allowed_long_downs=2, penalty_cost=60, parts=[FIRST, SECOND])
TRIO = PAIR.replace(
    parts=[FIRST, SECOND, FIRST.replace(holding_cost=4, on_hand=5)], allowed_long_downs=6
)


def examples(count):
    return settings(max_examples=count, derandomize=True, deadline=None, database=None)


@st.composite
def contracts(draw, most_parts=3, **sizes):
    alone = draw(st.lists(plain.problems(**sizes), min_size=2, max_size=most_parts))
    return alone[0].replace(parts=[problem.covered[0] for problem in alone])


tiny = contracts(periods=3, systems=2, allowed=3, on_hand=3)


def brute_force(problem, policy=None):
    """The cost and the chance of a breach, over every order and every joint demand."""
    parts, stocks = problem.parts, range(max(problem.systems, 3) + 1)
    pmfs = [plain.pmf(problem.alone(part)) for part in parts]
    demands = [
        (demand, math.prod(pmf[x] for pmf, x in zip(pmfs, demand, strict=True)))
        for demand in itertools.product(range(problem.systems + 1), repeat=len(parts))
    ]

    @functools.cache
    def before_order(left, used, shelf):
        if not left:
            excess = max(used - problem.allowed_long_downs, 0)
            return problem.penalty_cost * excess, float(excess > 0)
        if policy is None:
            orders = itertools.product(*(stocks[stock:] for stock in shelf))
            return min(after_order(left, used, stock) for stock in orders)
        allowed = max(problem.allowed_long_downs - used, 0)
        levels = policy.levels(periods_left=left, allowed_long_downs=allowed, on_hand=shelf)
        return after_order(left, used, tuple(map(max, shelf, levels)))

    @functools.cache
    def after_order(left, used, stock):
        cost = breach = 0.0
        for demand, chance in demands:
            kept = tuple(max(s - x, 0) for s, x in zip(stock, demand, strict=True))
            missed = [max(x - s, 0) for s, x in zip(stock, demand, strict=True)]
            later, breached = before_order(left - 1, used + sum(missed), kept)
            for part, held, shipped in zip(parts, kept, missed, strict=True):
                later += part.holding_cost * held + part.emergency_cost * shipped
            cost, breach = cost + chance * later, breach + chance * breached
        return cost, breach

    return before_order(problem.periods, 0, tuple(part.on_hand for part in parts))


def test_two_parts_have_their_known_cost():
    solution = solve(PAIR)
    assert solution.expected_cost == approx(47.379120, abs=5e-7)
    assert (solution.exact, solution.method) == (True, "optimal")
    assert solution.lower_bound < solution.expected_cost < solution.split_cost


@examples(30)
@given(tiny)
def test_the_optimum_agrees_with_brute_force(problem):
    solution = solve(problem)
    assert solution.expected_cost == approx(brute_force(problem)[0], rel=1e-9, abs=1e-9)
    assert solution.expected_cost == approx(brute_force(problem, solution.policy)[0], abs=1e-7)


def test_the_optimum_looks_at_the_other_shelves():
    """One part may go without a spare: the dearer one, unless it has a spare already."""
    slow = [FIRST.replace(emergency_cost=1), FIRST.replace(holding_cost=1.2, emergency_cost=1)]
    problem = PAIR.replace(periods=1, systems=1, allowed_long_downs=1, penalty_cost=1e3, parts=slow)
    levels = functools.partial(solve(problem).policy.levels, periods_left=1, allowed_long_downs=1)
    assert levels(on_hand=[0, 0]) == (1, 0)
    assert levels(on_hand=[0, 1])[0] == 0


@examples(30)
@given(tiny, st.integers(0, 999))
def test_any_policy_agrees_with_its_tree_of_events(problem, seed):
    rng = np.random.default_rng(seed)
    choice = rng.integers(0, 4, (problem.periods, problem.allowed_long_downs + 1))
    policy = SharedPolicy(rng.integers(0, 4, (4, len(problem.parts))), choice)
    found = evaluate(problem, policy), measures(problem, policy)["breach_probability"]
    assert found == approx(brute_force(problem, policy), rel=1e-9, abs=1e-12)


@examples(40)
@given(plain.problems())
def test_one_part_is_the_papers_model(problem):
    cost, (part,) = plain.cost(problem), problem.covered
    listed = problem.replace(parts=[part])
    beside_an_idle_part = problem.replace(parts=[FIRST.replace(failure_probability=0), part])
    assert evaluate(listed, optimal_policy(listed)) == approx(cost, rel=1e-9, abs=1e-9)
    for same in listed, beside_an_idle_part:
        assert solve(same).expected_cost == approx(cost, rel=1e-9, abs=1e-9)
    assert solve(listed).base_stock == (solve(problem).base_stock,)


@pytest.mark.parametrize("change", [{"allowed_long_downs": 0}, {"penalty_cost": 0}])
def test_with_nothing_to_share_the_parts_are_separate_and_the_bound_is_met(change):
    problem = TRIO.replace(**change)
    apart = sum(plain.cost(problem.alone(part)) for part in problem.parts)
    for name in "optimal", "coordinated", "priced":
        solution = solve(problem, name)
        found = solution.expected_cost, solution.lower_bound, solution.split_cost
        assert found == approx((apart,) * 3)


@examples(100)
@given(contracts(4, periods=20, systems=6, allowed=12, on_hand=4))
def test_the_bound_is_below_the_optimum_in_extreme_cases(problem):
    assert 0 <= lower_bound(problem) <= evaluate(problem, optimal_policy(problem))


def test_the_bound_is_below_the_optimum_and_coordination_is_close_to_it():
    solved = [(solve(p), solve(p, "coordinated")) for p in small_contracts(60, seed=0)]
    bound, best, ours, split = np.transpose(
        [(a.lower_bound, a.expected_cost, b.expected_cost, a.split_cost) for a, b in solved]
    )
    assert (bound <= best).all() and (best <= np.minimum(ours, split) * (1 + 1e-10)).all()
    assert np.mean(ours / best) < 1.001 and np.max(ours / best) < 1.03
    assert np.median(bound / best) > 0.95  # or a bound of zero would pass


@pytest.mark.parametrize(
    ("periods", "systems", "penalty", "parts"),
    [
        (5, 1, 5000, [(0.124, 1.5, 2.3), (0.049, 2.8, 9), (0.087, 3.9, 23.5)]),  # needs a swap
        (31, 5, 4500, [(0.00135, 0.9, 37), (0.0075, 3.4, 5.3)]),  # must not swap late
    ],
)
def test_coordination_chooses_the_one_part_to_leave_exposed(periods, systems, penalty, parts):
    problem = PAIR.replace(
        periods=periods,
        systems=systems,
        allowed_long_downs=1,
        penalty_cost=penalty,
        parts=[dict(zip(Part.model_fields, part, strict=False)) for part in parts],
    )
    assert solve(problem, "coordinated").expected_cost < 1.01 * solve(problem).expected_cost


@examples(20)
@given(contracts(periods=6, systems=4, allowed=4, on_hand=4))
def test_the_split_is_the_best_of_all_splits(problem):
    total, split = problem.allowed_long_downs, best_split(problem)
    alone = [
        [plain.cost(problem.alone(part).replace(allowed_long_downs=k)) for k in range(total + 1)]
        for part in problem.parts
    ]
    costs = {
        shares: sum(map(list.__getitem__, alone, shares))
        for shares in itertools.product(range(total + 1), repeat=len(alone))
        if sum(shares) == total
    }
    assert (split.expected_cost, costs[split.allowances]) == approx((min(costs.values()),) * 2)


def test_steady_state_stops_at_the_first_levels_that_meet_the_target():
    solution = solve(PAIR, "steady_state")
    assert measures(PAIR, solution.policy)["emergencies"] <= 2
    for lower in np.array(solution.base_stock) - np.eye(2):
        assert measures(PAIR, SharedPolicy(lower))["emergencies"] > 2


@pytest.mark.parametrize("name", ["optimal", "coordinated", "priced", "steady_state"])
def test_simulation_agrees_with_the_exact_cost_and_measures(name):
    solution = solve(TRIO, name)
    run = simulate(TRIO, solution.policy, seed=1)
    assert abs(run.mean - solution.expected_cost) < 4 * run.standard_error < 0.02 * run.mean
    assert run.measures == approx(measures(TRIO, solution.policy), rel=0.01, abs=0.015)
    smooth = estimate(TRIO, solution.policy, seed=1)
    assert abs(smooth.mean - solution.expected_cost) < 4 * smooth.standard_error < 0.03 * run.mean


def test_the_estimate_counts_long_downs_that_no_run_meets():
    problem = PAIR.replace(systems=2000, allowed_long_downs=0, penalty_cost=1e9, periods=2)
    solution = solve(problem)
    assert estimate(problem, solution.policy, seed=0).mean == approx(solution.expected_cost)


@pytest.mark.filterwarnings("ignore::sparelab.core.errors.RareEventsWarning")
@pytest.mark.parametrize(("allowed", "method"), [(15, "coordinated"), (9000, "priced")])
def test_past_exact_reach_a_marked_heuristic_answers(allowed, method):
    sizes = {"part_count": 60, "periods": 10, "allowed_long_downs": allowed}
    problem = LARGE.replace(**sizes, systems=10 * allowed // 3).problem()
    solution = solve(problem)
    assert (solution.method, solution.exact, solution.warning) == (method, False, "")
    assert solution.lower_bound < solution.confidence_interval[1] < 1.05 * solution.lower_bound
    assert Solution.from_json(solution.to_json()) == solution
    run = simulate(problem, solution.policy, replications=500, seed=1)
    assert abs(run.mean - solution.expected_cost) < 5 * run.standard_error
    for exact in evaluate, measures:
        with pytest.raises(TooLargeError, match="use simulate"):
            exact(problem, solution.policy)


@pytest.mark.parametrize(
    ("changes", "field", "cause"),
    [
        ({"parts": []}, "parts", "at least one"),
        ({"parts": {"pump": FIRST}}, "parts", "labelled 'pump'"),
        ({"parts": [{"failure_probability": 0.1, "holding_cost": 1}]}, "parts", "emergency_cost"),
        ({"holding_cost": 1}, "parts", "holding_cost in each part only"),
        ({"on_hand": 1}, "parts", "on_hand in each part only"),
        (
            {"parts": None, "holding_cost": 1, "emergency_cost": 1},
            "failure_probability",
            "required",
        ),
    ],
)
def test_an_invalid_contract_names_its_one_fault(changes, field, cause):
    with pytest.raises(ValueError, match=cause) as caught:
        PAIR.replace(**changes)
    assert [error["loc"][0] for error in caught.value.errors()] == [field]


def test_labels_are_read():
    assert PAIR.replace(parts={1: SECOND, 0: FIRST}) == PAIR
    assert SharedPolicy({1: 2, 0: 3}) == SharedPolicy([3, 2]) != Policy([[3, 2]])


@pytest.mark.parametrize("use", [evaluate, measures, simulate])
@pytest.mark.parametrize(
    ("policy", "cause"),
    [
        (Policy([2, 2, 1]), "needs a SharedPolicy"),
        (SharedPolicy([1, 2, 3]), "for 3 parts, not for 2"),
        (SharedPolicy([[1, 2], [0, 1]], [0, 1]), "3 entries"),
    ],
)
def test_a_policy_must_fit(use, policy, cause):
    with pytest.raises(ValueError, match=cause):
        use(PAIR, policy)


@pytest.mark.parametrize("choice", [None, 2, [[[0, 1, 0]]]])
def test_rows_need_a_valid_choice(choice):
    with pytest.raises(ValueError, match="choice"):
        SharedPolicy([[1, 2], [0, 1]], choice)


@pytest.mark.parametrize("use", [check, solve, lambda problem, name: POLICIES[name](problem)])
@pytest.mark.parametrize("name", ["best_constant", "myopic"])
def test_a_policy_for_one_part_refuses_many(use, name):
    with pytest.raises(ValueError, match="is for one part"):
        use(PAIR, name)


@pytest.mark.parametrize("use", [check, solve, best_split])
@pytest.mark.parametrize(
    "changes",
    [
        {"periods": 10**12},
        {"systems": 10**12},
        {"allowed_long_downs": 10**12},
        {"parts": [FIRST, FIRST.replace(on_hand=10**12)]},
        {"parts": [FIRST] * 20_001},
    ],
    ids=lambda changes: next(iter(changes)),
)
def test_sizes_past_the_limits_are_refused(use, changes):
    with pytest.raises(TooLargeError, match="Reduce"):
        use(PAIR.replace(**changes))


def test_a_shared_policy_shows_each_parts_levels():
    policy = SharedPolicy([[3, 2], [2, 1]], [0, 1, 1])
    assert "<th>2</th><td>2</td><td>1</td><td>1</td>" in policy._repr_html_()
    assert Policy.from_json(policy.to_json()) == policy
    assert "<th>2</th><td>4</td><td>3</td>" in Policy([[4, 3], [2, 1]])._repr_html_()
