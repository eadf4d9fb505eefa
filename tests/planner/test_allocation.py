"""The curves against the model, and the optimiser against brute force."""

from itertools import product

import numpy as np
import pytest

from sparelab.models import maintenance
from sparelab.planner.targets import allocation, knapsack
from sparelab.planner.targets.allocation import Allocator
from sparelab.planner.targets.assortment import CHANCES, Assortment, Forecast
from sparelab.planner.targets.replay import Replay
from sparelab.planner.targets.service import curves, each_to, planned_delays, served_at

COSTS = {"holding_cost": 1, "planned_delay_cost": 1, "unplanned_delay_cost": 9}
PARTS = [  # rate, variance, lead time, planned jobs, delays
    (0.4, 0.4, 0, 0, "none"),
    (2.5, 9.0, 3, 0, "none"),
    (1.5, 4.0, 2, 2, "once"),
    (3.0, 3.0, 0, 1, "unlimited"),
    (4.0, 11.0, 0, 3, "unlimited"),
    (400.0, 400.0, 4, 5, "once"),
]


def arrays(rate, variance, lead_time, planned, delays, copies=1):
    def each(value):
        return np.full(copies, value)

    lenders, accumulates = each(planned * (delays != "none")), each(delays == "unlimited")
    parts = Assortment(each(1.0), each(lead_time), each(1.0), lenders, accumulates)
    return parts, Forecast.known(each(rate), each(variance))


@pytest.mark.parametrize("part", PARTS)
def test_a_known_rate_gives_the_models_measures(part):
    names = ("unplanned_rate", "unplanned_variance", "lead_time", "planned_demand", "delays")
    problem = maintenance.Problem(**dict(zip(names, part, strict=True)), **COSTS)
    parts, forecast = arrays(*part)
    for level in (0, 1, round(part[0] * (part[2] + 1)) + 2):
        exact, levels = maintenance.measures(problem, maintenance.Policy(level)), np.array([level])
        share = served_at(parts, forecast, levels)[0] / part[0]
        assert share == pytest.approx(exact["unplanned_fill_rate"], abs=1e-9)
        waiting = planned_delays(parts, forecast, levels)[0]
        assert waiting == pytest.approx(exact["planned_delays"], abs=1e-8)


@pytest.mark.parametrize("part", PARTS[1:4])
def test_demand_drawn_from_a_forecast_is_served_in_a_replay_as_it_promises(part):
    copies, random = 20_000, np.random.default_rng(0)
    parts, _ = arrays(*part, copies)
    doubt = 0.0 if part[4] == "unlimited" else 1e-9
    terms = (part[0], 1.5, doubt, 0.6)
    forecast = Forecast(*(np.full(copies, term) for term in terms))
    factor = random.choice(forecast.factors[0], (copies, 1), p=CHANCES)
    demand = random.negative_binomial(part[0] / 1.5, 1 / (1 + 1.5 * factor), (copies, 30))
    levels = np.full(copies, round(part[0] * (part[2] + 1)))
    promised = served_at(parts[:1], forecast[:1], levels[:1])[0] / part[0]
    replay = Replay(parts, demand.astype(float), 10)
    assert replay.fill_rate(levels) == pytest.approx(promised, abs=0.008)


def test_a_replay_counts_what_is_still_on_order():
    parts = Assortment.of(np.ones(2), np.array([2, 0]))
    history = np.array([[9, 0, 3, 2, np.nan, 4], [9, 0, 3, 2, np.nan, 4]])
    # With a lead time of 2, the shelf holds 4 − 3 at the first demand and 4 − 2 at the last.
    assert Replay(parts, history, 3).served(np.array([4, 3])).tolist() == [1 + 2, 2 + 3]


