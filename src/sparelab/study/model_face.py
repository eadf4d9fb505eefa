"""What the study needs to know of a model, read from the model's own modules."""

import inspect
from collections.abc import Hashable, Mapping
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any, get_type_hints

from pydantic import create_model

from sparelab.core.problem import Validated
from sparelab.models import load_model

DEFAULT_SECONDS = 0.05


class ModelFace:
    """A model with its optional `forms` and `workload` modules, or defaults in their place."""

    def __init__(self, name: str) -> None:
        self.module = load_model(name)
        self.forms: Mapping[str, type[Validated]] = getattr(self._part("forms"), "FORMS", {})
        self._workload = self._part("workload")
        hints = get_type_hints(self.module.solve, include_extras=True)
        keywords: dict[str, Any] = {
            option.name: (hints.get(option.name, Any), option.default)
            for option in inspect.signature(self.module.solve).parameters.values()
            if option.kind is option.KEYWORD_ONLY
        }
        self.options: type[Validated] = create_model("Options", __base__=Validated, **keywords)

    def _part(self, name: str) -> Any:
        qualified = f"{self.module.__name__}.{name}"
        return import_module(qualified) if find_spec(qualified) else None

    def _ask(self, question: str, default: Any, problem: Any, policy: str, options: Any) -> Any:
        answer = getattr(self._workload, question, None)
        return answer(problem, policy, **options) if answer else default

    def check(self, problem: Any, policy: str, options: Mapping[str, Any]) -> None:
        """Raise the ValueError with which `solve` would refuse."""
        self._ask("check", None, problem, policy, options)

    def seconds(self, problem: Any, policy: str, options: Mapping[str, Any]) -> float:
        """A rough CPU time."""
        return float(self._ask("seconds", DEFAULT_SECONDS, problem, policy, options))

    def family(self, problem: Any, policy: str, options: Mapping[str, Any]) -> Hashable:
        """Equal for instances that share work when they run one after another."""
        return self._ask("family", problem, problem, policy, options)


@cache
def model_face(name: str) -> ModelFace:
    """The face of a registered model."""
    return ModelFace(name)
