"""The paper's 384 settings, one planner's part, growth with size, and uncertain demand.

There is no peer to run: the paper reports 800 to 1,750 s for the period costs of one setting.
"""

from collections.abc import Iterator
from itertools import product
from typing import Any

from benchmarks.harness import Row, require_agreement, timed
from sparelab.models import end_of_life
from sparelab.models.end_of_life import Problem, periods, policies, switching
from sparelab.models.end_of_life.forms import Geometric, Shaped

FIXED: dict[str, Any] = {
    "total_demand": 500,
    "unit_cost": 100,
    "holding_cost": 1,
    "outside_cost": 200,
}
SETTINGS: dict[str, tuple[Any, ...]] = {
    "shape": ("convex", "concave", "linear", "constant"),
    "periods": (50, 100),
    "scrap_cost": (25, -25),
    "outside_cost_decline": (0.01, 1e-6),
    "discount_rate": (0.005, 1e-6),
    "shortage_penalty": (200, 1000),
    "setup_cost": (0, 1000, 5000),
}


def forget() -> None:
    for memo in (periods._known_periods, policies._for_every_stock, switching.best_switching_times):
        memo.cache_clear()


def study(*flexibilities: str) -> float:
    forget()
    axes = SETTINGS | {"flexibility": flexibilities, "on_hand": (0, 100, 250)}
    forms = (
        Shaped.model_validate(FIXED | dict(zip(axes, row, strict=True)))
        for row in product(*axes.values())
    )
    return sum(end_of_life.solve(form.problem()).expected_cost for form in forms)


def part(**changes: Any) -> Problem:
    base = {name: values[0] for name, values in SETTINGS.items() if name != "shape"}
    usual = {"periods": 100, "demand_decay": 0.96, "setup_cost": 1000, "on_hand": 100}
    return Geometric.model_validate(FIXED | base | usual | changes).problem()


def large(work: str, problem: Problem) -> Row:
    def plan() -> end_of_life.Solution:
        forget()
        return end_of_life.solve(problem)

    ours = timed(plan, repeats=1)
    require_agreement(ours.answer.expected_cost, end_of_life.evaluate(problem, ours.answer.policy))
    return Row(f"end_of_life, {work}", ours, target_seconds=60)


def one(work: str, problem: Problem) -> Row:
    def plan() -> end_of_life.Solution:
        forget()
        end_of_life.solve(problem, "last_time_buy")
        return end_of_life.solve(problem)

    ours = timed(plan)
    require_agreement(ours.answer.expected_cost, end_of_life.evaluate(problem, ours.answer.policy))
    return Row(f"end_of_life, {work}", ours)


def run() -> Iterator[Row]:
    end_of_life.solve(part())  # loads the compiled code, which is no part of a solve's memory
    yield one("usual size (T = 100, demand 500, with the last-time buy)", part())
    yield one("ten times the periods", part(periods=1000, demand_decay=0.996))
    yield one("ten times the demand", part(total_demand=5000))
    yield one("usual size, at most 3 orders", part(flexibility="D/3/F"))
    yield one("usual size, a fixed stopping time (S/inf/F)", part(flexibility="S/inf/F"))
    daily = {"holding_cost": 0.03, "discount_rate": 2e-4, "outside_cost_decline": 3e-4}
    decade = part(periods=3650, total_demand=36_500, demand_decay=1, **daily)
    yield large("ten years by the day, at 10 units a day", decade)
    uncertain = part(periods=50, demand_decay=0.9, demand_uncertainty=0.3)
    end_of_life.solve(uncertain.replace(demand_rates=[1]))
    yield large("the base case with a demand_uncertainty of 0.3", uncertain)
    yield Row(
        "end_of_life, all 384 settings (D/inf/F, three starting stocks)",
        timed(lambda: study("D/inf/F"), repeats=1),
        target_seconds=15,
    )
    yield Row(
        "end_of_life, all 384 settings under the four models of Tables 7, 10 and 12",
        timed(lambda: study("D/inf/F", "D/1/F", "D/1/Z", "S/1/Z"), repeats=1, memory=False),
        target_seconds=15,
    )
