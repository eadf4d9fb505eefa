"""The repair paper's tables, and the data of its curves."""

from collections.abc import Callable

import pandas as pd

Results = Callable[[str], pd.DataFrame]

EXPERIMENTS = (
    "repair",
    "repair_assumption_2",
    "repair_no_emergency",
    "repair_scaling",
    "repair_stock_grid",
    "repair_text",
)
INSTANCE = ["installed", "repair_ratio", "load", "backorder_cost"]

FIGURE_LOAD = 0.95
FIGURE_SIZES = (10, 50)


def by_policy(frame: pd.DataFrame, column: str = "expected_cost") -> pd.DataFrame:
    """One row per instance, with each policy's `column`."""
    return frame.pivot(index=INSTANCE, columns="policy", values=column)


def gaps(frame: pd.DataFrame, policy: str, base: str = "optimal") -> pd.Series:
    """How far the cost of `policy` lies from that of `base`, in per cent, per instance."""
    costs = by_policy(frame)
    return (100 * (costs[policy] / costs[base] - 1)).abs()


def _gap_table(gap: pd.Series, rows: list[str]) -> pd.DataFrame:
    """The average and the largest gap over b1, with a pair of columns per number of machines."""
    columns = {}
    for installed, of_size in gap.groupby("installed"):
        columns[f"n={installed} avg"] = of_size.groupby(rows).mean()
        columns[f"n={installed} max"] = of_size.groupby(rows).max()
    table = pd.DataFrame(columns).reset_index()
    return table.rename(columns={"repair_ratio": "mu2", "load": "rho"})


def table_1(results: Results) -> pd.DataFrame:
    """The proposed policy's gap to the optimum, in per cent."""
    return _gap_table(gaps(results("repair"), "proposed"), ["repair_ratio", "load"])


def table_2(results: Results) -> pd.DataFrame:
    """PP1's gap to the optimum under Assumption 2, in per cent."""
    return _gap_table(gaps(results("repair_assumption_2"), "pp1"), ["load"])


def table_a10_1(results: Results) -> pd.DataFrame:
    """PP2's distance from PP1 under Assumption 2, in per cent."""
    return _gap_table(gaps(results("repair_assumption_2"), "pp2", base="pp1"), ["load"])


def table_a10_3(results: Results) -> pd.DataFrame:
    """PP1's gap to the optimum where Assumption 2 fails, in per cent."""
    return _gap_table(gaps(results("repair"), "pp1"), ["repair_ratio", "load"])


def table_a10_2(results: Results, as_published: bool = True) -> pd.DataFrame:
    """The proposed policy's cost at each stock."""
    frame = results("repair_stock_grid")
    frame = frame[frame["as_published"] == as_published]
    first, second = zip(*frame["stock"], strict=True)
    table = frame.assign(S1=first, S2=second).pivot(
        index="S1", columns="S2", values="expected_cost"
    )
    return table.add_prefix("S2=").rename_axis(columns=None).reset_index()


def search_against_enumeration(results: Results) -> pd.DataFrame:
    """The instances in which enumeration and the local search end at different stocks."""
    frame = results("repair")
    costs = by_policy(frame)
    named = frame.assign(stock=[f"({first}, {second})" for first, second in frame["stock"]])
    stocks = by_policy(named, "stock")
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


def text_against_print(results: Results) -> pd.DataFrame:
    """Each heuristic's gap to the optimum in per cent, as the text has it and as published."""
    text = by_policy(results("repair_text"))
    rows = []
    for name, assumption, policies in (
        ("repair", "fails", ("proposed", "pp1")),
        ("repair_assumption_2", "holds", ("pp1", "pp2")),
    ):
        published = by_policy(results(name))
        both = published.index.intersection(text.index)
        for policy in policies:
            row: dict[str, object] = {"policy": policy, "Assumption 2": assumption}
            for reading, costs in (("text", text), ("published", published)):
                gap = 100 * (costs[policy][both] / published["optimal"][both] - 1)
                row |= {f"{reading} avg": gap.mean(), f"{reading} max": gap.max()}
            rows.append(row)
    return pd.DataFrame(rows)


def curves(results: Results, figure: str) -> pd.DataFrame:
    """Cost against b1 for Figure "3", "4" or "a10_1", with the b1 at which emergencies start."""
    name, ratio, heuristic = {
        "3": ("repair", 4, "proposed"),
        "4": ("repair_assumption_2", 1, "pp1"),
        "a10_1": ("repair_scaling", 1, "pp1"),
    }[figure]
    frame = results(name)
    frame = frame[frame["policy"].isin(["optimal", heuristic])]
    if figure != "a10_1":
        frame = pd.concat([frame, results("repair_no_emergency")])
        frame = frame[
            (frame["repair_ratio"] == ratio)
            & (frame["load"] == FIGURE_LOAD)
            & frame["installed"].isin(FIGURE_SIZES)
        ]
    # Where min(b1 / λ1, 2 b1 / λ2) equals c1, with λ1 = ρ / n and λ2 = μ2 λ1.
    failure_rate = frame["load"] / (2 * frame["installed"])
    emergency_cost = 2 * (2 * frame["installed"]) ** frame["emergency_exponent"]
    switch_point = emergency_cost * failure_rate * (frame["repair_ratio"] / 2).clip(lower=1)
    kept = ["installed", "emergency_exponent", "backorder_cost", "policy", "expected_cost"]
    return frame[kept].assign(switch_point=switch_point.to_numpy()).reset_index(drop=True)
