import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx

from sparelab.core.errors import TooLargeError
from sparelab.models.end_of_life import POLICIES, STOP, Policy, evaluate, simulate, solve, workload
from sparelab.models.end_of_life.forms import FORMS
from sparelab.pictures.end_of_life import draw_policy
from tests.end_of_life.plain import TERMS, base_case, small


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("demand_rates", ()),
        ("demand_rates", (1, -1)),
        ("demand_rates", (float("nan"),)),
        ("on_hand", 1.5),
        ("setup_cost", -1),
        ("discount_rate", 5),
        ("scrap_cost", -110),
        ("flexibility", "X/1/F"),
        ("flexibility", "D/-1/F"),
        ("flexibility", "D/1"),
        ("setup", 1),
        ("demand_uncertainty", -0.1),
        ("demand_uncertainty", 30),
        ("unit_cost", (100, 100)),
        ("unit_cost", (100, 100, -1, 100)),
        ("unit_cost", float("inf")),
        ("setup_cost", [60]),
        ("setup_cost", True),
        ("setup_cost", {1: 5, 2: 5, 3: 5, 4: 5}),
        ("demand_rates", {2024: 5, 2025: 3}),
        ("demand_rates", {4, 3}),
    ],
)
def test_an_invalid_problem_names_its_field(field, value):
    with pytest.raises(ValueError, match=field):
        small(**{field: value})


def test_labels_decide_the_order():
    backwards = pd.Series([1, 2, 3, 4], index=[3, 2, 1, 0])
    problem = small(demand_rates=backwards, unit_cost=dict(backwards), setup_cost=backwards)
    assert problem.demand_rates == problem.unit_cost == problem.setup_cost == (4, 3, 2, 1)
    assert Policy({1: [STOP, 0], 0: {1: 0, 0: 3}}) == Policy([[3, 0], [STOP, 0]])


def test_a_small_cost_is_printed_with_its_digits():
    free = {"outside_cost_decline": 0, "discount_rate": 0}
    problem = small(demand_rates=[1], outside_cost=0.0026, **free)
    assert "expected_cost=0.0026," in repr(solve(problem))


@pytest.mark.parametrize("spelling", ["d/inf/f", "D/∞/F", " D / Inf / F "])
def test_flexibility_has_one_spelling(spelling):
    assert small(flexibility=spelling) == small()


@pytest.mark.parametrize("discount", [0, 0.3])
def test_scrap_revenue_is_refused_just_where_buying_to_scrap_starts_to_pay(discount):
    idle = small(demand_rates=(0, 0), on_hand=0, setup_cost=0, scrap_cost=0, discount_rate=discount)
    flip = Policy([[1, 0], [STOP, STOP]])
    break_even = evaluate(idle, flip) * np.exp(discount)
    assert break_even > idle.unit_cost
    assert solve(idle.replace(scrap_cost=-0.999 * break_even)).expected_cost == 0
    with pytest.raises(ValueError, match="scrap_cost"):
        idle.replace(scrap_cost=-1.001 * break_even)


def test_without_orders_any_scrap_revenue_is_valid():
    problem = small(on_hand=4, unit_cost=0, scrap_cost=-5000, flexibility="D/0/F")
    assert solve(problem).action == "stop"
    at_once = Policy.from_rule(problem, lambda period, stock: STOP)
    no_revenue = evaluate(problem.replace(scrap_cost=0), at_once)
    assert solve(problem).expected_cost == approx(no_revenue - 4 * 5000)


def test_a_function_added_to_the_policies_is_solved_by_name(monkeypatch):
    def run_down(problem):
        return Policy.from_rule(problem, lambda period, stock: 0)

    extended = {**POLICIES, "run_down": run_down}
    monkeypatch.setattr("sparelab.models.end_of_life.solver.POLICIES", extended)
    expected = solve(small(flexibility="T/0/F")).summary()
    assert solve(small(), "run_down").summary() == approx(expected)


def test_unknown_names_get_a_suggestion():
    with pytest.raises(ValueError, match="did you mean 'last_time_buy'"):
        solve(small(), "last_buy")
    with pytest.raises(ValueError, match="did you mean 'linear'"):
        solve(small(), assumed_shape="liner")
    with pytest.raises(ValueError, match="50 or 100 periods"):
        workload.check(small(), assumed_shape="linear")


@pytest.mark.parametrize(
    ("changes", "what"),
    [
        ({"demand_rates": [1] * 10_001}, "periods"),
        ({"demand_rates": [1e15]}, "stock levels"),
        ({"on_hand": 10**15}, "stock levels"),
        ({"demand_rates": [300] * 5000}, "multiplications"),
        ({"demand_rates": [1000] * 1000, "flexibility": "D/500/F"}, "states"),
        ({"demand_rates": [0] * 5000, "flexibility": "D/4000/F"}, "rows"),
        ({"demand_rates": [3000] * 500, "flexibility": "S/inf/F"}, "stopping time"),
        ({"demand_rates": [10] * 50, "demand_uncertainty": 1}, "Reduce demand_uncertainty"),
        ({"demand_rates": [1500], "demand_uncertainty": 0.3}, "demands in one period"),
    ],
)
def test_too_large_a_problem_is_refused(changes, what):
    with pytest.raises(TooLargeError, match=what):
        solve(small(**changes))


