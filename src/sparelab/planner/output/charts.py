"""Pictures for the report."""

import base64
from collections.abc import Callable, Mapping, Sequence
from io import BytesIO

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, PercentFormatter

from sparelab.core.distributions import Floats
from sparelab.pictures.style import BLUE, GREEN, GREY, MARKERS, ORANGE, PURPLE, RED, STYLE

# A plan's stock value and fill rate.
Point = tuple[float, float]


def as_png(draw: Callable[[Axes], None], inches: tuple[float, float] = (5.4, 3.5)) -> str:
    """What `draw` puts on its axes, in base 64."""
    buffer = BytesIO()
    with rc_context(STYLE):
        figure = Figure(figsize=inches)
        draw(figure.add_subplot())
        figure.savefig(buffer, format="png", dpi=170, metadata={"Software": None})
    return base64.b64encode(buffer.getvalue()).decode()


def draw_investment(
    axes: Axes,
    frontier: tuple[Floats, Floats],
    points: Mapping[str, Point],
    promised: Sequence[Point] = (),
) -> None:
    """The best service for each stock value, and some plans. `promised` pairs with `points`."""
    values, shares = frontier
    highest = max(0.99, *(share for _, share in points.values()))
    nearly_all = values.take(shares.searchsorted(min(highest, 0.999)), mode="clip")
    widest = 1.15 * max(nearly_all, *(value for value, _ in points.values())) or 1.0
    axes.plot(values, shares, color=BLUE, label="the best for each stock value, as forecast")
    colours = (RED, ORANGE, GREEN, PURPLE)
    for (name, point), colour, marker in zip(points.items(), colours, MARKERS, strict=False):
        axes.plot(*point, marker, color=colour, markersize=8, label=name, clip_on=False, zorder=3)
    for at, (promise, point) in enumerate(zip(promised, points.values(), strict=False)):
        axes.vlines(point[0], point[1], promise[1], color=GREY, linewidth=1)
        label = None if at else "what it promised"
        axes.plot(*promise, "_", color=GREY, markersize=14, label=label, clip_on=False)
    lowest = min(share for _, share in (*points.values(), *promised))
    axes.set(xlim=(0, widest), ylim=(max(min(0.6, lowest - 0.1), 0), 1))
    axes.set(xlabel="stock value", ylabel="demand served in its own period")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.grid(axis="y", color="#e5e9ee")
    axes.legend(loc="best")
