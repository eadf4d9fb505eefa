"""Loading a user's Python file, and locating a mistake in it."""

import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

from sparelab.core.model import Model


def load_file(path: Path) -> ModuleType:
    """Run a user's file as a module."""
    spec = spec_from_file_location(f"sparelab_user_{path.stem}", path)
    assert spec and spec.loader
    module = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def load_model_file(path: str) -> Model:
    """The model in a user's file."""
    return Model.of(load_file(Path(path)), path)
