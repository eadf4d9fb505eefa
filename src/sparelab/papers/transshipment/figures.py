"""Figures 1 to 9. Each policy that they show is solved for."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sparelab.models.transshipment import Problem, solve
from sparelab.papers.grids import need
from sparelab.papers.transshipment.regions import NO_LOSS, sufficient_ratio
from sparelab.pictures.style import ORANGE, draw_regions
from sparelab.pictures.transshipment import ACTIONS, LEGEND, actions, draw_actions, draw_policy

# For a line along each shelf: the actions at which the paper's two thresholds lie.
_THRESHOLDS = (
    {1: "$T_1^{lt}$", 0: "$T_1^{di}$"},
    {0: r"$\hat{T}_1^{di}$", 1: r"$\hat{T}_1^{lt}$"},
)


def threshold_line(problem: Problem, *, along: int, other: int) -> Figure:
    """Figures 1 and 2: a demand at 1 as shelf `along` fills, with `other` parts on the other."""
    chosen = actions(solve(problem).policy, 0).swapaxes(0, along)
    need(chosen.shape[1] > other, f"location {2 - along} owns fewer than {other} parts")
    line = chosen[:, other]
    figure = Figure(figsize=(6.4, 1.9))
    ax = figure.add_subplot()
    handles = draw_regions(ax, line[:, None], ACTIONS)
    ax.vlines(np.arange(1, len(line)) - 0.5, -0.5, 0.5, color="white", linewidth=0.8)
    ax.set(xlabel=f"Parts at {along + 1}, $x_{along + 1}$", yticks=[0], ylim=(-0.5, 0.5))
    ax.set_yticklabels([f"$x_{2 - along} = {other}$"])
    starts = {
        int(np.argmax(line == action)): symbol
        for action, symbol in _THRESHOLDS[along].items()
        if action in line
    }
    labels = [f"{symbol}({other}) = {start}" for start, symbol in starts.items()]
    ax.secondary_xaxis("top").set_xticks(list(starts), labels)
    figure.legend(handles=handles, loc="outside lower center", **LEGEND)
    return figure


def general_structure(problem: Problem) -> Figure:
    """Figure 3: a demand at location 1 in every state."""
    figure = Figure(figsize=(4.4, 4.2))
    handles = draw_actions(figure.add_subplot(), actions(solve(problem).policy, 0))
    figure.legend(handles=handles, loc="outside lower center", **LEGEND)
    return figure


def simple_policies(holding_back: Problem, pooling: Problem) -> Figure:
    """Figure 4: a demand at location 1 under condition (12), and under condition (14)."""
    pooled = actions(solve(pooling).policy, 0)
    stocked_out = pooled.copy()
    stocked_out[1:] = len(ACTIONS)
    panels = {
        "(a) Own shelf first": actions(solve(holding_back).policy, 0),
        "(b) Borrow when empty": stocked_out,
        "(c) Complete pooling": pooled,
    }
    figure = Figure(figsize=(7.6, 3.1))
    for ax, (title, codes) in zip(figure.subplots(1, 3), panels.items(), strict=True):
        handles = draw_actions(ax, codes, ACTIONS | {"not at issue": "#E3E3E3"})
        ax.set_title(title)
    figure.legend(handles=handles, loc="outside lower center", **LEGEND)
    return figure


def optimal_policy(problem: Problem) -> Figure:
    """Figures 5 to 8: the optimal policy for a demand at either location."""
    figure = Figure(figsize=(6.4, 3.5))
    draw_policy(figure.add_subplot(), problem, solve(problem).policy)
    return figure


def ample_regions(curves: pd.DataFrame) -> Figure:
    """Figure 9a: the optimal threshold, and the sufficient condition for complete pooling."""
    figure = Figure(figsize=(6.8, 3.8))
    ax = figure.add_subplot()
    _draw_thresholds(ax, curves)
    ax.plot(curves.index, sufficient_ratio(curves.index), "--", color=ORANGE, label="Corollary 3.9")
    figure.legend(loc="outside right center")
    return figure


def single_server_regions(curves: pd.DataFrame, losses: pd.DataFrame) -> Figure:
    """Figure 9b: the best threshold, hatched where the optimum is better still."""
    figure = Figure(figsize=(6.8, 3.8))
    ax = figure.add_subplot()
    _draw_thresholds(ax, curves)
    ax.fill_between(
        losses.index,
        (losses > NO_LOSS).mul(losses.columns.to_numpy(float)).max(axis=1),
        facecolor="none",
        edgecolor=ORANGE,
        hatch="///",
        label="no $T$ is optimal",
    )
    figure.legend(loc="outside right center")
    return figure


def _draw_thresholds(ax: Axes, curves: pd.DataFrame) -> None:
    loads = curves.index
    edges = [np.zeros(len(loads)), *curves.to_numpy().T, np.ones(len(loads))]
    notes = {1: ": complete pooling", len(edges) - 1: ": no lending"}
    shades = colormaps["Blues"](np.linspace(0.75, 0.08, len(edges) - 1))
    for threshold in range(len(edges) - 1, 0, -1):
        ax.fill_between(
            loads,
            edges[threshold - 1],
            edges[threshold],
            color=shades[threshold - 1],
            label=f"$T = {threshold}${notes.get(threshold, '')}",
        )
    ax.plot(loads, curves, color="black", linewidth=0.5)
    ax.set(
        xlabel=r"Load, $\lambda / \mu$ (demands per repair time)",
        ylabel="Cost ratio, $P_{LT} / P_{EP}$",
        xlim=(loads[0], loads[-1]),
        ylim=(0, 1),
    )
