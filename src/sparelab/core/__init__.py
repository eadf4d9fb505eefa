"""What the models share, and what a model of your own is built from."""

from importlib import import_module
from time import time
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sparelab.core.model import Model
    from sparelab.core.problem import (
        Count,
        NonNegative,
        Positive,
        PositiveCount,
        Probability,
        Validated,
    )
    from sparelab.core.simulation import Simulation

__all__ = [
    "Count",
    "Model",
    "NonNegative",
    "Positive",
    "PositiveCount",
    "Probability",
    "Simulation",
    "Validated",
]

IMPORTED_AT = time()


def __getattr__(name: str) -> Any:
    # On first use, so that `sparelab --help` loads neither NumPy nor pydantic.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = {"Model": "model", "Simulation": "simulation"}.get(name, "problem")
    return getattr(import_module(f"{__name__}.{home}"), name)
