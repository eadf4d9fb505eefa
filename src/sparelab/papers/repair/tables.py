"""The repair paper's tables, and the data of its curves."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from sparelab.papers.formatting import Symbols
from sparelab.papers.grids import filled, holds, need, select, single, spread

Results = Callable[[str], pd.DataFrame]

INSTANCE = ["installed", "repair_ratio", "load", "backorder_cost"]
FIGURE_LOAD = 0.95
FIGURE_SIZES = [10, 50]
POLICY_NAMES = {"proposed": "Proposed", "pp1": "PP1", "pp2": "PP2"}


class GapTable(NamedTuple):
    """How far `policy` lies from `base` in an experiment, with a line for each value of `rows`."""

    experiment: str
    policy: str
    base: str
    rows: list[str]


GAP_TABLES = {
    "table_1": GapTable("repair", "proposed", "optimal", ["repair_ratio", "load"]),
    "table_2": GapTable("repair_assumption_2", "pp1", "optimal", ["load"]),
    "table_a10_1": GapTable("repair_assumption_2", "pp2", "pp1", ["load"]),
    "table_a10_3": GapTable("repair", "pp1", "optimal", ["repair_ratio", "load"]),
}

_COLUMNS = {"stock": "Stock", "cost": "Cost", "avg": "Average", "max": "Max"}
_NAMES: Symbols = {
    **{"mu2": "$μ_2$", "rho": "$ρ$", "n": "$n_1$", "b1": "$b_1$", "S1": "$S_1$"},
    **{"gap": "Gap", "policy": "Policy", **POLICY_NAMES},
    **{
        f"{owner} {column}": (group, heading)
        for owner, group in {
            "search": "Local search",
            "enumeration": "Enumeration",
            "text": "As in the text",
            "published": "As published",
        }.items()
        for column, heading in _COLUMNS.items()
    },
}


def symbols(table: pd.DataFrame) -> Symbols:
    """The paper's names for a table's columns."""
    named = dict(_NAMES)
    for column in map(str, table):
        key, _, value = column.partition("=")
        if key == "S2":
            named[column] = "$S_2$", value
        elif key == "n" and value:
            size, statistic = value.split()
            named[column] = f"$n_1 = n_2 = {size}$", "Average" if statistic == "avg" else "Max"
    return named


def decimals(table: pd.DataFrame, places: int = 2) -> dict[str, int]:
    """`places` for the results, four for costs, and parameters as they are."""
    results = (str(name) for name in table if name not in ("mu2", "rho", "n", "b1"))
    return {name: 4 if name.endswith(" cost") else places for name in results}


def in_gap_table(row: Mapping[Any, Any], column: str) -> tuple[str, str]:
    """Where the ledger has a cell of one of the `GAP_TABLES`."""
    line = ";".join(f"{key}={row[key]:g}" for key in ("mu2", "rho") if key in row)
    return line, column.replace(" ", ";")


def in_stock_table(row: Mapping[str, Any], column: str) -> tuple[str, str]:
    """Where the ledger has a cell of Table A.10.2."""
    return f"S1={row['S1']}", column


def of_policies(frame: pd.DataFrame, *policies: str) -> pd.DataFrame:
    """The rows of these policies. Of one that is there in both readings, those as published."""
    chosen = []
    for policy in policies:
        rows = select(frame, policy=policy)
        published = holds(rows, {"as_published": True})
        chosen.append(rows[published] if published.any() else rows)
    return pd.concat(chosen).drop(columns="as_published", errors="ignore")


def distance(cost: pd.Series, base: pd.Series) -> pd.Series:
    """How far one cost lies from another, in per cent."""
    return (100 * (cost / base - 1)).abs().mask(cost - base == 0, 0.0)


def gaps(frame: pd.DataFrame, policy: str, base: str = "optimal") -> pd.Series:
    """How far the cost of `policy` lies from that of `base`, in per cent, per instance."""
    costs = _side_by_side(of_policies(frame, policy, base))
    return distance(costs[policy], costs[base])


def _side_by_side(rows: pd.DataFrame, values: str = "expected_cost") -> pd.DataFrame:
    """One row per instance, and a column per policy."""
    single(rows.assign(policy=""), INSTANCE)
    return spread(rows, INSTANCE, "policy", values)


def summarised(gap: pd.Series, rows: list[str]) -> pd.DataFrame:
    """The average and the largest gap over b1, with a pair of columns per number of machines."""
    columns = {}
    for installed, of_size in gap.groupby("installed"):
        columns[f"n={installed} avg"] = of_size.groupby(rows).mean()
        columns[f"n={installed} max"] = of_size.groupby(rows).max()
    table = pd.DataFrame(columns).reset_index()
    return table.rename(columns={"repair_ratio": "mu2", "load": "rho"})


def table_gaps(results: Results, name: str) -> pd.Series:
    """The gaps behind one of the `GAP_TABLES`."""
    experiment, policy, base, rows = GAP_TABLES[name]
    frame = results(experiment)
    assumed = "repair_ratio" not in rows
    return gaps(select(frame, repair_ratio=1) if assumed else frame, policy, base)


def gap_table(results: Results, name: str) -> pd.DataFrame:
    """One of the `GAP_TABLES`, in per cent."""
    return summarised(table_gaps(results, name), GAP_TABLES[name].rows)


def table_1(results: Results) -> pd.DataFrame:
    """The proposed policy's gap to the optimum."""
    return gap_table(results, "table_1")


def table_2(results: Results) -> pd.DataFrame:
    """PP1's gap to the optimum under Assumption 2."""
    return gap_table(results, "table_2")


