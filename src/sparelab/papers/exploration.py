"""A summary and plots for any experiment, from the keys that its file varies."""

import re
from dataclasses import dataclass
from math import ceil

import pandas as pd
from matplotlib.figure import Figure

from sparelab.papers import trends
from sparelab.study.experiment import Experiment
from sparelab.study.keys import flatten

COST, GAP = "expected_cost", "gap_percent"
MOST_LINES = 6
MOST_KEYS = 12  # that get a panel
FEW_VALUES = 10  # a drawn key with no more than these is plotted as an axis is


@dataclass(frozen=True)
class Exploration:
    """The results, and for each varied axis or `drawn` key the value that it has in each row."""

    results: pd.DataFrame
    axes: pd.DataFrame
    drawn: tuple[str, ...] = ()

    @classmethod
    def of(cls, experiment: Experiment, results: pd.DataFrame) -> "Exploration":
        drawn: list[str] = []
        axes, repeat = {}, len(results)
        for axis in experiment.axes:  # rows are the axes' product, the last changing fastest
            repeat //= len(axis)
            given = pd.DataFrame([flatten({e.key: e.value for e in each}) for each in axis])
            given = given.rename(columns=lambda key: key.removeprefix("label."))
            if len(axis) == 1 or list(given) == ["policy"]:
                continue
            if any(entry.key in experiment.sampled for entry in axis[0]):
                named = {str(k): _plottable(v) for k, v in given.items() if k != "policy"}
                drawn += named
            else:
                named = _describe(given)
            for name, values in named.items():
                axes[name] = [values[row // repeat % len(axis)] for row in range(len(results))]
        return cls(results, pd.DataFrame(axes, index=results.index), tuple(drawn))

    @property
    def gaps(self) -> pd.Series | None:
        """Each row's cost above the optimum in per cent, if there is a policy to compare."""
        # The second name is the column's where a label has taken the first.
        found = self.results.loc[:, "policy":].filter([GAP, f"{GAP}_result"])
        if found.empty:
            return None
        gaps = found.iloc[:, 0]
        return gaps if gaps[self.results["policy"] != "optimal"].notna().any() else None

    def summary(self) -> pd.DataFrame:
        """Each policy's costs, and its gap to the optimum, or else to the cheapest policy."""
        cost, policy = self.results[COST], self.results["policy"]
        table = cost.groupby(policy, sort=False).agg(["size", "min", "mean", "max"])
        table.columns = ["rows", "lowest cost", "mean cost", "highest cost"]
        gaps, name = self.gaps, "gap (%)"
        instance = self.axes.astype(str).assign(_all="").agg(tuple, axis=1)
        if gaps is None and (policy.groupby(instance).nunique() > 1).any():
            best = cost.groupby(instance).transform("min")
            gaps, name = 100 * (cost - best) / best.where(best > 0), "gap to the cheapest (%)"
        if gaps is not None:
            by_policy = gaps.groupby(policy, sort=False)
            for statistic, how in ("mean", "mean"), ("median", "median"), ("largest", "max"):
                table[f"{statistic} {name}"] = by_policy.agg(how)
        return table.reset_index()

    def caveats(self) -> str:
        """What the summary and the plots leave out, as Markdown."""
        results, notes = self.results.loc[:, "policy":], []
        if "exact" in results and (inexact := results["exact"].eq(False).sum()):
            notes.append(f"{inexact:,} rows are not exact: see their `standard_error`.")
        if self.gaps is not None and (lacking := self.gaps.isna().sum()):
            notes.append(f"{lacking:,} rows have no gap: their optimum is not solved, or is 0.")
        if (more := self.axes.shape[1] - MOST_KEYS) > 0:
            notes.append(f"The last {more} of the varied keys have no panel.")
        return " ".join(notes)

    def preview(self, rows: int = 20) -> pd.DataFrame:
        """The first rows, without the fields that stay fixed."""
        solved = self.results.loc[:, "policy":]
        return self.axes.join(solved.drop(columns=self.axes.columns, errors="ignore")).head(rows)

    def figure(self) -> Figure:
        """The cost along each varied key, beside the gap. A sample starts with their spread."""
        values = {"expected cost": self.results[COST]}
        if self.gaps is not None:
            values["gap to the optimum (%)"] = self.gaps[self.results["policy"] != "optimal"]
        keys = self.axes.assign(policy=self.results["policy"])
        names: list[str | None] = [None] * bool(self.drawn)
        names += list(self.axes.columns[:MOST_KEYS]) or ["policy"]
        panels = [(name, label) for name in names for label in values]
        across = min(len(panels), 2)
        down = ceil(len(panels) / across)
        figure = Figure(figsize=(4.6 * across, (3.4 if down < 3 else 2.7) * down))
        for position, (name, label) in enumerate(panels, start=1):
            ax, value = figure.add_subplot(down, across, position), values[label].dropna()
            if name is None:
                trends.draw_spread(ax, value, keys["policy"], label)
            elif name in self.drawn and _is_continuous(keys[name]):
                trends.draw_points(ax, keys[name], value, keys["policy"], label)
            else:
                others = [n for n in keys if n != name and keys[n].nunique() > 1]
                few = (n for n in others if n not in self.drawn and keys[n].nunique() <= MOST_LINES)
                lines = "policy" if "policy" in others else next(few, None)
                label = f"mean {label}" if set(others) - {lines} else label
                trends.draw_means(ax, keys[name], value, keys[lines] if lines else None, label)
        if names != ["policy"]:
            trends.name_policies(figure, keys["policy"])
        return figure


def as_plain_markdown(text: str) -> str:
    """A user's text, with nothing in it that Markdown would act on."""
    return re.sub(r"([\\`*_\[\]<>$#|&~!])", r"\\\1", " ".join(text.split()))


def _is_continuous(column: pd.Series) -> bool:
    return column.dtype.kind in "if" and column.nunique() > FEW_VALUES


def _plottable(column: pd.Series) -> list[object]:
    if column.dtype.kind in "if" and column.notna().all():
        return list(column)
    return ["not set" if value is None or value != value else str(value) for value in column]


def _describe(given: pd.DataFrame) -> dict[str, list[object]]:
    """One name and one value per setting: the first key that tells them apart, or their numbers."""
    for key, column in given.items():
        values = _plottable(column)
        if key != "policy" and len(set(values)) == len(values):
            return {str(key): values}
    name = f"setting of {', '.join(given.columns[:2])}{', …' * (given.shape[1] > 2)}"
    return {name: list(range(1, len(given) + 1))}
