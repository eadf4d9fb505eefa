"""Tables 1 to 5, from the results of the `maintenance` experiment."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from sparelab.papers.formatting import Symbols
from sparelab.papers.grids import holds, need, select, single

# The varied fields, with the names that the rows of Tables 3 and 4 give them.
FACTORS = {
    "periods": "T",
    "planned_demand": "P",
    "unplanned_rate": "rate",
    "planned_delay_cost": "Cp",
    "unplanned_delay_cost": "Cu",
}
SETTINGS = {
    "lead_time": "Lead time L",
    "periods": "Periods T",
    "planned_demand": "Planned jobs per period P",
    "unplanned_rate": "Unplanned jobs per period λ",
    "holding_cost": "Holding cost Ch",
    "planned_delay_cost": "Cost of a planned delay Cp",
    "unplanned_delay_cost": "Cost of an unplanned delay Cu",
}
RESTRICTIONS = {"none": "no_delay", "once": "one_delay"}
HEURISTICS = ["lb_myopic", "ub_myopic", "no_delay", "one_delay"]
RESULTS = ["expected_cost", "safety_stock", "safety_stock_after_delay"]
_SAME_COST = 1e-7  # per cent

_MATHS = {"T": "T", "P": "P_t", "rate": "λ^u", "Cp": "C_p", "Cu": "C_u"}
_NAMES: Symbols = {
    **{"statistic": "", "settings": "", "avg": "Average", "max": "Maximum", "total": "Total"},
    **{"no_delay": "No delay", "one_delay": "One delay"},
    **{"lb_myopic": "LB myopic", "ub_myopic": "UB myopic"},
    "unlimited;delayed=0": ("Unlimited delays", "$P_t^d = 0$"),
    "unlimited;delayed>0": ("Unlimited delays", "$P_t^d > 0$"),
    **{"parameter": "Parameter", "values": "Values", "gap (%)": "Gap"},
    **{
        f"{statistic}, {variant}": (statistic.title(), variant)
        for statistic in ("average", "largest")
        for variant in ("as published", "exact")
    },
    **{
        name: f"{name.rpartition(' ')[0]} ${symbol}$"
        for name, symbol in zip(
            SETTINGS.values(), ("L", "T", "P_t", "λ^u", "C_h", "C_p", "C_u"), strict=True
        )
    },
}


def symbols(table: pd.DataFrame) -> Symbols:
    """The paper's names for a table's columns and lines."""
    lines = {str(line): str(line).partition("=") for line in table.iloc[:, 0]}
    return {
        line: f"${_MATHS[symbol]} = {value.replace('inf', '∞')}$"
        for line, (symbol, _, value) in lines.items()
        if symbol in _MATHS
    } | dict(_NAMES)


def in_ledger(row: Mapping[str, Any], column: str) -> tuple[str, str]:
    """Where the ledger has a cell of Tables 2 to 5."""
    return row.get("settings") or row["statistic"], column


def runs(results: pd.DataFrame, *, as_published: bool) -> pd.DataFrame:
    """The rows of one variant, indexed by setting, with the long run as infinitely many periods."""
    chosen = _with_long_run(select(results, as_published=as_published))
    return by_setting(single(chosen, [*SETTINGS, "delays", "policy"]))


def tabled(results: pd.DataFrame) -> pd.DataFrame:
    """The `runs` behind the paper's tables: as published, if the grid has that variant."""
    return runs(results, as_published=bool(holds(results, {"as_published": True}).any()))


