"""What the overview says of this paper."""

from collections.abc import Callable

import pandas as pd

from sparelab.papers.contract.gaps import variants


def findings(results: Callable[[str], pd.DataFrame]) -> list[str]:
    """The main results, as Markdown sentences."""
    printed, text, constant, myopic = (r["gap"] for r in variants(results("contract")).values())
    return [
        f"Over {len(myopic)} contracts, the myopic rule costs {myopic.mean():.1f} % more than the "
        f"optimum on average and {myopic.max():.0f} % more at worst; the best constant base stock "
        f"costs {constant.mean():.1f} % and {constant.max():.0f} % more.",
        f"The steady-state rule of practice costs {text.mean():.1f} % more on average as the text "
        f"defines it. With demand replaced by its mean and at least one part in stock, which "
        f"reproduces the printed tables, it costs {printed.mean():.1f} % more.",
    ]
