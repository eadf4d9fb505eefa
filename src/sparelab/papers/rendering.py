"""A figure's files, with the same bytes also where a solver's tenth decimal is another."""

import io
from collections.abc import Iterable, Iterator
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle, StepPatch
from matplotlib.text import Annotation
from numpy.typing import ArrayLike, NDArray

_DIGITS, _MOST_DIGITS = 5, 8
_STAMPS = {"png": ("Software",), "pdf": ("CreationDate", "Creator", "Producer")}


def render(figure: Figure, *kinds: str) -> dict[str, bytes]:
    """The figure as "png" and "pdf" files, without dates or versions. Its data get rounded."""
    axes = [ax for ax in _with_insets(figure.axes) if ax.name == "rectilinear"]
    for step in (_round_data, _round_limits):
        for ax in axes:
            step(ax)
    if (dpi := mpl.rcParams["savefig.dpi"]) != "figure":
        figure.set_dpi(dpi)  # text is measured in pixels
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    # With any engine left, even "none", each file would be drawn twice.
    with mpl.rc_context({"figure.constrained_layout.use": False, "figure.autolayout": False}):
        figure.set_layout_engine(None)
        return {kind: _saved(figure, kind) for kind in kinds}


def _saved(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, metadata=dict.fromkeys(_STAMPS[kind]))
    return buffer.getvalue()


def _with_insets(axes: Iterable[Axes]) -> Iterator[Axes]:
    for ax in axes:
        yield ax
        yield from _with_insets(inset for inset in ax.child_axes if isinstance(inset, Axes))


def _rounded(given: ArrayLike) -> NDArray[np.float64]:
    """To five significant digits, or a few more if the values lie that close together."""
    values: NDArray[np.float64] = np.ma.asarray(given, dtype=float).filled(np.nan)
    real = np.isfinite(values) & (np.abs(values) > 1e-300)
    if not real.any():
        return values
    closeness = np.ptp(values[np.isfinite(values)]) / np.abs(values[real]).max()
    more = -int(np.log10(closeness) + 0.1) if closeness > 1e-8 else 0
    digits = min(_DIGITS + max(more, 0), _MOST_DIGITS)
    values = values.copy()
    values[real] = [float(f"{value:.{digits}g}") for value in values[real]]
    return values


def _points(given: ArrayLike) -> NDArray[np.float64]:
    return np.column_stack([_rounded(column) for column in np.ma.asarray(given).T])


def _round_data(ax: Axes) -> None:
    for line in ax.lines:
        data: list[Any] = [np.ma.asarray(along) for along in line.get_data()]
        line.set_data(*(_rounded(along) if along.dtype.kind == "f" else along for along in data))
    for collection in ax.collections:
        if isinstance(collection, PolyCollection | LineCollection):
            for path in collection.get_paths():
                path.vertices = _points(path.vertices)
        elif np.any(offsets := collection.get_offsets()):
            collection.set_offsets(_points(offsets))
    for patch in ax.patches:
        if isinstance(patch, Rectangle):
            (left, bottom), (right, top) = _points(patch.get_bbox().get_points())
            patch.set_bounds(left, bottom, right - left, top - bottom)
        elif isinstance(patch, Polygon):
            patch.set_xy(_points(patch.get_xy()))
        elif isinstance(patch, StepPatch):
            heights, edges, _ = patch.get_data()
            patch.set_data(_rounded(heights), _rounded(edges))
    for text in ax.texts:
        text.set_position(_place(text.get_position()))
        if isinstance(text, Annotation):
            text.xy = _place(text.xy)
    for coloured in (*ax.images, *ax.collections):
        if coloured.colorbar:
            coloured.set_clim(*_rounded(coloured.get_clim()))


def _place(point: tuple[float, float]) -> tuple[float, float]:
    x, y = (float(f"{at:.{_DIGITS + 1}g}") if isinstance(at, float) else at for at in point)
    return x, y


def _round_limits(ax: Axes) -> None:
    ax.dataLim.set_points(_points(ax.dataLim.get_points()))
    ax.autoscale_view()
    for limits, set_limits in (ax.get_xlim(), ax.set_xlim), (ax.get_ylim(), ax.set_ylim):
        low, high = _rounded(limits)
        if low != high:
            set_limits(low, high, auto=None)
