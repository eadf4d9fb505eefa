"""Pictures of policies, in one style, for the notebooks and the planner's report."""

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from sparelab.core.model import Model

__all__ = ["picture_of"]


def picture_of(model: Model) -> Callable[[Any, Any, Any], None] | None:
    """The function `(axes, problem, policy)` that draws a model's policies, if it has one."""
    if model.draw_policy:
        return model.draw_policy
    ours = f"{__name__}.{model.name}"
    if model.name.isidentifier() and find_spec(ours):
        return import_module(ours).draw_policy
    return None
