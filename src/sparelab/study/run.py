"""Running one experiment file in this process, without the workflow or its cache."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
from rich.console import Console
from rich.progress import Progress
from threadpoolctl import threadpool_limits

from sparelab.core.atomic import write_atomically
from sparelab.models import load_model
from sparelab.study.errors import InstanceError
from sparelab.study.experiment import read_experiment
from sparelab.study.instances import Instance, Row, build_rows
from sparelab.study.model_face import model_face
from sparelab.study.shards import families
from sparelab.study.solving import Summary, solve_instance
from sparelab.study.table import csv_text, results_table


def run_experiment(
    path: str | PathLike[str],
    *,
    quick: bool = False,
    policies: Mapping[str, Callable[[Any], Any]] | None = None,
) -> pd.DataFrame:
    """Solve an experiment file and return its table.

    `policies` adds your own: each is a function from a `Problem` to the model's `Policy`, and is
    evaluated exactly on every problem of the file.
    """
    experiment = read_experiment(Path(path), quick=quick)
    rows = build_rows(experiment)
    if taken := set(policies or ()) & set(load_model(experiment.model).POLICIES):
        raise ValueError(
            f"{min(taken)!r} names a policy of {experiment.model}; choose another name"
        )
    summaries = _solve_all([row.instance for row in rows], Path(path).name)
    for name, build in (policies or {}).items():
        for row in _rows_for(name, rows):
            summaries[row.instance.key] = _evaluate(row.instance, build)
            rows.append(row)
    return results_table(rows, summaries)


def write_experiment(
    path: str | PathLike[str], directory: str | PathLike[str], quick: bool = False
) -> Path:
    """Write the table of `mine.yaml` to `directory`/mine.csv, or mine.quick.csv if `quick`."""
    target = Path(directory) / f"{Path(path).stem}{'.quick' if quick else ''}.csv"
    if Path(directory).is_file():
        raise NotADirectoryError(f"{directory} is a file; the output must be a folder")
    write_atomically(target, csv_text(run_experiment(path, quick=quick)))
    return target


def _solve_all(instances: list[Instance], title: str) -> dict[str, Summary]:
    groups, summaries = families(instances), {}
    console = Console(stderr=True)
    hidden = console.is_jupyter or not console.is_terminal
    # One thread, as in the workflow's jobs, so that both give the same digits.
    with threadpool_limits(1), Progress(console=console, transient=True, disable=hidden) as bar:
        task = bar.add_task(title.replace("[", r"\["), total=sum(group.seconds for group in groups))
        for group in groups:
            for instance in group.instances:
                summaries[instance.key] = solve_instance(instance)
                bar.advance(task, group.seconds / len(group.instances))
    return summaries


def _rows_for(policy: str, rows: list[Row]) -> list[Row]:
    """One row for each distinct problem and labelling. Options belong to `solve`, so they go."""
    options = model_face(rows[0].instance.model).options.model_fields
    distinct = {}
    for row in rows:
        columns = {k: v for k, v in row.columns.items() if k not in options} | {"policy": policy}
        distinct[repr(columns)] = Row(columns, replace(row.instance, policy=policy, options={}))
    return list(distinct.values())


def _evaluate(instance: Instance, build: Callable[[Any], Any]) -> Summary:
    try:
        cost = load_model(instance.model).evaluate(instance.problem, build(instance.problem))
    except Exception as error:
        raise InstanceError(f"this instance failed: {instance.text}\n{error!r}") from error
    return {"expected_cost": cost}
