"""One call of a model's `solve`, and what is kept of its answer."""

from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

from sparelab.core.errors import ConvergenceError, TooLargeError
from sparelab.models import load_model

_SECONDS_IF_UNKNOWN = 0.01


@dataclass(frozen=True, slots=True)
class Answer:
    """A solution's summary, or why there is none. Policies can be large, so few are kept."""

    summary: dict[str, Any]
    error: str = ""
    too_large: bool = False
    policy: Any = None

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

    def under(self, policy: str) -> "Job":
        """The same problem under another policy."""
        return replace(self, policy=policy)

    def check(self) -> None:
        """Raise at once what `solve` would for the problem's size or the policy."""
        if workload := _workload(self.model):
            workload.check(self.problem, self.policy, **dict(self.options))

    def seconds(self) -> float:
        """The model's estimate of the CPU time."""
        workload = _workload(self.model)
        if workload is None:
            return _SECONDS_IF_UNKNOWN
        try:
            return float(workload.seconds(self.problem, self.policy, **dict(self.options)))
        except ValueError:
            return 0.0  # `answer` will meet the same refusal, and report it

    def answer(self) -> Answer:
        """Solve. One problem's failure must not cost the answers to the others."""
        try:
            solution = load_model(self.model).solve(self.problem, self.policy, **dict(self.options))
        except TooLargeError as error:
            return Answer({}, str(error), too_large=True)
        except (ValueError, ConvergenceError) as error:
            return Answer({}, str(error))
        except Exception as error:
            return Answer({}, f"the solver failed ({type(error).__name__}: {error})")
        summary = dict(solution.summary())
        if interval := getattr(solution, "confidence_interval", None):
            summary["cost_low"], summary["cost_high"] = interval
        return Answer(summary, policy=solution.policy)


@cache
def _workload(model: str) -> ModuleType | None:
    name = f"sparelab.models.{model}.workload"
    try:
        return import_module(name)
    except ModuleNotFoundError as error:
        if error.name != name:
            raise
        return None
