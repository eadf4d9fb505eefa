"""The base of every `Problem`, and the types of its fields."""

from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, GetPydanticSchema

# Far above any real price or rate, and low enough that sums and products stay finite.
LARGEST_VALUE = 10**15


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool) or getattr(value, "dtype", None) == "bool":
        raise ValueError("a number is needed, not true or false")
    return value


def _within(**bounds: float) -> GetPydanticSchema:
    """Bounds that add to a field's own. As a `Field`, they would replace those in silence."""

    def tightened(kind: Any, build: Any) -> Any:
        schema = build(kind)
        for name, bound in bounds.items():
            schema[name] = (min if name == "le" else max)(schema.get(name, bound), bound)
        return schema

    return GetPydanticSchema(tightened)


_NUMBER = BeforeValidator(_not_boolean)

Real = Annotated[float, _within(ge=-LARGEST_VALUE, le=LARGEST_VALUE), _NUMBER]
NonNegative = Annotated[float, _within(ge=0, le=LARGEST_VALUE), _NUMBER]
Positive = Annotated[float, _within(gt=0, le=LARGEST_VALUE), _NUMBER]
Probability = Annotated[float, _within(ge=0, le=1), _NUMBER]
Count = Annotated[int, _within(ge=0, le=LARGEST_VALUE), _NUMBER]
PositiveCount = Annotated[int, _within(ge=1, le=LARGEST_VALUE), _NUMBER]


class Validated(BaseModel):
    """A frozen, hashable record that rejects unknown fields, NaN and infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed. Unlike `model_copy`, it is validated."""
        kept = {name: getattr(self, name) for name in self.model_fields_set}
        return type(self)(**(kept | changes))
