"""The notebook's sentences on each table and figure, with their numbers computed."""

import pandas as pd

from sparelab.papers.grids import need
from sparelab.papers.repair import tables
from sparelab.papers.repair.figures import excess, panel
from sparelab.papers.repair.stock_map import StockMap
from sparelab.papers.repair.tables import Results


def on_curves(curves: pd.DataFrame, letter: str) -> str:
    """The heuristic's gap in one panel, and what doing without emergencies costs."""
    shown = panel(curves, letter)
    above = excess(shown)
    name, column = ("PP1", "pp1") if "pp1" in above else ("The proposed policy", "proposed")
    need(column in above, "no instance has both the heuristic and the optimum")
    text = f"{name} is {_range(above[column])} above the optimum."
    if "no_emergency" in above:
        loss = above["no_emergency"].dropna()
        before = loss.index <= shown["switch_point"].iloc[0]
        sides = {"up to the switch point": loss[before], "beyond the switch point": loss[~before]}
        losses = (f"{own.max():.1f} % {side}" for side, own in sides.items() if len(own))
        text += f" NER\\* loses at most {', and '.join(losses)}."
    return text


def on_gaps(gap: pd.Series, subject: str) -> str:
    """A gap over all instances, and by the number of machines."""
    means = gap.groupby("installed").mean()
    by_size = ", ".join(f"{mean:.2f} % at $n_1 = {size}$" for size, mean in means.items())
    return (
        f"Over {len(gap)} instances, {subject} is {gap.mean():.2f} % on average ({by_size}) and "
        f"at most {gap.max():.2f} %."
    )


def on_stock_grid(results: Results) -> str:
    """Where the searches stop in Table A.10.2, and what they miss."""
    grid = StockMap.of(results)
    searched, enumerated, cheapest = grid.path[-1], tuple(grid.enumerated.stock), grid.cheapest
    text = f"The local search stops at ${searched}$, and the paper's enumeration "
    text += "does too." if searched == enumerated else f"at ${enumerated}$."
    if cheapest not in (searched, enumerated) and grid.costs[cheapest] < (
        stop := grid.enumerated.expected_cost
    ):
        saving = 100 * (1 - grid.costs[cheapest] / stop)
        text += f" Both miss ${cheapest}$, which is {saving:.1f} % cheaper than ${enumerated}$."
    if len(minima := grid.local_minima()) > 1:
        listed = ", ".join(f"${stock}$ at {grid.costs[stock]:.4f}" for stock in minima)
        text += (
            " The cost is not convex in the stock. Each of these is cheaper than all its "
            f"neighbours in the table: {listed}."
        )
    return text


def on_enumeration(results: Results) -> str:
    """How often the local search and the enumeration disagree."""
    gap = tables.gaps(results("repair"), "proposed", base="proposed_enumerated")
    apart = tables.search_against_enumeration(results)
    return (
        f"The two searches end at different stocks in {len(apart)} of {len(gap)} instances, and "
        f"enumeration is the cheaper in {(apart['gap'] > 0).sum()}. The costs differ by "
        f"{gap.mean():.4f} % on average and {gap.max():.2f} % at most."
    )


def on_readings(results: Results) -> str:
    """What the conventions of the print change, and whether the paper's conclusions survive."""
    found = tables.readings(results)
    general, simplified = found["proposed", "fails"]["text"].align(
        found["pp1", "fails"]["text"], join="inner"
    )
    assumed = found["pp1", "holds"]
    ranking = "stands" if general.mean() <= simplified.mean() else "is reversed"
    return (
        "Take the shops of all sizes, and the policies as the text defines them. Where Assumption "
        f"2 fails, the proposed policy is {general.mean():.1f} % above the optimum on average, and "
        f"PP1 {simplified.mean():.1f} %. So the paper's ranking of the two **{ranking}**. Under "
        f"Assumption 2, PP1's average gap is {assumed['text'].mean():.1f} % by the text and "
        f"{assumed['published'].mean():.1f} % as published, and its largest is "
        f"{assumed['text'].max():.0f} % against {assumed['published'].max():.0f} %."
    )


def on_stock_readings(results: Results) -> str:
    """What the conventions change in Table A.10.2."""
    text, printed = (tables.stock_costs(results, as_published) for as_published in (False, True))
    change = 100 * (text / printed - 1)
    return f"In Table A.10.2 the text's policy changes the costs by {_range(change)}."


def _range(percentages: pd.Series) -> str:
    return f"{percentages.min():.1f} to {percentages.max():.1f} %".replace("-", "−")
