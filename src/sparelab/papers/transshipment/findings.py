"""What the overview says of this paper."""

from collections.abc import Callable, Iterator

import pandas as pd

from sparelab.papers.transshipment import regions
from sparelab.papers.transshipment.tables import savings


def findings(results: Callable[[str], pd.DataFrame]) -> Iterator[str]:
    """The main results, as Markdown sentences."""
    saving = savings(results("transshipment"))["saving"].dropna().to_dict()
    if {(1, "no_transshipment"), (1, "pooling")} <= saving.keys():
        yield (
            f"In the first example, optimal lending saves {saving[1, 'no_transshipment']:.0f} % "
            f"over never lending and {saving[1, 'pooling']:.1f} % over always lending."
        )
    ample, single = (
        regions.boundaries(results("transshipment_regions"), capacity)
        for capacity in ("ample", "single")
    )
    yield (
        f"For two equal locations with loads up to {ample.index[-1]:g}, some lending pays in "
        f"{regions.lending_area(ample):.0f} % of the plane of load and cost ratio with ample "
        f"repair, and in {regions.lending_area(single):.0f} % with a single repair server."
    )
    largest = regions.hold_back_losses(results("transshipment_single_server")).to_numpy().max()
    if largest > regions.NO_LOSS:
        yield (
            "With single servers the optimum need not be a hold-back policy, even for equal "
            f"locations: the best one costs up to {largest:.2g} % more."
        )
