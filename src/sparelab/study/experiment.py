"""The experiment file: its sections, and the settings that they spell out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import product
from math import prod
from pathlib import Path
from typing import Any, TypeVar

from pydantic import Field, ValidationError

from sparelab.core.names import unknown
from sparelab.core.problem import Count, PositiveCount, Real, Validated
from sparelab.models import MODELS
from sparelab.study.errors import ExperimentError
from sparelab.study.keys import steps
from sparelab.study.sampling import Distribution
from sparelab.study.validation import causes
from sparelab.study.yaml_file import Location, YamlFile, read_yaml

FORMAT_VERSION = 1
MAX_ROWS = 100_000
QUICK_VALUES = 2  # per axis, when a file has no `quick` section


@dataclass(frozen=True)
class Entry:
    """One key's value, and where the file gives it."""

    key: str
    value: Any
    location: Location


Setting = tuple[Entry, ...]
Axis = list[Setting]
Record = TypeVar("Record", bound=Validated)


class _Sections(Validated):
    fixed: dict[str, Any] = Field(default_factory=dict)
    instances: list[dict[str, Any]] = Field(default_factory=list, min_length=1)
    together: list[dict[str, Any]] | dict[str, Any] = Field(default_factory=list)
    sample: dict[str, Any] = Field(default_factory=dict)
    grid: dict[str, Any] = Field(default_factory=dict)
    policies: list[str] = Field(default_factory=list, min_length=1)


class _Document(_Sections):
    version: PositiveCount = 1
    description: str = ""
    model: str
    form: str | None = None
    quick: _Sections | None = None


class _Range(Validated):
    first: Real = Field(alias="from")
    to: Real
    step: Real | None = None
    count: PositiveCount | None = None


class _SampleSize(Validated):
    count: PositiveCount = Field(le=MAX_ROWS)
    seed: Count = 0


@dataclass(frozen=True)
class Experiment:
    """A file whose structure is sound. Its values are checked when instances are built."""

    file: YamlFile
    model: str
    form: str | None
    description: str
    fixed: Setting
    axes: list[Axis]
    sampled: tuple[str, ...] = ()
    """The keys that `sample` draws. They form one of the axes."""

    def settings(self) -> Iterator[Setting]:
        """Every combination of the axes, the last changing fastest, after the fixed entries."""
        for chosen in product(*self.axes):
            yield self.fixed + tuple(entry for setting in chosen for entry in setting)


def read_experiment(path: Path, *, quick: bool = False) -> Experiment:
    """Read a file, with its small grids if `quick`."""
    file = read_yaml(path)
    document = _validate(file)
    experiment = _assemble(file, document, None)
    if quick and document.quick is not None:
        return _assemble(file, document, document.quick)
    if quick:
        axes = [axis[:QUICK_VALUES] for axis in experiment.axes]
        if document.policies:
            axes[-1] = experiment.axes[-1]
        return replace(experiment, axes=axes)
    return experiment


def _validate(file: YamlFile) -> _Document:
    if not isinstance(file.content, dict):
        raise file.error((), "an experiment is a mapping with at least the key 'model'")
    version = file.content.get("version", 1)
    if isinstance(version, int) and version > FORMAT_VERSION:
        cause = f"this sparelab reads format {FORMAT_VERSION}, not {version}; upgrade it"
        raise file.error(("version",), cause)
    try:
        document = _Document.model_validate(file.content)
    except ValidationError as error:
        lines = [file.describe(*found) for found in causes(error, _Document)]
        raise ExperimentError("\n".join(lines)) from None
    if document.model not in MODELS and not document.model.endswith(".py"):
        raise file.error(("model",), unknown("model", document.model, MODELS))
    return document


def _assemble(file: YamlFile, document: _Document, quick: _Sections | None) -> Experiment:
    def section(name: str) -> tuple[Any, Location]:
        if quick is not None and name in quick.model_fields_set:
            return getattr(quick, name), ("quick", name)
        return getattr(document, name), (name,)

    def merged(name: str) -> Setting:
        entries = {entry.key: entry for entry in _entries(getattr(document, name), (name,))}
        if quick is not None:
            moved = {*quick.fixed, *quick.grid, *quick.sample} - set(getattr(quick, name))
            entries = {key: entry for key, entry in entries.items() if key not in moved}
            entries |= {e.key: e for e in _entries(getattr(quick, name), ("quick", name))}
        return tuple(entries.values())

    axes: list[Axis] = []
    instances, where = section("instances")
    if instances:
        axes.append([_entries(given, (*where, i)) for i, given in enumerate(instances)])
    together, where = section("together")
    if isinstance(together, dict):
        axes.append(_axis(file, _entries(together, where), where))
    else:
        for i, group in enumerate(together):
            axes.append(_axis(file, _entries(group, (*where, i)), (*where, i)))
    drawn: Axis = _sample(file, merged("sample")) if merged("sample") else []
    axes += [drawn] if drawn else []
    axes += [_axis(file, (entry,), entry.location) for entry in merged("grid")]
    policies, where = section("policies")
    if policies:
        axes.append([(Entry("policy", name, where),) for name in policies])

    fixed = merged("fixed")
    _refuse_repeats(file, fixed, axes, overridable=bool(instances))
    if (rows := prod(map(len, axes))) > MAX_ROWS:
        sizes = " x ".join(str(len(axis)) for axis in axes)
        cause = f"{sizes} = {rows:,} rows; the limit is {MAX_ROWS:,}. Shorten an axis"
        raise file.error(("grid",), cause)
    sampled = tuple(entry.key for entry in drawn[0]) if drawn else ()
    described = (document.model, document.form, document.description)
    return Experiment(file, *described, fixed, axes, sampled)


