"""The paper's schematics, from their captions and the text. Functions come from solved shops."""

import math
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch

from sparelab.models.repair import Part, Problem
from sparelab.models.repair.heuristics.bellman import Bellman, Diffusion, crossing, solve_bellman
from sparelab.models.repair.problem import Stock
from sparelab.pictures.style import BLUE, GREEN, GREY, ORANGE, PALETTE, RED

_SLOPE = "marginal cost of work $f'$ (cost per unit of repair time)"
_INDEX = r"index $b_i\mu_i - \lambda_i f'$"
_WORKLOAD = "workload $W$ (units of repair time)"

# Each part has a higher b μ and λ than the last but a lower b μ / λ: the conditions (A.4).
THREE_PARTS = Problem(
    parts=tuple(
        Part(
            installed=10,
            failure_rate=failure_rate,
            repair_rate=30 * failure_rate,
            holding_cost=0.1,
            backorder_cost=index / (30 * failure_rate),
            emergency_cost=1000,
        )
        for index, failure_rate in ((1.0, 0.01), (1.4, 0.03), (2.6, 0.08))
    )
)
THREE_STOCKS = (0, 1, 4)


def figure_1() -> Figure:
    """The closed network in which the parts circulate."""
    figure = Figure(figsize=(7.2, 3.5))
    ax = figure.subplots()
    ax.set(xlim=(0, 12), ylim=(0, 6))
    ax.set_axis_off()
    for x, y, colour, text in (
        (1.7, 4.2, GREEN, "Shelf\n$(S_i - Q_i)^+$ ready parts"),
        (8.0, 4.2, BLUE, "Machines\n$U_i \\leq n_i$ installed parts"),
        (8.0, 0.9, ORANGE, "Repair queue\nbroken parts, by kind"),
        (1.7, 0.9, ORANGE, "Repair shop\none part at a time, rate $\\mu_i$"),
    ):
        corner = (x - 1.5, y - 0.6)
        ax.add_patch(FancyBboxPatch(corner, 3, 1.2, "round,pad=0.1", color=colour, alpha=0.25))
        ax.text(x, y, text, ha="center", va="center", fontsize=9.5)
    for start, end, place, align, text in (
        ((3.3, 4.2), (6.4, 4.2), (4.85, 4.7), "center", "replaces a\nfailed part"),
        ((8.0, 3.5), (8.0, 1.6), (7.85, 2.55), "right", "failures,\nrate $\\lambda_i U_i$"),
        ((6.4, 0.9), (3.3, 0.9), (4.85, 1.4), "center", "which part\nnext?"),
        ((1.7, 1.6), (1.7, 3.5), (1.85, 2.55), "left", "repaired\nparts"),
    ):
        ax.annotate("", end, start, arrowprops={"arrowstyle": "-|>", "color": "black"})
        ax.text(*place, text, ha=align, va="center", fontsize=9.5)
    loop = {"arrowstyle": "-|>", "color": RED, "connectionstyle": "arc3,rad=0.8", "linestyle": "--"}
    ax.annotate("", (9.65, 4.2), (8.05, 2.6), arrowprops=loop)
    note = "shelf empty: an\nemergency repair\nat cost $c_i$, or the\nmachine waits at $b_i$"
    ax.text(9.5, 2.2, note, color=RED, va="center", fontsize=9)
    ax.set_ylim(0, 5.3)
    return figure


def figure_2(problem: Problem, stock: Stock) -> Figure:
    """Example 1: the part of lowest index is backordered, and which one depends on the workload."""
    bellman = _solved(problem, stock)
    figure = Figure(figsize=(9.2, 3.7))
    left, right = figure.subplots(1, 2)
    _draw_indices(left, bellman.diffusion, "the lower index")
    left.axvline(bellman.diffusion.emergency_price, color=RED, linestyle="--", label=r"$c_k\mu_k$")
    left.legend()

    edges = [0, *_break_points(bellman), bellman.barrier]
    end = 1.3 * (bellman.barrier if math.isfinite(bellman.barrier) else edges[-2])
    workloads = np.linspace(0, end, 300)
    right.plot(workloads, [bellman.slope(workload) for workload in workloads], color="black")
    regions = [
        ("no backorders", GREY),
        *((f"backorder part {n + 1}", PALETTE[n]) for n in range(len(edges) - 2)),
        ("emergency repairs", RED),
    ]
    for (low, high), (label, colour) in zip(pairwise([*edges, end]), regions, strict=True):
        if low < end:
            right.axvspan(low, min(high, end), color=colour, alpha=0.25, linewidth=0, label=label)
    right.set(xlabel=_WORKLOAD, ylabel="marginal cost of work $f'(W)$", xlim=(0, end))
    right.set_ylim(bottom=0)
    right.legend(loc="upper left", frameon=True, edgecolor="none", fontsize="small")
    return figure


def figure_a3_1() -> Figure:
    """F₀, the lowest of three indices, with its two break points."""
    figure = Figure()
    ax = figure.subplots()
    _draw_indices(ax, Diffusion.of(THREE_PARTS), "$F_0$, the lowest index")
    ax.legend()
    return figure


def figure_a4_1() -> Figure:
    """β, the drift that machines which are down take out of the workload."""
    bellman = _solved(THREE_PARTS, THREE_STOCKS)
    breaks = _break_points(bellman)
    edges = [*breaks, 1.25 * breaks[-1]]
    figure = Figure()
    ax = figure.subplots()
    ax.plot([0, bellman.cover], [0, 0], color="black", linewidth=2, label="no backorders")
    for number, (ends, line) in enumerate(
        zip(pairwise(edges), bellman.diffusion.lines, strict=True)
    ):
        heights = line[1] * (np.array(ends) - bellman.cover)
        label = f"part {number + 1} is backordered: slope $\\lambda_{number + 1}$ = {line[1]:g}"
        ax.plot(ends, heights, "o-", markevery=[0], linewidth=2, color=PALETTE[number], label=label)
        ax.plot([ends[0]] * 2, [0, heights[0]], ":", color=GREY, linewidth=1)
    ax.set(xlabel=_WORKLOAD, ylabel=r"$\beta(W)$ (work per unit time)", xlim=(0, edges[-1]))
    ax.legend()
    return figure


def _solved(problem: Problem, stock: Stock) -> Bellman:
    cover = sum(level / part.repair_rate for part, level in zip(problem.parts, stock, strict=True))
    return solve_bellman(Diffusion.of(problem), cover)


def _break_points(bellman: Bellman) -> list[float]:
    """The workloads below the barrier from which each part in turn is backordered."""
    switches = (bellman.workload_at(crossing(*pair)) for pair in pairwise(bellman.diffusion.lines))
    return [max(point, bellman.cover) for point in (0, *switches) if math.isfinite(point)]


def _draw_indices(ax: Axes, diffusion: Diffusion, lowest: str) -> None:
    corners = np.array(
        [0, *(crossing(*pair) for pair in pairwise(diffusion.lines)), diffusion.backorder_price]
    )
    indices = np.array([rate - failure_rate * corners for rate, failure_rate in diffusion.lines])
    ax.plot(corners, indices.min(axis=0), color="0.8", linewidth=7, label=lowest)
    for number, index in enumerate(indices):
        ax.plot(corners, index, color=PALETTE[number], label=f"part {number + 1}")
    ax.plot(corners[1:-1], indices.min(axis=0)[1:-1], "o", color="black", label="break point")
    ax.set(xlabel=_SLOPE, ylabel=_INDEX, xlim=(0, 1.04 * corners[-1]))
    ax.set_ylim(bottom=0)
