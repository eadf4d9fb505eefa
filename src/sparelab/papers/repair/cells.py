"""Our value for each printed cell of the repair paper."""

import math
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from sparelab.models import repair
from sparelab.models.repair.forms import Study
from sparelab.papers.cells import Cause, Cell
from sparelab.papers.repair import tables
from sparelab.papers.repair.tables import Results

# A printed gap is taken over all these values of b1; fewer would give another number.
BACKORDER_COSTS = {round(0.1 + 0.6 * step, 1) for step in range(17)}

# On the paper's scale, a barrier this close above a workload that occurs is a near miss.
NEAR_MISS = 0.005

TABLE_1_RULED_OUT = (
    "Not the optimum, which Table A.10.3 shares and reproduces; not the evaluation of a policy, "
    "which reproduces Table A.10.2; not enumeration in place of the local search; not a workload "
    "grid of step 0.01. The likely cause is the numerical solution of the Bellman equation: a "
    "bisection that stops early gives some of these cells, but no rule that we tried gives all."
)


def cells(results: Results) -> Iterator[Cell]:
    """Every cell that `results` holds the instances for."""
    for name, experiment, table, ruled_out in (
        ("table_1", "repair", tables.table_1, TABLE_1_RULED_OUT),
        ("table_2", "repair_assumption_2", tables.table_2, ""),
        ("table_a10_1", "repair_assumption_2", tables.table_a10_1, ""),
        ("table_a10_3", "repair", tables.table_a10_3, ""),
    ):
        if set(results(experiment)["backorder_cost"].round(9)) == BACKORDER_COSTS:
            yield from _gap_cells(name, table(results), ruled_out)
    yield from _stock_cells(results("repair_stock_grid"))


def _gap_cells(name: str, table: pd.DataFrame, ruled_out: str) -> Iterator[Cell]:
    keys = [key for key in ("mu2", "rho") if key in table]
    for _, values in table.iterrows():
        row = ";".join(f"{key}={values[key]:g}" for key in keys)
        for column, gap in values.drop(keys).items():
            yield Cell(name, row, str(column).replace(" ", ";"), float(gap), ruled_out=ruled_out)


def _stock_cells(frame: pd.DataFrame) -> Iterator[Cell]:
    for _, row in frame[frame["as_published"]].iterrows():
        study = Study(**{field: row[field] for field in Study.model_fields})
        first, second = map(int, row["stock"])
        causes = tuple(_near_miss(study, (first, second)))
        cost = float(row["expected_cost"])
        yield Cell("table_a10_2", f"S1={first}", f"S2={second}", cost, causes=causes)


def _near_miss(study: Study, stock: tuple[int, int]) -> Iterator[Cause]:
    """The cost with the barrier at the workload just below it, if it misses that narrowly."""
    problem = study.problem()
    rule = repair.solve(problem, "proposed", stock=stock, as_published=True).policy.rule
    if not isinstance(rule, repair.Priorities) or math.isinf(rule.barrier):
        return
    below = math.floor(rule.barrier * study.repair_ratio) / study.repair_ratio
    if rule.barrier - below < NEAR_MISS * math.sqrt(2 * study.installed):
        yield Cause(
            repair.evaluate(problem, repair.Policy(stock, replace(rule, barrier=below))),
            f"The barrier is {rule.barrier:.4f}; the print is the cost with emergency repairs "
            f"from workload {below:g} on.",
            "tests/repair/test_errata.py::test_three_cells_share_one_barrier_that_is_a_near_miss",
        )
