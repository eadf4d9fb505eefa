"""Turning pydantic's errors into short messages with the nearest valid name."""

from collections.abc import Iterable, Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from sparelab.core.names import unknown
from sparelab.study.yaml_file import Location


def causes(
    error: ValidationError, schema: type[BaseModel], also_valid: Iterable[str] = ()
) -> list[tuple[Location, str]]:
    """Each mistake's place and cause. Unknown keys come first: they explain missing ones."""
    found: dict[Location, str] = {}
    for detail in sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden"):
        location, record = _follow(schema, detail["loc"])
        if detail["type"] == "extra_forbidden":
            location = (*location, detail["loc"][-1])
            valid = [field.alias or name for name, field in record.model_fields.items()]
            cause = unknown(
                "key", location[-1], [*valid, *(also_valid if record is schema else ())]
            )
        elif detail["type"] == "missing":
            cause = "this key is required"
        else:
            cause = detail["msg"].removeprefix("Value error, ").replace("Input should", "should")
            if not isinstance(detail["input"], dict):
                cause += f" (got {detail['input']!r:.60})"
        found.setdefault(location, cause)
    return list(found.items())


def _follow(schema: type[BaseModel], location: Location) -> tuple[Location, type[BaseModel]]:
    """The steps that are fields or positions, not names of union members, and the last record."""
    kept: list[str | int] = []
    for step in location:
        fields = {field.alias or name: field for name, field in schema.model_fields.items()}
        if isinstance(step, int):
            kept.append(step)
        elif step in fields:
            kept.append(step)
            schema = next(_records(fields[step].annotation), schema)
    return tuple(kept), schema


def _records(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and not get_args(annotation):
        if issubclass(annotation, BaseModel):
            yield annotation
    else:
        for inner in get_args(annotation):
            yield from _records(inner)
