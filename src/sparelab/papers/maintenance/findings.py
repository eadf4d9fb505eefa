"""The main results, for the overview."""

from collections.abc import Callable

import pandas as pd

from sparelab.papers.maintenance.tables import heuristic_gaps, restriction_gaps, runs, times_optimal


def findings(results: Callable[[str], pd.DataFrame]) -> list[str]:
    """Three Markdown sentences."""
    study = results("maintenance")
    exact = runs(study, as_published=False)
    gaps = restriction_gaps(exact)
    published = restriction_gaps(runs(study, as_published=True))
    return [
        f"Never delaying a planned job costs {gaps['no_delay'].mean():.0f} % more on average than "
        f"delaying freely; allowing a single delay costs only {gaps['one_delay'].mean():.2f} % "
        "more.",
        f"The myopic upper bound is optimal in {times_optimal(exact)['ub_myopic']} of {len(gaps)} "
        f"settings, and never loses more than {heuristic_gaps(exact)['ub_myopic'].max():.2f} %.",
        "The paper's long run is a finite horizon with a stopping rule. In the exact long run, the "
        f"largest one-delay gap is {gaps['one_delay'].max():.2f} % rather than "
        f"{published['one_delay'].max():.2f} %.",
    ]
