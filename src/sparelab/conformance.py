"""What every model must satisfy. Run it on your own with `check_model`."""

import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from math import isfinite, sqrt
from os import PathLike, fspath
from types import ModuleType
from typing import Any

from pydantic import ValidationError

from sparelab.core.errors import TooLargeError
from sparelab.core.model import Model, Solution
from sparelab.core.user_code import describe, forget_edited
from sparelab.models import get_model

__all__ = ["Case", "check_model"]

_STANDARD_ERRORS = 4.5
_COST_SUFFIXES = ("_cost", "_penalty")


@dataclass(frozen=True)
class Case:
    """A problem to check a model on.

    `optimal_cost` comes from a closed form, never from the solver. `policies` are the named ones
    that apply; None is all.
    """

    name: str
    problem: Any
    optimal_cost: float | None = None
    policies: tuple[str, ...] | None = None


def check_model(model: str | PathLike[str] | ModuleType, cases: Iterable[Any]) -> None:
    """Raise an `AssertionError` that lists each property which `model` breaks.

    `model` is a name, a file or a module. A case is a `Case`, a `Problem` or a dict of its fields.
    Fields that end in _cost or _penalty are taken to be money.
    """
    forget_edited()
    if isinstance(model, ModuleType):
        loaded = Model.of(model, model.__name__)
    else:
        loaded = get_model(fspath(model))
    given = [c if isinstance(c, Case) else Case(f"case {n}", c) for n, c in enumerate(cases, 1)]
    if not given:
        raise ValueError("give at least one case")
    failures = []
    for name, check in checks(loaded, given):
        try:
            check()
        except Exception as error:
            failures.append(f"{name}: {describe(error).removeprefix('AssertionError: ')}")
    if failures:
        raise AssertionError("\n".join([f"{loaded.name} does not conform:", *failures]))


def checks(model: Model, cases: list[Case]) -> Iterator[tuple[str, Callable[[], None]]]:
    """Each property on each case, by name, as a function that raises if it fails."""
    for position, case in enumerate(cases):
        trial = _Trial(model, case)
        for check in (*_ON_EACH_CASE, *(() if position else _ON_THE_FIRST_CASE)):
            yield (
                f"{case.name}, {check.__name__.strip('_').replace('_', ' ')}",
                partial(check, trial),
            )


class _Trial:
    def __init__(self, model: Model, case: Case) -> None:
        self.model, self.case = model, case
        given = case.problem
        self.problem = model.Problem(**given) if isinstance(given, Mapping) else given
        self.policies = case.policies or tuple(model.POLICIES)
        self._solutions: dict[str, Solution] = {}

    def solved(self, policy: str = "") -> Solution:
        """By default under the first policy that applies, which is "optimal" if that does."""
        policy = policy or ("optimal" if "optimal" in self.policies else self.policies[0])
        if policy not in self._solutions:
            self._solutions[policy] = self.model.solve(self.problem, policy)
        return self._solutions[policy]

    def variant(self, change: Callable[[Any], Any]) -> Any:
        return self.model.Problem(**change(self.problem.model_dump(by_alias=True, round_trip=True)))

    @property
    def has_exact_optimum(self) -> bool:
        return "optimal" in self.policies and not _standard_error(self.solved())


def _require(holds: object, otherwise: str) -> None:
    if not holds:  # not `assert`, which python -O drops
        raise AssertionError(otherwise)


def _require_close(what: str, found: float, expected: float, slack: float = 0.0) -> None:
    close = abs(found - expected) <= slack + 1e-7 * abs(expected) + 1e-8
    _require(close, f"{what} is {found:.9g}, not {expected:.9g}")


def _standard_error(solution: Solution) -> float:
    return getattr(solution, "standard_error", None) or 0.0


def _evaluating_a_policy_gives_its_cost(trial: _Trial) -> None:
    for name in trial.policies:
        solution = trial.solved(name)
        cost, slack = solution.expected_cost, _STANDARD_ERRORS * _standard_error(solution)
        _require(isfinite(cost), f"{name} costs {cost}")
        _require_close("the summary's cost", solution.summary()["expected_cost"], cost)
        if getattr(solution, "exact", True):
            evaluated = trial.model.evaluate(trial.problem, solution.policy)
            _require_close(f"the evaluated cost of {name}", evaluated, cost, slack)


def _no_policy_beats_the_optimum(trial: _Trial) -> None:
    for name in trial.policies if trial.has_exact_optimum else ():
        best, other = trial.solved().expected_cost, trial.solved(name)
        slack = _STANDARD_ERRORS * _standard_error(other)
        _require_close(f"the cost of {name}", min(other.expected_cost, best), best, slack)


def _the_known_optimum_comes_out(trial: _Trial) -> None:
    if trial.case.optimal_cost is not None:
        _require_close("the optimum", trial.solved().expected_cost, trial.case.optimal_cost)


