"""Dotted keys, such as `locations.0.stock`, that reach inside a problem."""

import re
from collections.abc import Mapping
from copy import deepcopy
from functools import lru_cache
from typing import Any

EVERY = "*"


@lru_cache(maxsize=1024)
def steps(key: str) -> tuple[str | int, ...]:
    """The steps of a key; `parts[0].installed` is another spelling of `parts.0.installed`."""
    names = re.sub(r"\[([^]]*)]", r".\1", key).split(".")
    return tuple(int(name) if name.isdecimal() else name for name in names)


def precedence(key: str) -> tuple[int, bool]:
    """Sorts keys so that the more specific is assigned later, and so wins."""
    return len(steps(key)), EVERY not in steps(key)


def assign(target: Any, path: tuple[str | int, ...], value: Any) -> None:
    """Put a copy of `value` at `path`. A list may grow by one; other misfits raise LookupError."""
    step, rest = path[0], path[1:]
    if step == EVERY or isinstance(step, int):
        if not isinstance(target, list):
            raise LookupError(f"{step!r} picks from a list, and there is none here")
        if step == EVERY:
            if not target:
                raise LookupError("'*' needs a list that another key gives")
            for position in range(len(target)):
                assign(target, (position, *rest), value)
            return
        assert isinstance(step, int)
        if step > len(target):
            raise LookupError(f"the list has {len(target)} entries, numbered from 0")
        if step == len(target):
            target.append(None)
    elif isinstance(target, dict):
        target.setdefault(step, None)
    elif isinstance(target, list):
        raise LookupError(f"put a position (from 0) or '*' before {step!r}")
    else:
        raise LookupError(f"a single value has no field {step!r}")
    container: Any = target
    if not rest:
        container[step] = deepcopy(value)
        return
    if container[step] is None:
        container[step] = [] if rest[0] == EVERY or isinstance(rest[0], int) else {}
    assign(container[step], rest, value)


def flatten(values: Mapping[Any, Any], prefix: str = "") -> dict[str, Any]:
    """One dotted key per field. Lists of numbers stay whole."""
    flat: dict[str, Any] = {}
    for name, value in values.items():
        if isinstance(value, list) and value and isinstance(value[0], dict):
            value = dict(enumerate(value))
        if isinstance(value, dict):
            flat |= flatten(value, f"{prefix}{name}.")
        else:
            flat[f"{prefix}{name}"] = value
    return flat
