"""A repair shop of three or more parts: exact at the paper's size, and simulated beyond it."""

import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from benchmarks.harness import Row, Timed, require_agreement, timed
from sparelab.models import repair
from sparelab.models.repair.heuristics.bellman import solve_bellman
from sparelab.models.repair.problem import count_states


def shop(parts: int, installed: int) -> repair.Problem:
    """Parts that range between the paper's two, at a load of 0.95 and b1 = 6.1."""
    machines = parts * installed
    rates, prices = np.geomspace(1, 4, parts), np.linspace(1, 2, parts)
    return repair.Problem(
        parts=tuple(
            repair.Part(
                installed=installed,
                failure_rate=0.95 * rate / machines,
                repair_rate=rate,
                holding_cost=0.1 * price / rate,
                backorder_cost=6.1 * price / rate,
                emergency_cost=2 * machines * price / rate,
            )
            for rate, price in zip(rates, prices, strict=True)
        )
    )


def _timed_once(work: Callable[[], repair.Solution]) -> Timed[repair.Solution]:
    """Time and memory from one run: these are long, and tracing hardly slows compiled loops."""
    tracemalloc.start()
    result = timed(work, repeats=1, memory=False)
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    return replace(result, peak_mib=peak)


def _exact(installed: int, spares: int, note: str, target: float | None = None) -> Row:
    problem, stock = shop(3, installed), (spares,) * 3
    ours = _timed_once(lambda: repair.solve(problem, stock=stock))
    solution = ours.answer
    require_agreement(solution.expected_cost + solution.error_bound, solution.expected_cost)
    _require_simulation_agrees(problem, solution)
    work = f"repair, 3 parts, the optimum at a given stock, {count_states(problem, stock):,} states"
    return Row(f"{work} ({note})", ours, target_seconds=target)


def _require_simulation_agrees(problem: repair.Problem, solution: repair.Solution) -> None:
    run = repair.simulate(problem, solution.policy, seed=1)
    spread = np.hypot(run.standard_error, solution.standard_error or 0)
    if abs(run.mean - solution.expected_cost) > 4.5 * spread:
        raise AssertionError(f"{run} disagrees with {solution}")


def run() -> Iterator[Row]:
    _exact(3, 1, "to compile")
    yield _exact(25, 8, "usual size", target=60)
    yield _exact(55, 17, "ten times the states")

    small, large = shop(3, 10), shop(20, 25)
    yield Row(
        "repair, 3 parts of 10 machines, the optimum with its stock search",
        timed(lambda: repair.solve(small), repeats=1),
    )

    def simulated() -> repair.Solution:
        solve_bellman.cache_clear()
        return repair.solve(large, "proposed")

    ours = _timed_once(simulated)
    _require_simulation_agrees(large, ours.answer)
    work = "repair, 20 parts of 25 machines, the proposed policy and its stock by simulation"
    yield Row(work, ours, target_seconds=120)
