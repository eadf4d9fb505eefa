"""The models. Each has `Problem`, `solve`, `evaluate`, `simulate` and `POLICIES`."""

from importlib import import_module
from types import ModuleType

from sparelab.core.names import unknown

__all__ = ["MODELS", "load_model"]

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