def _simulation_agrees(trial: _Trial) -> None:
    model, solution = trial.model, trial.solved()
    if model.simulate is None:
        return
    run = model.simulate(trial.problem, solution.policy, seed=1)
    slack = _STANDARD_ERRORS * sqrt(run.standard_error**2 + _standard_error(solution) ** 2)
    _require_close("the simulated cost", run.mean, solution.expected_cost, slack)
    _require(0 <= run.measures.get("fill_rate", 0) <= 1, "the fill rate is no share")
    _require(run.measures.get("average_stock", 0) >= 0, "the average stock is negative")
    try:
        exact = model.measures(trial.problem, solution.policy) if model.measures else run.measures
    except TooLargeError:
        _require(not getattr(solution, "exact", True), "the cost is exact, and the measures not")
        return
    _require(exact.keys() == run.measures.keys(), "`measures` and `simulate` differ in their keys")
    for name, value in exact.items():  # a run gives no error for these, so the check is rough
        _require_close(f"the simulated {name}", run.measures[name], value, 0.02 + 0.1 * abs(value))


def _scaling_all_costs_scales_the_result(trial: _Trial) -> None:
    if trial.has_exact_optimum and trial.variant(partial(_scaled, 2)) != trial.problem:
        for factor in (0.003, 700):
            cost = trial.model.solve(
                trial.variant(partial(_scaled, factor)), "optimal"
            ).expected_cost
            _require_close(f"the cost over {factor}", cost / factor, trial.solved().expected_cost)


def _relabelling_changes_nothing(trial: _Trial) -> None:
    if trial.has_exact_optimum and any(dict(trial.problem).get(k) for k in ("locations", "parts")):
        cost = trial.model.solve(trial.variant(_reversed), "optimal").expected_cost
        _require_close("the cost in reverse order", cost, trial.solved().expected_cost)


def _a_solution_is_a_value(trial: _Trial) -> None:
    solution: Any = trial.solved()
    _require(pickle.loads(pickle.dumps(solution)) == solution, "it changes when it is pickled")
    if hasattr(solution, "to_json"):
        _require(type(solution).from_json(solution.to_json()) == solution, "JSON changes it")
    if hasattr(solution.policy, "_repr_html_"):
        _require(solution.policy._repr_html_(), "its policy shows nothing in a notebook")


def _policies_agree_with_solve(trial: _Trial) -> None:
    for name in trial.policies:
        same = trial.model.POLICIES[name](trial.problem) == trial.solved(name).policy
        _require(same, f"POLICIES[{name!r}] gives another policy than `solve`")


def _a_seed_fixes_the_simulation(trial: _Trial) -> None:
    if simulate := trial.model.simulate:
        policy = trial.solved().policy
        first, again, other = (simulate(trial.problem, policy, seed=seed) for seed in (5, 5, 6))
        _require(first.mean == again.mean, "one seed gives two results")
        _require(first.mean != other.mean, "two seeds give one result")
        _require(first.standard_error < 0.05 * abs(first.mean), "it is too short to judge by")


def _bad_input_is_refused(trial: _Trial) -> None:
    problem, field = trial.problem, next(iter(dict(trial.problem)))
    attempts: dict[str, tuple[type[Exception], Callable[[], Any]]] = {
        "an unknown field": (ValidationError, lambda: trial.variant(lambda v: v | {"colour": 1})),
        "an assignment": (
            ValidationError,
            lambda: setattr(problem, field, getattr(problem, field)),
        ),
        "an unknown policy": (ValueError, lambda: trial.model.solve(problem, "optimum")),
    }
    if trial.variant(partial(_scaled, 2)) != problem:
        for what, factor in {"a cost of NaN": float("nan"), "a negative cost": -1}.items():
            attempts[what] = (ValidationError, partial(trial.variant, partial(_scaled, factor)))
    for what, (expected, attempt) in attempts.items():
        try:
            attempt()
        except expected:
            continue
        raise AssertionError(f"{what} is accepted")


def _scaled(factor: float, value: Any, is_cost: bool = False) -> Any:
    if isinstance(value, dict):
        return {
            k: _scaled(factor, v, is_cost or str(k).endswith(_COST_SUFFIXES))
            for k, v in value.items()
        }
    if isinstance(value, tuple | list):
        return tuple(_scaled(factor, item, is_cost) for item in value)
    return value * factor if is_cost and value is not None else value


def _reversed(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _reversed(item) for key, item in value.items()}
    return tuple(map(_reversed, value[::-1])) if isinstance(value, tuple | list) else value


_ON_EACH_CASE = (
    _evaluating_a_policy_gives_its_cost,
    _no_policy_beats_the_optimum,
    _the_known_optimum_comes_out,
    _simulation_agrees,
    _scaling_all_costs_scales_the_result,
    _relabelling_changes_nothing,
    _a_solution_is_a_value,
)
_ON_THE_FIRST_CASE = (
    _policies_agree_with_solve,
    _a_seed_fixes_the_simulation,
    _bad_input_is_refused,
)
