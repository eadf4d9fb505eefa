"""The columns of a model's parts list, derived from its `Problem`, and the reading of a cell."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic.fields import FieldInfo

from sparelab.core.names import unknown
from sparelab.core.problem import Count, NonNegative, Real
from sparelab.models import get_model
from sparelab.planner.lists.layouts import Layout
from sparelab.tables.cells import Cell, as_label, name_key
from sparelab.tables.numbers import is_percent, read_number

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Column:
    """One input. In a grouped list, a `shared` column has one value for the whole group.

    A required column may be absent if the column `unless` is there. A `lenient` one may be a
    column of the user's own that happens to have its name.
    """

    name: str
    types: frozenset[type]
    required: bool = False
    shared: bool = False
    choices: tuple[str, ...] = ()
    listed: Literal["never", "maybe", "always"] = "never"
    annotation: Any = Any
    unless: str | None = None
    lenient: bool = False

    @cached_property
    def is_numeric(self) -> bool:
        """Whether the cells hold numbers."""
        return bool(self.types) and self.types <= {int, float}

    @cached_property
    def is_whole(self) -> bool:
        """Whether the cells hold counts."""
        return self.types == {int}

    def read(self, cell: Cell, number: Callable[[], float]) -> Any:
        """The value of a filled cell, or a `ValueError`. `number` reads it as one number."""
        if not self.is_numeric:
            return self._word(as_label(cell))
        if is_percent(cell):
            self.refuse_percentage()
        if self.listed != "never" and isinstance(cell, str) and re.search(r"[|;]|^\[", cell):
            bracketed = cell.startswith("[") and not re.search("[|;]", cell)
            items = re.split("," if bracketed else "[|;]", cell.strip("[] "))
            marked = ((item, None if "," in cell else "point") for item in items)
            return tuple(self._sized(read_number(*each, whole=self.is_whole)) for each in marked)
        value = self._sized(number())
        return (value,) if self.listed == "always" else value

    def refuse_percentage(self) -> None:
        """A holding cost of 20% is a share of a price that we do not have, not 0.2."""
        if self.name.endswith(("_cost", "_penalty")):
            raise ValueError("an amount of money is needed, not a percentage")

    def check(self, value: Any) -> None:
        """Raise a `ValueError` for a value that is wrong whatever the rest of its row holds."""
        try:
            self._adapter.validate_python(value)
        except ValidationError as error:
            raise ValueError(plainly(error.errors()[0])) from None

    @cached_property
    def _adapter(self) -> TypeAdapter[Any]:
        return TypeAdapter(self.annotation)

    def _sized(self, value: float) -> float:
        if self.is_whole and not value.is_integer():
            raise ValueError("must be a whole number")
        return int(value) if self.is_whole else value

    def _word(self, text: str) -> str | bool:
        if self.types == {bool}:
            return _TRUTH.get(text.casefold(), text)
        if not self.choices:
            return text
        for choice in self.choices:
            if name_key(choice) == name_key(text):
                return choice
        raise ValueError(unknown(self.name, text, self.choices))


def plainly(error: Mapping[str, Any]) -> str:
    """One of pydantic's errors, in a planner's words."""
    if error["type"] == "missing":
        return "is blank"
    return (
        str(error["msg"])
        .removeprefix("Value error, ")
        .replace("Input should", "must")
        .replace("greater than or equal to", "at least")
        .replace("less than or equal to", "at most")
        .replace("1000000000000000", "10^15")
    )


def record_class(layout: Layout) -> type[BaseModel]:
    """The class that validates the values of one problem."""
    if layout.record:
        return layout.record
    model = get_model(layout.model)
    return model.FORMS[layout.form] if layout.form else model.Problem


def field_infos(layout: Layout) -> dict[str, FieldInfo]:
    """The fields that are columns: those of a group's members, then the problem's own."""
    fields = dict(record_class(layout).model_fields)
    if grouping := layout.grouping or layout.sharing:
        del fields[grouping.members]
    return _member_fields(layout) | fields if layout.grouping else fields


def _member_fields(layout: Layout) -> dict[str, FieldInfo]:
    grouping = layout.grouping or layout.sharing
    if grouping is None:
        return {}
    member, _ = next(_leaves(record_class(layout).model_fields[grouping.members].annotation))
    return dict(member.model_fields)


def columns_of(layout: Layout) -> dict[str, Column]:
    """Every input column of a model, by name."""
    text, own = frozenset({str}), _member_fields(layout)
    columns = [Column(label, text, required=True) for label in layout.labels]
    columns += [_column(name, info, name not in own) for name, info in field_infos(layout).items()]
    if layout.grouping and layout.grouping.option:
        columns.append(Column(layout.grouping.option, frozenset({int}), annotation=Count))
    if layout.sharing:
        columns.append(Column(layout.sharing.label, text))
    columns += map(side_column, layout.side_columns)
    if not layout.record:
        policies = tuple(get_model(layout.model).POLICIES)
        columns.append(Column("policy", text, shared=True, choices=policies))
    return {
        column.name: replace(
            column,
            unless=layout.stand_ins.get(column.name),
            lenient=column.lenient or column.name in layout.announced,
        )
        for column in columns
    }


def side_column(name: str) -> Column:
    """A number that is no part of the problem. Stock on hand is negative when jobs wait."""
    annotation = Real if name == "on_hand" else NonNegative
    return Column(name, frozenset({float}), annotation=annotation, lenient=True)


def _column(name: str, info: FieldInfo, shared: bool) -> Column:
    leaves = list(_leaves(info.annotation))
    in_list = {listed for _, listed in leaves}
    return Column(
        name,
        frozenset(leaf if isinstance(leaf, type) else type(leaf) for leaf, _ in leaves),
        required=info.is_required(),
        shared=shared,
        choices=tuple(leaf for leaf, _ in leaves if isinstance(leaf, str)),
        listed="always" if in_list == {True} else "maybe" if True in in_list else "never",
        annotation=Annotated[info.annotation, None, *info.metadata],
    )


def _leaves(annotation: Any, listed: bool = False) -> Iterator[tuple[Any, bool]]:
    """The plain types and literal values in an annotation, and whether each is inside a list."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is None:
        if annotation not in (type(None), Ellipsis):
            yield annotation, listed
        return
    for argument in arguments[:1] if origin is Annotated else arguments:
        yield from _leaves(argument, listed or origin in (tuple, list))
