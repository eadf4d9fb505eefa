"""The paper's main results, for the overview."""

from collections.abc import Callable, Iterator

import pandas as pd

from sparelab.papers.end_of_life.comparisons import BASE_CASE, base_losses, sensitivity_changes


def findings(results: Callable[[str], pd.DataFrame]) -> Iterator[str]:
    """The main results, as Markdown sentences."""
    base = results("end_of_life_base")
    classical = base_losses(base, BASE_CASE[14][0])
    yield (
        f"In the base case, the classical last-time buy costs {classical.min():.0f} % to "
        f"{classical.max():.0f} % more than ordering and stopping freely."
    )
    misjudged = sensitivity_changes(results("end_of_life_sensitivity"), 24)
    yield (
        "Planning for a linear fall in demand when it is convex costs up to "
        f"{misjudged.max():.0f} % more."
    )
    yield (
        "The printed never-stop comparisons need each period's cost to be charged at one unit "
        f"less stock. That moves them by up to {largest_shift(base):.1f} points."
    )


def largest_shift(base: pd.DataFrame) -> float:
    """The most that `as_published` moves any comparison of the base case, in points."""
    return max(
        (base_losses(base, pair, as_published=True) - base_losses(base, pair)).abs().max()
        for pairs in BASE_CASE.values()
        for pair in pairs
        if pair.never_stops
    )