def table_a10_1(results: Results) -> pd.DataFrame:
    """PP2's distance from PP1 under Assumption 2."""
    return gap_table(results, "table_a10_1")


def table_a10_3(results: Results) -> pd.DataFrame:
    """PP1's gap to the optimum where Assumption 2 fails."""
    return gap_table(results, "table_a10_3")


def stock_rows(results: Results, as_published: bool = True) -> pd.DataFrame:
    """The proposed policy in one shop, with a row for each stock (`S1`, `S2`)."""
    rows = select(results("repair_stock_grid"), policy="proposed", as_published=as_published)
    single(rows.drop(columns="stock"), [])
    rows = filled(rows, *INSTANCE)
    return single(rows.assign(S1=rows["stock"].str[0], S2=rows["stock"].str[1]), ["S1", "S2"])


def stock_costs(results: Results, as_published: bool = True) -> pd.Series:
    """The proposed policy's cost, by stock."""
    return stock_rows(results, as_published).set_index(["S1", "S2"])["expected_cost"]


def table_a10_2(results: Results, as_published: bool = True) -> pd.DataFrame:
    """The proposed policy's cost at each stock."""
    table = stock_costs(results, as_published).unstack()
    return table.add_prefix("S2=").rename_axis(columns=None).reset_index()


def search_against_enumeration(results: Results) -> pd.DataFrame:
    """The instances in which enumeration and the local search end at different stocks."""
    rows = of_policies(results("repair"), "proposed", "proposed_enumerated")
    costs = _side_by_side(rows)
    named = rows.assign(ends_at=[str(tuple(stock)) for stock in rows["stock"]])
    stocks = _side_by_side(named, "ends_at")
    table = pd.DataFrame(
        {
            "search stock": stocks["proposed"],
            "search cost": costs["proposed"],
            "enumeration stock": stocks["proposed_enumerated"],
            "enumeration cost": costs["proposed_enumerated"],
            "gap": 100 * (costs["proposed"] / costs["proposed_enumerated"] - 1),
        }
    )
    table = table[table["search stock"] != table["enumeration stock"]]
    return table.rename_axis(["n", "mu2", "rho", "b1"]).reset_index()


def readings(results: Results) -> dict[tuple[str, str], pd.DataFrame]:
    """By heuristic and by whether Assumption 2 holds: its gaps as "text" and as "published"."""
    text, found = select(results("repair_text"), as_published=False), {}
    for name, assumption, policies in (
        ("repair", "fails", ("proposed", "pp1")),
        ("repair_assumption_2", "holds", ("pp1", "pp2")),
    ):
        frame = filled(results(name), *INSTANCE)
        frame = frame[(frame["repair_ratio"] == 1) == (assumption == "holds")]
        for policy in policies:
            rows = (
                of_policies(frame, "optimal"),
                of_policies(select(frame, as_published=True), policy).assign(policy="published"),
                of_policies(text, policy).assign(policy="text"),
            )
            costs = _side_by_side(pd.concat(rows))
            found[policy, assumption] = pd.DataFrame(
                {name: distance(costs[name], costs["optimal"]) for name in ("text", "published")}
            )
    return found


def text_against_print(results: Results) -> pd.DataFrame:
    """Each heuristic's gap to the optimum in both readings, in the smallest shops, in per cent."""
    found, rows = readings(results), []
    smallest = min(min(gap.index.unique("installed")) for gap in found.values())
    for (policy, assumption), gap in found.items():
        gap = gap[gap.index.get_level_values("installed") == smallest]
        need(len(gap), "the experiments' smallest shops differ")
        row: dict[str, object] = {"policy": policy, "Assumption 2": assumption}
        for reading, column in gap.items():
            row |= {f"{reading} avg": column.mean(), f"{reading} max": column.max()}
        rows.append(row)
    return pd.DataFrame(rows)


def curves(results: Results, figure: str) -> pd.DataFrame:
    """Cost against b1 for Figure "3", "4" or "a10_1", with the b1 at which emergencies start."""
    name, ratio, heuristic = {
        "3": ("repair", 4, "proposed"),
        "4": ("repair_assumption_2", 1, "pp1"),
        "a10_1": ("repair_scaling", 1, "pp1"),
    }[figure]
    shown = {"repair_ratio": ratio, "load": FIGURE_LOAD}
    if figure == "a10_1":
        frame = of_policies(select(results(name), **shown), "optimal", heuristic)
    else:
        sized = {**shown, "installed": FIGURE_SIZES}
        frame = of_policies(select(results(name), **sized), "optimal", heuristic)
        without = results("repair_no_emergency")
        without = without[holds(without, {**sized, "policy": "no_emergency"})]
        without = without.drop(columns="as_published", errors="ignore")
        frame = pd.concat([frame, without[holds(without, {"installed": [*frame["installed"]]})]])
    point = ["installed", "emergency_exponent", "backorder_cost"]
    single(frame.assign(policy=""), point)
    frame = single(frame, [*point, "policy"])
    # Where min(b1 / λ1, 2 b1 / λ2) equals c1, with λ1 = ρ / n and λ2 = μ2 λ1.
    failure_rate = frame["load"] / (2 * frame["installed"])
    emergency_cost = 2 * (2 * frame["installed"]) ** frame["emergency_exponent"]
    switch_point = emergency_cost * failure_rate * (frame["repair_ratio"] / 2).clip(lower=1)
    kept = frame[[*point, "policy", "expected_cost"]]
    return kept.assign(switch_point=switch_point.to_numpy()).reset_index(drop=True)
