"""The main results, for the overview."""

from collections.abc import Callable, Iterator

import pandas as pd

from sparelab.papers.maintenance.tables import heuristic_gaps, restriction_gaps, runs, times_optimal


def findings(results: Callable[[str], pd.DataFrame]) -> Iterator[str]:
    """Markdown sentences."""
    study = results("maintenance")
    exact = runs(study, as_published=False)
    gaps = restriction_gaps(exact)
    if gaps.shape[1] == 2:
        yield (
            f"Never delaying a planned job costs {gaps['no_delay'].mean():.0f} % more on average "
            f"than delaying freely; allowing a single delay costs {gaps['one_delay'].mean():.2f} % "
            "more."
        )
    if "ub_myopic" in (losses := heuristic_gaps(exact)):
        yield (
            f"The myopic upper bound is optimal in {times_optimal(exact)['ub_myopic']} of "
            f"{len(losses)} settings, and never loses more than {losses['ub_myopic'].max():.2f} %."
        )
    published = restriction_gaps(runs(study, as_published=True))
    if "one_delay" in gaps and "one_delay" in published:
        yield (
            "The paper's long run is a finite horizon with a stopping rule. The largest one-delay "
            f"gap is {published['one_delay'].max():.2f} % with that rule, and "
            f"{gaps['one_delay'].max():.2f} % without it."
        )
