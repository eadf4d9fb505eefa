"""A contract policy as a map: the base stock level by time and by long downs still allowed."""

from collections.abc import Callable

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from sparelab.models.contract import Policy, Problem, SharedPolicy

_MOST_IN_LEGEND = 7
_MOST_PARTS_NAMED = 4
_SHADES = ListedColormap(colormaps["Blues"](np.linspace(0.2, 0.95, 256)))


def draw_policy(ax: Axes, problem: Problem, policy: Policy) -> None:
    """Draw the level that `policy` stocks up to in every period and state.

    For a few parts the legend names each one's level, and for many the map shows their sum. An
    optimum that looks at the shelves is drawn for empty ones.
    """
    if not isinstance(policy, SharedPolicy):
        draw_levels(ax, policy.table(problem))
        return
    choice = policy.choices(problem)[:, :, 0]
    used = np.unique(choice)
    if len(used) > _MOST_IN_LEGEND or len(problem.covered) > _MOST_PARTS_NAMED:
        _draw_map(ax, policy.table(problem), "Base stock\n(all parts)", "{:,}".format)
        return
    used = used[policy.base_stock[used].sum(axis=1).argsort(kind="stable")]
    rank = np.zeros(len(policy.base_stock), dtype=int)
    rank[used] = range(len(used))
    names = [", ".join(map(str, levels)) for levels in policy.base_stock[used]]
    _draw_map(ax, rank[choice], "Base stock\n(by part)", names.__getitem__)


def draw_levels(ax: Axes, levels: ArrayLike) -> None:
    """Draw levels indexed by [period, long downs still allowed]. Time runs from left to right."""
    _draw_map(ax, np.asarray(levels), "Base stock\n(parts)", "{:,}".format)


def _draw_map(ax: Axes, table: np.ndarray, title: str, name: Callable[[int], str]) -> None:
    periods, allowances = table.shape
    distinct = np.unique(table)
    scale = Normalize(distinct[0] - 0.5, distinct[-1] + 0.5)
    image = ax.imshow(
        table.T,
        cmap=_SHADES,
        norm=scale,
        extent=(periods + 0.5, 0.5, -0.5, allowances - 0.5),
        origin="lower",
        aspect="auto",
        interpolation="nearest",
    )
    ax.set(xlabel="Periods left in the contract, $t$", ylabel="Long downs still allowed, $K$")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(_whole_numbers())
    if len(distinct) > _MOST_IN_LEGEND:
        ax.figure.colorbar(image, ax=ax, label=title.replace("\n", " "), ticks=_whole_numbers())
        return
    handles = [Patch(color=_SHADES(scale(level)), label=name(level)) for level in distinct[::-1]]
    ax.legend(handles=handles, title=title, loc="upper left", bbox_to_anchor=(1, 1))


def _whole_numbers() -> MaxNLocator:
    return MaxNLocator("auto", integer=True, min_n_ticks=1, steps=[1, 2, 5, 10])
