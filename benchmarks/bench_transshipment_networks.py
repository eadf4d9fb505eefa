"""Large networks: the time for 50 locations, and the gap where the optimum is known."""

from collections.abc import Iterator

import numpy as np

from benchmarks.harness import Row, timed
from benchmarks.industrial.transshipment import network
from sparelab.models.transshipment import Location, Problem, solve
from sparelab.models.transshipment.large.overflow import likely_stock
from sparelab.models.transshipment.problem import Sites, supply_costs

SMALL = 40
CLUSTERS = 13  # of four locations each
_MOST_STATES = 3_000  # keeps each proof within a fraction of a second


def strained(rng: np.random.Generator, count: int, choose_stock: bool) -> Problem:
    """Far from industrial numbers: parts are dear, shortages common, and repair times unequal."""
    locations = []
    for stock in rng.integers(1, 6, count):
        repair_rate, emergency_cost = rng.uniform(0.3, 2), 10 ** rng.uniform(0.5, 1.7)
        location = Location(
            stock=None if choose_stock else stock,
            demand_rate=rng.uniform(0.2, 1.6) * repair_rate * stock,
            repair_rate=repair_rate,
            transshipment_cost=emergency_cost * rng.random() ** 2,
            emergency_cost=emergency_cost,
            holding_cost=rng.uniform(1, 3) if choose_stock else None,
        )
        locations.append(location)
    return Problem(locations=locations)


def proved(draw, choose_stock: bool, sizes: list[int]) -> Iterator[tuple[Problem, float]]:
    """Networks of these sizes, each with its proved least cost."""
    rng = np.random.default_rng(7)
    for count in sizes:
        while True:
            problem = draw(rng, count, choose_stock)
            states = np.prod(np.add(likely_stock(problem, Sites.of(problem)), 1.0))
            if states <= _MOST_STATES and (best := solve(problem)).exact:
                yield problem, best.expected_cost
                break


def joined(clusters: list[Problem]) -> Problem:
    """One network, in which borrowing from another cluster costs more than an emergency."""
    count, locations = sum(len(cluster.locations) for cluster in clusters), []
    for cluster in clusters:
        first = len(locations)
        for location, costs in zip(cluster.locations, supply_costs(cluster), strict=True):
            by_lender = [2 * location.emergency_cost] * count
            by_lender[first : first + len(cluster.locations)] = costs[:-1]
            locations.append(location.replace(transshipment_cost=by_lender))
    return Problem(locations=locations)


def small_row(kind: str, draw, choose_stock: bool) -> Row:
    known = list(proved(draw, choose_stock, [2, 3, 4, 5] * (SMALL // 4)))
    run = timed(
        lambda: [100 * (solve(p, "approximate").expected_cost / cost - 1) for p, cost in known],
        repeats=1,
        memory=False,
    )
    gaps = np.array(run.answer)
    text = f"mean gap {gaps.mean():.2f} %, worst {gaps.max():.2f} %, {(gaps > 2).sum()} above 2 %"
    return Row(f"transshipment, approximate, {SMALL} {kind}: {text}", run)


def joined_row(kind: str, draw, choose_stock: bool) -> Row:
    def ample(*arguments) -> Problem:
        while (problem := draw(*arguments)).repair_capacity != "ample":
            pass
        return problem

    # Each cluster's optimum is scaled to 1, so that they count alike.
    clusters = [in_units_of(cost, p) for p, cost in proved(ample, choose_stock, [4] * CLUSTERS)]
    run = timed(lambda: solve(joined(clusters)), repeats=1, memory=False)
    gap = 100 * (run.answer.expected_cost / CLUSTERS - 1)
    error = 100 * run.answer.standard_error / CLUSTERS
    text = f"{4 * CLUSTERS} locations in clusters, {kind}: gap {gap:.2f} ± {error:.2f} %"
    return Row(f"transshipment, {text}", run, target_seconds=60)


def in_units_of(cost: float, problem: Problem) -> Problem:
    """The same network with every cost divided by `cost`."""
    locations = [
        location.replace(
            transshipment_cost=np.divide(location.transshipment_cost, cost).tolist(),
            emergency_cost=location.emergency_cost / cost,
            holding_cost=(location.holding_cost or 0) / cost,
        )
        for location in problem.locations
    ]
    return problem.replace(locations=locations)


def run() -> Iterator[Row]:
    fifty = network(np.random.default_rng(0), 50, choose_stock=True)
    solve(network(np.random.default_rng(0), 2, choose_stock=True), "approximate")  # compiles
    work = "transshipment, the policy and stock for 50 locations"
    yield Row(work, timed(lambda: solve(fifty), repeats=1), target_seconds=60)
    for name, draw in {"industrial": network, "strained": strained}.items():
        for choose_stock in (False, True):
            kind = f"{name} networks, stock {'chosen' if choose_stock else 'given'}"
            yield small_row(kind, draw, choose_stock)
            yield joined_row(kind, draw, choose_stock)
