"""One contract for many parts: the heuristics' gaps to the optimum, and 1,000 parts."""

from collections.abc import Iterator

import numpy as np

from benchmarks.harness import Row, Timed, timed
from benchmarks.industrial.ranges import log_uniform
from sparelab.models import contract
from sparelab.models.contract.forms import RandomParts
from sparelab.models.contract.shared import bound, ladder
from sparelab.models.contract.shared.optimum import optimal_shelves

SMALL = 1000
LARGE = RandomParts(
    part_count=1000,
    periods=52,
    systems=20,
    allowed_long_downs=100,
    penalty_cost=5000,
    failure_probability=0.002,
    holding_cost=3,
    emergency_cost=30,
    spread=10,
)
_MOST_CHOICES = 2e6  # keeps each optimum within a fraction of a second


def small_contracts(count: int, seed: int) -> list[contract.Problem]:
    """Two to six parts, slow and fast, with penalties of 3 to 20,000 times the holding cost."""
    rng, found = np.random.default_rng(seed), []
    while len(found) < count:
        systems, periods = int(log_uniform(rng, 1, 40)), int(log_uniform(rng, 4, 80))
        demand, stocked = log_uniform(rng, 0.01, 2), rng.random() < 0.2
        parts = [
            contract.Part(
                failure_probability=min(demand * log_uniform(rng, 0.3, 3) / systems, 0.6),
                holding_cost=log_uniform(rng, 0.5, 10),
                emergency_cost=log_uniform(rng, 1, 60),
                on_hand=int(rng.integers(0, 5)) * stocked,
            )
            for _ in range(rng.choice([2, 2, 3, 3, 4, 6]))
        ]
        failures = periods * systems * sum(part.failure_probability for part in parts)
        allowed = min(int(log_uniform(rng, 0.03, 0.6) * failures + rng.uniform(0, 2)), 30)
        problem = contract.Problem(
            periods=periods,
            systems=systems,
            allowed_long_downs=allowed,
            penalty_cost=log_uniform(rng, 30, 1e4),
            parts=parts,
        )
        if optimal_shelves(problem).count * periods * (allowed + 1) < _MOST_CHOICES:
            found.append(problem)
    return found


def run() -> Iterator[Row]:
    problems = small_contracts(SMALL, seed=1)
    for name in "optimal", "coordinated":  # compiles
        contract.solve(problems[0], name)
    best = _costs(problems, "optimal")
    yield Row(f"contract, {SMALL:,} contracts of 2 to 6 parts, exactly", best)
    for name in "coordinated", "priced":
        found = _costs(problems, name)
        gaps = 100 * (found.answer / best.answer - 1)
        result = f"mean gap {gaps.mean():.2f} %, worst {gaps.max():.1f} %"
        work = f"contract, the same by {name}: {result}, {(gaps > 3).sum()} above 3 %"
        yield Row(work, found, best, "the optimum")

    three = {"part_count": 3, "failure_probability": 0.1, "spread": 2, "allowed_long_downs": 50}
    yield _row(LARGE.replace(**three, periods=260, systems=100, penalty_cost=100))
    for allowed in 10, 100, 1000:
        yield _row(LARGE.replace(allowed_long_downs=allowed), target_seconds=60)
    slow = LARGE.replace(
        systems=2, failure_probability=1e-4, allowed_long_downs=10, penalty_cost=1e5
    )
    yield _row(slow, "very slow ", target_seconds=60)
    yield _row(LARGE.replace(part_count=10_000, allowed_long_downs=1000))


def _costs(problems: list[contract.Problem], name: str) -> Timed[np.ndarray]:
    def work() -> np.ndarray:
        return np.array([contract.evaluate(p, contract.POLICIES[name](p)) for p in problems])

    return timed(work, repeats=1, memory=False)


def _row(form: RandomParts, kind: str = "", target_seconds: float | None = None) -> Row:
    problem = form.problem()
    ladder.ladder_of.cache_clear()
    bound.relaxation.cache_clear()
    run = timed(lambda: contract.solve(problem), repeats=1, memory=False)
    found = run.answer
    gap = 100 * (found.expected_cost / found.lower_bound - 1)
    error = 100 * (found.standard_error or 0) / found.lower_bound
    sizes = f"{form.part_count:,} {kind}parts, T = {form.periods}, K = {form.allowed_long_downs:,}"
    result = f"{found.method}, {gap:.2f} ± {error:.2f} % above the bound"
    return Row(f"contract, {sizes}: {result}", run, target_seconds=target_seconds)
