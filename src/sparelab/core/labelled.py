"""Sequences that arrive with labels: a dict, or a pandas Series or DataFrame."""

from collections.abc import Mapping, Set
from numbers import Real
from typing import Any

from pydantic import BeforeValidator

from sparelab.core.errors import refuse_above

_MAX_LABEL = 10_000_000


def in_order(name: str, values: Any, *, gaps: float | None = None) -> Any:
    """`values` as a list in the order of its labels, which must be the positions 0, 1, 2, ...

    `gaps` stands in for a position without a label. What has no labels is returned as it is.

    >>> in_order("stock", {1: 7, 0: 5}), in_order("chances", {0: 0.9, 2: 0.1}, gaps=0)
    ([5, 7], [0.9, 0, 0.1])
    """
    if isinstance(values, Set):
        raise ValueError(f"{name} needs an order, which a set does not have; pass a list")
    if hasattr(values, "columns"):
        raise ValueError(f"{name} cannot be a DataFrame; pass its rows as a list, in order")
    if not (isinstance(values, Mapping) or hasattr(values, "iloc")):
        return values
    by_position = {_position(name, label): value for label, value in values.items()}
    if len(by_position) < len(values):
        raise ValueError(f"{name} has a label twice")
    length = max(by_position, default=-1) + 1
    if gaps is None and length > len(by_position):
        absent = next(position for position in range(length) if position not in by_position)
        raise ValueError(f"{name} has no entry labelled {absent}; label from 0, or pass a list")
    refuse_above(length, _MAX_LABEL, of=f"entries in {name}", reduce="its largest label")
    return [by_position.get(position, gaps) for position in range(length)]


def ordered(name: str, *, gaps: float | None = None) -> BeforeValidator:
    """`in_order` for a field: `Annotated[tuple[Count, ...], ordered("stock")]`."""
    return BeforeValidator(lambda values: in_order(name, values, gaps=gaps))


def _position(name: str, label: Any) -> int:
    number = int(label) if isinstance(label, str) and label.isdecimal() else label
    is_number = isinstance(number, Real) and not isinstance(number, bool)
    if is_number and float(number) >= 0 and float(number).is_integer():
        return int(float(number))
    raise ValueError(f"{name} is labelled {label!r}; label it 0, 1, 2, ..., or pass a list")
