"""A table as it stood in its file: headings, rows, and which rows hold no data."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import filterfalse
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeAlias

from sparelab.tables.cells import Cell, Row, as_label, as_text, name_key
from sparelab.tables.headings import bare_key, is_duration, is_rate, spellings
from sparelab.tables.messages import Fault, counted, some

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "Path | DataFrame"

_SAP = {"movementtype", "mvt", "materialdocument", "matdoc", "pstngdate", "bun", "sloc", "plant"}


@dataclass(frozen=True)
class Reading:
    """The options that settle what a file leaves open."""

    encoding: str | None = None
    sheet: str | None = None
    decimal: Literal["point", "comma"] | None = None
    dates: Literal["dmy", "mdy", "ymd"] | None = None
    period: Literal["day", "week", "month", "quarter", "year"] | None = None
    columns: Sequence[str] = ()


@dataclass
class Table:
    """Headings and rows of equal length, without the empty rows.

    `numbers` has each row's number in the file. `asides` says of each row, by index, that holds no
    data what it holds; `overlong` rows have more cells than there were headings, and `hidden` ones
    do not show in a spreadsheet. Headings may go on in the rows `above` and `below` them. `chosen`
    has the columns that the user placed, and `renamed` what the user called them. A cell that is
    merged with the one above has its row's number and its column in `spanned`.
    """

    file: str
    headings: Row
    rows: list[Row]
    numbers: list[int]
    separator: str | None = None
    sheet: str | None = None
    heading_number: int = 1
    above: list[Row] = field(default_factory=list)
    below: list[Row] = field(default_factory=list)
    asides: dict[int, str] = field(default_factory=dict)
    overlong: set[int] = field(default_factory=set)
    hidden: set[int] = field(default_factory=set)
    spanned: set[tuple[int, int]] = field(default_factory=set)
    names: Collection[str] = ()
    chosen: dict[str, int | None] = field(default_factory=dict)
    renamed: dict[int, str] = field(default_factory=dict)

    def find(self, name: str) -> int | None:
        """The index of the column called `name`, however it is spelt."""
        twins = self.twins(name)
        if len(twins) > 1 and name != "description":
            raise ValueError(
                f"{self.file}: {self.listed(twins)} all stand for {name}; keep one, "
                f'or choose by its place with --column "{name}=#{twins[0] + 1}"'
            )
        return twins[0] if twins else None

    def twins(self, name: str) -> list[int]:
        """The likeliest column for `name`, and any others under the same heading."""
        keys = {at: name_key(self.headings[at]) for at in self.candidates(name)}
        return [at for at, key in keys.items() if key == next(iter(keys.values()))]

    def candidates(self, name: str) -> list[int]:
        """Every column that may be `name`, the likeliest first."""
        if name in self.chosen:
            return [at for at in [self.chosen[name]] if at is not None]
        keys = [name_key(heading) for heading in self.headings]
        others = {name_key(other) for other in self.names if other != name}
        wanted = [key for key in spellings(name) if key not in others]
        if name == "part" and "material" in keys and _SAP & set(keys):
            wanted.remove("item")  # the line of a document
        free = [at for at in range(len(keys)) if at not in self.chosen.values()]
        timed = is_rate(name) or is_duration(name)
        places = defaultdict(list)
        for at in free:
            places[keys[at], False].append(at)
            places[bare_key(self.headings[at], timed=timed), True].append(at)
        found = [at for bare in (False, True) for key in wanted for at in places[key, bare]]
        return list(dict.fromkeys(found))

    def caption(self, column: int) -> str:
        """All that is written over a column, which is where its unit stands."""
        tiers = (self.headings, *self.below)
        return " ".join([*(as_text(tier[column]) for tier in tiers), self.renamed.get(column, "")])

    def label(self, column: int) -> str:
        """A column as messages name it."""
        words = dict.fromkeys(as_label(tier[column]) for tier in (self.headings, *self.below))
        return repr(" ".join(words).strip()) if any(words) else f"#{column + 1}"

    def listed(self, columns: Sequence[int]) -> str:
        """Several columns as messages name them."""
        return some(map(self.label, columns), 8)

    def data_rows(self) -> list[int]:
        """The indices of the rows that hold data."""
        return list(filterfalse(self.asides.__contains__, range(len(self.rows))))

    def cells(self, column: int) -> list[Cell]:
        """The cells of one column, in the rows that hold data."""
        if not self.asides:
            return [row[column] for row in self.rows]
        return [row[column] for index, row in enumerate(self.rows) if index not in self.asides]

    def account_of_rows(self) -> str:
        """Where the table was found, how many rows are used, and what the others are."""
        account = counted(len(self.rows) - len(self.asides), "row")
        if self.sheet:
            account += f" of sheet {self.sheet!r}"
        if self.heading_number > 1:
            account += f", below the headings in row {self.heading_number}"
        kinds = defaultdict(list)
        for index in sorted(self.asides):
            kinds[self.asides[index]].append(self.numbers[index])
        asides = [f"row {some(numbers, 3)} ({kind})" for kind, numbers in kinds.items()]
        return f"{account}; set aside: {', '.join(asides)}" if asides else account

    def fault(self, index: int, cause: str, column: int | None = None) -> Fault:
        """A fault in the row at `index`, or in one of its cells."""
        if column is None:
            return Fault(self.file, self.numbers[index], cause)
        heading = as_label(self.headings[column]) or self.label(column).strip("'")
        value = as_label(self.rows[index][column])
        return Fault(self.file, self.numbers[index], cause, heading, value)

    def overlong_fault(self, index: int) -> Fault:
        """The fault of a row whose cells cannot be matched to the headings."""
        cause = f"more cells than headings; put quotes around any value with {self.separator!r}"
        return self.fault(index, cause)
