"""Figure 1, and a picture of the gaps that the paper gives as numbers."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from sparelab.papers.contract.gaps import variants
from sparelab.papers.grids import need, select, spread
from sparelab.pictures.contract import draw_levels
from sparelab.pictures.style import MARKERS, PALETTE


def optimal_levels(results: pd.DataFrame) -> pd.DataFrame:
    """The first level of contracts by length t, from 1, and by allowance K, from 0."""
    optimal = select(results, policy="optimal")
    levels = spread(optimal, ["periods"], "allowed_long_downs", "base_stock")
    periods, allowances = levels.shape
    need(
        np.array_equal(levels.index, range(1, periods + 1))
        and np.array_equal(levels.columns, range(allowances)),
        "`periods` must count from 1 and `allowed_long_downs` from 0, without a gap",
    )
    return levels


def figure_1(results: pd.DataFrame) -> Figure:
    """S*_t(K), from the first levels of contracts of every length t and allowance K."""
    levels = optimal_levels(results)
    figure = Figure(figsize=(6.4, 3.2))
    ax = figure.subplots()
    draw_levels(ax, levels.sort_index(ascending=False))
    ax.set_title("The optimal base stock level $S_t^*(K)$")
    return figure


def heuristic_gaps(results: pd.DataFrame) -> Figure:
    """One point per instance and heuristic, in a lane for each holding cost."""
    by_name = variants(results)
    together = pd.concat(by_name.values())
    need(np.isfinite(together["gap"]).all(), "an optimum costs nothing, so a gap has no size")
    holding_costs = sorted(together["holding_cost"].unique())
    lanes = np.linspace(-0.45, 0.45, len(holding_costs) + 2)[1:-1]
    figure = Figure(figsize=(7.2, 4.0))
    ax = figure.subplots()
    for line, rows in enumerate(by_name.values()):
        for cost, lane, colour, marker in zip(holding_costs, lanes, cycle(PALETTE), cycle(MARKERS)):
            gap = rows.loc[rows["holding_cost"] == cost, "gap"]
            height = np.full(len(gap), line + lane)
            label = f"$c^h$ = {cost:g}" if line == 0 else None
            ax.plot(gap, height, marker, color=colour, alpha=0.6, label=label)
    averages = np.array([rows["gap"].mean() for rows in by_name.values()])
    lines = np.arange(len(by_name))
    ax.plot(averages, lines, "|", color="black", markersize=38, markeredgewidth=1.5)
    ax.plot([], [], "|", color="black", markersize=10, markeredgewidth=1.5, label="average")
    for line in lines[1:]:
        ax.axhline(line - 0.5, color="0.88", linewidth=0.8)
    names = [f"{name}\naverage {mean:.1f} %" for name, mean in zip(by_name, averages, strict=True)]
    ax.set_yticks(lines, names)
    ax.set_xscale("symlog", linthresh=1, linscale=0.5)
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    ax.set(xlabel="Cost above the optimum (%, logarithmic beyond 1)", ylim=(lines[-1] + 0.5, -0.5))
    ax.set_xlim(-0.2, max(10, 1.5 * ax.dataLim.x1))
    figure.legend(loc="outside upper center", ncols=min(len(holding_costs) + 1, 6))
    return figure
