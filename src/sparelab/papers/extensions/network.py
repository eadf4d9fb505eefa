"""Transshipment among three or more locations: what simple rules lose, and what form remains."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from sparelab.models.transshipment import Location, Policy, Problem
from sparelab.models.transshipment.forms import Line
from sparelab.papers.transshipment.tables import POLICY_NAMES
from sparelab.pictures.style import MARKERS, whole_ticks
from sparelab.pictures.transshipment import draw_policy

_SETTING = [name for name in Line.model_fields if name != "holding_cost"]
_RULES = [name for name in POLICY_NAMES if name != "optimal"]


def losses(results: pd.DataFrame) -> pd.DataFrame:
    """A row for each network: the optimum's cost and form, and what each rule costs more, in %."""
    costs = results.pivot(index=_SETTING, columns="policy", values="expected_cost")
    optimum = results[results["policy"] == "optimal"].set_index(_SETTING)
    table = optimum[["expected_cost", "is_hold_back", "has_thresholds"]].copy()
    for rule in _RULES:
        # Rounded, so that equal policies show no loss from the last bits of two solutions.
        table[f"{rule}_loss"] = (100 * (costs[rule] / costs["optimal"] - 1)).round(7)
    return table.reset_index()


def overview(table: pd.DataFrame) -> pd.DataFrame:
    """`losses` by the spread of costs and the number of locations."""
    summary = table.groupby(["cost_spread", "location_count"]).agg(
        networks=("expected_cost", "size"),
        mean=("hold_back_loss", "mean"),
        worst=("hold_back_loss", "max"),
        pooling=("pooling_loss", "mean"),
        hold_back=("is_hold_back", "sum"),
        thresholds=("has_thresholds", "sum"),
    )
    headings = [
        *("cost spread", "locations", "networks", "hold-back: mean loss (%)", "worst (%)"),
        *("pooling: mean loss (%)", "optimum is hold-back", "optimum has thresholds"),
    ]
    return summary.reset_index().set_axis(headings, axis=1)


def loss_figure(table: pd.DataFrame) -> Figure:
    """The mean and range of each rule's loss, by the number of locations."""
    spreads = table.groupby("cost_spread")
    figure = Figure(figsize=(7.2, 3.5))
    axes = figure.subplots(1, spreads.ngroups, sharey=True, squeeze=False)[0]
    for ax, (spread, rows) in zip(axes, spreads, strict=True):
        for index, rule in enumerate(("hold_back", "pooling")):
            loss = rows.groupby("location_count")[f"{rule}_loss"].agg(["mean", "min", "max"])
            ax.errorbar(
                loss.index.to_numpy() + 0.12 * (index - 0.5),
                loss["mean"],
                np.abs(loss[["min", "max"]].to_numpy().T - loss["mean"].to_numpy()),
                marker=MARKERS[index],
                capsize=3,
                elinewidth=0.8,
                label=POLICY_NAMES[rule],
            )
        title = "Equal costs" if spread == 1 else f"Last location {spread:g} times as dear"
        ax.set(title=title, xlabel="Locations")
        whole_ticks(ax, "x")
    axes[0].set_ylabel("Cost over the optimum (%)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def problem_of(results: pd.DataFrame) -> Problem:
    """The network of an experiment's first row."""
    return Line.model_validate(results[_SETTING].to_dict("records")[0]).problem()


def policy_figure(problem: Problem, policies: dict[str, Policy]) -> Figure:
    """Policies side by side, under their names."""
    figure = Figure(figsize=(4.1 * len(policies), 3.4))
    axes = figure.subplots(1, len(policies), squeeze=False)[0]
    for ax, (name, policy) in zip(axes, policies.items(), strict=True):
        draw_policy(ax, problem, policy)
        ax.set_title(name)
    return figure


def broken_thresholds() -> Problem:
    """A network in which a part more at the second location stops the first from lending.

    The fourth location has no stock, and can usefully borrow only from the first.
    """
    rows = [(1, 1, 60, 100), (1, 1, 50, 100), (1, 8, 0, 20), (0, 0.5, (54.5, 100, 100, 0), 100)]
    return Problem(
        locations=tuple(
            Location.model_validate(
                dict(zip(Location.model_fields, (stock, rate, 1, *costs, None), strict=True))
            )
            for stock, rate, *costs in rows
        )
    )
