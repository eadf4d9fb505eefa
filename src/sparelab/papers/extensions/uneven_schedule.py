"""What planned jobs that vary from period to period cost, against a level schedule."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from sparelab.papers.grids import aligned, filled, need, select, single
from sparelab.pictures.style import MARKERS, PALETTE

_SETTING = ["delays", "unplanned_rate", "mean_planned", "planned_deviation"]


def uneven_costs(results: pd.DataFrame) -> pd.DataFrame:
    """By setting, the optimal cost beside that of a certain draw of the same mean."""
    rows = filled(select(results, policy="optimal"), "planned_distribution", lists=True)
    mean, deviation = np.transpose([_moments(chances) for chances in rows["planned_distribution"]])
    # In the distribution's place, the mean says which level schedule a row is compared with.
    rows = rows.assign(planned_distribution=mean, mean_planned=mean, planned_deviation=deviation)
    level = rows[rows["planned_deviation"] == 0]
    need(len(level), "the grid has no level schedule")
    tables = []
    for _, uneven in rows.groupby("planned_deviation"):
        if len(uneven := uneven[uneven["mean_planned"].isin(level["mean_planned"])]):
            pair = aligned({"uneven": uneven, "level": level})
            tables.append(pair["uneven"].assign(level_cost=pair["level"]["expected_cost"]))
    table = single(pd.concat(tables, ignore_index=True), _SETTING)
    table = table[table["level_cost"] > 0].sort_values(_SETTING)
    need(table["planned_deviation"].any(), "no uneven schedule has a level one of the same mean")
    extra = (100 * (table["expected_cost"] / table["level_cost"] - 1)).round(6) + 0.0
    return table[[*_SETTING, "level_cost", "expected_cost"]].assign(extra_percent=extra)


def extra_cost_figure(costs: pd.DataFrame) -> Figure:
    """The extra cost against the schedule's standard deviation, a panel for each `delays`."""
    panels = costs.groupby("delays")
    figure = Figure(figsize=(8.4, 3.4))
    axes = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    several_means = costs["mean_planned"].nunique() > 1
    for ax, (delays, panel) in zip(axes, panels, strict=True):
        ax.set_prop_cycle(color=PALETTE, marker=MARKERS)
        for (rate, mean), line in panel.groupby(["unplanned_rate", "mean_planned"]):
            label = f"λ = {rate:g}" + f", {mean:g} planned" * several_means
            ax.plot(line["planned_deviation"], line["extra_percent"], label=label)
        ax.set_title(f"delays: {delays}")
    figure.supxlabel("Standard deviation of the planned jobs per period", fontsize="medium")
    axes[0].set_ylabel("Cost over a level schedule (%)")
    axes[0].legend(title="Unplanned jobs per period", loc="upper left", alignment="left")
    return figure


def _moments(chances: list[float]) -> tuple[float, float]:
    jobs = np.arange(len(chances))
    mean = np.average(jobs, weights=chances)
    return round(mean, 9), round(np.average((jobs - mean) ** 2, weights=chances) ** 0.5, 9)
