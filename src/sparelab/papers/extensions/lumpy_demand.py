"""What assuming Poisson demand costs when unplanned maintenance is lumpy."""

import pandas as pd
from matplotlib.figure import Figure

from sparelab.papers.grids import aligned, need, select, single
from sparelab.pictures.style import MARKERS, PALETTE

_SETTING = ["planned_demand", "unplanned_rate", "variance_ratio"]


def poisson_losses(results: pd.DataFrame) -> pd.DataFrame:
    """By setting, the optimum beside the policy that assumes Poisson demand."""
    pair = aligned({name: select(results, policy=name) for name in ("optimal", "assume_poisson")})
    best, naive = (single(rows, _SETTING).set_index(_SETTING) for rows in pair.values())
    need((best["expected_cost"] > 0).any(), "every optimum on the grid costs nothing")
    columns = {
        "optimal_stock": best["safety_stock"],
        "poisson_stock": naive["safety_stock"],
        "optimal_cost": best["expected_cost"],
        "poisson_cost": naive["expected_cost"],
        "loss_percent": 100 * (naive["expected_cost"] / best["expected_cost"] - 1),
    }
    return pd.DataFrame(columns)[best["expected_cost"] > 0].reset_index()


def at_whole_ratios(losses: pd.DataFrame) -> pd.DataFrame:
    """The loss in per cent, with a column for each whole variance ratio."""
    whole = losses[losses["variance_ratio"] % 1 == 0]
    wide = whole.pivot_table("loss_percent", _SETTING[:2], "variance_ratio")
    return wide.rename(columns="ratio {:g}".format).reset_index()


def loss_figure(losses: pd.DataFrame) -> Figure:
    """The loss against the variance ratio, a panel for each planned demand."""
    panels = losses.groupby("planned_demand")
    figure = Figure(figsize=(8.4, 3.6))
    axes = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for ax, (planned, panel) in zip(axes, panels, strict=True):
        lines = panel.groupby("unplanned_rate")
        for (rate, line), colour, marker in zip(lines, PALETTE, MARKERS, strict=False):
            loss = line.set_index("variance_ratio")["loss_percent"].sort_index()
            ax.plot(loss, color=colour, marker=marker, label=f"λ = {rate:g}")
        ax.set(title=f"{planned} planned jobs per period", xlabel="Variance / mean")
    axes[0].set_ylabel("Cost over the optimum (%)")
    axes[-1].legend(title="Unplanned jobs per period", loc="upper left", alignment="left")
    return figure
