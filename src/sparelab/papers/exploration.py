"""A summary and plots for any experiment, from the axes that its file varies."""

import re
from dataclasses import dataclass
from math import ceil

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from sparelab.pictures.style import MARKERS, PALETTE, whole_ticks
from sparelab.study.experiment import Experiment
from sparelab.study.keys import flatten

COST = "expected_cost"
MOST_LINES = 6
MOST_NAMED_TICKS = 30
LOG_SPAN = 50  # an axis whose ends are this many times apart is drawn logarithmically


@dataclass(frozen=True)
class Exploration:
    """The results, and for each varied axis the value that it has in each row."""

    results: pd.DataFrame
    axes: pd.DataFrame

    @classmethod
    def of(cls, experiment: Experiment, results: pd.DataFrame) -> "Exploration":
        axes, repeat = {}, len(results)
        for axis in experiment.axes:  # rows are the axes' product, the last changing fastest
            repeat //= len(axis)
            given = pd.DataFrame([flatten({e.key: e.value for e in each}) for each in axis])
            given = given.rename(columns=lambda key: key.removeprefix("label."))
            if len(axis) > 1 and list(given) != ["policy"]:
                name, values = _describe(given)
                axes[name] = [values[row // repeat % len(axis)] for row in range(len(results))]
        return cls(results, pd.DataFrame(axes, index=results.index))

    def summary(self) -> pd.DataFrame:
        """Each policy's costs, and its gap to the cheapest policy on the same instance."""
        cost, policy = self.results[COST], self.results["policy"]
        table = cost.groupby(policy, sort=False).agg(["size", "min", "mean", "max"])
        table.columns = ["rows", "lowest cost", "mean cost", "highest cost"]
        instance = self.axes.astype(str).assign(_all="").agg(tuple, axis=1)
        if (policy.groupby(instance).nunique() > 1).any():
            best = cost.groupby(instance).transform("min")
            gap = (100 * (cost - best) / best.where(best > 0)).groupby(policy, sort=False)
            table = table.assign(**{"mean gap (%)": gap.mean(), "largest gap (%)": gap.max()})
        return table.reset_index()

    def preview(self, rows: int = 20) -> pd.DataFrame:
        """The first rows, without the fields that stay fixed."""
        return self.axes.join(self.results.loc[:, "policy":]).head(rows)

    def figure(self) -> Figure:
        """A panel per axis: the mean cost along it, by policy or by one other axis."""
        names = list(self.axes.columns) or ["policy"]
        data = self.axes.join(self.results[["policy", COST]])
        across = min(len(names), 2)
        figure = Figure(figsize=(4.6 * across, 3.4 * ceil(len(names) / across)))
        for position, name in enumerate(names, start=1):
            ax = figure.add_subplot(ceil(len(names) / across), across, position)
            others = [n for n in ("policy", *names) if n != name and data[n].nunique() > 1]
            few = (n for n in others if n == "policy" or data[n].nunique() <= MOST_LINES)
            _draw(ax, data, name, next(few, None))
            ax.set_ylabel(
                "mean expected cost" if len(others) > len(ax.lines[:2]) - 1 else "expected cost"
            )
        return figure


def as_plain_markdown(text: str) -> str:
    """A user's text, with nothing in it that Markdown would act on."""
    return re.sub(r"([\\`*_\[\]<>$#|&~!])", r"\\\1", " ".join(text.split()))


def _describe(given: pd.DataFrame) -> tuple[str, list[object]]:
    """One name and one value per setting: the first key that tells them apart, or their numbers."""
    for key, column in given.items():
        if column.notna().all() and column.astype(str).is_unique and key != "policy":
            numeric = column.dtype.kind in "if"
            return str(key), list(column if numeric else column.astype(str))
    return f"setting of {', '.join(given.columns[:2])}{', …' * (given.shape[1] > 2)}", list(
        range(1, len(given) + 1)
    )


def _draw(ax: Axes, data: pd.DataFrame, name: str, lines: str | None) -> None:
    numeric = data[name].dtype.kind in "if"
    order = sorted(data[name].unique()) if numeric else list(data[name].unique())
    places = order if numeric else list(range(len(order)))
    groups = data.groupby(lines, sort=False) if lines else [("", data)]
    for index, (label, group) in enumerate(groups):
        ax.plot(
            places,
            group.groupby(name)[COST].mean().reindex(order),
            color=PALETTE[index % len(PALETTE)],
            marker=MARKERS[index % len(MARKERS)] if len(order) <= 40 or not numeric else None,
            linestyle="-" if numeric else "",
            label=_literal(label),
        )
    if not numeric:
        every = ceil(len(order) / MOST_NAMED_TICKS)
        ticks = [_literal(value)[:24] for value in order[::every]]
        slanted = sum(map(len, ticks)) > 40
        ax.set_xticks(
            places[::every], ticks, rotation=45 * slanted, ha="right" if slanted else "center"
        )
        ax.margins(x=0.15)
    elif order[0] > 0 and 2 < len(order) <= 10 and order[-1] >= LOG_SPAN * order[0]:
        ax.set_xscale("log")
        ax.set_xticks(order, [f"{value:g}" for value in order])
        ax.minorticks_off()
    elif data[name].dtype.kind == "i":
        whole_ticks(ax, "x")
    ax.yaxis.set_major_formatter(ScalarFormatter(useOffset=False))
    ax.set_xlabel(_literal(name))
    if lines:
        ax.legend(title=_literal(lines), frameon=True)  # or its markers pass for points


def _literal(value: object) -> str:
    return str(value).replace("$", r"\$")  # matplotlib reads $...$ as a formula
