"""The paper's print against our results: what reproduces, and the cause of what does not."""

from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import pandas as pd
import pytest

from sparelab.models.contract import Policy, Problem, simulate, solve
from sparelab.papers.contract import tables
from sparelab.papers.contract.cells import cells
from sparelab.papers.contract.gaps import FIELDS, gaps, of_policy, rounded_twice, variants
from sparelab.study import run_experiment
from tests.contract import plain

ROOT = Path(__file__).parents[2]
EXPERIMENT = ROOT / "workflow/experiments/contract.yaml"
KEY = ["table", "row", "column"]


@pytest.fixture(scope="module")
def results():
    return run_experiment(EXPERIMENT)


@pytest.fixture(scope="module")
def compared(results):
    """Each printed cell beside ours."""
    printed = pd.read_csv(ROOT / "data/published/contract.csv", dtype=str)
    ours = pd.DataFrame(map(vars, cells(results)))
    both = printed.merge(ours, on=KEY, how="outer", validate="one_to_one")
    assert len(both) == len(printed) == len(ours)
    return both.assign(printed=both["value"].astype(float), matches=both.apply(matches, axis=1))


def matches(cell):
    printed = Decimal(cell["value"])
    return Decimal(f"{cell['computed']:.9f}").quantize(printed, ROUND_HALF_UP) == printed


def printed_column(compared, rows, column):
    """The printed values of a column of Appendix B, in the order of `rows`."""
    by_key = compared[compared["column"] == column].set_index("row")["printed"]
    key = "N={systems};K={allowed_long_downs};p={failure_probability:g};ch={holding_cost:g}"
    return by_key[[key.format(**row) for row in rows.to_dict("records")]].to_numpy()


def test_every_level_gap_and_count_reproduces(compared):
    assert compared.loc[~compared["column"].str.endswith("cost"), "matches"].all()


def test_printed_costs_are_rounded_twice(compared):
    costs = compared[compared["column"].str.endswith("cost")]
    assert costs["computed"].map(rounded_twice).tolist() == costs["printed"].tolist()
    moved = costs[~costs["matches"]]
    assert (len(costs), len(moved)) == (324, 11)
    assert (moved["printed"] - moved["computed"]).between(0.05, 0.055).all()


def test_printed_gaps_come_from_costs_with_two_decimals(results, compared):
    exact = gaps(results, exact=True)
    moved, optimal = 0, []
    for policy, column in [("steady_state", "h1"), ("best_constant", "h2"), ("myopic", "h3")]:
        rows = of_policy(exact, policy)
        error = (rows["gap"] - printed_column(compared, rows, f"{column};gap")).abs()
        moved += (error > 0.05).sum()
        optimal.append((rows["gap"] < 1e-7).sum())
        assert (error <= 0.05 + 0.001 * (100 + rows["gap"])).all()
    assert moved == 31
    assert optimal == [9, 20, 48]


def test_printed_heuristic_1_uses_mean_demand_and_not_the_text(results, compared):
    printed, text, constant, myopic = variants(results).values()
    levels = printed_column(compared, text, "h1;S")
    assert (printed["base_stock"] == levels).all()
    assert (text["base_stock"] == levels).sum() == 32
    assert (round(text["gap"].mean(), 1), round(text["gap"].max())) == (18.5, 457)
    assert text["gap"].mean() > constant["gap"].mean() > myopic["gap"].mean()


def test_printed_heuristic_1_breaks_its_own_constraint(results):
    printed, text, *_ = variants(results).values()

    def misses_target(row):
        problem = Problem(**row[FIELDS])
        missed = [max(d - row["base_stock"], 0) for d in range(problem.systems + 1)]
        return plain.pmf(problem) @ missed > problem.allowed_long_downs / problem.periods

    assert not text.apply(misses_target, axis=1).any()
    assert printed.apply(misses_target, axis=1).sum() == 26
    assert (text["base_stock"] == 0).sum() == 10


def test_the_worst_printed_instance_by_simulation(results):
    printed = variants(results)["H1 as printed"]
    problem = Problem(**printed.loc[printed["gap"].idxmax(), FIELDS])
    run = simulate(problem, Policy(1))
    assert abs(run.mean - 1282.8) < 4 * run.standard_error
    assert run.measures["emergencies"] > 4 * problem.allowed_long_downs
    assert solve(problem, "steady_state").base_stock == 3


def test_myopic_does_not_always_start_lower_where_its_gap_is_large(results):
    poor = of_policy(gaps(results), "myopic").query("gap > 5")
    assert (len(poor), set(poor["holding_cost"])) == (15, {10})
    same_start = poor[poor["base_stock"] >= poor["optimal_stock"]]
    assert same_start[["systems", "allowed_long_downs", "failure_probability"]].values.tolist() == [
        [9, 9, 0.1],
        [27, 9, 0.01],
        [27, 27, 0.05],
    ]
    for fields in same_start[FIELDS].to_dict("records"):
        problem = Problem(**fields)
        lead = solve(problem).policy.base_stock - solve(problem, "myopic").policy.base_stock
        assert lead.min() == 0 < lead.max()


def test_the_other_counts_in_the_text_hold(results):
    *_, constant, myopic = variants(results).values()
    assert (constant["base_stock"] == constant["optimal_stock"]).sum() == 70
    reliable_and_dear = myopic.query("holding_cost == 10 and failure_probability == 0.01")
    assert round(reliable_and_dear["gap"].mean(), 1) == 1.4


def test_the_two_causes_named_for_heuristic_1_cover_48_instances(results):
    poor = variants(results)["H1 as printed"].query("gap > 5")
    assert len(poor) == 60
    assert len(poor.query("optimal_stock == 0 or base_stock < optimal_stock")) == 48


def test_tables_hold_the_numbers_of_the_ledger(results, compared):
    rows, ours = gaps(results), compared.set_index(KEY)["computed"]
    total = tables.table_2(rows).set_index("instances").loc["total"]
    assert total["H2 max %"] == ours["table_2", "total", "h2;max"]
    line = tables.appendix_b(rows).query("N == 9 and K == 6 and p == 0.05 and ch == 10").iloc[0]
    for column, name in [
        ("H3 gap %", "h3;gap"),
        ("H1 cost", "h1;cost"),
        ("optimal S", "optimal;S"),
    ]:
        assert line[column] == ours["appendix_b", "N=9;K=6;p=0.05;ch=10", name]


def test_a_changed_grid_yields_only_the_cells_that_it_covers(results):
    partial = list(cells(run_experiment(EXPERIMENT, quick=True)))
    assert {(cell.table, cell.row) for cell in partial if cell.table != "appendix_b"} == {
        ("table_2", "p=0.05")
    }
    other = results.assign(penalty_cost=50.0, expected_cost=1.0)
    assert not list(cells(other))
    assert list(cells(pd.concat([results, other]))) == list(cells(results))
