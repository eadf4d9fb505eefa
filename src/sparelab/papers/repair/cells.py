"""Our value for each printed cell of the repair paper."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from sparelab.models import repair
from sparelab.models.repair.bellman import Diffusion
from sparelab.models.repair.forms import Study
from sparelab.papers.cells import Cause, Cell
from sparelab.papers.repair import stopped_bisection, tables
from sparelab.papers.repair.tables import Results

# A printed gap is taken over all these values of b1; fewer would give another number.
BACKORDER_COSTS = {round(0.1 + 0.6 * step, 1) for step in range(17)}

TESTS = "tests/repair/test_errata.py::"
STOPPED = (
    "The print is the result with the Bellman equation solved by a bisection on its average cost, "
    "over [0, 100], that stops once the peak of the slope is within 0.001 of its target."
)
TABLE_1_RULED_OUT = (
    "Not the optimum, which Table A.10.3 shares and reproduces; not the evaluation of a policy, "
    "which reproduces Table A.10.2; not enumeration in place of the local search; not a workload "
    "grid of step 0.01; not the stopped bisection that explains other cells. The likely cause is "
    "the numerical solution of the Bellman equation, which is unstable just above the switch point."
)


def cells(results: Results) -> Iterator[Cell]:
    """Every cell that `results` holds the instances for."""
    if _is_full(results("repair")):
        yield from _table_1_cells(results("repair"))
        yield from _gap_cells("table_a10_3", tables.table_a10_3(results))
    if _is_full(results("repair_assumption_2")):
        yield from _gap_cells("table_2", tables.table_2(results))
        yield from _gap_cells("table_a10_1", tables.table_a10_1(results))
    yield from _stock_cells(results("repair_stock_grid"))


def _is_full(frame: pd.DataFrame) -> bool:
    return set(frame["backorder_cost"].round(9)) == BACKORDER_COSTS


def _gap_cells(name: str, table: pd.DataFrame) -> Iterator[Cell]:
    keys = [key for key in ("mu2", "rho") if key in table]
    for _, values in table.iterrows():
        row = ";".join(f"{key}={values[key]:g}" for key in keys)
        for column, gap in values.drop(keys).items():
            yield Cell(name, row, str(column).replace(" ", ";"), float(gap))


def _table_1_cells(frame: pd.DataFrame) -> Iterator[Cell]:
    stopped = frame.copy()
    proposed = frame["policy"] == "proposed"
    stopped.loc[proposed, "expected_cost"] = [
        stopped_cost(row) for _, row in frame[proposed].iterrows()
    ]
    ours = _gap_cells("table_1", tables.table_1(lambda _: frame))
    others = _gap_cells("table_1", tables.table_1(lambda _: stopped))
    for cell, other in zip(ours, others, strict=True):
        test = TESTS + "test_a_stopped_bisection_gives_cells_of_table_1"
        causes = (Cause(other.computed, STOPPED, test),)
        yield replace(cell, causes=causes, ruled_out=TABLE_1_RULED_OUT)


def stopped_cost(row: pd.Series) -> float:
    """The cost of an instance's proposed policy under the stopped bisection."""
    problem = _problem(row)
    if not Diffusion.of(problem).uses_emergencies:
        return float(row["expected_cost"])
    # In the larger shops the long walk from no stock ends where the short one from ours does.
    start = (0, 0) if row["installed"] <= 10 else tuple(map(int, row["stock"]))
    return stopped_bisection.searched_cost(problem, start)


def _stock_cells(frame: pd.DataFrame) -> Iterator[Cell]:
    test = TESTS + "test_a_stopped_bisection_gives_all_of_table_a10_2"
    for _, row in frame[frame["as_published"]].iterrows():
        problem = _problem(row)
        first, second = map(int, row["stock"])
        stopped = repair.evaluate(problem, stopped_bisection.policies(problem)((first, second)))
        cost, causes = float(row["expected_cost"]), (Cause(stopped, STOPPED, test),)
        yield Cell("table_a10_2", f"S1={first}", f"S2={second}", cost, causes=causes)


def _problem(row: pd.Series) -> repair.Problem:
    return Study(**{field: row[field] for field in Study.model_fields}).problem()
