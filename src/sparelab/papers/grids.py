"""Taking what a table, figure or sentence needs from a grid that the user may have edited.

Each function gives something that is whole, or raises `NotOnGrid` with the reason, which
`Notebook.panel` shows in place of the panel.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

import pandas as pd

__all__ = ["NotOnGrid", "aligned", "describing", "filled", "need", "select", "single", "spread"]

KEYS_SET = "keys_set"  # in a results table's `attrs`: the keys that its experiment file sets
_OFF_UNLESS_SET = "as_published"
_UNDEFINED = re.compile(r"(?<![\w/\\])(nan|inf)(?![\w/])")  # but not the inf of D/inf/F

Name = TypeVar("Name")


class NotOnGrid(LookupError):
    """The results lack what a panel needs. The message completes "Skipped, because ..."."""


def need(condition: object, reason: str) -> None:
    """Skip the panel, for `reason`, unless `condition` holds."""
    if not condition:
        raise NotOnGrid(reason)


def is_defined(text: str) -> bool:
    """Whether every number in a text came out as a number."""
    return not _UNDEFINED.search(text)


def holds(rows: pd.DataFrame, wanted: Mapping[str, Any]) -> pd.Series:
    """Whether each row has, under each key, the wanted value or one of a list of them."""
    chosen = pd.Series(True, rows.index)
    for name, values in wanted.items():
        column = rows[name] if name in rows else pd.Series(None, rows.index, dtype=object)
        if name == _OFF_UNLESS_SET:
            column = column.eq(True)
        chosen &= column.isin(values if isinstance(values, list) else [values])
    return chosen


def select(rows: pd.DataFrame, **wanted: Any) -> pd.DataFrame:
    """The rows that have the wanted values, of which there must be some."""
    chosen = rows[holds(rows, wanted)]
    spelt = (f"`{name}` = {_spelt(values)}" for name, values in wanted.items())
    need(len(chosen), f"the grid has no instance with {' and '.join(spelt)}")
    return chosen


def filled(rows: pd.DataFrame, *columns: str, lists: bool = False) -> pd.DataFrame:
    """The rows with a value in each of `columns`. A list counts as one only if `lists`."""
    for name in columns:
        need(name in rows, f"the results have no column `{name}`")
        given = rows[name].notna()
        if rows[name].dtype == object and not lists:
            given &= ~rows[name].map(lambda value: isinstance(value, list | tuple)).astype(bool)
        rows = rows if given.all() else rows[given]
        need(len(rows), f"no instance on the grid has {'a' if lists else 'one'} value of `{name}`")
    return rows


def describing(results: pd.DataFrame) -> list[str]:
    """The columns that say what was solved, which stand before `policy`."""
    return [str(name) for name in results.columns[: list(results).index("policy")]]


def single(rows: pd.DataFrame, per: Sequence[str]) -> pd.DataFrame:
    """One row for each value of the columns `per`, if the grid varies nothing else."""
    rows = filled(rows, *per)
    text = _as_text(rows, dict.fromkeys([*describing(rows), "policy", *per]))
    rows, text = rows[~text.duplicated().to_numpy()], text.drop_duplicates()
    if text.duplicated(list(per)).any() if per else len(rows) > 1:
        counts = text.groupby(list(per)).nunique().max() if per else text.nunique()
        others = ", ".join(f"`{name}`" for name in counts.index[counts > 1])
        raise NotOnGrid(f"the grid also varies {others}, for which this has no place")
    return rows


def spread(
    rows: pd.DataFrame, index: Sequence[str], columns: str, values: str = "expected_cost"
) -> pd.DataFrame:
    """`values` by `index` and `columns`, in the rows of that table that have no hole."""
    cells = single(filled(rows, values, lists=True), [*index, columns])
    table = cells.pivot(index=list(index), columns=columns, values=values).dropna()
    need(len(table), f"no instance is solved for every `{columns}` of the grid")
    return table


def aligned(
    selections: Mapping[Name, pd.DataFrame], ignoring: Iterable[str] = ()
) -> dict[Name, pd.DataFrame]:
    """The selections, cut to the instances that all of them have, and numbered alike from 0.

    Instances are the same if they differ only in the policy and the columns `ignoring`.
    """
    apart = {_OFF_UNLESS_SET, *ignoring}
    columns = {name for rows in selections.values() for name in describing(rows)} - apart
    keyed = {}
    for name, rows in selections.items():
        keys = _as_text(rows, sorted(columns)).to_numpy()
        rows = rows.set_axis(["|".join(key) for key in keys])
        keyed[name] = rows[~rows.index.duplicated()]
    common, *others = (rows.index for rows in keyed.values())
    for index in others:
        common = common[common.isin(index)]
    need(len(common), f"no instance is solved under all of {', '.join(map(str, selections))}")
    return {name: rows.loc[common].reset_index(drop=True) for name, rows in keyed.items()}


def _as_text(rows: pd.DataFrame, columns: Iterable[str]) -> pd.DataFrame:
    """Values as text, which can be compared and grouped also when they are lists or missing."""

    def text(value: Any) -> str:
        if value is None or value != value:
            return ""
        return f"{value:.12g}" if isinstance(value, int | float) else str(value)

    given = {name: rows[name].tolist() if name in rows else [None] * len(rows) for name in columns}
    return pd.DataFrame({name: list(map(text, v)) for name, v in given.items()}, dtype=object)


def _spelt(values: Any) -> str:
    if isinstance(values, list):
        return " or ".join(map(_spelt, values))
    return str(values).lower() if isinstance(values, bool) else f"{values}"
