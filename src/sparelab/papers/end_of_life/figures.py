"""Table 3's map, and our pictures of what the paper gives only as numbers or formulas."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from sparelab.models import end_of_life
from sparelab.models.end_of_life import Policy, Problem
from sparelab.models.end_of_life.simulator import histories
from sparelab.models.end_of_life.switching import costs_without_orders
from sparelab.papers.end_of_life.comparisons import base_costs
from sparelab.papers.end_of_life.structure import final_orders
from sparelab.papers.end_of_life.tables import intensities
from sparelab.papers.grids import NotOnGrid
from sparelab.pictures.end_of_life import draw_map, draw_policy
from sparelab.pictures.style import BLUE, GREEN, GREY, ORANGE, SKY

_STOPPING = {
    "T": ("never stop (T)", GREY, "s"),
    "S": ("stop at a fixed time (S)", ORANGE, "^"),
    "D": ("stop when it pays (D)", BLUE, "o"),
}
_ORDERING = {"1/Z": "one,\nnow", "1/F": "one,\nany time", "inf/F": "any\nnumber"}


def demand_shapes(grid: pd.DataFrame) -> Figure:
    """The rates of Table 5, a panel per horizon."""
    curves = intensities(grid)
    horizons = sorted({periods for _, periods in curves})
    figure = Figure(figsize=(8, 2.9))
    axes = figure.subplots(1, len(horizons), squeeze=False)[0]
    for ax, horizon in zip(axes, horizons, strict=True):
        for (shape, periods), rates in curves.items():
            if periods == horizon:
                ax.stairs(rates, baseline=None, label=shape, linewidth=1.5)
        ax.set(title=f"T = {horizon}", xlabel="Period", ylabel="Demand (units per period)")
        ax.set_ylim(bottom=0)
    axes[-1].legend()
    return figure


def regions(problem: Problem, policy: Policy, *, close_up: int = 40) -> Figure:
    """Table 3: the whole map, and the low stock levels at which the regions interlock."""
    figure = Figure(figsize=(9, 3.9))
    whole, low = figure.subplots(1, 2)
    draw_policy(whole, problem, policy)
    forecast = np.cumsum([0, *problem.demand_rates[:-1]]).round().astype(int)
    draw_map(low, policy, top=close_up, seen=forecast)
    low.set_title("Low stock, enlarged")
    return figure


def value_of_flexibility(base: pd.DataFrame) -> Figure:
    """Each model's saving over the classical last-time buy, at the lowest and highest stock."""
    costs = base_costs(base, (f"{when}/{orders}" for when in _STOPPING for orders in _ORDERING))
    setups, stocks = (sorted(costs.index.unique(name)) for name in ("setup_cost", "on_hand"))
    savings = 100 * (1 - costs.div(costs["T/1/Z"], axis=0))
    savings = savings.reindex(pd.MultiIndex.from_product([setups, stocks]))
    figure = Figure(figsize=(8.5, 5.2))
    axes = figure.subplots(2, len(setups), sharex=True, sharey=True, squeeze=False)
    for row, stock in zip(axes, (stocks[0], stocks[-1]), strict=True):
        for ax, setup in zip(row, setups, strict=True):
            saving = savings.loc[(setup, stock), :]
            for stopping, (label, colour, marker) in _STOPPING.items():
                heights = [saving[f"{stopping}/{ordering}"] for ordering in _ORDERING]
                ax.plot(list(_ORDERING.values()), heights, color=colour, marker=marker, label=label)
            ax.set_title(f"K = {setup:g}, x = {stock}")
            ax.margins(x=0.15)
            ax.grid(axis="y", alpha=0.3)
    figure.supxlabel("Orders allowed", fontsize="medium")
    figure.supylabel("Saving over the last-time buy, T/1/Z (%)", fontsize="medium")
    figure.legend(handles=axes[0, 0].get_lines(), loc="outside upper center", ncols=3)
    return figure


def stopping_times(cases: Mapping[str, tuple[Problem, Policy]], *, seed: int = 1) -> Figure:
    """The exact distribution of the stopping time, under the frequencies in a simulation."""
    figure = Figure(figsize=(9, 3.1))
    axes = figure.subplots(1, len(cases), sharey=True, squeeze=False)[0]
    for ax, (title, (problem, policy)) in zip(axes, cases.items(), strict=True):
        exact = end_of_life.stopping_distribution(problem, policy)
        stops = histories(problem, policy, seed=seed)["stopping_time"].astype(int)
        simulated = np.bincount(stops, minlength=len(exact)) / len(stops)
        ax.bar(np.arange(len(exact)), 100 * exact, width=0.85, color=SKY, label="exact")
        ax.plot(100 * simulated, "k.", markersize=3, label="simulated")
        ax.set(title=title, xlabel="Stopping time (period)")
    axes[0].set_ylabel("Probability (%)")
    axes[0].legend(loc="upper left")
    return figure


def switching_costs(problem: Problem, stocks: tuple[int, ...]) -> Figure:
    """The cost of each switching time without orders, with the bounds on the best one."""
    costs = np.array(list(costs_without_orders(problem, max(stocks)))) / 1000
    figure = Figure(figsize=(9, 3))
    axes = figure.subplots(1, len(stocks), squeeze=False)[0]
    for ax, stock in zip(axes, stocks, strict=True):
        try:
            lower, upper = end_of_life.switching_bounds(problem.replace(on_hand=stock))
        except ValueError as error:
            raise NotOnGrid(str(error)) from error
        cost = costs[:, stock]
        ax.axvspan(lower, upper, color=GREEN, alpha=0.35, linewidth=1, label="between the bounds")
        ax.plot(cost, color=BLUE)
        ax.plot(cost.argmin(), cost.min(), "ko", label="best review")
        ax.set(title=f"x = {stock}", xlabel="Switching time (period)")
    axes[0].set_ylabel("Expected cost (thousands)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure


def order_by_switching_time(cases: Mapping[str, Problem]) -> Figure:
    """Section 3.3.2: the best final order for each switching time, beside the demand until then."""
    figure = Figure(figsize=(8, 3.1))
    axes = figure.subplots(1, len(cases), sharey=True, squeeze=False)[0]
    for ax, (title, problem) in zip(axes, cases.items(), strict=True):
        orders = final_orders(problem)
        best = int(orders["cost"].argmin())
        ax.plot(orders["demand"], color=GREY, linestyle="--", label="expected demand, Λ(τ)")
        ax.plot(orders["level"], color=BLUE, drawstyle="steps-mid", label="order-up-to level, S(τ)")
        ax.plot(best, orders["level"][best], "ko", label="cheapest switching time")
        ax.set(title=title, xlabel="Switching time τ (period)")
    axes[0].set_ylabel("Units")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
