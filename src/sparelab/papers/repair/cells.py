"""Our value for each printed cell of the repair paper."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from sparelab.models import repair
from sparelab.models.repair.forms import Study
from sparelab.papers.cells import Cause, Cell, Convention
from sparelab.papers.own_instances import Found, OwnInstances, combinations
from sparelab.papers.repair import tables
from sparelab.papers.repair.tables import Results

BACKORDER_COSTS = [round(0.1 + 0.6 * step, 1) for step in range(17)]
_SHOPS = combinations(
    installed=[10, 25, 50], load=[0.8, 0.9, 0.95, 1], backorder_cost=BACKORDER_COSTS
)
_GENERAL = combinations(_SHOPS, repair_ratio=[3, 4, 5, 6], policy=["proposed", "pp1"])
_ASSUMED = combinations(_SHOPS, repair_ratio=1, policy=["pp1", "pp2"])
STUDY = OwnInstances(
    "repair",
    [
        *combinations(_SHOPS, repair_ratio=[1, 3, 4, 5, 6], policy="optimal", as_published=True),
        *combinations([*_GENERAL, *_ASSUMED], as_published=[True, False]),
    ],
    form="study",
)

STOCK_SHOP: dict[str, Any] = {"installed": 10, "repair_ratio": 4, "load": 1, "backorder_cost": 9.1}
STOCK_GRID = OwnInstances(
    "repair",
    combinations(
        [STOCK_SHOP],
        stock=[(first, second) for first in range(18) for second in range(15)],
        policy="proposed",
        as_published=[True, False],
    ),
    form="study",
)

# On the paper's scale, a barrier this close above a workload that occurs is a near miss.
NEAR_MISS = 0.005

TABLE_1_RULED_OUT = (
    "Not the optimum, which Table A.10.3 shares and reproduces; not the evaluation of a policy, "
    "which reproduces Table A.10.2; not enumeration in place of the local search; not a workload "
    "grid of step 0.01. The likely cause is the numerical solution of the Bellman equation: a "
    "bisection that stops early gives some of these cells, but no rule that we tried gives all."
)
_PROPOSED = Convention("The printed proposed policy differs from the text's in three details")
_SIMPLIFIED = Convention("The printed PP1 and PP2 differ from the text's in three details")


def cells(results: Results) -> Iterator[Cell]:
    """Every cell that `results` holds the instances for."""
    found = STUDY.among(*map(results, ("repair", "repair_assumption_2", "repair_text")))
    for name, gap in tables.GAP_TABLES.items():
        convention = _PROPOSED if gap.policy == "proposed" else _SIMPLIFIED
        ruled_out = TABLE_1_RULED_OUT if name == "table_1" else ""
        stated = _gap_values(found, gap, as_published=False)
        for key, value in _gap_values(found, gap, as_published=True).items():
            yield Cell(
                name,
                *key,
                value,
                ruled_out=ruled_out,
                conventions=(convention,),
                as_stated=stated.get(key),
            )
    yield from _stock_cells(STOCK_GRID.among(results("repair_stock_grid")).rows)


def _gap_values(
    found: Found, gap: tables.GapTable, *, as_published: bool
) -> dict[tuple[str, str], float]:
    """A printed gap is taken over all the values of b1; fewer would give another number."""
    ratios = [3, 4, 5, 6] if "repair_ratio" in gap.rows else [1]
    per = ["installed", "repair_ratio", "load"]
    costs = [
        found.whole(
            per,
            repair_ratio=ratios,
            policy=policy,
            as_published=as_published or policy == "optimal",
        ).set_index(tables.INSTANCE)["expected_cost"]
        for policy in (gap.policy, gap.base)
    ]
    distances = tables.distance(*costs).dropna()
    if distances.empty:
        return {}
    return {
        tables.in_gap_table(row, str(column)): value
        for row in tables.summarised(distances, gap.rows).to_dict("records")
        for column, value in row.items()
        if str(column).startswith("n=") and pd.notna(value)
    }


def _stock_cells(rows: pd.DataFrame) -> Iterator[Cell]:
    keys = zip(rows["as_published"], rows["stock"], strict=True)
    costs = dict(zip(keys, rows["expected_cost"], strict=True))
    study = Study(**STOCK_SHOP)
    for (as_published, stock), cost in costs.items():
        if as_published:
            yield Cell(
                "table_a10_2",
                f"S1={stock[0]}",
                f"S2={stock[1]}",
                cost,
                causes=tuple(_near_miss(study, stock)),
                conventions=(_PROPOSED,),
                as_stated=costs.get((False, stock)),
            )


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
            "Three cells of Table A.10.2, and the largest gain of enumeration",
        )
