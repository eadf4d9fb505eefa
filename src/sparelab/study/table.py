"""The results table of an experiment."""

import json
from collections.abc import Mapping, Sequence
from math import isnan, nan
from typing import Any

import pandas as pd

from sparelab.core.spreadsheet import defused
from sparelab.study.instances import Instance, Row
from sparelab.study.solving import Summary

_ROUNDING = 1e-9  # two ways of computing one cost differ by about this share, which is no gap


def results_table(rows: Sequence[Row], summaries: Mapping[str, Summary]) -> pd.DataFrame:
    """A row per instance: its description, then `policy`, then its results."""
    described = dict.fromkeys(name for row in rows for name in row.columns if name != "policy")
    results = [summaries[row.instance.key] for row in rows]
    # An option that is also a result, such as a given stock, has one column.
    taken = described.keys() - rows[0].instance.loaded_model.Options.model_fields.keys()
    taken.add("policy")
    if any("exact" in result for result in results):
        results = [result | {"exact": result.get("exact", True)} for result in results]

    def free(name: str) -> str:
        return f"{name}_result" if name in taken else name

    table = pd.DataFrame(
        row.columns | {free(name): value for name, value in result.items()}
        for row, result in zip(rows, results, strict=True)
    )
    if any(row.instance.policy == "optimal" for row in rows):
        costs = [result["expected_cost"] for result in results]
        table[free("gap_percent")] = _gaps([row.instance for row in rows], costs)
    first = [*described, "policy"]
    return table[[*first, *(name for name in table.columns if name not in first)]]


def _gaps(instances: list[Instance], costs: list[float]) -> list[float]:
    optima: dict[str, list[tuple[dict[str, Any], float]]] = {}
    for instance, cost in zip(instances, costs, strict=True):
        if instance.policy == "optimal":
            optima.setdefault(instance.problem_text, []).append((instance.chosen_options, cost))
    return [
        _gap(cost, _optimum_for(instance.chosen_options, optima.get(instance.problem_text, [])))
        for instance, cost in zip(instances, costs, strict=True)
    ]


def _optimum_for(options: dict[str, Any], optima: list[tuple[dict[str, Any], float]]) -> float:
    """The optimum that shares most of these options and has no other; failing that, the least."""
    fitting = [(len(given), cost) for given, cost in optima if given.items() <= options.items()]
    return max(fitting)[1] if fitting else min((cost for _, cost in optima), default=nan)


def _gap(cost: float, optimum: float) -> float:
    if abs(cost - optimum) <= _ROUNDING * abs(optimum):
        return 0.0
    return 100 * (cost - optimum) / abs(optimum) if optimum else nan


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
