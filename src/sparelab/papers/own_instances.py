"""The instances that a paper's printed numbers are about, and which of them a run has solved.

An experiment file is the user's to edit, so it cannot say what the paper solved.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import pandas as pd

from sparelab.models import get_model
from sparelab.papers.grids import KEYS_SET, holds
from sparelab.study.keys import flatten

_LABEL = "label."


def combinations(*listed: Iterable[Mapping[str, Any]], **keys: Any) -> list[dict[str, Any]]:
    """Every combination of the listed settings and the keys, the last changing fastest.

    A key whose value is a list or a range is an axis; any other, such as a tuple, is fixed.
    """
    axes = [list(settings) for settings in listed]
    for key, given in keys.items():
        values = given if isinstance(given, list | range) else [given]
        axes.append([{key: value} for value in values])
    return [{k: v for setting in chosen for k, v in setting.items()} for chosen in product(*axes)]


@dataclass(frozen=True)
class Found:
    """The paper's instances, and the results of those that were solved, under the same index."""

    instances: pd.DataFrame
    rows: pd.DataFrame

    def whole(self, per: Sequence[str] = (), **only: Any) -> pd.DataFrame:
        """The rows of each group of the paper's instances that is there in full; maybe none.

        A group has equal values in the columns `per`; without `per`, all form one group. `only`
        narrows the instances first, each key to a value or a list of values.
        """
        wanted = self.instances[holds(self.instances, only)]
        there = pd.Series(wanted.index.isin(self.rows.index), wanted.index)
        groups = [wanted[name] for name in per] or [pd.Series(0, wanted.index)]
        complete = there.groupby(groups, dropna=False).transform("all").to_numpy(bool)
        return self.rows.loc[wanted.index[complete]]


class OwnInstances:
    """A paper's instances of one model, each with the keys that an experiment file would give it.

    Whatever a setting leaves out is at its default. A `label.NAME` becomes a column of the rows
    that are found, in place of any that the user's file gives.
    """

    def __init__(
        self, model: str, settings: Iterable[Mapping[str, Any]], *, form: str | None = None
    ) -> None:
        self._model = get_model(model)
        self._schema = self._model.FORMS[form] if form else self._model.Problem
        self._settings = list(settings)

    def among(self, *results: pd.DataFrame) -> Found:
        """Look for the instances in results tables. Other rows, and repeats, are left out."""
        labels, instances = self._tables
        described = labels.join(instances.drop(columns="policy")).join(instances["policy"])
        solved = pd.concat([self._solved(table, described) for table in results])
        solved = solved[~solved.index.duplicated()].sort_index()
        return Found(described, described.loc[solved.index].join(solved))

    def _solved(self, results: pd.DataFrame, described: pd.DataFrame) -> pd.DataFrame:
        """The results proper, under the number of the paper's instance that each belongs to."""
        names = self._describing(results)
        position = {key: at for at, key in enumerate(self._keys(results, names))}
        ours = enumerate(self._keys(self._tables[1], names))
        found = {number: position[key] for number, key in ours if key in position}
        proper = [name for name in results.loc[:, "policy":] if name not in described]
        return results[proper].iloc[list(found.values())].set_axis(pd.Index(found, dtype=int))

    @cached_property
    def _tables(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The labels; and the fields, options and policy, as a results table spells them."""
        options = self._model.Options.model_fields
        labels, instances = [], []
        for setting in self._settings:
            named = {k.removeprefix(_LABEL): v for k, v in setting.items() if k.startswith(_LABEL)}
            chosen = {key: value for key, value in setting.items() if key in options}
            apart = {*chosen, "policy", *(_LABEL + name for name in named)}
            given = self._schema.model_validate({k: setting[k] for k in setting.keys() - apart})
            policy = {"policy": setting.get("policy", "optimal")}
            labels.append(named)
            instances.append(flatten(given.model_dump(mode="json")) | chosen | policy)
        return pd.DataFrame(labels, range(len(labels))), pd.DataFrame(instances)

    def _describing(self, results: pd.DataFrame) -> list[str]:
        """The columns in which an instance may differ from the paper's."""
        # A result can have an option's name, as the `stock` that was chosen has.
        options = self._model.Options.model_fields.keys() & set(results.attrs.get(KEYS_SET, ()))
        fields = {*self._schema.model_fields, *self._model.Problem.model_fields, *options}
        described = results.loc[:, :"policy"]
        theirs = (name for name in described if str(name).split(".")[0] in fields)
        return list(dict.fromkeys(map(str, (*self._tables[1], *theirs))))

    def _keys(self, table: pd.DataFrame, names: list[str]) -> Iterator[tuple[Any, ...]]:
        fields = self._schema.model_fields | self._model.Options.model_fields
        columns = []
        for name in names:
            optional = name in fields and not fields[name].is_required()
            default = _comparable(fields[name].default) if optional else None
            values = table[name].tolist() if name in table else [None] * len(table)
            columns.append([default if v is None else v for v in map(_comparable, values)])
        return zip(*columns, strict=True)


def _comparable(value: Any) -> Any:
    """Hashable, with None for any missing value, and without the last bits of a sum."""
    if isinstance(value, float):
        return None if value != value else float(f"{value:.12g}")
    if isinstance(value, list | tuple):
        return tuple(map(_comparable, value))
    return repr(value) if isinstance(value, dict) else value
