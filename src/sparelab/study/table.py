"""The results table of an experiment."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from sparelab.study.instances import Row
from sparelab.study.solving import Summary

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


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
            return "" if value != value else f"{value + 0.0:.{digits}g}"
        if isinstance(value, list | tuple):
            return json.dumps(
                json.loads(json.dumps(value), parse_float=lambda x: float(cell(float(x))))
            )
        if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
            return f"'{value}"
        return value

    cells = [[cell(value) for value in row] for row in table.astype(object).to_numpy().tolist()]
    text = pd.DataFrame(cells, columns=[cell(name) for name in table.columns], dtype=object)
    return text.to_csv(index=False, lineterminator="\n")