def by_setting(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows, indexed as `runs` are."""
    return _with_long_run(rows).set_index(list(SETTINGS)).sort_index()


def restriction_gaps(rows: pd.DataFrame) -> pd.DataFrame:
    """By setting, the per cent that allowing no delay, or one, costs over unlimited delays."""
    return _whole(_restriction_gaps(rows), "the optimum with unlimited delays and with fewer")


def heuristic_gaps(rows: pd.DataFrame) -> pd.DataFrame:
    """By setting, the per cent that each heuristic costs over the optimum."""
    return _whole(_heuristic_gaps(rows), "both the optimum and a heuristic, with unlimited delays")


def times_optimal(rows: pd.DataFrame) -> pd.Series:
    """In how many settings each heuristic costs no more than the optimum."""
    return (heuristic_gaps(rows) < _SAME_COST).sum()


def table_1(rows: pd.DataFrame) -> pd.DataFrame:
    """The values that each parameter takes."""
    values = ["; ".join(f"{v:g}" for v in sorted(rows.index.unique(field))) for field in SETTINGS]
    return pd.DataFrame(
        {"parameter": list(SETTINGS.values()), "values": [v.replace("inf", "∞") for v in values]}
    )


def table_2(rows: pd.DataFrame) -> pd.DataFrame:
    """The average and largest cost of restricting delays."""
    return _average_and_maximum(restriction_gaps(rows))


def table_3(rows: pd.DataFrame) -> pd.DataFrame:
    """The average cost of restricting delays, by the value of each parameter."""
    return _by_factor(restriction_gaps(rows))


def table_4(rows: pd.DataFrame) -> pd.DataFrame:
    """The first period's average optimal safety stock; "delayed>0" is read at one delayed job."""
    return _by_factor(_whole(_levels(rows), "optimal policies"), total=True)


def table_5(rows: pd.DataFrame) -> pd.DataFrame:
    """The average and largest gap of each heuristic."""
    return _average_and_maximum(heuristic_gaps(rows))


def with_holes(rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Tables 2 to 5 over all of `rows`, with nan in each cell for which a result is missing."""
    return {
        "table_2": _average_and_maximum(_restriction_gaps(rows)),
        "table_3": _by_factor(_restriction_gaps(rows)),
        "table_4": _by_factor(_levels(rows), total=True),
        "table_5": _average_and_maximum(_heuristic_gaps(rows)),
    }


def published_against_exact(published: pd.DataFrame, exact: pd.DataFrame) -> pd.DataFrame:
    """Tables 2 and 5 under both variants."""
    lines = []
    for name, gaps in ("Table 2", restriction_gaps), ("Table 5", heuristic_gaps):
        old, new = gaps(published).align(gaps(exact), join="inner")
        need(old.size, "no setting is solved both with and without `as_published`")
        lines += [
            {
                "gap (%)": f"{name}, {column.replace('_', ' ')}",
                "average, as published": old[column].mean(),
                "average, exact": new[column].mean(),
                "largest, as published": old[column].max(),
                "largest, exact": new[column].max(),
            }
            for column in old.columns
        ]
    return pd.DataFrame(lines)


def _with_long_run(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(periods=rows["periods"].astype(float).fillna(np.inf))


def _result(rows: pd.DataFrame, column: str, delays: str, policy: str = "optimal") -> pd.Series:
    """One approach's result in every setting, or nan."""
    chosen = rows[(rows["delays"] == delays) & (rows["policy"] == policy)]
    return chosen.reindex(index=rows.index.unique(), columns=[column])[column].astype(float)


def _whole(frame: pd.DataFrame, what: str) -> pd.DataFrame:
    """The columns that the grid has, in the settings that have them all."""
    whole = frame.dropna(axis="columns", how="all").dropna()
    need(whole.size, f"no setting on the grid has {what}")
    return whole


def _restriction_gaps(rows: pd.DataFrame) -> pd.DataFrame:
    return _over_optimum(rows, {name: (delays, "optimal") for delays, name in RESTRICTIONS.items()})


def _heuristic_gaps(rows: pd.DataFrame) -> pd.DataFrame:
    return _over_optimum(rows, {name: ("unlimited", name) for name in HEURISTICS})


def _over_optimum(rows: pd.DataFrame, approaches: dict[str, tuple[str, str]]) -> pd.DataFrame:
    best = _result(rows, "expected_cost", "unlimited")
    costs = pd.DataFrame({n: _result(rows, "expected_cost", *key) for n, key in approaches.items()})
    # Rounding keeps floating-point noise out of gaps that are zero.
    gaps = (100 * (costs.div(best, axis="index") - 1)).round(9) + 0.0
    return gaps.mask(costs.eq(best, axis="index"), 0.0)


def _levels(rows: pd.DataFrame) -> pd.DataFrame:
    levels = {name: _result(rows, "safety_stock", delays) for delays, name in RESTRICTIONS.items()}
    levels["unlimited;delayed=0"] = _result(rows, "safety_stock", "unlimited")
    levels["unlimited;delayed>0"] = _result(rows, "safety_stock_after_delay", "unlimited")
    return pd.DataFrame(levels)


def _by_factor(frame: pd.DataFrame, *, total: bool = False) -> pd.DataFrame:
    groups = {"total": frame} if total else {}
    for field, symbol in FACTORS.items():
        groups |= {f"{symbol}={value:g}": group for value, group in frame.groupby(level=field)}
    return _labelled("settings", {name: group.mean(skipna=False) for name, group in groups.items()})


def _average_and_maximum(gaps: pd.DataFrame) -> pd.DataFrame:
    return _labelled("statistic", {"avg": gaps.mean(skipna=False), "max": gaps.max(skipna=False)})


def _labelled(heading: str, lines: dict[str, pd.Series]) -> pd.DataFrame:
    return pd.DataFrame(lines).T.reset_index(names=heading)
