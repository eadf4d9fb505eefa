"""Bad input is refused at once, with the field and the cause."""

import math

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from sparelab.core.errors import TooLargeError
from sparelab.models import repair
from sparelab.models.repair import Policy, Priorities, Table
from sparelab.models.repair.tabulate import tabulate
from tests.repair.plain import shop, study

PROBLEM = study(2, 0.9, 2, 4)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("installed", 1.5),
        ("failure_rate", -1),
        ("repair_rate", 0),
        ("holding_cost", math.nan),
        ("emergency_cost", math.inf),
        ("colour", 1),
    ],
)
def test_an_invalid_part_names_its_field(field, value):
    with pytest.raises(ValidationError, match=field):
        PROBLEM.parts[0].replace(**{field: value})


def test_a_shop_needs_a_part():
    with pytest.raises(ValidationError, match="parts"):
        repair.Problem(parts=[])


@pytest.mark.parametrize("call", [repair.solve, repair.check])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stock": (1,)}, "each of 2 parts"),
        ({"stock": (1, -1)}, "stock must hold whole numbers"),
        ({"stock": (1, 0.5)}, "stock must hold whole numbers"),
        ({"stock": 3}, "one level per part"),
        ({"policy": "propsed"}, "did you mean 'proposed'"),
        ({"seed": -1}, "seed"),
    ],
)
def test_an_invalid_option(call, options, message):
    with pytest.raises(ValueError, match=message):
        call(PROBLEM, **options)


def test_a_stock_may_be_a_list_or_an_array():
    assert repair.solve(PROBLEM, stock=np.array([2, 1])).stock == (2, 1)
    assert repair.solve(PROBLEM, "pp1", stock=[2, 1]).summary()["stock"] == [2, 1]


@pytest.mark.parametrize("name", repair.POLICIES)
def test_free_holding_has_no_best_stock(name):
    problem = shop((2, 0.2, 1, 1, 5, 9), (2, 0.2, 1, 0, 5, 99))
    with pytest.raises(ValueError, match=r"parts\.1\.holding_cost"):
        repair.solve(problem, name)
    assert repair.solve(problem, name, stock=(1, 1)).expected_cost > 1
    assert repair.solve(shop((2, 0.2, 1, 0, 0, 9)), name).expected_cost == 0


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (Priorities([1, 2, 3]), "each of 2 parts"),
        (Priorities([1, math.nan]), "finite rank"),
        (Priorities([[1, 2], [2, 1], [1, 2]], switch_levels=[3]), "in one row or in 2"),
        (Priorities([1, 2], switch_levels=[3, 1]), "increasing"),
        (Priorities([1, 2], emergency_part=2), "emergency_part"),
        (Priorities([1, 2], barrier=math.nan), "barrier"),
        (Table(np.zeros((3, 3, 2), int), np.zeros((3, 3, 2), bool)), "emergency needs shape"),
        (Table(np.zeros((3, 3, 2)), np.zeros((3, 3, 2, 2), bool)), "array of integers"),
        (Table(np.zeros((3, 3, 2), int), np.zeros((3, 3, 2, 2), bool)), "not a part that is wait"),
        ("first come, first served", "Priorities or a Table"),
    ],
)
def test_a_policy_that_does_not_fit(rule, message):
    with pytest.raises(ValueError, match=message):
        repair.evaluate(PROBLEM, Policy((0, 0), rule))


def test_a_solution_is_not_a_policy():
    with pytest.raises(ValueError, match=r"solve\(problem, name\)\.policy"):
        repair.evaluate(PROBLEM, repair.solve(PROBLEM))


@pytest.mark.parametrize("call", [repair.solve, repair.check])
@pytest.mark.parametrize("installed", [1000, 10**12])
def test_a_huge_shop_is_refused(call, installed):
    with pytest.raises(TooLargeError, match="installed or stock"):
        call(study(installed, 0.9, 4, 5))


def test_a_huge_stock_is_refused_before_its_table_is_made():
    with pytest.raises(TooLargeError, match="states"):
        repair.evaluate(PROBLEM, Policy((10**9, 10**9), Priorities([1, 2])))


def test_a_search_over_too_many_stocks_ends_with_a_bound():
    found = repair.solve(shop((2, 0.2, 1, 1e-9, 5, 9), (2, 0.2, 1, 1, 5, 9)))
    assert not found.exact
    assert 0 < found.lower_bound < found.expected_cost


def test_ten_times_the_usual_size_is_allowed():
    assert repair.check(study(250, 1, 4, 5)) is None
    assert repair.seconds(study(250, 1, 4, 5)) > repair.seconds(study(25, 1, 4, 5))


def test_labels_are_read_and_not_mistaken_for_values():
    assert repair.solve(PROBLEM, stock={1: 7, 0: 5}).stock == (5, 7)
    assert Policy(pd.Series({1: 7, 0: 5}), Priorities([1, 2])).stock == (5, 7)
    assert repair.Problem(parts={1: PROBLEM.parts[1], 0: PROBLEM.parts[0]}) == PROBLEM
    labelled = Priorities([{1: 5, 0: 9}, pd.Series({1: 3, 0: 4})], switch_levels={0: 2.5})
    assert labelled == Priorities([[9, 5], [4, 3]], switch_levels=[2.5])
    with pytest.raises(ValueError, match="short is labelled 'pump'"):
        Priorities({"pump": 1, "valve": 2})
    with pytest.raises(ValueError, match="stock needs an order"):
        repair.solve(PROBLEM, stock={5, 7})


def test_a_table_shows_the_next_repair_and_the_emergencies():
    policy = Policy((1, 0), Priorities([1, 2], barrier=2))
    shown = Policy((1, 0), tabulate(PROBLEM, policy)).decisions()
    assert shown.cells.tolist() == [["idle", "1", "1*"], ["0*", "1*", "1*"], ["0", "1", "1"]]
    assert policy.decisions().cells[0][-1] == "from a workload of 2"
