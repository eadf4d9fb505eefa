"""Pictures for a paper that has only tables."""

from itertools import cycle

import pandas as pd
from matplotlib.figure import Figure

from sparelab.models.maintenance import Problem, solve
from sparelab.papers.grids import need, select, single, spread
from sparelab.pictures.maintenance import draw_policy
from sparelab.pictures.style import BLUE, GREEN, MARKERS, ORANGE, PALETTE, whole_ticks

_DELAYS = {
    "none": ("no delay", ORANGE, "s-"),
    "once": ("one delay", BLUE, "o-"),
    "unlimited": ("unlimited delays", GREEN, "^--"),
}


def optimal_policies(problems: dict[str, Problem]) -> Figure:
    """The optimal policy of each titled problem, side by side."""
    figure = Figure(figsize=(4.5 * len(problems), 3.2))
    axes = figure.subplots(1, len(problems), squeeze=False)[0]
    for ax, (title, problem) in zip(axes, problems.items(), strict=True):
        draw_policy(ax, problem, solve(problem).policy)
        ax.set_title(title)
    return figure


def value_of_delaying(results: pd.DataFrame) -> Figure:
    """Optimal cost and safety stock against planned demand, a column for each Cp."""
    results = select(results, policy="optimal")
    results = single(results, ["planned_delay_cost", "planned_demand", "delays"])
    panels = results.sort_values("planned_demand").groupby("planned_delay_cost")
    figure = Figure(figsize=(8.4, 5.4))
    axes = figure.subplots(2, len(panels), sharex=True, sharey="row", squeeze=False)
    for (top, bottom), (cost, panel) in zip(axes.T, panels, strict=True):
        for delays, (label, colour, style) in _DELAYS.items():
            line = panel[panel["delays"] == delays]
            if line.empty:
                continue
            planned = line["planned_demand"]
            top.plot(planned, line["expected_cost"], style, color=colour, label=label)
            bottom.plot(planned, line["safety_stock"], style, color=colour)
        top.set_title(f"A planned delay costs $C_p$ = {cost:g}")
        bottom.set_xlabel("Planned jobs per period, $P$")
        whole_ticks(bottom)
    labels = {"expected_cost": "Cost per period", "safety_stock": "Safety stock (parts)"}
    for ax, (column, label) in zip(axes[:, 0], labels.items(), strict=True):
        ax.set(ylabel=label, ylim=(0, 1.1 * results[column].max() or 1))
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def one_delay_savings(results: pd.DataFrame) -> pd.DataFrame:
    """The per cent that one delay saves over none, by lead time (rows) and planned demand."""
    rows = select(results, policy="optimal", delays=["none", "once"])
    costs = spread(rows, ["lead_time", "planned_demand"], "delays")
    need(costs.shape[1] == 2, "the grid lacks `delays` = none or once")
    return (100 * (1 - costs["once"] / costs["none"])).fillna(0).unstack()


def lead_times(results: pd.DataFrame) -> Figure:
    """What one delay saves as the lead time grows."""
    figure = Figure()
    ax = figure.subplots()
    lines = one_delay_savings(results).items()
    for (planned, saving), colour, marker in zip(lines, cycle(PALETTE), cycle(MARKERS)):
        ax.plot(saving.dropna(), color=colour, marker=marker, label=f"$P$ = {planned}")
    ax.set(xlabel="Lead time (periods)", ylabel="Cost saved by one delay (%)", ylim=(0, 100))
    ax.legend(title="Planned jobs per period", loc="upper center", ncols=3)
    whole_ticks(ax, "x")
    return figure
