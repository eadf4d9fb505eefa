"""Tables 1 to 3 and Appendix B, and the two versions of Heuristic 1 side by side."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from sparelab.papers.contract.gaps import FIELDS, PRINTED, TEXT, heuristics, variant, variants
from sparelab.papers.formatting import Symbols
from sparelab.papers.grids import filled

GAP_BANDS = ("optimal", "up to 5 %", "5 % to 20 %", "over 20 %")
PRINTED_BANDS = ("gap=0", "0<gap<=5", "5<gap<=20", "gap>20")
_BAND_EDGES = (-np.inf, 0, 5, 20, np.inf)
_SYMBOLS = {
    "systems": "N",
    "allowed_long_downs": "K",
    "failure_probability": "p",
    "holding_cost": "ch",
}
_PARAMETERS = {name: f"${name}$" for name in (*"TNKp", "N/3", "2N/3")} | {
    f"c{x}": f"$c^{x}$" for x in "hep"
}
_OWNERS = {"optimal": "Optimal", "printed": "As printed", "text": "As in the text"}
_OWNERS |= {f"H{number}": f"Heuristic {number}" for number in (1, 2, 3)}
_OUTCOMES = {"S": "$S$", "cost": "Cost", "gap %": "Gap", "average %": "Average", "max %": "Max"}
SYMBOLS: Symbols = {
    **_PARAMETERS,
    **_OWNERS,
    **{
        f"{owner} {outcome}": (group, heading)
        for owner, group in _OWNERS.items()
        for outcome, heading in _OUTCOMES.items()
    },
    **{name: name.title() for name in ("symbol", "field", "values", "unit", "gap", "total")},
    **{"instances": "", "value": ""},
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
    results = filled(results, *FIELDS)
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
    columns = {}
    for short, own in heuristics(rows).items():
        gaps = {name: group["gap"] for name, group in groups(own)}
        columns[f"{short} average %"] = {name: gap.mean() for name, gap in gaps.items()}
        columns[f"{short} max %"] = {name: gap.max() for name, gap in gaps.items()}
    return pd.DataFrame(columns).reset_index(names="instances")


def table_2_layout(table: pd.DataFrame) -> pd.DataFrame:
    """As the paper has it: a parameter's symbol, and beside it its values."""
    parts = table["instances"].str.partition("=")
    names = pd.DataFrame({"instances": parts[0].mask(parts[0].duplicated(), ""), "value": parts[2]})
    return names.join(table.drop(columns="instances")).set_axis(table["instances"])


def table_3(rows: pd.DataFrame) -> pd.DataFrame:
    """The number of instances in each band of the gap."""
    counts = {short: band_counts(own) for short, own in heuristics(rows).items()}
    return pd.DataFrame({"gap": GAP_BANDS, **counts})


def appendix_b(rows: pd.DataFrame) -> pd.DataFrame:
    """Every instance: each policy's first level, cost and gap."""
    named = heuristics(rows)
    first = next(iter(named.values()))
    table = _instances(first)
    table |= {"optimal S": first["optimal_stock"], "optimal cost": first["optimal_cost"]}
    for short, own in named.items():
        table |= _outcome(own, short)
    return pd.DataFrame(table)


def heuristic_1(results: pd.DataFrame) -> pd.DataFrame:
    """Every instance under Heuristic 1, as printed and as the text defines it."""
    printed, text = variant(results, PRINTED), variant(results, TEXT)
    return pd.DataFrame(_instances(text) | _outcome(printed, "printed") | _outcome(text, "text"))


def decimals(table: pd.DataFrame) -> dict[str, int]:
    """One decimal for costs and gaps, as in the paper."""
    return {str(name): 1 for name in table if str(name).endswith((" cost", " %"))}


def instance_key(row: Mapping[Any, Any]) -> str:
    """The ledger's name for an instance, whose parameters go by field or by symbol."""
    return ";".join(f"{s}={row.get(field, row.get(s)):g}" for field, s in _SYMBOLS.items())


def in_table_2(row: Mapping[str, Any], column: str) -> tuple[str, str]:
    """Where the ledger has a cell of Table 2."""
    return row["index"], _printed_column(column)


def in_table_3(row: Mapping[str, Any], column: str) -> tuple[str, str]:
    """Where the ledger has a cell of Table 3."""
    return PRINTED_BANDS[GAP_BANDS.index(row["gap"])], column.lower()


def in_appendix_b(row: Mapping[str, Any], column: str) -> tuple[str, str]:
    """Where the ledger has a cell of Appendix B."""
    return instance_key(row), _printed_column(column)


def ranking(results: pd.DataFrame) -> pd.DataFrame:
    """The totals of Tables 2 and 3, with a line for each version of Heuristic 1."""
    return pd.DataFrame(
        [
            (name, rows["gap"].mean(), rows["gap"].max(), *band_counts(rows))
            for name, rows in variants(results).items()
        ],
        columns=["heuristic", "average gap %", "max gap %", *GAP_BANDS],
    )


def lines(rows: pd.DataFrame) -> pd.DataFrame:
    """For each instance and each parameter, the line of Table 2 in which it counts."""
    values = {symbol: rows[field].map("{:g}".format) for field, symbol in _SYMBOLS.items()}
    values["K"] = _shares(rows)
    return pd.DataFrame({s: f"{s}=" + value for s, value in values.items()}).assign(total="total")


def groups(rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """The instances behind each line of Table 2."""
    for _, line in lines(rows).items():
        for name, group in rows.groupby(line, sort=False):
            yield str(name), group


def band_counts(rows: pd.DataFrame) -> list[int]:
    """The number of gaps in each of `GAP_BANDS`."""
    return pd.cut(rows["gap"], list(_BAND_EDGES)).value_counts(sort=False).tolist()


def _printed_column(column: str) -> str:
    owner, _, outcome = column.removesuffix(" %").partition(" ")
    return f"{owner.lower()};{outcome.replace('average', 'avg')}"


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
    times, over = Fraction(int(allowed), int(systems)).as_integer_ratio()
    return f"{times if times > 1 else ''}N{f'/{over}' if over > 1 else ''}"
