"""Our values for the numbers that the paper's examples print."""

import math
from collections.abc import Iterator

import pandas as pd

from sparelab.papers.cells import Cause, Cell
from sparelab.papers.transshipment.tables import savings

_CUT_OFF = "tests/transshipment/test_errata.py::test_pooling_costs_are_cut_off_not_rounded"


def cells(results: pd.DataFrame) -> Iterator[Cell]:
    """Each example's costs, savings and hold-back thresholds."""
    for row in savings(results).reset_index().to_dict("records"):
        example, policy, cost = f"example={row['example']}", row["policy"], row["expected_cost"]
        cut_off = Cause(math.floor(10 * cost) / 10, "Cut off after one decimal", _CUT_OFF)
        causes = (cut_off,) if policy == "pooling" else ()
        yield Cell("examples", example, f"{policy};cost", cost, causes=causes)
        yield Cell("examples", example, f"{policy};saving", row["saving"])
        if policy == "optimal" and row["is_hold_back"]:
            # The paper gives, for each borrower, the least stock at which the other one lends.
            for borrower, kept in enumerate(reversed(row["hold_back"]), start=1):
                yield Cell("examples", example, f"hold_back;{borrower}", kept + 1)
