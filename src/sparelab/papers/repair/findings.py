"""What the rebuild of the repair paper shows, for the overview."""

from sparelab.papers.repair import tables
from sparelab.papers.repair.tables import Results


def findings(results: Results) -> list[str]:
    """Markdown sentences with computed numbers."""
    study = results("repair")
    proposed, simplified = tables.gaps(study, "proposed"), tables.gaps(study, "pp1")
    by_size = ", ".join(
        f"{gap:.1f} % with {installed}"
        for installed, gap in proposed.groupby("installed").mean().items()
    )
    curve = tables.curves(results, "3").pivot(
        index=["installed", "backorder_cost"], columns="policy", values="expected_cost"
    )
    without = 100 * (curve["no_emergency"] / curve["optimal"] - 1)
    readings = tables.text_against_print(results).iloc[0]
    return [
        f"Over {len(proposed)} instances, the proposed policy's average gap to the exact optimum "
        f"is {by_size} machines per part. The simplified PP1 loses up to "
        f"{simplified.max():.0f} % where its assumption fails.",
        f"Doing without emergency repairs costs up to {without.max():.0f} % more in Figure 3.",
        "The printed numbers need conventions that the text does not state. On the smallest "
        f"instances the proposed policy's average gap is {readings['published avg']:.1f} % with "
        f"them, and {readings['text avg']:.1f} % as the text defines it.",
    ]
