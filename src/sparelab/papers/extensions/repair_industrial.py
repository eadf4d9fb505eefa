"""The paper's repair rule and ours against the optimum, as emergencies grow cheaper."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from sparelab.models import repair
from sparelab.papers.extensions.repair_shop import problem_of
from sparelab.papers.grids import aligned, need, select
from sparelab.pictures.style import MARKERS, PALETTE

RULES = {"proposed": "-", "practical": "--"}

DECIMALS = {"emergency_hours": 0, "load": 2, "downtime_ratio": 0, "optimal_cost": 2} | {
    f"{rule}_gap": 1 for rule in RULES
}
SYMBOLS = {
    "emergency_hours": "$c / b$",
    "downtime_ratio": "$b / h$",
    "optimal_cost": "optimal cost",
} | {f"{rule}_gap": ("gap (%)", rule) for rule in RULES}


def gaps(results: pd.DataFrame) -> pd.DataFrame:
    """A row per shop: the first part's cost ratios, and each rule's gap in percent."""
    solved = aligned({name: select(results, policy=name) for name in ("optimal", *RULES)})
    problems = [problem_of(row) for _, row in solved["optimal"].iterrows()]
    first = pd.DataFrame([problem.parts[0].model_dump() for problem in problems])
    least = solved["optimal"]["expected_cost"]
    table = pd.DataFrame(
        {
            "downtime_ratio": (first["backorder_cost"] / first["holding_cost"]).round(6),
            "load": [round(problem.load, 6) for problem in problems],
            "emergency_hours": (first["emergency_cost"] / first["backorder_cost"]).round(6),
            "optimal_cost": least,
        }
        | {f"{rule}_gap": 100 * (solved[rule]["expected_cost"] / least - 1) for rule in RULES}
    )
    table = table[(least > 0) & (first.filter(like="_cost") > 0).all(axis=1)]
    need(len(table), "no shop of the grid has positive costs")
    table = table.round({f"{rule}_gap": 6 for rule in RULES}) + 0.0  # no negative zero
    return table.sort_values(["downtime_ratio", "load", "emergency_hours"], ignore_index=True)


def gap_figure(table: pd.DataFrame) -> Figure:
    """A panel for each of the three lowest costs of downtime, and a colour for each load."""
    panels = list(table.groupby("downtime_ratio"))[:3]
    loads = sorted(set(table["load"]))
    figure = Figure()
    axes = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    lines: dict[str, Line2D] = {}
    for ax, (ratio, panel) in zip(axes, panels, strict=True):
        for load, line in panel.groupby("load"):
            number = loads.index(load) % len(PALETTE)
            look = {"color": PALETTE[number], "marker": MARKERS[number]}
            for rule, style in RULES.items():
                drawn = ax.loglog(
                    line["emergency_hours"], 1 + line[f"{rule}_gap"] / 100, style, **look
                )
                lines.setdefault(f"load {load:.2f}", drawn[0])
        ax.set_title(f"$b/h$ = {ratio:,.0f}")
        ax.set_xlabel("$c/b$ (hours of downtime)")
    axes[0].set_ylabel("cost over the optimum's")
    axes[0].yaxis.set_major_locator(LogLocator(subs=(1, 1.5, 2, 3, 5)))
    axes[0].yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes[0].yaxis.set_minor_formatter(NullFormatter())
    axes[-1].legend(lines.values(), lines)
    return figure


def gap_sentences(table: pd.DataFrame) -> str:
    """Each rule's median and largest gap, and how the paper's follows the price of an emergency."""
    worst = table.iloc[int(table["proposed_gap"].argmax())]
    text = (
        f"Over these {len(table)} shops the paper's rule has a median gap of "
        f"**{table['proposed_gap'].median():.1f} %**. Its largest is "
        f"**{worst['proposed_gap']:,.0f} %**, at load {worst['load']:.2f} with "
        f"$b/h$ = {worst['downtime_ratio']:,.0f} and $c/b$ = {worst['emergency_hours']:,g}. Ours "
        f"has a median of {table['practical_gap'].median():.1f} %, and "
        f"{table['practical_gap'].max():.1f} % at worst."
    )
    by_price = table.groupby("emergency_hours")["proposed_gap"]
    medians = ", ".join(f"{gap:,.0f} % at {hours:,g}" for hours, gap in by_price.median().items())
    text += f" By $c/b$, the paper's median gap is {medians}."
    if len(by_price) > 1 and by_price.median().is_monotonic_decreasing:
        text += (
            " **The paper's rule stops working as emergencies grow cheap.** It sends away one "
            "part only, however long a machine of another must wait."
        )
    return text


def solution_sentence(solution: repair.Solution) -> str:
    """A cost, how it was found, and its bound."""
    text = f"With {len(solution.stock)} parts the practical rule costs {solution.expected_cost:.3g}"
    if solution.confidence_interval:
        low, high = solution.confidence_interval
        text += f" by simulation, with a 95 % confidence interval from {low:.3g} to {high:.3g}"
    text += f". No policy costs less than {solution.lower_bound:.3g}."
    return text + (f" In the simulation, {solution.warning}." if solution.warning else "")