def random_list(random, count, scale=1.0):
    lead_time, lenders = random.integers(0, 4, count), random.integers(0, 2, count)
    price = random.choice([0.1, 1, 2.5, 7, 40], count) * random.choice([1, 1.13], count)
    criticality = random.choice([1.0, 1, 3], count)
    parts = Assortment(price, lead_time, criticality, lenders, (lead_time == 0) & (lenders > 0))
    rate = scale * random.uniform(0.05, 1.2, count)
    return parts, Forecast.known(rate, rate * random.uniform(1, 1.6, count))


@pytest.mark.parametrize("seed", range(40))
def test_tiny_lists_equal_brute_force(seed):
    random = np.random.default_rng(seed)
    parts, forecast = random_list(random, 2 + seed % 3)
    floor, target = random.choice([0, 0, 0.4]), random.uniform(0.3, 0.99)
    value, served = np.zeros(1), np.zeros(1)
    for at, curve in enumerate(curves(parts, forecast)):
        allowed = np.flatnonzero(curve >= floor * forecast.mean[at])
        value = np.add.outer(value, parts.price[at] * allowed).ravel()
        served = np.add.outer(served, parts.criticality[at] * curve[allowed]).ravel()
    shares = served / (parts.criticality @ forecast.mean)

    allocator = Allocator(parts, forecast, floor)
    least = allocator.to_fill_rate(target)
    assert parts.value(least.levels) == pytest.approx(value[shares >= target].min(), rel=1e-9)
    assert parts.share(served_at(parts, forecast, least.levels), forecast.mean) >= target
    budget = value.min() + random.uniform(0, 1.2) * parts.value(least.levels)
    most = allocator.within_budget(budget)
    share = parts.share(served_at(parts, forecast, most.levels), forecast.mean)
    assert share == pytest.approx(shares[value <= budget + 1e-9].max(), abs=1e-9)
    assert parts.value(most.levels) <= budget + 1e-9
    assert least.gap == most.gap == 0
    assert (np.minimum(least.levels, most.levels) >= each_to(parts, forecast, floor)).all()


def test_the_knapsack_equals_brute_force_on_ragged_options():
    random = np.random.default_rng(1)
    for _ in range(60):
        steps = random.integers(0, 6, (2, 5, 3)).cumsum(axis=2).astype(float)
        weight, gain = steps[0] + np.arange(3), steps[1]
        capacity = weight[:, 0].sum() + random.integers(0, 25)
        options = knapsack.Options(np.arange(0, 16, 3), weight.ravel(), gain.ravel())
        choice, doubt = knapsack.best_choice(options, capacity)
        every = np.array(list(product(range(3), repeat=5))) + options.starts[:-1]
        best = options.gain[every].sum(axis=1)[options.weight[every].sum(axis=1) <= capacity].max()
        assert (options.gain[choice].sum(), doubt) == (best, 0)
        assert options.weight[choice].sum() <= capacity


@pytest.mark.parametrize(
    ("module", "limit"),
    [(knapsack, "_MOST_WORK"), (knapsack, "_MOST_AT_ONCE"), (allocation, "_ALL_LEVELS_UP_TO")],
)
def test_a_search_that_is_cut_short_bounds_the_optimum(module, limit, monkeypatch):
    parts, forecast = random_list(np.random.default_rng(5), 40, scale=300)

    def outcomes():
        allocator = Allocator(parts, forecast)
        least, most = allocator.to_fill_rate(0.93), allocator.within_budget(60_000)
        share = parts.share(served_at(parts, forecast, most.levels), forecast.mean)
        return parts.value(least.levels), least.gap, share, most.gap

    best_value, no_gap, best_share, nor_here = outcomes()
    monkeypatch.setattr(module, limit, 1)
    value, value_gap, share, share_gap = outcomes()
    assert no_gap == nor_here == 0 < max(value_gap, share_gap)
    assert value * (1 - value_gap) * (1 - 1e-11) <= best_value <= value
    assert share - 1e-11 <= best_share <= share / (1 - share_gap) + 1e-11
