"""Our value for each printed cell."""

from collections.abc import Iterator

import pandas as pd

from sparelab.papers.cells import Cell
from sparelab.papers.maintenance.tables import runs, table_2, table_3, table_4, table_5


def cells(results: pd.DataFrame) -> Iterator[Cell]:
    """The cells of Tables 2 to 5, from the `as_published` rows of the `maintenance` experiment."""
    rows = runs(results, as_published=True)
    tables = {"table_2": table_2, "table_3": table_3, "table_4": table_4, "table_5": table_5}
    for name, build in tables.items():
        table = build(rows)
        for label, *values in table.itertuples(index=False):
            for column, value in zip(table.columns[1:], values, strict=True):
                yield Cell(name, label, column, float(value))
