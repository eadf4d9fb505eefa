"""Rows to problems. A row that cannot take part gets a fault that names its column."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from sparelab.core.errors import TooLargeError
from sparelab.planner.jobs import Job
from sparelab.planner.lists.blame import blame_companions, blame_fields, blame_problem
from sparelab.planner.lists.columns import record_class
from sparelab.planner.lists.entries import Entry, PartsList, per_member_name
from sparelab.planner.lists.layouts import Grouping
from sparelab.tables.cells import loosely
from sparelab.tables.messages import Messages, some


@dataclass(frozen=True, slots=True)
class Case:
    """The rows of one problem, and the job that answers it."""

    entries: list[Entry]
    job: Job
    grouping: Grouping | None = None

    @property
    def name(self) -> str:
        """The part, or the group."""
        return self.entries[0].values[self.grouping.label if self.grouping else "part"]


def build_cases(parts: PartsList, messages: Messages) -> list[Case]:
    """A case for each group of rows that is valid and within the model's limits."""
    record = record_class(parts.layout)
    cases = []
    for grouping, entries in _groups(parts, messages):
        label = grouping.label if grouping else "part"
        policy = _shared(parts, entries, "policy", label)
        options = _options(parts, grouping, entries)
        fields = _fields(parts, grouping, entries)
        try:
            valid: Any = record(**fields)
            if not any(entry.faults for entry in entries):
                problem = valid.problem() if parts.layout.form else valid
                job = _job(parts, entries, problem, policy, options)
                cases.append(Case(entries, job, grouping))
        except ValidationError as error:
            blame_fields(parts, entries, error, grouping)
        except ValueError as error:
            blame_problem(parts, entries, str(error))
        blame_companions(parts, entries, label)
    stood_in = [
        case.name
        for case in cases
        if case.job.policy != "optimal" and not any("policy" in e.values for e in case.entries)
    ]
    if stood_in:
        messages.warnings.append(f"{_fallback_warning(parts)}: {some(stood_in)}")
    return cases


def _groups(parts: PartsList, messages: Messages) -> Iterator[tuple[Grouping | None, list[Entry]]]:
    layout = parts.layout
    grouping = layout.grouping or layout.sharing
    groups: dict[str, list[Entry]] = {}
    for entry in parts.entries:
        for label in layout.labels:
            if label not in entry.values:
                left_out = layout.grouping and label == layout.subject
                cause = f"is blank, so the row is in no {label}" if left_out else "is blank"
                parts.blame(entry, cause, label)
        if grouping and grouping.label in entry.values:
            groups.setdefault(loosely(entry.values[grouping.label]), []).append(entry)
        else:
            yield layout.grouping, [entry]
    for entries in groups.values():
        assert grouping is not None
        spellings = dict.fromkeys(repr(entry.values[grouping.label]) for entry in entries)
        if len(spellings) > 1:
            messages.warnings.append(f"{some(spellings)} are taken to be one {grouping.label}")
        first: dict[str, Entry] = {}
        for entry in entries:
            member = loosely(entry.values.get(grouping.member_label, ""))
            if member and first.setdefault(member, entry) is not entry:
                row = parts.table.numbers[first[member].index]
                cause = f"is also in row {row}, for the same {grouping.label}"
                parts.blame(entry, cause, grouping.member_label)
        yield grouping, entries


def _shared(parts: PartsList, entries: list[Entry], name: str, label: str) -> Any:
    """The one value of a whole group. It need be typed in only one of the rows."""
    giving = [entry for entry in entries if name in entry.values]
    giving = [entry for entry in giving if name not in entry.supplied] or giving
    if not giving:
        return None
    value = giving[0].values[name]
    for entry in giving[1:]:
        if entry.values[name] != value:
            row = parts.table.numbers[giving[0].index]
            parts.blame(entry, f"differs from row {row}, for the same {label}", name)
    for entry in entries:
        if name in entry.supplied and entry.values[name] != value:
            entry.supplied[name] = value
    return value


def _fields(parts: PartsList, grouping: Grouping | None, entries: list[Entry]) -> dict[str, Any]:
    if grouping is None:
        others = ("part", "policy", *parts.layout.side_columns)
        return {name: value for name, value in entries[0].values.items() if name not in others}
    names = [name for name, column in parts.columns.items() if column.shared and name != "policy"]
    shared = {name: _shared(parts, entries, name, grouping.label) for name in names}
    members = [_member(parts, grouping, entries, entry) for entry in entries]
    return {grouping.members: members} | {k: v for k, v in shared.items() if v is not None}


def _member(
    parts: PartsList, grouping: Grouping, entries: list[Entry], entry: Entry
) -> dict[str, Any]:
    name = grouping.per_member or ""
    prefix = per_member_name(name, "")
    others = (grouping.label, grouping.member_label, grouping.option, *parts.layout.side_columns)
    fields = {
        key: value
        for key, value in entry.values.items()
        if not (key in others or parts.columns[key].shared or key.startswith(prefix))
    }
    if name in fields and any(key.startswith(prefix) for key in entry.values):
        usual = fields[name]
        if isinstance(usual, tuple):
            parts.blame(entry, f"must be one number beside the {prefix}NAME columns", name)
            return fields
        keys = [per_member_name(name, e.values.get(grouping.member_label, "")) for e in entries]
        for key in keys:
            _check(parts, entry, key)
        if not entry.faults:
            fields[name] = tuple(entry.values.get(key, usual) for key in keys)
    return fields


def _check(parts: PartsList, entry: Entry, name: str) -> None:
    try:
        if name in entry.values:
            parts.columns[name].check(entry.values[name])
    except ValueError as error:
        parts.blame(entry, str(error), name)


def _options(
    parts: PartsList, grouping: Grouping | None, entries: list[Entry]
) -> tuple[tuple[str, Any], ...]:
    name = grouping.option if grouping else None
    if name is None or not any(name in entry.values for entry in entries):
        return ()
    for entry in entries:
        _check(parts, entry, name)
        if name not in entry.values and not parts.is_typed(entry, name):
            subject = parts.layout.subject
            parts.blame(entry, f"is blank; fill it in for the whole {subject}, or for none", name)
    return ((name, tuple(entry.values.get(name) for entry in entries)),)


def _job(
    parts: PartsList,
    entries: list[Entry],
    problem: Any,
    policy: str | None,
    options: tuple[tuple[str, Any], ...],
) -> Job:
    """The job as asked. Where no policy was, a fallback may stand in for the optimum."""
    layout = parts.layout
    job = Job(layout.model, problem, policy or "optimal", options)
    try:
        job.check()
    except TooLargeError:
        if policy or not layout.fallback_policy:
            raise
        job = job.under(layout.fallback_policy)
        job.check()
        for entry in entries:
            entry.warnings.append(_fallback_warning(parts))
    return job


def _fallback_warning(parts: PartsList) -> str:
    return f"too large for the optimum, so the policy is {parts.layout.fallback_policy!r}"
