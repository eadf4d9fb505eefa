"""What the rebuild of the repair paper shows, for the overview."""

from collections.abc import Iterator

from sparelab.papers.repair import figures, tables
from sparelab.papers.repair.tables import Results


def findings(results: Results) -> Iterator[str]:
    """Markdown sentences with computed numbers."""
    proposed = tables.table_gaps(results, "table_1")
    by_size = ", ".join(
        f"{gap:.1f} % with {installed}"
        for installed, gap in proposed.groupby("installed").mean().items()
    )
    yield (
        f"Over {len(proposed)} instances, the proposed policy's average gap to the exact optimum "
        f"is {by_size} machines per part."
    )
    readings = tables.readings(results)
    mean = readings["proposed", "fails"].mean()
    yield (
        "The printed numbers need conventions that the text does not state. The proposed policy's "
        f"average gap is {mean['published']:.1f} % with them, and {mean['text']:.1f} % as the text "
        "defines it."
    )
    worst = readings["pp1", "fails"]["published"].max()
    yield f"As published, the simplified PP1 loses up to {worst:.0f} % where its assumption fails."
    panels = [figures.excess(figures.panel(tables.curves(results, "3"), part)) for part in "ab"]
    if losses := [above["no_emergency"].max() for above in panels if "no_emergency" in above]:
        yield f"Doing without emergency repairs costs up to {max(losses):.0f} % more in Figure 3."
