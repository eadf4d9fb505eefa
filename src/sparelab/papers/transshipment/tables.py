"""The paper's examples, as problems and as tables."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from sparelab.models.transshipment import Location, Problem, hold_back_suffices, pooling_suffices

POLICY_NAMES = {
    "optimal": "optimal",
    "hold_back": "best hold-back",
    "pooling": "complete pooling",
    "no_transshipment": "no transshipment",
}
_SYMBOLS = dict(zip(Location.model_fields, ("S", "λ", "μ", "P_LT", "P_EP"), strict=True))


def problems(results: pd.DataFrame, label: str) -> dict[Any, Problem]:
    """The two-location problem behind each value of a label."""
    return {
        row[label]: Problem(
            locations=tuple(
                Location(**{field: row[f"locations.{here}.{field}"] for field in _SYMBOLS})
                for here in range(2)
            ),
            repair_capacity=row["repair_capacity"],
        )
        for row in results.drop_duplicates(label).to_dict("records")
    }


def parameters(named: Mapping[Any, Problem], label: str) -> pd.DataFrame:
    """A row for each problem, with the values at its locations side by side."""
    return pd.DataFrame(
        {label: name}
        | {
            symbol: [round(getattr(location, field), 3) for location in problem.locations]
            for field, symbol in _SYMBOLS.items()
        }
        | {"repair": problem.repair_capacity}
        for name, problem in named.items()
    )


def conditions(named: Mapping[Any, Problem], label: str) -> pd.DataFrame:
    """Which of the sufficient conditions each problem meets."""
    headings = ("(12) hold back at 1", "(13) hold back at 2", "(14) pool at 1", "(15) pool at 2")
    return pd.DataFrame(
        [(name, *hold_back_suffices(p), *pooling_suffices(p)) for name, p in named.items()],
        columns=[label, *headings],
    )


def savings(results: pd.DataFrame) -> pd.DataFrame:
    """The results by example and policy, with the optimum's `saving` over each, in %."""
    optimum = results.groupby("example")["expected_cost"].transform("min")
    saving = 100 * (1 - optimum / results["expected_cost"])
    return results.assign(saving=saving).set_index(["example", "policy"])


def examples(results: pd.DataFrame) -> pd.DataFrame:
    """The cost of each policy in each example."""
    rows = savings(results).reset_index()
    return pd.DataFrame(
        {
            "example": rows["example"],
            "policy": rows["policy"].replace(POLICY_NAMES),
            "cost per unit time": rows["expected_cost"],
            "optimum saves (%)": rows["saving"],
            "kept at 1": rows["hold_back"].str[0],
            "kept at 2": rows["hold_back"].str[1],
            "hold-back form": rows["is_hold_back"],
            "thresholds": rows["has_thresholds"],
        }
    )
