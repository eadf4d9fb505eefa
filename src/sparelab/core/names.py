"""Looking up a name that a user typed."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import TypeVar

T = TypeVar("T")


def unknown(kind: str, name: object, valid: Iterable[str]) -> str:
    """The message for a `name` that is not one of `valid`, with the nearest that is."""
    choices = list(valid)
    nearest = get_close_matches(str(name).lower(), choices, n=1, cutoff=0.5)
    hint = f"did you mean {nearest[0]!r}? " if nearest else ""
    return f"unknown {kind} {name!r}; {hint}Valid: {', '.join(choices) or 'none'}"


def look_up(kind: str, name: str, table: Mapping[str, T]) -> T:
    """`table[name]`, or a `ValueError` that suggests the nearest name."""
    if not isinstance(name, str) or name not in table:
        raise ValueError(unknown(kind, name, table))
    return table[name]
