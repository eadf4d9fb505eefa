"""The notebook's sentences on each table and figure, with their numbers computed."""

import pandas as pd

from sparelab.papers.repair import tables
from sparelab.papers.repair.figures import excess, panel
from sparelab.papers.repair.tables import Results


def on_curves(curves: pd.DataFrame, letter: str) -> str:
    """The heuristic's gap in one panel, and what doing without emergencies costs."""
    shown = panel(curves, letter)
    above = excess(shown)
    name, column = ("PP1", "pp1") if "pp1" in above else ("The proposed policy", "proposed")
    text = f"{name} is {_range(above[column])} above the optimum."
    if "no_emergency" in above:
        before = above.index <= shown["switch_point"].iloc[0]
        text += (
            f" NER\\* loses at most {above['no_emergency'][before].max():.1f} % up to the switch "
            f"point, and up to {above['no_emergency'][~before].max():.1f} % beyond it."
        )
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
    """The cheapest stock of Table A.10.2, and its local minima."""
    costs = _stock_costs(results, as_published=True)
    minima = [
        f"$({first}, {second})$ at {cost:.4f}"
        for (first, second), cost in sorted(costs.items(), key=lambda item: item[1])
        if all(
            cost < costs.get((first + across, second + up), float("inf"))
            for across, up in ((1, 0), (-1, 0), (0, 1), (0, -1))
        )
    ]
    return (
        "The cost is not convex in the stock, as the barrier passes whole parts in jumps. These "
        f"stocks are cheaper than all their neighbours in the table: {', '.join(minima)}. "
        "A local search can stop at any of them."
    )


def on_enumeration(results: Results) -> str:
    """How often the local search and the enumeration disagree."""
    costs = tables.by_policy(results("repair"))
    gap = tables.gaps(results("repair"), "proposed", base="proposed_enumerated")
    apart = tables.search_against_enumeration(results)
    return (
        f"The two searches end at different stocks in {len(apart)} of {len(costs)} instances, and "
        f"enumeration is the cheaper in {(apart['gap'] > 0).sum()}. The costs differ by "
        f"{gap.mean():.4f} % on average and {gap.max():.2f} % at most."
    )


def on_readings(results: Results) -> str:
    """What the conventions of the print change, and whether the paper's conclusions survive."""
    text, printed = (_stock_costs(results, as_published) for as_published in (False, True))
    change = pd.Series([100 * (text[stock] / printed[stock] - 1) for stock in text])
    rows = tables.text_against_print(results).set_index(["policy", "Assumption 2"])
    gap = rows["text avg"].to_dict()
    assumed = rows.to_dict("index")["pp1", "holds"]
    general, simplified = gap["proposed", "fails"], gap["pp1", "fails"]
    ranking = "stands" if general < simplified else "is reversed"
    return (
        f"In Table A.10.2 the text's policy changes the costs by {_range(change)}. As the text "
        f"defines them, the proposed policy is {general:.1f} % above the optimum on average, and "
        f"PP1 {gap['pp1', 'holds']:.1f} % under Assumption 2 but {simplified:.1f} % without it. "
        f"So the paper's ranking of the two, where the assumption fails, **{ranking}**. "
        f"Under Assumption 2, PP1's largest gap is {assumed['text max']:.0f} % by the text "
        f"and {assumed['published max']:.0f} % as published."
    )


def _stock_costs(results: Results, as_published: bool) -> dict[tuple[int, ...], float]:
    frame = results("repair_stock_grid")
    frame = frame[frame["as_published"] == as_published]
    return dict(zip(map(tuple, frame["stock"]), frame["expected_cost"], strict=True))


def _range(percentages: pd.Series) -> str:
    return f"{percentages.min():.1f} to {percentages.max():.1f} %".replace("-", "−")
