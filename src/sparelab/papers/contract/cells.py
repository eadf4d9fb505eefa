"""Our value for each printed cell."""

from collections.abc import Iterator

import pandas as pd

from sparelab.papers.cells import Cause, Cell
from sparelab.papers.contract import tables
from sparelab.papers.contract.gaps import HEURISTICS, gaps, of_policy, rounded_twice

# The instances that the printed cells are about. The experiment may hold fewer, or others too.
_TEST_BED = pd.DataFrame(
    {
        "periods": 50,
        "systems": systems,
        "allowed_long_downs": systems * thirds // 3,
        "failure_probability": probability,
        "holding_cost": holding,
        "emergency_cost": 10.0,
        "penalty_cost": 100.0,
        "on_hand": 0,
    }
    for systems in (3, 9, 27)
    for thirds in (1, 2, 3)
    for probability in (0.01, 0.05, 0.1)
    for holding in (0.1, 1.0, 10.0)
)
_COLUMNS = {"optimal": "optimal"} | {name: short.lower() for name, short in HEURISTICS.items()}
_BANDS = ("gap=0", "0<gap<=5", "5<gap<=20", "gap>20")
_ROUNDING_TEST = "tests/contract/test_errata.py::test_printed_costs_are_rounded_twice"


def cells(results: pd.DataFrame) -> Iterator[Cell]:
    """The cells that `results` covers. A summary needs every one of its instances."""
    rows = gaps(results).merge(_TEST_BED)
    rows = rows[rows["policy"].isin(list(_COLUMNS))]
    yield from _appendix_b(rows)
    sizes = {name: len(group) * len(_COLUMNS) for name, group in tables.groups(_TEST_BED)}
    for name, group in tables.groups(rows):
        if len(group) == sizes[name]:
            yield from _table_2_line(name, group)
    if len(rows) == sizes["total"]:
        counts = tables.table_3(rows)
        for short in HEURISTICS.values():
            for band, count in zip(_BANDS, counts[short], strict=True):
                yield Cell("table_3", band, short.lower(), count)


def _appendix_b(rows: pd.DataFrame) -> Iterator[Cell]:
    for row in rows.to_dict("records"):
        key = (
            f"N={row['systems']};K={row['allowed_long_downs']};"
            f"p={row['failure_probability']:g};ch={row['holding_cost']:g}"
        )
        column, cost = _COLUMNS[row["policy"]], row["expected_cost"]
        rounding = Cause(
            rounded_twice(cost), "rounded half-up to two decimals, then to one", _ROUNDING_TEST
        )
        yield Cell("appendix_b", key, f"{column};S", row["base_stock"])
        yield Cell("appendix_b", key, f"{column};cost", cost, causes=(rounding,))
        if column != "optimal":
            yield Cell("appendix_b", key, f"{column};gap", row["gap"])


def _table_2_line(name: str, group: pd.DataFrame) -> Iterator[Cell]:
    for policy in HEURISTICS:
        gap = of_policy(group, policy)["gap"]
        yield Cell("table_2", name, f"{_COLUMNS[policy]};avg", gap.mean())
        yield Cell("table_2", name, f"{_COLUMNS[policy]};max", gap.max())
