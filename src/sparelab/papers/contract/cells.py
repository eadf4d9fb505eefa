"""Our value for each printed cell."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from sparelab.papers.cells import Cause, Cell, Convention
from sparelab.papers.contract import tables
from sparelab.papers.contract.gaps import HEURISTICS, beside_optimum, rounded_twice
from sparelab.papers.own_instances import Found, OwnInstances, combinations

TEST_BED = OwnInstances(
    "contract",
    combinations(
        (
            {"systems": systems, "allowed_long_downs": systems * thirds // 3}
            for systems in (3, 9, 27)
            for thirds in (1, 2, 3)
        ),
        periods=50,
        failure_probability=[0.01, 0.05, 0.1],
        holding_cost=[0.1, 1, 10],
        emergency_cost=10,
        penalty_cost=100,
        as_published=[True, False],
        policy=["optimal", *HEURISTICS],
    ),
)

_HEURISTIC_1 = "The printed Heuristic 1 is not the one in the text"
_ROUNDING = "Costs are rounded twice, and gaps come from rounded costs"
_ROUNDING_TEST = "tests/contract/test_errata.py::test_printed_costs_are_rounded_twice"

Values = dict[tuple[str, str, str], float]


def cells(results: pd.DataFrame) -> Iterator[Cell]:
    """The cells whose instances are all in `results`."""
    found = TEST_BED.among(results)
    printed, unrounded, text_rounded, text = (
        _values(found, as_published=as_published, exact=exact)
        for as_published in (True, False)
        for exact in (False, True)
    )
    for key, value in printed.items():
        column, conventions, causes = key[2], [], []
        if column.startswith("h1"):
            conventions.append(Convention(_HEURISTIC_1, without=text_rounded.get(key)))
        if column.endswith("cost"):
            note = "rounded half-up to two decimals, then to one"
            causes.append(Cause(rounded_twice(value), note, _ROUNDING_TEST, _ROUNDING))
        elif not column.endswith("S"):
            conventions.append(Convention(_ROUNDING, without=unrounded[key]))
        yield Cell(
            *key,
            value,
            causes=tuple(causes),
            conventions=tuple(conventions),
            as_stated=text.get(key),
        )


def _values(found: Found, *, as_published: bool, exact: bool) -> Values:
    rows = found.rows[found.rows["as_published"] == as_published]
    if rows.empty:
        return {}
    found = replace(found, rows=beside_optimum(rows, exact=exact))
    values: Values = {}
    for row in rows.assign(gap=found.rows["gap"]).to_dict("records"):
        key, name = tables.instance_key(row), HEURISTICS.get(row["policy"], "optimal").lower()
        values["appendix_b", key, f"{name};S"] = row["base_stock"]
        values["appendix_b", key, f"{name};cost"] = row["expected_cost"]
        if name != "optimal" and pd.notna(row["gap"]):
            values["appendix_b", key, f"{name};gap"] = row["gap"]
    for policy, short in HEURISTICS.items():
        values |= _summaries(found, short.lower(), policy=policy, as_published=as_published)
    return values


def _summaries(found: Found, name: str, **only: Any) -> Values:
    """One heuristic's part of Tables 2 and 3."""
    values: Values = {}
    lines = tables.lines(found.instances)
    found = replace(found, instances=found.instances.join(lines))
    for symbol in lines:
        gaps = found.whole(per=[str(symbol)], **only)["gap"]
        for line, gap in gaps.groupby(lines[symbol].loc[gaps.index]):
            values["table_2", str(line), f"{name};avg"] = gap.mean()
            values["table_2", str(line), f"{name};max"] = gap.max()
    if len(rows := found.whole(**only)):
        for band, count in zip(tables.PRINTED_BANDS, tables.band_counts(rows), strict=True):
            values["table_3", band, name] = count
    return values
