"""Solving instances on several cores, outside the workflow but from the same cache."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from time import monotonic
from uuid import uuid4

from sparelab.core.machine import usable_cores
from sparelab.core.processes import in_pool
from sparelab.study.code import Code
from sparelab.study.errors import InstanceError
from sparelab.study.instances import Instance
from sparelab.study.progress import progress
from sparelab.study.shard_cache import Summaries, known, write_summaries
from sparelab.study.shards import Shard, by_code, families
from sparelab.study.solving import solve_instance

_BATCH_SECONDS = 0.2  # worth sending to a process, and short enough to show progress
_SAVE_SECONDS = 3.0  # what a kill can lose


def solve_instances(
    instances: list[Instance], *, cores: int | None, shards: Path | None, title: str
) -> Summaries:
    """Each instance's summary, by key. With `shards`, that cache is used and added to."""
    summaries: Summaries = {}
    folders = {}
    for code, group in by_code(instances).items() if shards else ():
        folders[code] = Path(shards or "", code.place())
        summaries |= known(folders[code], {instance.key for instance in group})
    batches = _batches([instance for instance in instances if instance.key not in summaries])
    if not batches:
        return summaries

    workers = min(cores or usable_cores(), len(batches))
    count = sum(len(batch.instances) for batch in batches)
    with (
        _saving(folders) as saver,
        progress(f"Solving {count:,} instances of {title}") as show,
        closing(in_pool(_solve_batch, batches, workers)) as finished,
    ):
        done, total = 0.0, sum(batch.seconds for batch in batches)
        for batch, (solved, failure) in finished:
            summaries |= solved
            saver.add(batch.instances, solved)
            if failure:
                raise failure
            done += batch.seconds
            show(done / total if total else 1.0)
    return summaries


def _batches(instances: list[Instance]) -> list[Shard]:
    """Whole families, the longest first, so that no core waits for one at the end."""
    batches: list[Shard] = []
    for family in sorted(families(instances), key=lambda family: -family.seconds):
        if not batches or batches[-1].seconds + family.seconds > _BATCH_SECONDS:
            batches.append(Shard())
        batches[-1].instances += family.instances
        batches[-1].seconds += family.seconds
    return batches


def _solve_batch(batch: Shard) -> tuple[Summaries, InstanceError | None]:
    """A failure comes back beside what was solved before it, so that this is kept."""
    solved = {}
    for instance in batch.instances:
        try:
            solved[instance.key] = solve_instance(instance)
        except InstanceError as failure:
            return solved, failure
    return solved, None


class _Saver:
    def __init__(self, folders: dict[Code, Path]) -> None:
        self._folders, self._saved_at = folders, monotonic()
        self._waiting: dict[Code, Summaries] = {}

    def add(self, instances: list[Instance], solved: Summaries) -> None:
        for instance in instances:
            if instance.key in solved and instance.code in self._folders:
                self._waiting.setdefault(instance.code, {})[instance.key] = solved[instance.key]
        if monotonic() - self._saved_at > _SAVE_SECONDS:
            self.save()

    def save(self) -> None:
        while self._waiting:
            code, summaries = self._waiting.popitem()
            write_summaries(self._folders[code] / f"run-{uuid4().hex}.parquet", code, summaries)
        self._saved_at = monotonic()


@contextmanager
def _saving(folders: dict[Code, Path]) -> Iterator[_Saver]:
    saver = _Saver(folders)
    try:
        yield saver
    finally:
        saver.save()