def _entries(values: dict[str, Any], where: Location) -> Setting:
    return tuple(Entry(key, value, (*where, key)) for key, value in values.items())


def _axis(file: YamlFile, group: Setting, where: Location) -> Axis:
    """One axis from keys that vary together."""
    if not group:
        raise file.error(where, "the group is empty")
    columns = [[replace(entry, value=value) for value in _values(file, entry)] for entry in group]
    if len(set(map(len, columns))) > 1:
        sizes = ", ".join(f"{column[0].key} has {len(column)}" for column in columns)
        raise file.error(where, f"keys that vary together need equally many values: {sizes}")
    return list(zip(*columns, strict=True))


def _sample(file: YamlFile, section: Setting) -> Axis:
    """One axis of random draws."""
    where = section[0].location[:-1]
    given = {entry.key: entry.value for entry in section if entry.key in _SampleSize.model_fields}
    size = _checked(file, _SampleSize, given, where)
    columns = []
    for entry in (entry for entry in section if entry.key not in given):
        if not isinstance(entry.value, dict):
            raise file.error(entry.location, "give a distribution, such as {uniform: [1, 2]}")
        distribution = _checked(file, Distribution, entry.value, entry.location)
        draws = distribution.draws(entry.key, size.seed, size.count)
        columns.append([replace(entry, value=value) for value in draws])
    if not columns:
        raise file.error(where, "name at least one key to draw")
    return list(zip(*columns, strict=True))


def _checked(file: YamlFile, schema: type[Record], value: Any, where: Location) -> Record:
    try:
        return schema.model_validate(value)
    except ValidationError as error:
        location, cause = causes(error, schema)[0]
        raise file.error((*where, *location), cause) from None


def _values(file: YamlFile, entry: Entry) -> list[Any]:
    if isinstance(entry.value, dict):
        return _range(file, entry)
    if entry.value is None or entry.value == []:
        raise file.error(entry.location, "the axis is empty; give it at least one value")
    if not isinstance(entry.value, list):
        cause = f"an axis is a list or a range; write [{entry.value}], or move it to 'fixed'"
        raise file.error(entry.location, cause)
    return entry.value


def _range(file: YamlFile, entry: Entry) -> list[int | float]:
    given = _checked(file, _Range, entry.value, entry.location)
    # Decimals, so that three steps of 0.1 end at 0.3.
    first, last = Decimal(repr(given.first)), Decimal(repr(given.to))
    if given.count is not None and given.step is None:
        count, span, parts = given.count, last - first, max(given.count - 1, 1)
    elif given.count is None and given.step != 0:
        span, parts = Decimal(repr(given.step or 1)), 1
        count = int((last - first) / span) + 1 if (last - first) / span >= 0 else 0
    else:
        raise file.error(entry.location, "give a 'step' other than 0 or a 'count', not both")
    if count == 0:
        raise file.error(entry.location, "the axis is empty: 'step' leads away from 'to'")
    if count > MAX_ROWS:
        raise file.error(entry.location, f"the range is past the limit of {MAX_ROWS:,} rows")
    values = (first + span * i / parts for i in range(count))
    return [int(value) if value == int(value) else float(value) for value in values]


def _refuse_repeats(file: YamlFile, fixed: Setting, axes: list[Axis], *, overridable: bool) -> None:
    """A key has one source, except that a listed instance may override what is fixed."""
    seen = {steps(entry.key): entry for entry in fixed}
    for position, axis in enumerate(axes):
        listed = overridable and position == 0
        entries = {steps(e.key): e for setting in (axis if listed else axis[:1]) for e in setting}
        for path, entry in entries.items():
            if path in seen and not listed:
                other = ".".join(map(str, seen[path].location))
                raise file.error(entry.location, f"this key is repeated; {other} sets it too")
        seen |= entries
