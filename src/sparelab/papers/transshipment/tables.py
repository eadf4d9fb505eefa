"""The paper's examples, as problems and as tables."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from sparelab.models.transshipment import Location, Problem, hold_back_suffices, pooling_suffices
from sparelab.papers.formatting import Symbols
from sparelab.papers.grids import filled, need, single

POLICY_NAMES = {
    "optimal": "optimal",
    "hold_back": "best hold-back",
    "pooling": "complete pooling",
    "no_transshipment": "no transshipment",
}
SYMBOL_OF = {
    "stock": "S",
    "demand_rate": "λ",
    "repair_rate": "μ",
    "transshipment_cost": "P_LT",
    "emergency_cost": "P_EP",
}
SYMBOLS: Symbols = {
    **{"S": "$S_1$, $S_2$", "λ": "$λ_1$, $λ_2$", "μ": "$μ_1$, $μ_2$"},
    **{"P_LT": "$P_{LT1}$, $P_{LT2}$", "P_EP": "$P_{EP1}$, $P_{EP2}$"},
    **{f"kept at {n}": ("Parts kept", f"at {n}") for n in (1, 2)},
    **{"hold-back form": ("Form", "hold-back"), "thresholds": ("Form", "thresholds")},
    **{"cost per unit time": "Cost", "optimum saves (%)": "Optimum saves (%)"},
    **{name: name.title() for name in ("example", "policy", "repair")},
}
_PRINTED = {"cost per unit time": "cost", "optimum saves (%)": "saving"}


def problems(results: pd.DataFrame, label: str) -> dict[Any, Problem]:
    """The problem behind each value of a label, where it is of the paper's kind."""
    columns = [f"locations.{here}.{field}" for here in range(2) for field in SYMBOL_OF]
    rows = filled(results, label, *columns, lists=True)
    others = [name for name in rows if str(name).startswith("locations.") and name not in columns]
    rows = rows[rows[others].isna().all(axis=1)]
    need(len(rows), "no instance has just two locations with the paper's parameters")
    return {
        row[label]: Problem(
            locations=tuple(
                Location(**{field: row[f"locations.{here}.{field}"] for field in SYMBOL_OF})
                for here in range(2)
            ),
            repair_capacity=row["repair_capacity"],
        )
        for row in single(rows.assign(policy=""), [label]).to_dict("records")
    }


def problem(results: pd.DataFrame, label: str, name: object) -> Problem:
    """The one of `problems` that has this name."""
    named = problems(results, label)
    need(name in named, f"no two locations have `label.{label}` = {name}")
    return named[name]


def parameters(named: Mapping[Any, Problem], label: str) -> pd.DataFrame:
    """A row for each problem, with the values at its locations side by side."""

    def short(value: Any) -> Any:
        return round(value, 3) if isinstance(value, float) else value

    return pd.DataFrame(
        {label: name}
        | {
            symbol: [short(getattr(location, field)) for location in problem.locations]
            for field, symbol in SYMBOL_OF.items()
        }
        | {"repair": problem.repair_capacity}
        for name, problem in named.items()
    )


def conditions(named: Mapping[Any, Problem], label: str) -> pd.DataFrame:
    """Which of the sufficient conditions hold, for the problems that meet their assumptions."""
    headings = ("(12) hold back at 1", "(13) hold back at 2", "(14) pool at 1", "(15) pool at 2")
    rows = []
    for name, each in named.items():
        with suppress(ValueError):
            rows.append((name, *hold_back_suffices(each), *pooling_suffices(each)))
    need(rows, "no instance meets the assumptions of conditions 12 to 15")
    return pd.DataFrame(rows, columns=[label, *headings])


def savings(results: pd.DataFrame) -> pd.DataFrame:
    """The results by example and policy, with the optimum's `saving` over each, in %."""
    single(filled(results, "example").assign(policy=""), ["example"])
    rows = single(results, ["example", "policy"])
    cost = rows["expected_cost"]
    optimum = cost.where(rows["policy"] == "optimal").groupby(rows["example"]).transform("min")
    saving = (100 * (1 - optimum / cost)).mask(cost == optimum, 0.0)
    return rows.assign(saving=saving).set_index(["example", "policy"])


def examples(results: pd.DataFrame) -> pd.DataFrame:
    """The cost of each policy in each example."""
    rows = savings(filled(results, "hold_back", "is_hold_back", lists=True)).reset_index()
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


def in_examples(row: Mapping[str, Any], column: str) -> tuple[str, str]:
    """Where the ledger has a cell of `examples`."""
    policy = next((key for key, name in POLICY_NAMES.items() if name == row["policy"]), "")
    return f"example={row['example']}", f"{policy};{_PRINTED.get(column)}"
