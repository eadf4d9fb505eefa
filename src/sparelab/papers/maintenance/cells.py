"""Our value for each printed cell."""

from collections.abc import Iterator

import pandas as pd

from sparelab.papers.cells import Cell, Convention
from sparelab.papers.maintenance import tables
from sparelab.papers.own_instances import Found, OwnInstances, combinations

SETTINGS = combinations(
    planned_demand=[5, 25],
    unplanned_rate=[1, 5],
    holding_cost=1,
    planned_delay_cost=[1, 5],
    unplanned_delay_cost=[10, 50],
)
EXPERIMENT = OwnInstances(
    "maintenance",
    combinations(
        SETTINGS,
        [
            *combinations(delays=list(tables.RESTRICTIONS), policy="optimal"),
            *combinations(delays="unlimited", policy=["optimal", *tables.HEURISTICS]),
        ],
        periods=[5, 25, None],
        as_published=[True, False],
    ),
)
_STOPPING_RULE = Convention("The long run is a finite horizon (Tables 2 to 5)")


def cells(results: pd.DataFrame) -> Iterator[Cell]:
    """The cells of Tables 2 to 5 whose settings are all in `results`."""
    found = EXPERIMENT.among(results)
    exact = _values(found, as_published=False)
    for key, value in _values(found, as_published=True).items():
        yield Cell(*key, value, conventions=(_STOPPING_RULE,), as_stated=exact.get(key))


def _values(found: Found, *, as_published: bool) -> dict[tuple[str, str, str], float]:
    """A setting that is not solved leaves a hole, and so does every summary that it is part of."""
    rows = found.instances.join(found.rows.reindex(columns=tables.RESULTS))
    rows = tables.by_setting(rows[rows["as_published"] == as_published])
    return {
        (name, label, str(column)): float(value)
        for name, table in tables.with_holes(rows).items()
        for label, *values in table.itertuples(index=False)
        for column, value in zip(table.columns[1:], values, strict=True)
        if pd.notna(value)
    }
