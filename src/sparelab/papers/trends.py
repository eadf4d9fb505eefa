"""The panels of an experiment's figure. Each draws some rows' `values` against columns of all rows.

A line keeps its colour in a panel that has no values for another.
"""

from collections.abc import Iterator
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import ScalarFormatter, StrMethodFormatter

from sparelab.pictures.style import MARKERS, PALETTE, whole_ticks

MOST_NAMED_TICKS = 30
LOG_SPAN = 50  # an axis whose ends are this many times apart is drawn logarithmically
MOST_VECTOR_POINTS = 2000


def draw_means(
    ax: Axes, key: pd.Series, values: pd.Series, lines: pd.Series | None, label: str
) -> None:
    """The mean at each value of `key`."""
    numeric = key.dtype.kind in "if"
    order = sorted(key.unique()) if numeric else list(key.unique())
    places = order if numeric else list(range(len(order)))
    for own, look in _lines(values, lines):
        look["marker"] = look["marker"] if len(order) <= 40 or not numeric else None
        means = own.groupby(key.loc[own.index]).mean().reindex(order)
        ax.plot(places, means, linestyle="-" if numeric else "", **look)
    if not numeric:
        every = ceil(len(order) / MOST_NAMED_TICKS)
        ticks = [_literal(value)[:24] for value in order[::every]]
        slanted = sum(map(len, ticks)) > 40
        ax.set_xticks(
            places[::every], ticks, rotation=45 * slanted, ha="right" if slanted else "center"
        )
        ax.margins(x=0.15)
    elif 2 < len(order) <= 10 and _spans_decades(key):
        ax.set_xscale("log")
        ax.set_xticks(order, [f"{value:g}" for value in order])
        ax.minorticks_off()
    elif key.dtype.kind == "i":
        whole_ticks(ax, "x")
    ax.yaxis.set_major_formatter(ScalarFormatter(useOffset=False))
    _finish(ax, str(key.name), label, lines)


def draw_points(ax: Axes, key: pd.Series, values: pd.Series, lines: pd.Series, label: str) -> None:
    """A point for each row."""
    many = len(values) > MOST_VECTOR_POINTS
    for own, look in _lines(values, lines):
        ax.plot(key.loc[own.index], own, ls="", ms=3, alpha=0.55, mew=0, rasterized=many, **look)
    _scale(ax, "x", key)
    _scale(ax, "y", values)
    _finish(ax, str(key.name), label, lines)


def draw_spread(ax: Axes, values: pd.Series, lines: pd.Series, label: str) -> None:
    """The share of the rows whose value is at most each value."""
    for own, look in _lines(values, lines):
        ordered = np.sort(own)
        shares = np.linspace(0, 100, len(own) + 1)
        ax.step([ordered[0], *ordered], shares, where="post", **look | {"marker": None})
    _scale(ax, "x", values)
    _finish(ax, label, "instances at or below (%)", lines)


def name_policies(figure: Figure, policies: pd.Series) -> None:
    """One legend above all panels, where it hides no point."""
    if policies.nunique() > 1:
        handles = [Line2D([], [], **look) for _, look in _lines(policies, policies)]
        across = max(round(figure.get_figwidth() / 2.3), 1)
        figure.legend(handles=handles, loc="outside upper center", ncols=across)


def _lines(
    values: pd.Series, lines: pd.Series | None
) -> Iterator[tuple[pd.Series, dict[str, Any]]]:
    names = pd.Series("", values.index) if lines is None else lines
    for index, name in enumerate(names.unique()):
        own = values[names.loc[values.index] == name]
        look = {"color": PALETTE[index % len(PALETTE)], "marker": MARKERS[index % len(MARKERS)]}
        if len(own):  # the space: matplotlib hides a label that starts with "_"
            yield own, look | {"label": f" {_literal(name)}"}


def _spans_decades(values: pd.Series) -> bool:
    return bool(values.min() > 0 and values.max() >= LOG_SPAN * values.min())


def _scale(ax: Axes, axis: str, values: pd.Series) -> None:
    """Logarithmic if a linear axis would press most of the values into its first tenth or so."""
    if values.median() > values.max() / 6:
        return
    if _spans_decades(values):
        getattr(ax, f"set_{axis}scale")("log")
    elif values.min() <= 0 and values.max() > LOG_SPAN:
        getattr(ax, f"set_{axis}scale")("symlog", linthresh=1, linscale=0.5)
        getattr(ax, f"set_{axis}lim")(1.5 * values.min() - 0.2, 1.5 * values.max())
    getattr(ax, f"{axis}axis").set_major_formatter(StrMethodFormatter("{x:g}"))


def _finish(ax: Axes, across: str, up: str, lines: pd.Series | None) -> None:
    ax.set(xlabel=_literal(across), ylabel=up)
    if lines is not None and lines.name != "policy":
        # With a frame, or its markers pass for points.
        ax.legend(title=_literal(lines.name), frameon=True, fontsize="small")


def _literal(value: object) -> str:
    return str(value).replace("$", r"\$")  # matplotlib reads $...$ as a formula
