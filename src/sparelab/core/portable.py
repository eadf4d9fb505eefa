"""Solutions and policies as JSON."""

import json
import math
from collections.abc import Mapping
from dataclasses import fields
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import BaseModel

FORMAT_VERSION = 1


class Portable:
    """The base of a frozen dataclass whose constructor takes its fields by name.

    A field may hold numbers, text, None, arrays, tuples, mappings and other `Portable`s.
    """

    # Reading builds only these classes, so a file cannot name code to run.
    _classes: ClassVar[dict[str, type]] = {}

    def __init_subclass__(cls) -> None:
        Portable._classes[_tag(cls)] = cls

    def to_json(self) -> str:
        """Text from which `from_json` builds an equal object."""
        return json.dumps({"version": FORMAT_VERSION} | _plain(self), allow_nan=False)

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """The inverse of `to_json`."""
        try:
            content = json.loads(text)
            if (version := content.pop("version")) != FORMAT_VERSION:
                raise ValueError(f"it has format {version}; upgrade sparelab")
            if not issubclass(Portable._classes.get(content["type"], object), cls):
                raise ValueError(f"it holds a {content['type']}")
            return _built(content)
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise ValueError(f"this is not the JSON of a {_tag(cls)}: {cause}") from None


def _tag(cls: type) -> str:
    """The model and the class, so that moving a class between files changes no stored text."""
    return f"{cls.__module__.removeprefix('sparelab.models.').partition('.')[0]}.{cls.__name__}"


def _plain(value: Any) -> Any:
    if isinstance(value, Portable):
        given = (field.name for field in fields(value) if field.init)  # type: ignore[arg-type]
        return {"type": _tag(type(value))} | {name: _plain(getattr(value, name)) for name in given}
    if isinstance(value, np.ndarray):
        flat = value.ravel().tolist()
        flat = flat if np.isfinite(value).all() else _plain(flat)
        return {"array": flat, "shape": value.shape, "dtype": value.dtype.name}
    if isinstance(value, BaseModel):
        value = value.model_dump()
    if isinstance(value, Mapping):
        return {"items": [[_plain(key), _plain(item)] for key, item in value.items()]}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return {"float": str(value)} if isinstance(value, float) and not math.isfinite(value) else value


def _built(value: Any) -> Any:
    match value:
        case list():
            return tuple(map(_built, value))
        case {"type": tag, **given}:
            return Portable._classes[tag](**{str(name): _built(v) for name, v in given.items()})
        case {"array": flat, "shape": shape, "dtype": dtype}:
            return np.array(_built(flat), dtype=dtype).reshape(shape)
        case {"items": items}:
            return dict(_built(items))
        case {"float": text}:
            return float(text)
    return value
