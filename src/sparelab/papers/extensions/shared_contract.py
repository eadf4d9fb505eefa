"""One contract for many parts: the heuristics' gaps, and what sharing saves."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from sparelab.papers.grids import aligned, filled, need, select, single
from sparelab.pictures.style import MARKERS, PALETTE

_SIZE = ["allowed_long_downs", "part_count"]


def gaps(results: pd.DataFrame) -> pd.DataFrame:
    """How far each policy, the best split and the bound lie from the exact optimum, in %."""
    best = select(results, policy="optimal", exact=True)
    best = best[best["expected_cost"] > 0]
    need(len(best), "every optimum on the grid costs nothing")
    ratios = {}
    for name, rows in results[results["policy"] != "optimal"].groupby("policy", sort=False):
        pair = aligned({"optimal": best, name: rows})
        ratios[name] = pair[name]["expected_cost"] / pair["optimal"]["expected_cost"]
    ratios["best fixed split"] = filled(best, "split_cost")["split_cost"] / best["expected_cost"]
    ratios["lower bound"] = best["lower_bound"] / best["expected_cost"]
    lines = []
    for name, ratio in ratios.items():
        gap = (100 * (ratio.dropna() - 1)).round(6) + 0.0
        lines.append((name, len(gap), gap.mean(), gap.median(), max(gap, key=abs)))
    return pd.DataFrame(lines, columns=["policy", "contracts", "mean", "median", "worst"])


def savings(results: pd.DataFrame) -> pd.DataFrame:
    """By size, the cost with one allowance beside that of the best fixed split."""
    rows = single(filled(select(results, policy="optimal"), "split_cost"), _SIZE)
    rows = rows[rows["lower_bound"] > 0].sort_values(_SIZE)
    need(len(rows), "every contract on the grid costs nothing")
    cost = rows["expected_cost"]
    return rows[[*_SIZE, "method", "expected_cost"]].assign(
        standard_error=rows["standard_error"].astype(float).fillna(0),
        lower_bound=rows["lower_bound"],
        split_cost=rows["split_cost"],
        saving_percent=(100 * (1 - cost / rows["split_cost"])).round(6) + 0.0,
        above_bound_percent=(100 * (cost / rows["lower_bound"] - 1)).round(6) + 0.0,
    )


def savings_figure(table: pd.DataFrame) -> Figure:
    """The saving against the number of parts, with the most that the lower bound leaves open."""
    figure = Figure()
    ax = figure.subplots()
    ax.set_prop_cycle(color=PALETTE, marker=MARKERS)
    for allowed, rows in table.groupby("allowed_long_downs"):
        parts, saving = rows["part_count"], rows["saving_percent"]
        (line,) = ax.plot(parts, saving, label=f"{allowed} long downs allowed")
        at_bound = 100 * (1 - rows["lower_bound"] / rows["split_cost"])
        most = at_bound.where(rows["method"] != "optimal", saving)
        ax.fill_between(parts, saving, most, color=line.get_color(), alpha=0.2, linewidth=0)
    ax.set(xscale="log", xlabel="Parts under the contract", ylabel="Saving over the best split (%)")
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    ax.legend()
    return figure
