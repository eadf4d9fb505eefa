"""What a model is. The study, the planner, the pictures and the conformance test use only this.

A model is a module, ours or a user's, with a top-level name for each field of `Model`.
"""

import inspect
from collections.abc import Callable, Hashable, Mapping
from dataclasses import MISSING, dataclass, field, fields
from functools import cached_property
from types import ModuleType
from typing import Any, Protocol, Self, get_type_hints

from pydantic import BaseModel, create_model

from sparelab.core.problem import Validated
from sparelab.core.simulation import Simulation

SECONDS_IF_UNKNOWN = 0.05


class Solution(Protocol):
    """What `solve` returns."""

    @property
    def expected_cost(self) -> float: ...

    @property
    def policy(self) -> Any: ...

    def summary(self) -> Mapping[str, Any]:
        """The row of a results table: `expected_cost`, and the decisions."""
        ...


def _accept(problem: Any, policy: str = "optimal", **options: Any) -> None:
    pass


def _short_time(problem: Any, policy: str = "optimal", **options: Any) -> float:
    return SECONDS_IF_UNKNOWN


def _same_problem(problem: Any, policy: str = "optimal", **options: Any) -> Hashable:
    return problem.model_dump_json()


@dataclass(frozen=True, eq=False)
class Model:
    """A model's parts. Those with a default are optional."""

    name: str
    """One of `MODELS`, or the path of a user's file."""
    Problem: type[Validated]
    """The data of one instance."""
    POLICIES: Mapping[str, Callable[[Any], Any]]
    """Functions from a problem to a policy, by name. "optimal" is the default."""
    solve: Callable[..., Solution]
    """`solve(problem, policy_name, **options)`; its options are keyword-only."""
    evaluate: Callable[[Any, Any], float]
    """`evaluate(problem, policy)`: the exact cost of any policy."""
    simulate: Callable[..., Simulation] | None = None
    """`simulate(problem, policy, seed=...)`."""
    measures: Callable[[Any, Any], Mapping[str, float]] | None = None
    """`measures(problem, policy)`: the simulator's measures, exact, or `TooLargeError`."""
    FORMS: Mapping[str, type[Validated]] = field(default_factory=dict)
    """Other parameterisations, each with a method `problem()`."""
    check: Callable[..., None] = _accept
    """Takes the arguments of `solve`, and raises at once what `solve` would refuse."""
    seconds: Callable[..., float] = _short_time
    """Takes the arguments of `solve`, and gives a rough CPU time."""
    family: Callable[..., Hashable] = _same_problem
    """Takes the arguments of `solve`; equal for calls that share work within one process."""
    draw_policy: Callable[[Any, Any, Any], None] | None = None
    """`draw_policy(axes, problem, policy)`. Our own models' are in `sparelab.pictures`."""

    @classmethod
    def of(cls, module: ModuleType, name: str) -> Self:
        """The model that `module` defines, or a `ValueError` that says what it lacks."""
        parts = fields(cls)[1:]
        found = {part.name: vars(module)[part.name] for part in parts if part.name in vars(module)}
        required = (p.name for p in parts if p.default is MISSING and p.default_factory is MISSING)
        if missing := [part for part in required if part not in found]:
            raise ValueError(f"{name} is not a model: it lacks {', '.join(missing)}")
        if not (isinstance(found["Problem"], type) and issubclass(found["Problem"], BaseModel)):
            raise ValueError(f"{name}: Problem must be a subclass of sparelab.core.Validated")
        return cls(name, **found)

    @cached_property
    def Options(self) -> type[Validated]:
        """The keywords of `solve`, as a record that validates them."""
        try:
            hints = get_type_hints(self.solve, include_extras=True)
        except NameError as error:
            raise ValueError(f"{self.name}: in the annotations of solve, {error}") from None
        keywords: dict[str, Any] = {
            option.name: (
                hints.get(option.name, Any),
                ... if option.default is option.empty else option.default,
            )
            for option in inspect.signature(self.solve).parameters.values()
            if option.kind is option.KEYWORD_ONLY
        }
        return create_model("Options", __base__=Validated, **keywords)
