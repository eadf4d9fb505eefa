"""An unknown factor on the rates, and order costs that vary by period."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import gamma, nbinom

from sparelab.models.end_of_life import (
    STOP,
    Policy,
    Solution,
    evaluate,
    kernels,
    measures,
    simulate,
    solve,
    stopping_distribution,
)
from sparelab.models.end_of_life.ranges import most_in_period, most_seen
from tests.end_of_life.plain import (
    FLEXIBILITIES,
    NODES,
    TERMS,
    WEIGHTS,
    base_case,
    period_costs,
    problems,
    random_problem,
    small,
)

TOP = 9  # more stock than the tiny problems can use


def by_period(cost, k):
    return cost[k] if isinstance(cost, tuple) else cost


FACTORS = np.exp(np.arange(-9, 3, 0.12))


@cache
def known_costs(problem):
    """By factor and period: the cost of going on, by stock, and that of the outside source."""
    rates = np.array(problem.demand_rates)
    worlds = (problem.replace(demand_rates=factor * rates) for factor in FACTORS)
    costs = [[period_costs(world, k, TOP) for k in range(len(rates))] for world in worlds]
    running = [[holding + shortage for holding, shortage, _ in world] for world in costs]
    return np.array(running), np.array([[outside for *_, outside in world] for world in costs])


def brute_force(problem):
    """Every action after every history of demands, with Bayes' rule on a grid of factors."""
    shape, periods = problem.demand_uncertainty**-2, len(problem.demand_rates)
    prior = gamma.pdf(FACTORS, shape, scale=1 / shape) * FACTORS
    running, outside = known_costs(problem.replace(flexibility="D/inf/F"))
    counts, discount = np.arange(20), np.exp(-problem.discount_rate)
    stock = np.arange(TOP + 1)
    stopping, most_orders, first_order = problem.flexibility.split("/")

    @cache
    def likelihood(k):
        means = FACTORS[:, None] * problem.demand_rates[k]
        return np.exp(-means) * means**counts / np.cumprod(counts.clip(1), dtype=float)

    def values(k, weights, left, end):
        """By stock, and weighted by the chance of the history."""
        later = weights @ outside[:, k:] @ discount ** np.arange(periods - k)
        stop = problem.scrap_cost * stock * weights.sum() + later
        if k == end:
            return stop

        def going_on(left):
            future = sum(
                values(k + 1, weights * likelihood(k)[:, m], left, end)[(stock - m).clip(0)]
                for m in counts
            )
            return weights @ running[:, k] + discount * future

        best = going_on(0 if (k, first_order) == (0, "Z") else left)
        if left:
            size = stock - stock[:, None]
            price = by_period(problem.setup_cost, k) + by_period(problem.unit_cost, k) * size
            buying = np.where(size > 0, price * weights.sum() + going_on(left - 1), np.inf)
            best = np.minimum(best, buying.min(axis=1))
        return np.minimum(best, stop) if stopping == "D" else best

    ends = range(periods + 1) if stopping == "S" else [periods]
    weights = prior / prior.sum()
    return min(values(0, weights, float(most_orders), end)[problem.on_hand] for end in ends)


@pytest.mark.parametrize("flexibility", FLEXIBILITIES)
def test_every_flexibility_agrees_with_brute_force(flexibility):
    problem = small(
        demand_rates=(1.2, 0.7),
        on_hand=1,
        unit_cost=(60, 45),
        setup_cost=(5, 25),
        outside_cost=240,
        outside_cost_decline=0.5,
        discount_rate=0.2,
        demand_uncertainty=0.5,
        flexibility=flexibility,
    )
    assert solve(problem).expected_cost == approx(brute_force(problem), rel=1e-8)


def test_the_demand_so_far_says_all_that_the_history_can():
    problem = small(demand_rates=(0.4, 0.9, 0.6), setup_cost=10, demand_uncertainty=0.5)
    problem = problem.replace(flexibility="D/1/F", on_hand=2, unit_cost=50)
    assert solve(problem).expected_cost == approx(brute_force(problem), rel=1e-8)


def test_a_known_answer():
    problem = small(
        **TERMS | {"on_hand": 1, "setup_cost": 150},
        demand_rates=(3, 2, 1.5, 1),
        demand_uncertainty=0.5,
    )
    assert solve(problem).expected_cost == approx(1255.8199, abs=5e-5)


@settings(max_examples=20)
@given(problems(), st.sampled_from([1e-7, 1e-300]))
def test_vanishing_uncertainty_is_the_papers_model(problem, spread):
    nearly = solve(problem.replace(demand_uncertainty=spread), as_published=True)
    known = solve(problem, as_published=True)
    assert nearly.expected_cost == approx(known.expected_cost, rel=1e-10, abs=1e-9)


@given(problems(), st.sampled_from([0.1, 0.4, 0.7]))
def test_learning_is_costed_alike_both_ways_and_never_loses(problem, spread):
    problem = problem.replace(demand_uncertainty=spread)
    best = solve(problem)
    assert evaluate(problem, best.policy) == approx(best.expected_cost, rel=1e-10, abs=1e-9)
    for name in ("trust_forecast", "last_time_buy"):
        assert best.expected_cost <= solve(problem, name).expected_cost + 1e-9
    assert stopping_distribution(problem, best.policy).sum() == approx(1, abs=1e-12)


