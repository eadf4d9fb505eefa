"""An experiment file as a table of parameters."""

from typing import Any

import pandas as pd

from sparelab.study.experiment import Experiment
from sparelab.study.keys import flatten, steps

MOST_VALUES = 20


def parameter_table(experiment: Experiment) -> pd.DataFrame:
    """Each key with the distinct values that it takes: the varied ones first."""
    values: dict[str, dict[str, None]] = {}
    settings = [setting for axis in experiment.axes for setting in axis]
    for setting in (*settings, experiment.fixed):
        for key, value in flatten({entry.key: entry.value for entry in setting}).items():
            values.setdefault(key.removeprefix("label."), {})[_spelt(value)] = None
    drawn = {key.removeprefix("label.") for key in experiment.sampled}
    listed = [(_drawn if key in drawn else _listed)(list(seen)) for key, seen in values.items()]
    return pd.DataFrame({"parameter": list(values), "values": listed})


def keys_set(experiment: Experiment) -> list[str]:
    """The fields and options to which the file gives a value anywhere."""
    settings = (experiment.fixed, *(setting for axis in experiment.axes for setting in axis))
    return sorted({str(steps(entry.key)[0]) for setting in settings for entry in setting})


def _spelt(value: Any) -> str:
    if isinstance(value, list):
        return f"[{_listed([_spelt(item) for item in value])}]"
    if value is None or isinstance(value, bool):
        return {None: "not set", True: "true", False: "false"}[value]
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _drawn(values: list[str]) -> str:
    numbers = pd.to_numeric(pd.Series(values), errors="coerce")
    if len(values) > 2 and numbers.notna().all():
        return f"drawn, from {numbers.min():g} to {numbers.max():g}"
    return f"drawn: {_listed(sorted(values))}"


def _listed(values: list[str]) -> str:
    if len(values) > MOST_VALUES:
        return f"{', '.join(values[:3])}, …, {values[-1]} ({len(values)} values)"
    return ", ".join(values)
