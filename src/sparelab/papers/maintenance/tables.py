"""Tables 1 to 5, from the results of the `maintenance` experiment."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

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
_SAME_COST = 1e-7  # per cent


def runs(results: pd.DataFrame, *, as_published: bool) -> pd.DataFrame:
    """The rows of one variant, indexed by setting, with the long run as infinitely many periods."""
    chosen = results[results["as_published"] == as_published]
    periods = chosen["periods"].astype(float).fillna(np.inf)
    return chosen.assign(periods=periods).set_index(list(SETTINGS)).sort_index()


def restriction_gaps(rows: pd.DataFrame) -> pd.DataFrame:
    """By setting, the per cent that allowing no delay, or one, costs over unlimited delays."""
    return _over_optimum(rows, {name: (delays, "optimal") for delays, name in RESTRICTIONS.items()})


def heuristic_gaps(rows: pd.DataFrame) -> pd.DataFrame:
    """By setting, the per cent that each heuristic costs over the optimum."""
    return _over_optimum(rows, {name: ("unlimited", name) for name in HEURISTICS})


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
    return _labelled("settings", dict(_averages_by_factor(restriction_gaps(rows))))


def table_4(rows: pd.DataFrame) -> pd.DataFrame:
    """The first period's average optimal safety stock; "delayed>0" is read at one delayed job."""
    levels = {
        name: _approach(rows, delays)["safety_stock"] for delays, name in RESTRICTIONS.items()
    }
    unlimited = _approach(rows, "unlimited")
    levels["unlimited;delayed=0"] = unlimited["safety_stock"]
    levels["unlimited;delayed>0"] = unlimited["safety_stock_after_delay"]
    frame = pd.DataFrame(levels)
    return _labelled("settings", {"total": frame.mean(), **dict(_averages_by_factor(frame))})


def table_5(rows: pd.DataFrame) -> pd.DataFrame:
    """The average and largest gap of each heuristic."""
    return _average_and_maximum(heuristic_gaps(rows))


def published_against_exact(published: pd.DataFrame, exact: pd.DataFrame) -> pd.DataFrame:
    """Tables 2 and 5 under both variants."""
    lines = []
    for name, gaps in ("Table 2", restriction_gaps), ("Table 5", heuristic_gaps):
        old, new = gaps(published), gaps(exact)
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


def _approach(rows: pd.DataFrame, delays: str, policy: str = "optimal") -> pd.DataFrame:
    return rows[(rows["delays"] == delays) & (rows["policy"] == policy)]


def _over_optimum(rows: pd.DataFrame, approaches: dict[str, tuple[str, str]]) -> pd.DataFrame:
    best = _approach(rows, "unlimited")["expected_cost"]
    costs = {name: _approach(rows, *key)["expected_cost"] for name, key in approaches.items()}
    # Rounding keeps floating-point noise out of gaps that are zero.
    return (100 * (pd.DataFrame(costs).div(best, axis="index") - 1)).round(9) + 0.0


def _averages_by_factor(frame: pd.DataFrame) -> Iterator[tuple[str, pd.Series]]:
    for field, symbol in FACTORS.items():
        for value, group in frame.groupby(level=field):
            yield f"{symbol}={value:g}", group.mean()


def _average_and_maximum(gaps: pd.DataFrame) -> pd.DataFrame:
    return _labelled("statistic", {"avg": gaps.mean(), "max": gaps.max()})


def _labelled(heading: str, lines: dict[str, pd.Series]) -> pd.DataFrame:
    return pd.DataFrame(lines).T.reset_index(names=heading)
