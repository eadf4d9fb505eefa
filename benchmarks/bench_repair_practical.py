"""The practical repair policy: its gaps on random small shops, and its time for 500 parts."""

import os
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from benchmarks.harness import Row, Timed, timed
from benchmarks.industrial.repair import shop
from sparelab.core.errors import TooLargeError
from sparelab.models import repair

# The rule was designed on other seeds. SPARELAB_SHOPS=200 gives a fuller picture.
SEED, SHOPS = 150, int(os.environ.get("SPARELAB_SHOPS", "12"))
MEDIAN_GAP, WORST_GAP = 2, 15  # percent
OPTIMUM_SECONDS = 2  # a shop whose optimum is expected to take longer is left out


def papers_shop(random: np.random.Generator) -> repair.Problem:
    """From the ranges of the paper's tables."""
    return repair.FORMS["study"](
        installed=int(random.choice([10, 25])),
        load=random.uniform(0.8, 1),
        repair_ratio=random.uniform(1, 6),
        backorder_cost=random.uniform(0.1, 9.7),
    ).problem()


def _has_optimum(problem: repair.Problem) -> bool:
    try:
        repair.check(problem)
    except TooLargeError:
        return False
    return repair.seconds(problem) <= OPTIMUM_SECONDS


def _solve_all(shops: list[repair.Problem], policy: str) -> Timed[list[repair.Solution]]:
    return timed(lambda: [repair.solve(each, policy) for each in shops], repeats=1, memory=False)


def _gaps(kind: str, draw: Callable[[], repair.Problem]) -> Row:
    shops, drawn = [], 0
    while len(shops) < SHOPS:
        shops, drawn = [*shops, *filter(_has_optimum, [draw()])], drawn + 1
    ours, optima = _solve_all(shops, "practical"), _solve_all(shops, "optimal")
    pairs = zip(ours.answer, optima.answer, strict=True)
    costs, bounds, least = np.transpose(
        [(a.expected_cost, a.lower_bound, best.expected_cost) for a, best in pairs if best.exact]
    )
    gaps = 100 * (costs / least - 1)
    work = (
        f"repair, practical on {len(gaps)} {kind} (those of {drawn} whose optimum is in reach): "
        f"median gap {np.median(gaps):.2f} %, worst {gaps.max():.1f} %; the bound is a median "
        f"{100 * np.median(bounds / least):.0f} % of the optimum"
    )
    if (
        np.median(gaps) > MEDIAN_GAP
        or gaps.max() > WORST_GAP
        or (bounds > least * (1 + 1e-9)).any()
    ):
        raise AssertionError(work)
    return Row(work, ours, optima, "optimal")


def run() -> Iterator[Row]:
    random = np.random.default_rng(SEED)
    for policy in ("practical", "optimal"):  # to compile
        repair.solve(papers_shop(random), policy)
    repair.solve(shop(random, 7), "practical")

    yield _gaps("shops like the paper's", partial(papers_shop, random))
    for parts in (1, 2, 3):
        yield _gaps(f"industrial {parts}-part shops", partial(shop, random, parts))

    large = shop(random, 500)
    ours = timed(partial(repair.solve, large, "practical"), repeats=1, memory=False)
    above = 100 * (ours.answer.expected_cost / ours.answer.lower_bound - 1)
    work = f"repair, practical on 500 parts at load {large.load:.2f}: {above:.0f} % above its bound"
    yield Row(work, ours, target_seconds=120)
