"""From results to the paper's tables and cells, on the quick grids."""

from functools import cache
from pathlib import Path

import pandas as pd
import pytest

from sparelab.papers.repair import tables
from sparelab.papers.repair.cells import BACKORDER_COSTS, cells
from sparelab.papers.repair.findings import findings
from sparelab.study import run_experiment
from tests.repair.test_errata import PRINTED

EXPERIMENTS = Path(__file__).parents[2] / "workflow/experiments"


@cache
def quick(name):
    return run_experiment(EXPERIMENTS / f"{name}.yaml", quick=True)


def made_up(name):
    """Full grids in which the cost of the k-th policy is 100 + k b1."""
    if name == "repair_stock_grid":
        return quick(name)
    grid = {
        "installed": [10, 25, 50],
        "repair_ratio": [3.0, 4.0, 5.0, 6.0] if name == "repair" else [1.0],
        "load": [0.8, 0.9, 0.95, 1.0],
        "backorder_cost": sorted(BACKORDER_COSTS),
        "as_published": [name != "repair_text"],
        "policy": ["optimal", "proposed", "pp1", "pp2"],
    }
    frame = pd.MultiIndex.from_product(grid.values(), names=list(grid)).to_frame(index=False)
    return frame.assign(
        expected_cost=100 + frame["policy"].map(grid["policy"].index) * frame["backorder_cost"]
    )


def test_full_grids_give_every_printed_cell():
    ours = {(cell.table, cell.row, cell.column): cell.computed for cell in cells(made_up)}
    assert ours.keys() == PRINTED.keys()
    assert ours["table_1", "mu2=3;rho=1", "n=25;avg"] == pytest.approx(4.9)
    assert ours["table_a10_3", "mu2=6;rho=0.95", "n=50;max"] == pytest.approx(19.4)
    assert ours["table_a10_1", "rho=0.8", "n=10;max"] == pytest.approx(970 / 119.4)


def test_quick_grids_give_only_the_stock_table_and_explain_its_misses():
    ours = list(cells(quick))
    assert {cell.table for cell in ours} == {"table_a10_2"}
    for cell in ours:
        values = [cell.computed, *(cause.value for cause in cell.causes)]
        assert min(abs(v - PRINTED[cell.table, cell.row, cell.column]) for v in values) <= 5e-5


@pytest.mark.parametrize(("figure", "switch_point"), [("3", 3.8), ("4", 1.9)])
def test_curves(figure, switch_point):
    curves = tables.curves(quick, figure)
    assert curves["policy"].nunique() == 3
    assert curves["switch_point"].to_numpy() == pytest.approx(switch_point)


def test_findings_have_numbers():
    for sentence in findings(quick):
        assert "%" in sentence
        assert "nan" not in sentence
