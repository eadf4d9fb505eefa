"""The results table of an experiment."""

import json
from collections.abc import Mapping, Sequence
from math import isnan
from typing import Any

import pandas as pd

from sparelab.core.spreadsheet import defused
from sparelab.study.instances import Row
from sparelab.study.solving import Summary


def results_table(rows: Sequence[Row], summaries: Mapping[str, Summary]) -> pd.DataFrame:
    """A row per instance: its description, then `policy`, then its results."""
    described = dict.fromkeys(name for row in rows for name in row.columns if name != "policy")
    table = pd.DataFrame([row.columns | summaries[row.instance.key] for row in rows])
    first = [*described, "policy"]
    return table[[*first, *(name for name in table.columns if name not in first)]]


def csv_text(table: pd.DataFrame, digits: int = 12) -> str:
    """CSV with `digits` significant digits, lists as JSON, and no text that reads as a formula."""

    def cell(value: Any) -> Any:
        if isinstance(value, float):
            return "" if isnan(value) else f"{value:z.{digits}g}"
        if isinstance(value, list | tuple):
            nested = (float, list, tuple)
            items = (cell(item) if isinstance(item, nested) else json.dumps(item) for item in value)
            return f"[{', '.join(items)}]"
        return defused(value) if isinstance(value, str) else value

    cells = [[cell(value) for value in row] for row in table.astype(object).to_numpy().tolist()]
    text = pd.DataFrame(cells, columns=[cell(name) for name in table.columns], dtype=object)
    return text.to_csv(index=False, lineterminator="\n")
