"""Rows to problems. A row that cannot take part gets a fault that names its column."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from sparelab.core.errors import TooLargeError
from sparelab.planner.jobs import Job
from sparelab.planner.lists.columns import plainly, record_class
from sparelab.planner.lists.entries import Entry, PartsList, per_member_name
from sparelab.planner.lists.layouts import Grouping
from sparelab.tables.cells import loosely
from sparelab.tables.messages import Messages, some


@dataclass(frozen=True, slots=True)
class Case:
    """The rows of one problem, and the job that answers it."""

    entries: list[Entry]
    job: Job


def build_cases(parts: PartsList, messages: Messages) -> list[Case]:
    """A case for each group of rows that is valid and within the model's limits."""
    record = record_class(parts.layout)
    cases = []
    for entries in _groups(parts, messages):
        policy = _shared(parts, entries, "policy")
        options = _options(parts, entries)
        fields = _fields(parts, entries)
        try:
            valid: Any = record(**fields)
            if not any(entry.faults for entry in entries):
                problem = valid.problem() if parts.layout.form else valid
                cases.append(Case(entries, _job(parts, entries, problem, policy, options)))
        except ValidationError as error:
            _blame_fields(parts, entries, error)
        except ValueError as error:
            _blame_problem(parts, entries, str(error))
        _blame_companions(parts, entries)
    stood_in = [
        case.entries[0].values[parts.layout.subject]
        for case in cases
        if case.job.policy != "optimal" and not any("policy" in e.values for e in case.entries)
    ]
    if stood_in:
        messages.warnings.append(f"{_fallback_warning(parts)}: {some(stood_in)}")
    return cases


def _groups(parts: PartsList, messages: Messages) -> Iterator[list[Entry]]:
    layout = parts.layout
    groups: dict[str, list[Entry]] = {}
    for entry in parts.entries:
        for label in layout.labels:
            if label not in entry.values:
                left_out = layout.grouping and label == layout.subject
                cause = f"is blank, so the row is in no {label}" if left_out else "is blank"
                parts.blame(entry, cause, label)
        if layout.grouping and layout.subject in entry.values:
            groups.setdefault(loosely(entry.values[layout.subject]), []).append(entry)
        else:
            yield [entry]
    for entries in groups.values():
        spellings = dict.fromkeys(repr(entry.values[layout.subject]) for entry in entries)
        if len(spellings) > 1:
            messages.warnings.append(f"{some(spellings)} are taken to be one {layout.subject}")
        first: dict[str, Entry] = {}
        for entry in entries:
            member = loosely(entry.values.get(layout.labels[1], ""))
            if member and first.setdefault(member, entry) is not entry:
                row = parts.table.numbers[first[member].index]
                cause = f"is also in row {row}, for the same {layout.subject}"
                parts.blame(entry, cause, layout.labels[1])
        yield entries


def _shared(parts: PartsList, entries: list[Entry], name: str) -> Any:
    """The one value of a whole group. It need be typed in only one of the rows."""
    giving = [entry for entry in entries if name in entry.values]
    giving = [entry for entry in giving if name not in entry.supplied] or giving
    if not giving:
        return None
    value = giving[0].values[name]
    for entry in giving[1:]:
        if entry.values[name] != value:
            row = parts.table.numbers[giving[0].index]
            parts.blame(entry, f"differs from row {row}, for the same {parts.layout.subject}", name)
    for entry in entries:
        if name in entry.supplied and entry.values[name] != value:
            entry.supplied[name] = value
    return value


def _fields(parts: PartsList, entries: list[Entry]) -> dict[str, Any]:
    layout, columns = parts.layout, parts.columns
    if layout.grouping is None:
        return {k: v for k, v in entries[0].values.items() if k not in ("part", "policy")}
    names = [name for name, column in columns.items() if column.shared and name != "policy"]
    shared = {name: _shared(parts, entries, name) for name in names}
    members = [_member(parts, layout.grouping, entries, entry) for entry in entries]
    return {layout.grouping.members: members} | {k: v for k, v in shared.items() if v is not None}


def _member(
    parts: PartsList, grouping: Grouping, entries: list[Entry], entry: Entry
) -> dict[str, Any]:
    name = grouping.per_member or ""
    prefix = per_member_name(name, "")
    others = (*parts.layout.labels, grouping.option)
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


def _options(parts: PartsList, entries: list[Entry]) -> tuple[tuple[str, Any], ...]:
    name = parts.layout.grouping.option if parts.layout.grouping else None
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


def _blame_fields(parts: PartsList, entries: list[Entry], error: ValidationError) -> None:
    grouping = parts.layout.grouping
    errors = error.errors()
    for each in errors:
        where, blamed = each["loc"], entries
        if grouping and where[:1] == (grouping.members,):
            if len(where) == 1 and len(errors) > 1:
                continue  # the list is too short only because its items are bad
            blamed = [entries[int(where[1])]] if len(where) > 1 else entries
            where = where[2:]
        if not where:
            _blame_problem(parts, blamed, plainly(each))
            continue
        name = str(where[0])
        for entry in blamed:
            if each["type"] == "missing" and _is_accounted_for(parts, entry, name):
                continue
            parts.blame(entry, plainly(each), name)


def _blame_problem(parts: PartsList, entries: list[Entry], cause: str) -> None:
    """Blame every row of a problem, or the cell that a cause such as "parts.0.x ..." names."""
    member = re.match(r"\w+\.(\d+)\.(\w+) ", cause) if parts.layout.grouping else None
    if member:
        parts.blame(entries[int(member[1])], cause[member.end() :], member[2])
        return
    name = cause.partition(" ")[0]
    for entry in entries:
        parts.blame(entry, cause, name if name in entry.values else None)


def _is_accounted_for(parts: PartsList, entry: Entry, name: str) -> bool:
    """Whether a value is missing only because of something that is reported anyway."""
    unfilled = parts.from_history and name == parts.layout.demand.column
    return parts.is_typed(entry, name) or unfilled or entry.index in parts.table.overlong


def _blame_companions(parts: PartsList, entries: list[Entry]) -> None:
    """A group without one of its rows is another problem, so none of its rows is solved."""
    bad = [parts.table.numbers[entry.index] for entry in entries if entry.faults]
    for entry in entries:
        if bad and not entry.faults:
            rows = f"row{'s' * (len(bad) > 1)} {some(bad)}"
            parts.blame(
                entry, f"not solved, for the error in {rows} of this {parts.layout.subject}"
            )
