"""Our values for the numbers that the paper's examples print."""

import math
from collections.abc import Iterator

import pandas as pd

from sparelab.models.transshipment import Location, Problem
from sparelab.papers.cells import Cause, Cell
from sparelab.papers.own_instances import OwnInstances, combinations
from sparelab.papers.transshipment.tables import SYMBOL_OF, savings

_CUT_OFF = "The costs of complete pooling, Examples 1 and 2"
_CUT_OFF_TEST = "tests/transshipment/test_errata.py::test_pooling_costs_are_cut_off_not_rounded"


def _pair(*locations: tuple[float, ...]) -> Problem:
    given = (dict(zip(SYMBOL_OF, values, strict=True)) for values in locations)
    return Problem(locations=tuple(map(Location.model_validate, given)))


EXAMPLES = {  # S, λ, μ, P_LT and P_EP at each location
    1: _pair((4, 2, 1 / 3, 5, 25), (4, 1, 1 / 3, 2, 10)),
    2: _pair((4, 2, 1 / 3, 5, 25), (4, 1, 1 / 3, 4, 20)),
    3: _pair((1, 1, 1 / 3, 175, 1000), (2, 1, 1, 10, 10)),
}
_SOLVED = OwnInstances(
    "transshipment",
    combinations(
        ({"label.example": n, "locations": p.locations} for n, p in EXAMPLES.items()),
        policy=["optimal", "no_transshipment", "pooling"],
    ),
)


def cells(results: pd.DataFrame) -> Iterator[Cell]:
    """The costs, savings and hold-back thresholds of those examples that are in `results`."""
    rows = _SOLVED.among(results).rows
    for row in savings(rows).reset_index().to_dict("records") if len(rows) else ():
        example, policy, cost = f"example={row['example']}", row["policy"], row["expected_cost"]
        note = "Cut off after one decimal"
        cut_off = Cause(math.floor(10 * cost) / 10, note, _CUT_OFF_TEST, _CUT_OFF)
        causes = (cut_off,) if policy == "pooling" else ()
        yield Cell("examples", example, f"{policy};cost", cost, causes=causes)
        if pd.notna(row["saving"]):
            yield Cell("examples", example, f"{policy};saving", row["saving"])
        if policy == "optimal" and row["is_hold_back"]:
            # The paper gives, for each borrower, the least stock at which the other one lends.
            for borrower, kept in enumerate(reversed(row["hold_back"]), start=1):
                yield Cell("examples", example, f"hold_back;{borrower}", kept + 1)
