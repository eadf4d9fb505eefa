"""The models. Each has `Problem`, `solve`, `evaluate`, `simulate` and `POLICIES`."""

from functools import cache
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from sparelab.core.names import unknown

if TYPE_CHECKING:
    from sparelab.core.model import Model

__all__ = ["MODELS", "get_model", "load_model"]

MODELS = (
    "contract",
    "transshipment",
    "maintenance",
    "end_of_life",
    "repair",
)


def load_model(name: str) -> ModuleType:
    """Import one model by name, and no other."""
    if name not in MODELS:
        raise ValueError(unknown("model", name, MODELS))
    return import_module(f"sparelab.models.{name}")


def get_model(name: str) -> "Model":
    """One of `MODELS`, or the model in the file `name` if that ends in .py."""
    if isinstance(name, str) and name.endswith(".py"):
        from sparelab.core.user_code import load_file

        return _model_of(load_file(name), name)
    return _model_of(load_model(name), name)


@cache
def _model_of(module: ModuleType, name: str) -> "Model":
    from sparelab.core.model import Model

    return Model.of(module, name)
