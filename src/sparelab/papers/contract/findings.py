"""What the overview says of this paper."""

from collections.abc import Callable, Iterator

import pandas as pd

from sparelab.papers.contract.gaps import CONSTANT, MYOPIC, PRINTED, TEXT, variants


def findings(results: Callable[[str], pd.DataFrame]) -> Iterator[str]:
    """The main results, as Markdown sentences."""
    gap = {name: rows["gap"] for name, rows in variants(results("contract")).items()}
    for name, rule in ((MYOPIC, "the myopic rule"), (CONSTANT, "the best constant base stock")):
        if name in gap:
            yield (
                f"Over {len(gap[name])} contracts, {rule} costs {gap[name].mean():.1f} % more than "
                f"the optimum on average, and {gap[name].max():.0f} % more at worst."
            )
    if PRINTED in gap and TEXT in gap:
        yield (
            f"The steady-state rule of practice costs {gap[TEXT].mean():.1f} % more on average as "
            "the text defines it. With demand replaced by its mean and at least one part in stock, "
            f"as the printed tables need, it costs {gap[PRINTED].mean():.1f} % more."
        )
