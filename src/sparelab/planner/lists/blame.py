"""From a problem's errors to the rows and cells that caused them."""

import re

from pydantic import ValidationError

from sparelab.planner.lists.columns import plainly
from sparelab.planner.lists.entries import Entry, PartsList
from sparelab.planner.lists.layouts import Grouping
from sparelab.tables.messages import some


def blame_fields(
    parts: PartsList, entries: list[Entry], error: ValidationError, grouping: Grouping | None = None
) -> None:
    """Give each of a record's errors to the cell that caused it."""
    errors, unread = error.errors(), {entry.index for entry in entries if entry.faults}
    for each in errors:
        where, blamed = each["loc"], entries
        if grouping and where[:1] == (grouping.members,):
            if len(where) == 1 and len(errors) > 1:
                continue  # the list is too short only because its items are bad
            blamed = [entries[int(where[1])]] if len(where) > 1 else entries
            where = where[2:]
        if not where:  # a rule over several fields says nothing where one could not be read
            if not any(entry.index in unread for entry in blamed):
                blame_problem(parts, blamed, plainly(each))
            continue
        name = str(where[0])
        for entry in blamed:
            if each["type"] == "missing" and _is_accounted_for(parts, entry, name):
                continue
            parts.blame(entry, plainly(each), name)
    if not any(entry.faults for entry in entries):
        column = parts.layout.demand.column
        for entry in entries:
            if column not in entry.values:
                parts.blame(entry, "needs the row's other cells, to come from the history", column)


def blame_problem(parts: PartsList, entries: list[Entry], cause: str) -> None:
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
    unfilled = parts.fits is not None and name == parts.layout.demand.column
    return parts.is_typed(entry, name) or unfilled or entry.index in parts.table.overlong


def blame_companions(parts: PartsList, entries: list[Entry], label: str) -> None:
    """A group without one of its rows is another problem, so none of its rows is solved."""
    bad = [parts.table.numbers[entry.index] for entry in entries if entry.faults]
    for entry in entries:
        if bad and not entry.faults:
            rows = f"row{'s' * (len(bad) > 1)} {some(bad)}"
            parts.blame(entry, f"not solved, for the error in {rows} of this {label}")
