"""Solving many jobs on all cores."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from heapq import nlargest

from sparelab.core.machine import usable_cores
from sparelab.core.processes import in_pool
from sparelab.planner.jobs import Answer, Job

# A batch is long enough to be worth sending to a process, and short enough to show progress.
_BATCH_SECONDS = 0.1
_WORTH_A_POOL = 0.5

Batch = list[tuple[Job, ...]]
Answers = list[tuple[Answer, ...]]


def solve_all(
    tasks: Iterable[tuple[Job, ...]],
    *,
    cores: int | None = None,
    policies_kept: int = 0,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> dict[tuple[Job, ...], tuple[Answer, ...]]:
    """The answers to each distinct task: a job, then those that it is compared with.

    Only the first jobs of the `policies_kept` dearest tasks keep their policy.
    """
    seconds = {task: sum(job.seconds() for job in task) for task in dict.fromkeys(tasks)}
    position = {task: index for index, task in enumerate(seconds)}
    batches = _batches(seconds)
    workers = min(cores or usable_cores(), len(batches))
    if sum(seconds.values()) < _WORTH_A_POOL:
        workers = 1
    finished = in_pool(partial(_solve_batch, policies_kept=policies_kept), batches, workers)

    solved: dict[tuple[Job, ...], tuple[Answer, ...]] = {}
    dearest: list[tuple[Job, ...]] = []
    on_progress(0, len(seconds))
    with closing(finished):
        for batch, answers in finished:
            solved.update(zip(batch, answers, strict=True))
            dearest += [t for t, a in zip(batch, answers, strict=True) if a[0].policy is not None]
            dearest.sort(key=lambda task: (-solved[task][0].cost, position[task]))
            for task in dearest[policies_kept:]:
                solved[task] = _without_policies(solved[task])
            del dearest[policies_kept:]
            on_progress(len(solved), len(seconds))
    return solved


def _batches(seconds: dict[tuple[Job, ...], float]) -> list[Batch]:
    """The longest batches come first, so that no core is left waiting for one at the end."""
    batches: list[Batch] = []
    lengths: list[float] = []
    for task, length in seconds.items():
        if not batches or lengths[-1] + length > _BATCH_SECONDS:
            batches.append([])
            lengths.append(0)
        batches[-1].append(task)
        lengths[-1] += length
    order = sorted(range(len(batches)), key=lambda index: -max(lengths[index], _BATCH_SECONDS))
    return [batches[index] for index in order]


def _solve_batch(batch: Batch, policies_kept: int) -> Answers:
    answers: Answers = []
    for job, *comparisons in batch:
        first = job.answer(measured=True)
        if first.error:
            answers.append((first,))
        else:
            rest = (first if other == job else other.answer() for other in comparisons)
            answers.append((first, *_without_policies(tuple(rest))))
    good = [index for index, each in enumerate(answers) if not each[0].error]
    kept = nlargest(policies_kept, good, key=lambda index: answers[index][0].cost)
    return [each if i in kept else _without_policies(each) for i, each in enumerate(answers)]


def _without_policies(answers: Sequence[Answer]) -> tuple[Answer, ...]:
    return tuple(each if each.policy is None else replace(each, policy=None) for each in answers)
