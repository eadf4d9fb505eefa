"""What the planner has to tell the user beside the results."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

# What differs between two faults of one cause: values, numbers and lists of rows.
_PARTICULARS = re.compile(r"""\(.*\)|'[^']*'|"[^"]*"|\d[\d.,e+ -]*""")
_TOLD_SINGLY = 3
_MOST_LINES = 30


@dataclass(frozen=True, slots=True)
class Fault:
    """Why a row could not be used. Rows are numbered as a spreadsheet shows them."""

    file: str
    row: int
    cause: str
    column: str = ""
    value: str = ""

    @property
    def in_row(self) -> str:
        """The message without the place, for the row's own `error` cell."""
        if not self.column:
            return self.cause
        value = f", value {quoted(self.value)}" if self.value else ""
        return f"column {self.column}{value}: {self.cause}"

    def __str__(self) -> str:
        return f"{self.file}, row {self.row}{', ' if self.column else ': '}{self.in_row}"


@dataclass
class Messages:
    """What was `understood` of each file, notes on the run, what to check, and what was lost."""

    understood: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)

    def lines(self) -> list[tuple[str, str]]:
        """Each message once, after its kind: read, note, warning or error."""
        faults = sorted(dict.fromkeys(self.faults), key=lambda fault: (fault.file, fault.row))
        kinds = {
            "read": self.understood,
            "note": self.notes,
            "warning": self.warnings,
            "error": _by_cause(faults),
        }
        return [(kind, line) for kind, lines in kinds.items() for line in dict.fromkeys(lines)]


def _by_cause(faults: list[Fault]) -> list[str]:
    """A few faults of one cause are told one by one, and more as the first and a count."""
    groups: dict[tuple[str, str], list[Fault]] = {}
    for fault in faults:
        groups.setdefault((fault.file, _PARTICULARS.sub("", fault.cause)), []).append(fault)
    lines: list[str] = []
    for first, *others in groups.values():
        if len(others) < _TOLD_SINGLY:
            lines += map(str, (first, *others))
            continue
        columns = dict.fromkeys(fault.column for fault in (first, *others) if fault.column)
        rows = dict.fromkeys(fault.row for fault in (first, *others))
        where = f"row {some(rows)}" + (f"; column {some(columns, 3)}" if len(columns) > 1 else "")
        lines.append(f"{first}. That happens {len(others) + 1:,} times, in {where}")
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = ["and more; the output's error column has each row's own"]
    return lines


def quoted(text: str) -> str:
    """`text` in quotes, shortened to fit a message."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def counted(count: int, noun: str) -> str:
    """Such as "1 row" or "2,674 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(names: Iterable[object], most: int = 5) -> str:
    """The first few of `names`, and how many more there are."""
    listed = [str(name) for name in names]
    more = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + more
