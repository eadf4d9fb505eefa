"""Which shards an experiment needs. It is remembered, so an idle rebuild loads no solver."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from sparelab.core.atomic import write_atomically
from sparelab.core.bundled import PACKAGE
from sparelab.study.layout import Layout
from sparelab.workflow.shard_cache import has_order, write_order
from sparelab.workflow.sources import digest, fingerprint, sources_of


@dataclass(frozen=True)
class ShardPlan:
    """An experiment's shards, each with its estimated CPU seconds."""

    file: Path
    seconds: dict[Path, float]


def plan_shards(layout: Layout, file: Path, quick: bool) -> ShardPlan:
    """Validate the experiment and write its shards' orders, unless that has been done."""
    memo = layout.cache / "plans" / f"{digest([file], _planning_code(), str(quick))}.json"
    if (seconds := _recall(layout, memo)) is not None:
        return ShardPlan(file, seconds)

    from sparelab.study.experiment import read_experiment
    from sparelab.study.instances import build_rows
    from sparelab.study.shards import split

    experiment = read_experiment(file, quick=quick)
    folder = _folder(layout, experiment.model)
    seconds = {
        write_order(folder, (instance.text for instance in shard.instances)): shard.seconds
        for shard in split(row.instance for row in build_rows(experiment))
    }
    shards = {shard.name: estimate for shard, estimate in seconds.items()}
    plan = {"model": experiment.model, "code": folder.name, "shards": shards}
    write_atomically(memo, json.dumps(plan))
    return ShardPlan(file, seconds)


def _recall(layout: Layout, memo: Path) -> dict[Path, float] | None:
    try:
        plan = json.loads(memo.read_text())
        folder = _folder(layout, plan["model"])
        seconds = {folder / name: float(estimate) for name, estimate in plan["shards"].items()}
        current = plan["code"] == folder.name
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None  # absent or damaged: plan again
    return seconds if current and seconds and all(map(has_order, seconds)) else None


def _folder(layout: Layout, model: str) -> Path:
    return layout.cache / "shards" / model / fingerprint(model)


@cache
def _planning_code() -> str:
    return digest(sources_of([PACKAGE / "workflow" / "shard_plan.py"]))
