"""Which shards some experiments need. It is remembered, so an idle rebuild loads no solver."""

import json
from functools import cache
from pathlib import Path

from sparelab.core.atomic import write_atomically
from sparelab.core.sources import digest, sources_of
from sparelab.study.code import Code
from sparelab.study.errors import DamagedCacheError, ExperimentError
from sparelab.study.layout import Layout
from sparelab.study.shard_cache import read_order, write_order


def plan_shards(layout: Layout, files: list[Path], quick: bool) -> dict[Path, float]:
    """Validate the files, write their shards' orders, and give each shard's estimated seconds.

    Files of one model share shards, and so the start of a process and any common instances.
    """
    memo = layout.cache / "plans" / f"{digest(files, _planning_code(), str(quick))}.json"
    if (seconds := _recall(layout.shards, memo)) is not None:
        return seconds

    from sparelab.study.experiment import read_experiment
    from sparelab.study.instances import Instance, build_rows
    from sparelab.study.shards import by_code, split

    instances: list[Instance] = []
    mistakes = []
    for file in files:
        try:
            instances += (row.instance for row in build_rows(read_experiment(file, quick=quick)))
        except ExperimentError as error:
            mistakes.append(str(error))
    if mistakes:
        raise ExperimentError("\n".join(mistakes))

    seconds = {}
    for code, group in by_code(instances).items():
        folder = layout.shards / code.place()
        for shard in split(group):
            texts = (instance.text for instance in shard.instances)
            seconds[write_order(folder, code, texts)] = shard.seconds
    plan = {shard.relative_to(layout.shards).as_posix(): time for shard, time in seconds.items()}
    write_atomically(memo, json.dumps(plan))
    return seconds


def _recall(root: Path, memo: Path) -> dict[Path, float] | None:
    try:
        seconds = {root / name: float(time) for name, time in json.loads(memo.read_text()).items()}
        folders: set[tuple[Code, Path]] = {(read_order(s)[0], s.parent) for s in seconds}
    except (OSError, ValueError, TypeError, AttributeError, DamagedCacheError):
        return None  # absent or damaged: plan again
    current = all(folder == root / code.place() for code, folder in folders)
    return seconds if seconds and current else None


@cache
def _planning_code() -> str:
    return digest(sources_of([Path(__file__).resolve()]))
