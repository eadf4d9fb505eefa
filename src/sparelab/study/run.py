"""Running one experiment file without the workflow."""

import os
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from sparelab.core.atomic import write_atomically
from sparelab.study.experiment import read_experiment
from sparelab.study.instances import Row, build_rows, distinct, under_own_policy
from sparelab.study.layout import Layout
from sparelab.study.resuming import solve_instances
from sparelab.study.solving import solve_instance
from sparelab.study.table import csv_text, results_table

CACHE_BESIDE = ".sparelab-cache"

Rules = Mapping[str, Callable[[Any], Any]]


def run_experiment(
    path: str | PathLike[str],
    *,
    quick: bool = False,
    policies: Rules | None = None,
    cores: int | None = 1,
    cache: bool = False,
) -> pd.DataFrame:
    """Solve an experiment file and return its table.

    `policies` adds your own: each is a function from a `Problem` to the model's `Policy`, and is
    evaluated on every problem of the file. `cores=None` uses all. With `cache`, results are kept
    and reused, in the cache of the workflow around the file or else in a hidden folder beside it.
    """
    shards = _shards_for(Path(path), quick) if cache else None
    return solve_file(Path(path), quick=quick, cores=cores, shards=shards, policies=policies)


def write_experiment(
    path: str | PathLike[str],
    directory: str | PathLike[str],
    quick: bool = False,
    *,
    cores: int | None = 1,
    cache: bool = False,
) -> Path:
    """Write the table of `mine.yaml` to `directory`/mine.csv, or mine.quick.csv if `quick`."""
    target = Path(directory) / f"{Path(path).stem}{'.quick' if quick else ''}.csv"
    if Path(directory).is_file():
        raise NotADirectoryError(f"{directory} is a file; the output must be a folder")
    write_atomically(target, csv_text(run_experiment(path, quick=quick, cores=cores, cache=cache)))
    return target


def solve_file(
    path: Path,
    *,
    quick: bool,
    cores: int | None,
    shards: Path | None,
    policies: Rules | None = None,
) -> pd.DataFrame:
    """`run_experiment`, with the cache in `shards`."""
    if cores is not None and cores < 1:
        raise ValueError(f"cores must be at least 1, not {cores}")
    rows = build_rows(read_experiment(path, quick=quick))
    if taken := set(policies or ()) & {*rows[0].instance.loaded_model.POLICIES, *_policies(rows)}:
        model = rows[0].instance.model
        raise ValueError(f"{min(taken)!r} names a policy of {model}; choose another name")
    instances = [row.instance for row in rows]
    summaries = solve_instances(instances, cores=cores, shards=shards, title=path.name)
    added: list[Row] = []
    for name, rule in (policies or {}).items():
        for row in distinct(under_own_policy(row, name) for row in rows):
            summaries[row.instance.key] = solve_instance(row.instance, rule)
            added.append(row)
    return results_table(rows + added, summaries)


def _policies(rows: list[Row]) -> set[str]:
    return {row.instance.policy for row in rows}


def _shards_for(path: Path, quick: bool) -> Path | None:
    """None where nothing can be written: the run then only takes longer next time."""
    folder = path.absolute().parent
    project = next((at for at in (folder, *folder.parents) if Layout(at).is_project()), None)
    shards = folder / CACHE_BESIDE
    if project:
        shards = Layout(project, project / ("quick" if quick else "")).shards
    nearest = next(at for at in (shards, *shards.parents) if at.exists())
    return shards if os.access(nearest, os.W_OK) else None
