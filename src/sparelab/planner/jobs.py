"""One call of a model's `solve`, and what is kept of its answer."""

import warnings
from dataclasses import dataclass, field, replace
from typing import Any

from sparelab.core.errors import ConvergenceError, RareEventsWarning, TooLargeError
from sparelab.core.user_code import describe
from sparelab.models import MODELS, get_model


@dataclass(frozen=True, slots=True)
class Answer:
    """A solution's summary, or why there is none. Policies can be large, so few are kept."""

    summary: dict[str, Any]
    error: str = ""
    too_large: bool = False
    policy: Any = None
    measures: dict[str, float] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @property
    def cost(self) -> float:
        """The expected cost."""
        return float(self.summary["expected_cost"])


@dataclass(frozen=True, slots=True)
class Job:
    """Equal jobs have equal answers, and are solved once."""

    model: str
    problem: Any
    policy: str
    options: tuple[tuple[str, Any], ...] = ()

    def __hash__(self) -> int:
        try:
            return hash((self.problem, self.policy, self.options))
        except TypeError:  # a user's problem may hold a list
            return hash(repr(self))

    def under(self, policy: str) -> "Job":
        """The same problem under another policy."""
        return replace(self, policy=policy)

    def check(self) -> None:
        """Raise at once the `ValueError` that `solve` would for the problem's size or policy."""
        try:
            get_model(self.model).check(self.problem, self.policy, **dict(self.options))
        except ValueError:
            raise
        except Exception as error:
            raise ValueError(self._cause(error)) from error

    def seconds(self) -> float:
        """The model's estimate of the CPU time."""
        try:
            estimate = get_model(self.model).seconds
            return float(estimate(self.problem, self.policy, **dict(self.options)))
        except Exception:
            return 0.0  # it only balances the work; `answer` reports what is wrong with the problem

    def answer(self, *, measured: bool = False) -> Answer:
        """Solve. One problem's failure must not cost the answers to the others."""
        try:
            return self._solve(measured)
        except Exception as error:
            return Answer({}, self._cause(error), too_large=isinstance(error, TooLargeError))

    def _solve(self, measured: bool) -> Answer:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RareEventsWarning)
            solution = get_model(self.model).solve(self.problem, self.policy, **dict(self.options))
        summary = {"expected_cost": solution.expected_cost, **solution.summary()}
        if interval := getattr(solution, "confidence_interval", None):
            summary["cost_low"], summary["cost_high"] = interval
        doubts = [summary.pop("warning", ""), getattr(solution, "warning", "")]
        doubts += [str(each.message) for each in caught if issubclass(each.category, UserWarning)]
        return Answer(
            summary,
            policy=solution.policy,
            measures=self._measures(solution) if measured else {},
            warnings=tuple(dict.fromkeys(filter(None, doubts))),
        )

    def _measures(self, solution: Any) -> dict[str, float]:
        measures = get_model(self.model).measures
        try:
            return dict(measures(self.problem, solution.policy)) if measures else {}
        except TooLargeError:  # a simulated solution may bring estimates
            return dict(getattr(solution, "measures", None) or {})

    def _cause(self, error: Exception) -> str:
        if self.model not in MODELS:
            return describe(error)
        if isinstance(error, ValueError | ConvergenceError):
            return str(error)
        return f"the solver failed ({type(error).__name__}: {error})"