def test_a_policys_cost_is_its_average_over_the_factor():
    problem = random_problem(2).replace(demand_uncertainty=0.3)
    factors, shape = 4 * NODES, 0.3**-2
    weights = 4 * WEIGHTS * gamma.pdf(factors, shape, scale=1 / shape)
    rates = np.array(problem.demand_rates)
    worlds = [problem.replace(demand_rates=f * rates, demand_uncertainty=0) for f in factors]
    for name in ("optimal", "trust_forecast"):
        plan = solve(problem, name)
        costs = [evaluate(world, plan.policy) for world in worlds]
        assert weights @ costs == approx(plan.expected_cost, rel=1e-7)


def test_the_last_time_buy_is_a_newsvendor_with_negative_binomial_demand():
    free = dict.fromkeys(["setup_cost", "holding_cost", "discount_rate", "outside_cost_decline"], 0)
    problem = small(demand_rates=(90, 60, 50), demand_uncertainty=0.3, **free)
    demand = nbinom(0.3**-2, 1 / (1 + 200 * 0.3**2))
    level, counts = int(demand.ppf(300 / 425)), np.arange(3000)
    mismatch = 25 * (level - counts).clip(0) + 400 * (counts - level).clip(0)
    solution = solve(problem, "last_time_buy")
    assert solution.order_quantity == level
    assert solution.expected_cost == approx(100 * level + mismatch @ demand.pmf(counts), rel=1e-11)


@pytest.mark.parametrize("flexibility", ["D/inf/F", "D/2/F", "S/1/Z"])
def test_a_larger_problem_agrees_with_simulation(flexibility):
    problem = base_case(total_demand=40, setup_cost=150, demand_uncertainty=0.3)
    problem = problem.replace(flexibility=flexibility, unit_cost=[100] * 5 + [130] * 45)
    solution = solve(problem)
    run = simulate(problem, solution.policy, seed=3)
    assert run.mean == approx(solution.expected_cost, abs=4 * run.standard_error)


@pytest.mark.parametrize("spread", [0.01, 0.3, 3])
def test_the_counts_reach_far_enough_and_little_further(spread):
    problem, shape = small(demand_rates=(1e-4, 2, 40), demand_uncertainty=spread), spread**-2
    so_far, seen = np.cumsum(problem.demand_rates), most_seen(problem)[1:]
    total = nbinom(shape, shape / (shape + so_far))
    assert np.all(total.sf(seen) < 1e-14) and total.sf(0.7 * seen)[-1] > 1e-14
    last = nbinom(shape + seen[1], (shape + so_far[1]) / (shape + so_far[2]))
    assert last.sf(most_in_period(problem)[2]) < 1e-14


def test_cutting_the_work_into_stretches_changes_nothing(monkeypatch):
    problem = small(on_hand=1500, demand_uncertainty=0.3, flexibility="S/0/F", holding_cost=0)
    whole = solve(problem)
    assert whole.switching_time == 4
    expected = whole.expected_cost, measures(problem, whole.policy)
    monkeypatch.setattr(kernels, "_PRODUCTS_IN_ONE_CALL", 5000)
    kernels.slices.cache_clear()
    cut = solve(problem.replace(flexibility="S/0/Z"))  # the same model, but not in the memo
    found = cut.expected_cost, measures(problem, cut.policy)
    kernels.slices.cache_clear()
    assert found == (approx(expected[0], rel=1e-13), approx(expected[1], rel=1e-12))


def test_a_policy_that_learns_orders_more_after_more_demand():
    problem = small(demand_uncertainty=0.5)
    policy = solve(problem).policy
    assert 0 < policy.decide(1, 0, seen=4) < policy.decide(1, 0, seen=12)
    assert policy.orders[0, 1, 12, 0] == policy.decide(1, 0, seen=12)
    assert policy.decisions().cells[1][4] == str(policy.decide(1, 0, seen=10))
    with pytest.raises(ValueError, match="seen"):
        policy.decide(1, 0)
    assert Solution.from_json(solve(problem).to_json()) == solve(problem)


def test_a_rule_of_ones_own_can_learn():
    def rule(period, stock, seen):
        return STOP if period and not seen else 0

    problem = small(demand_rates=(2, 1), demand_uncertainty=0.5)
    policy = Policy.from_rule(problem, rule, learns=True)
    assert stopping_distribution(problem, policy)[1] == approx((4 / 6) ** 4)
    assert stopping_distribution(problem.replace(demand_uncertainty=0), policy)[1] == approx(
        np.exp(-2)
    )


@pytest.mark.parametrize("flexibility", ["D/inf/F", "S/1/Z", "T/2/F"])
def test_the_same_cost_in_every_period_is_that_cost(flexibility):
    problem = random_problem(1, flexibility)
    listed = problem.replace(unit_cost=[problem.unit_cost] * 5, setup_cost=[problem.setup_cost] * 5)
    assert solve(listed) == solve(problem)


def test_a_jump_in_price_brings_the_last_order_forward():
    problem = small(setup_cost=0, flexibility="T/inf/F")
    dear = solve(problem.replace(unit_cost=(100, 500, 500, 500)))
    assert dear.expected_cost == approx(solve(problem, "last_time_buy").expected_cost)
    assert dear.order_quantity > solve(problem).order_quantity


def test_scrap_revenue_is_checked_against_the_lowest_price():
    with pytest.raises(ValueError, match="unit_cost 20 "):
        small(unit_cost=(100, 100, 20, 100), scrap_cost=-50)
