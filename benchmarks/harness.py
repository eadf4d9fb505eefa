"""Timing and memory for the benchmarks. Each bench_*.py yields `Row`s from `run()`."""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Timed(Generic[T]):
    answer: T
    seconds: float
    peak_mib: float | None


@dataclass(frozen=True)
class Row:
    """One line of the report. A target is a speed-up over the peer, or a time."""

    work: str
    ours: Timed
    peer: Timed | None = None
    peer_name: str = ""
    target_speedup: float | None = None
    target_seconds: float | None = None


def timed(
    work: Callable[[], T],
    *,
    repeats: int = 3,
    clock: Callable[[], float] = time.process_time,
    memory: bool = True,
) -> Timed[T]:
    """The best time of `repeats` runs, and the peak allocation of one more.

    `work` must clear any memo that it would otherwise answer from. Tracing slows Python down, so
    it has a run of its own, which comes first and so also absorbs any compilation.
    """
    peak = None
    if memory:
        tracemalloc.start()
        work()
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
    best = float("inf")
    for _ in range(repeats):
        start = clock()
        answer = work()
        best = min(best, clock() - start)
    return Timed(answer, best, peak)


def timed_in_turns(
    ours: Callable[[], T], peer: Callable[[], T], *, turns: int, repeats: int
) -> tuple[Timed[T], Timed[T]]:
    """`timed` for two short jobs. A machine's speed drifts, so they take turns to meet the same."""
    runs = [(timed(ours, repeats=repeats), timed(peer, repeats=repeats)) for _ in range(turns)]
    mine, theirs = (min(side, key=lambda run: run.seconds) for side in zip(*runs, strict=True))
    return mine, theirs


def require_agreement(ours: float, theirs: float, tolerance: float = 1e-8) -> None:
    """Stop the run if the two answers differ by more than a relative `tolerance`."""
    if not abs(ours - theirs) <= tolerance * max(1.0, abs(theirs)):
        raise AssertionError(f"the answers disagree: {ours!r} against {theirs!r}")
