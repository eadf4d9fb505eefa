"""How many end-of-life orders are worth having."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, ScalarFormatter

from sparelab.papers.grids import filled, need, select, single
from sparelab.pictures.style import GREY, MARKERS

CASE = ["shape", "setup_cost", "on_hand"]
ENOUGH = 99  # per cent of the value of unlimited orders

_NO_VALUE = 1e-9  # relative to the cost: below this, a difference is rounding error


def shares(results: pd.DataFrame) -> pd.DataFrame:
    """Per case and limit M, the per cent captured of what unlimited orders save over one."""
    results = select(filled(results, *CASE), policy="optimal")
    results = results[results["flexibility"].str.fullmatch(r"D/(inf|[1-9]\d*)/F")]
    need(len(results), "the grid has no model of the form D/M/F")
    results = single(results, [*CASE, "flexibility"]).astype({"setup_cost": float})
    limit = results["flexibility"].str.split("/").str[1].astype(float)
    costs = results.assign(orders=limit).set_index(CASE)[["orders", "expected_cost"]]
    one, unlimited = (
        costs[costs["orders"] == orders]["expected_cost"] for orders in (1, float("inf"))
    )
    table = costs.join(one.rename("one")).join(unlimited.rename("unlimited"))
    table = table[(table["orders"] < float("inf")) & (table["one"] > 0)].dropna()
    need(len(table), "no case with a positive cost is solved under both D/1/F and D/inf/F")
    table = table.astype({"orders": int})
    table["value"] = (1 - table["unlimited"] / table["one"]).clip(lower=0)
    captured = (1 - table["expected_cost"] / table["one"]) / table["value"]
    table["share"] = 100 * captured.where(table["value"] > _NO_VALUE, 1)
    return table.reset_index()[[*CASE, "orders", "expected_cost", "value", "share"]]


def orders_needed(results: pd.DataFrame) -> pd.DataFrame:
    """Per case, the fewest orders that capture `ENOUGH`; blank if the grid stops short of it."""
    rows = []
    for _, case in shares(results).groupby(CASE, sort=False):
        first = case.iloc[0]
        rows.append(
            {
                "shape": first["shape"],
                "K": first["setup_cost"],
                "x": first["on_hand"],
                "saving of unlimited orders (%)": round(100 * first["value"], 6),
                "share with 2 (%)": round(case.loc[case["orders"] == 2, "share"].max(), 3),
                "orders for 99 %": case.loc[case["share"] >= ENOUGH, "orders"].min(),
            }
        )
    table = pd.DataFrame(rows).astype({"orders for 99 %": "Int64"})
    return table.sort_values(["K", "x"], kind="stable", ignore_index=True)


def verdict(needed: pd.DataFrame) -> str:
    """One line of Markdown per setup cost."""
    lines = []
    for setup_cost, cases in needed.groupby("K"):
        counts, saving = cases["orders for 99 %"], cases["saving of unlimited orders (%)"].max()
        if counts.isna().any():
            answer = "more orders than this run's grid has"
        else:
            answer = " to ".join(map(str, sorted({counts.min(), counts.max()}))) + " orders"
        lines.append(
            f"- With $K = {setup_cost:g}$, unlimited orders save up to {saving:.1f} % over one, "
            f"and {ENOUGH} % of that takes {answer}."
        )
    return "\n".join(lines)


def share_figure(results: pd.DataFrame) -> Figure:
    """The share captured against the limit, from the lowest starting stock."""
    table = shares(results)
    table = table[table["on_hand"] == table["on_hand"].min()]
    shapes = list(table["shape"].unique())
    figure = Figure(figsize=(9, 3.3))
    axes = figure.subplots(1, len(shapes), sharey=True, squeeze=False)[0]
    for ax, shape in zip(axes, shapes, strict=True):
        curves = table[table["shape"] == shape].sort_values("orders").groupby("setup_cost")
        for marker, (setup_cost, curve) in zip(MARKERS, curves, strict=False):
            label = f"K = {setup_cost:g}"
            ax.plot(curve["orders"], curve["share"], marker=marker, markersize=3, label=label)
        ax.axhline(ENOUGH, color=GREY, linestyle=":", label=f"{ENOUGH} %")
        ax.set(title=f"{shape} demand", xscale="log", xlabel="Most orders, M")
        ax.set_xticks([tick for tick in (1, 2, 5, 10, 20, 40) if tick <= table["orders"].max()])
        ax.xaxis.set_major_formatter(ScalarFormatter())
        ax.xaxis.set_minor_locator(NullLocator())
    axes[0].set_ylabel("Share of the value captured (%)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure
