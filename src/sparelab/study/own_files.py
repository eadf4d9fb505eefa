"""The Python files that an experiment file names. They lie beside it, and nowhere else."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from sparelab.core.model import Model
from sparelab.core.names import look_up
from sparelab.core.user_code import forget_edited, load_file
from sparelab.models import get_model


def policy_file(policy: str) -> str | None:
    """The file of a policy such as my_rules.py:careful."""
    file = policy.rpartition(":")[0] or policy
    return file if file.endswith(".py") else None


@cache
def model_beside(folder: Path, name: str) -> Model:
    """One of our models, or the one in the file `name`."""
    return Model.of(_module(folder, name), name) if name.endswith(".py") else get_model(name)


@cache
def rule_beside(folder: Path, policy: str) -> Callable[[Any], Any]:
    """The function that `file.py:name` names."""
    file, _, name = policy.rpartition(":")
    if not file:
        raise ValueError(f"name the function too, as in {policy}:my_rule")
    defined = {key: value for key, value in vars(_module(folder, file)).items() if callable(value)}
    return look_up(f"function of {file}", name, defined)


def look_again() -> None:
    """Take account of any edit to a user's files, or a change of the working folder."""
    forget_edited()
    model_beside.cache_clear()
    rule_beside.cache_clear()


def _module(folder: Path, name: str) -> ModuleType:
    if Path(name).name != name or (folder / name).resolve().parent != folder.resolve():
        raise ValueError(f"{name} must lie in the folder of the experiment file, and nowhere else")
    return load_file(folder / name)
