"""Where the paper's text or print differs from our results."""

import csv
import math
from pathlib import Path

import pytest

from sparelab.models.transshipment import simulate, solve
from sparelab.pictures.transshipment import actions
from tests.transshipment import plain
from tests.transshipment.problems import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3, network
from tests.transshipment.test_theorems import EMERGENCY, LATERAL, OWN, in_order


def printed(example, column):
    with (Path(__file__).parents[2] / "data/published/transshipment.csv").open() as file:
        values = {(row["row"], row["column"]): row["value"] for row in csv.DictReader(file)}
    return float(values[f"example={example}", column])


@pytest.mark.parametrize(("example", "problem"), [(1, EXAMPLE_1), (2, EXAMPLE_2)])
def test_pooling_costs_are_cut_off_not_rounded(example, problem):
    pooled, best = solve(problem, "pooling").expected_cost, solve(problem).expected_cost
    cost, saving = printed(example, "pooling;cost"), printed(example, "pooling;saving")
    assert math.floor(10 * pooled) / 10 == cost != round(pooled, 1)
    # The printed saving comes from the exact cost, and not from the printed one.
    assert round(100 * (1 - best / pooled), 1) == saving != round(100 * (1 - best / cost), 1)


def test_example_3_breaks_theorem_3_5_and_keeps_theorem_3_4():
    solution = solve(EXAMPLE_3)
    table = actions(solution.policy, 0)
    assert table[1].tolist() == [OWN, LATERAL, OWN]
    assert in_order(table.T, [EMERGENCY, LATERAL, OWN])
    assert not solution.has_thresholds

    values = plain.optimum(EXAMPLE_3)[1]
    for other in range(3):  # no tie, so no other optimal policy keeps the theorem
        best, second, *_ = sorted(plain.prices(EXAMPLE_3, values, (1, other), 0).values())
        assert second - best > 0.1
    run = simulate(EXAMPLE_3, solution.policy)
    assert abs(run.mean - solution.expected_cost) < 4 * run.standard_error


@pytest.mark.parametrize(
    ("stock", "ratio", "least", "of_hold_back"),
    [(2, 0.02, 0.4808, 0.4989), (4, 0.05, 0.2751, 0.2926)],
)
def test_with_single_servers_no_threshold_need_be_optimal(stock, ratio, least, of_hold_back):
    problem = network([stock, stock], 1, 1, ratio, 1, "single")
    best, holding = solve(problem), solve(problem, "hold_back")
    assert best.expected_cost == pytest.approx(plain.optimum(problem)[0])
    assert (round(best.expected_cost, 4), round(holding.expected_cost, 4)) == (least, of_hold_back)
    assert actions(best.policy, 0)[1, stock] == LATERAL
    assert best.has_thresholds

    gap = simulate(problem, holding.policy) - simulate(problem, best.policy)
    assert abs(gap.mean - (of_hold_back - least)) < 4 * gap.standard_error < gap.mean
