"""Tables 1 to 3 and Appendix B, and the two versions of Heuristic 1 side by side."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
import pandas as pd

from sparelab.papers.contract.gaps import FIELDS, HEURISTICS, of_policy, variants

GAP_BANDS = ("optimal", "up to 5 %", "5 % to 20 %", "over 20 %")
_BAND_EDGES = (-np.inf, 0, 5, 20, np.inf)
_SYMBOLS = {
    "systems": "N",
    "allowed_long_downs": "K",
    "failure_probability": "p",
    "holding_cost": "ch",
}


def table_1(results: pd.DataFrame) -> pd.DataFrame:
    """The test bed: the values that the experiment gives each parameter."""
    described = [
        ("T", "periods", "weeks"),
        ("N", "systems", "systems"),
        ("K", "allowed_long_downs", "long downs per contract"),
        ("p", "failure_probability", "per system per week"),
        ("ch", "holding_cost", "kEUR per part per week"),
        ("ce", "emergency_cost", "kEUR per shipment"),
        ("cp", "penalty_cost", "kEUR per long down"),
    ]
    values = results[FIELDS].map("{:g}".format).assign(allowed_long_downs=_shares(results))
    return pd.DataFrame(
        [
            (symbol, name, ", ".join(values[name].unique()), unit)
            for symbol, name, unit in described
        ],
        columns=["symbol", "field", "values", "unit"],
    )


def table_2(rows: pd.DataFrame) -> pd.DataFrame:
    """The average and the largest gap of each heuristic, by parameter value."""
    lines = []
    for name, group in groups(rows):
        line: dict[str, object] = {"instances": name}
        for policy, short in HEURISTICS.items():
            gap = of_policy(group, policy)["gap"]
            line |= {f"{short} average %": gap.mean(), f"{short} max %": gap.max()}
        lines.append(line)
    return pd.DataFrame(lines)


def table_3(rows: pd.DataFrame) -> pd.DataFrame:
    """The number of instances in each band of the gap."""
    counts = {short: _band_counts(of_policy(rows, policy)) for policy, short in HEURISTICS.items()}
    return pd.DataFrame({"gap": GAP_BANDS, **counts})


def appendix_b(rows: pd.DataFrame) -> pd.DataFrame:
    """Every instance: each policy's first level, cost and gap."""
    optimum = of_policy(rows, "optimal")
    table = _instances(optimum) | _outcome(optimum, "optimal")
    del table["optimal gap %"]
    for policy, short in HEURISTICS.items():
        table |= _outcome(of_policy(rows, policy), short)
    return pd.DataFrame(table)


def heuristic_1(results: pd.DataFrame) -> pd.DataFrame:
    """Every instance under Heuristic 1, as printed and as the text defines it."""
    printed, text, *_ = variants(results).values()
    return pd.DataFrame(_instances(text) | _outcome(printed, "printed") | _outcome(text, "text"))


def ranking(results: pd.DataFrame) -> pd.DataFrame:
    """The totals of Tables 2 and 3, with a line for each version of Heuristic 1."""
    return pd.DataFrame(
        [
            (name, rows["gap"].mean(), rows["gap"].max(), *_band_counts(rows))
            for name, rows in variants(results).items()
        ],
        columns=["heuristic", "average gap %", "max gap %", *GAP_BANDS],
    )


def groups(rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """The instances behind each line of Table 2."""
    for field, symbol in _SYMBOLS.items():
        values = _shares(rows) if symbol == "K" else rows[field].map("{:g}".format)
        for value, group in rows.groupby(values, sort=False):
            yield f"{symbol}={value}", group
    yield "total", rows


def _band_counts(rows: pd.DataFrame) -> list[int]:
    return pd.cut(rows["gap"], list(_BAND_EDGES)).value_counts(sort=False).tolist()


def _instances(rows: pd.DataFrame) -> dict[str, pd.Series]:
    """The paper's four parameters, and any other field that the experiment varies."""
    shown = [*_SYMBOLS, *(field for field in FIELDS if rows[field].nunique() > 1)]
    return {_SYMBOLS.get(field, field): rows[field] for field in shown}


def _outcome(rows: pd.DataFrame, name: str) -> dict[str, pd.Series]:
    return {
        f"{name} S": rows["base_stock"],
        f"{name} cost": rows["expected_cost"],
        f"{name} gap %": rows["gap"],
    }


def _shares(rows: pd.DataFrame) -> pd.Series:
    pairs = zip(rows["allowed_long_downs"], rows["systems"], strict=True)
    return pd.Series([_share(*pair) for pair in pairs], index=rows.index, dtype=str)


def _share(allowed: int, systems: int) -> str:
    """The allowance in terms of the installed base, such as 2N/3."""
    if allowed == 0 or systems == 0:
        return str(allowed)
    times, over = Fraction(allowed, systems).as_integer_ratio()
    return f"{times if times > 1 else ''}N{f'/{over}' if over > 1 else ''}"
