"""Which shards some experiments need. It is remembered, so an idle rebuild loads no solver."""

import json
from functools import cache
from pathlib import Path

from sparelab.core.atomic import write_atomically
from sparelab.core.bundled import PACKAGE
from sparelab.study.errors import ExperimentError
from sparelab.study.layout import Layout
from sparelab.workflow.shard_cache import has_order, is_current, write_order
from sparelab.workflow.sources import digest, fingerprint, sources_of


def plan_shards(layout: Layout, files: list[Path], quick: bool) -> dict[Path, float]:
    """Validate the files, write their shards' orders, and give each shard's estimated seconds.

    Files of one model share shards, and so the start of a process and any common instances.
    """
    root = layout.cache / "shards"
    memo = layout.cache / "plans" / f"{digest(files, _planning_code(), str(quick))}.json"
    if (seconds := _recall(root, memo)) is not None:
        return seconds

    from sparelab.study.experiment import read_experiment
    from sparelab.study.instances import Instance, build_rows
    from sparelab.study.shards import split

    by_model: dict[str, list[Instance]] = {}
    mistakes = []
    for file in files:
        try:
            for row in build_rows(read_experiment(file, quick=quick)):
                by_model.setdefault(row.instance.model, []).append(row.instance)
        except ExperimentError as error:
            mistakes.append(str(error))
    if mistakes:
        raise ExperimentError("\n".join(mistakes))

    seconds = {}
    for model, instances in by_model.items():
        for shard in split(instances):
            texts = (instance.text for instance in shard.instances)
            seconds[write_order(root / model / fingerprint(model), texts)] = shard.seconds
    plan = {shard.relative_to(root).as_posix(): estimate for shard, estimate in seconds.items()}
    write_atomically(memo, json.dumps(plan))
    return seconds


def _recall(root: Path, memo: Path) -> dict[Path, float] | None:
    try:
        seconds = {root / name: float(time) for name, time in json.loads(memo.read_text()).items()}
    except (OSError, ValueError, TypeError, AttributeError):
        return None  # absent or damaged: plan again
    current = all(is_current(shard) and has_order(shard) for shard in seconds)
    return seconds if seconds and current else None


@cache
def _planning_code() -> str:
    return digest(sources_of([PACKAGE / "workflow" / "shard_plan.py"]))