def test_evaluating_too_large_a_problem_or_order_is_refused():
    with pytest.raises(TooLargeError):
        evaluate(small(demand_rates=[1e12]), Policy([[0]]))
    with pytest.raises(TooLargeError):
        evaluate(small(demand_rates=[1]), Policy([[10**9, 0]]))


@pytest.mark.parametrize("flexibility", ["D/inf/F", "D/3/F", "S/1/F", "S/1/Z"])
def test_ten_times_the_papers_size_is_inside_the_limits(flexibility):
    problem = small(demand_rates=[5] * 1000, flexibility=flexibility)
    workload.check(problem)
    assert workload.seconds(problem) > 10 * workload.seconds(base_case(flexibility=flexibility))


@pytest.mark.parametrize(
    "table", [[0, 0], [[0.5, 0]], [[-2, 0]], [[0, 1]], [[]], [[True, False]], [[2**40, 0]]]
)
def test_an_invalid_table_is_no_policy(table):
    with pytest.raises(ValueError, match="orders"):
        Policy(table)


def test_a_policy_cannot_be_changed():
    table = np.zeros((4, 2), dtype=np.int32)
    policy = Policy(table)
    table[0, 0] = 5
    assert policy == Policy(np.zeros((4, 2), dtype=int))
    with pytest.raises(ValueError, match="read-only"):
        policy.orders[0, 0, 0] = 5


@pytest.mark.parametrize("run", [evaluate, simulate])
@pytest.mark.parametrize(
    ("flexibility", "table", "complaint"),
    [
        ("D/inf/F", [[0]] * 2, "2 periods"),
        ("T/inf/F", [[0], [0], [STOP]], "stops"),
        ("T/inf/F", [[STOP], [0], [0]], "stops"),
        ("S/inf/F", [[3, 0], [STOP, 0], [0, 0]], "depends on demand"),
        ("D/1/F", [[3, 0], [0, 0], [3, 0]], "may place 2 orders"),
        ("D/0/F", [[3, 0], [0, 0], [0, 0]], "may place 1 order"),
        ("D/1/Z", [[0, 0], [3, 0], [0, 0]], "after time zero"),
    ],
)
def test_a_policy_that_does_not_fit_is_refused(run, flexibility, table, complaint):
    with pytest.raises(ValueError, match=complaint):
        run(small(demand_rates=(1, 1, 1), flexibility=flexibility), Policy(table))


@pytest.mark.parametrize(
    ("decay", "rates"), [(1, [7, 7, 7]), (0.5, [12, 6, 3]), (2, [3, 6, 12]), (0, [21, 0, 0])]
)
def test_geometric_demand(decay, rates):
    form = FORMS["geometric"](periods=3, total_demand=21, demand_decay=decay, **TERMS)
    assert form.problem().demand_rates == approx(rates)
    assert form.replace(flexibility="t/1/z").problem().flexibility == "T/1/Z"


def test_fast_growth_over_a_long_horizon_stays_finite():
    form = FORMS["geometric"](periods=5000, total_demand=10, demand_decay=2, **TERMS)
    assert form.problem().demand_rates[-1] == approx(5)


@pytest.mark.parametrize(
    ("shape", "periods", "fall"),
    [
        ("concave", 50, lambda t: (0.045 * t) ** 3),
        ("concave", 100, lambda t: (0.015 * t) ** 3),
        ("linear", 50, lambda t: 0.392 * t),
        ("linear", 100, lambda t: 0.099 * t),
        ("constant", 7, lambda t: 0 * t),
    ],
)
def test_shapes_follow_table_5(shape, periods, fall):
    rates = np.array(base_case(shape=shape, periods=periods).demand_rates)
    assert rates.sum() == approx(500)
    assert rates[0] - rates == approx(fall(np.arange(periods)))
    assert base_case(shape=shape, periods=periods, total_demand=50).demand_rates == approx(
        rates / 10
    )


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"periods": 60}, "steepness"),
        ({"shape": "linear", "steepness": 5}, "steepness"),
        ({"shape": "constant", "periods": 10**12}, "periods"),
    ],
)
def test_an_impossible_shape_is_refused(changes, field):
    with pytest.raises(ValueError, match=field):
        base_case(**changes)


@pytest.mark.parametrize(
    ("changes", "labels"),
    [
        ({}, ["order", "continue", "stop", "order up to", "stock now"]),
        (
            {"demand_uncertainty": 0.3},
            [
                "order",
                "continue",
                "stop",
                "order up to",
                "if 30 % above",
                "if 30 % below",
                "stock now",
            ],
        ),
        ({"demand_rates": [0]}, ["stop", "stock now"]),
        ({"on_hand": 50_000, "flexibility": "T/0/F"}, ["continue", "stock now"]),
    ],
)
def test_the_picture_names_what_it_shows(changes, labels):
    problem, ax = small(**changes), Figure().subplots()
    draw_policy(ax, problem, solve(problem).policy)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == labels
    assert ax.get_ylim()[1] > problem.on_hand
