"""Which movements are demand: issues less returns, in one unit of measure, and no receipts."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from sparelab.planner.history.selection import values_in
from sparelab.planner.history.series import Key, Series
from sparelab.tables.cells import Cell, as_label, loosely, name_key
from sparelab.tables.messages import Messages, counted, some
from sparelab.tables.table import Table

_MOVEMENT = re.compile(
    r"(movement|mvt|move|trans(action)?|txn|trx|voucher|(itemledger|stock)?entry|operation|picking"
    r"|doc(ument)?)(type|code)(text)?|movement|transaction|mvt|mvty|bwart|bewegungsart|direction"
    r"|inout|debitcredit(ind(icator)?)?|dc(ind(icator)?)?|shkzg|keyfigure|measure|scenario"
)
# These tell movements apart only if they change from one of a part's rows to the next.
_MAYBE_MOVEMENT = re.compile(
    r".*(type|status|reason)|state|kind|purpose|version|variable|metric|from|to|iscancell?ed"
    r"|(source|destination|from|to|target)(location|warehouse)|location(dest)?id"
)
_NO_DEMAND = re.compile(
    r"(goods |purchase |material |stock )?(receipts?|received?|transfer|adjustment)|gr|in|inbound"
    r"|incoming|purchase|scrap(ped)?|cancell?ed|forecast|budget|wareneingang|zugang"
)
_RETURN = re.compile(r"(?!.*(vendor|supplier|purchase)).*\b(return(s|ed)?|reversal|storno)\b.*")
_PIECES = "ea each pc pcs pce piece pieces st stk stck stück no nos nr un unit units unit(s) szt ks"
_MEASURES = "box bx kg g m mm l ltr pk pack pac pak set pr pair roll ft lb gal ctn cs case dozen"
ONLY_RETURNS = (
    "the part has only negative demand, or returns; say which sign the issues have with "
    "--issues negative or --issues positive"
)
_MANY_RETURNS = 0.25
_FEW_VALUES = 50


@dataclass
class Signs:
    """How many quantities, and how much, there is of each sign."""

    positive: int = 0
    negative: int = 0
    above: float = 0.0
    below: float = 0.0

    @classmethod
    def of(cls, quantities: Iterable[float]) -> "Signs":
        """Count `quantities`."""
        filled = [quantity for quantity in quantities if quantity]
        up = [quantity for quantity in filled if quantity > 0]
        down = [quantity for quantity in filled if quantity < 0]
        return cls(len(up), len(down), sum(up), -sum(down))

    def factor(self, issues: str | None, file: str, messages: Messages) -> int:
        """What makes issues positive. Mostly negative quantities need the user's word."""
        if issues is None and self.negative > self.positive:
            raise ValueError(
                f"{file}: most quantities are negative. If those are the issues, say --issues "
                "negative, and leave out any receipts with --where; if not, --issues positive"
            )
        issued, returned = (
            (self.below, self.above) if issues == "negative" else (self.above, self.below)
        )
        if returned and not issued and issues:
            raise ValueError(f"{file}: --issues {issues}, but no quantity is {issues}")
        if returned:
            count = self.positive if issues == "negative" else self.negative
            messages.understood.append(
                f"{file}: issues are {issues or 'positive'}, and {counted(count, 'return')} of "
                f"{returned:,.10g} in all {'is' if count == 1 else 'are'} netted against them"
            )
        if returned > _MANY_RETURNS * issued:
            messages.warnings.append(
                f"{file}: returns of {returned:,.10g} are netted against issues of {issued:,.10g}. "
                "If some are receipts, leave them out with --where; --issues says which sign "
                "the issues have"
            )
        return -1 if issues == "negative" else 1


def movement_columns(table: Table, part: int, others: Iterable[int]) -> list[int]:
    """The columns that tell kinds of movement apart, by their heading or by their values."""
    found = []
    for column in others:
        values, key = set(table.cells(column)), name_key(table.headings[column])
        if len(values) < 2:
            continue
        telling = len(values) < _FEW_VALUES and any(
            _NO_DEMAND.fullmatch(text) or _RETURN.fullmatch(text)
            for text in (loosely(as_label(value)) for value in values)
            if len(text) < 25
        )
        if names_movements(table, column) or _are_sap_types(values):
            found.append(column)
        elif telling or _MAYBE_MOVEMENT.fullmatch(key):
            parts = table.cells(part)
            varies = len(set(zip(parts, table.cells(column), strict=True))) > len(set(parts))
            found += [column] if varies or (telling and _MAYBE_MOVEMENT.fullmatch(key)) else []
    return found


def _are_sap_types(values: set[Cell]) -> bool:
    """A goods receipt, 101, beside an issue to a cost centre, an order or a customer."""
    codes = set(map(as_label, values)) if len(values) < _FEW_VALUES else set()
    issues = codes & {"201", "261", "601"}
    return "101" in codes and bool(issues) and all(len(code) in (0, 3) for code in codes)


def names_movements(table: Table, column: int) -> bool:
    """Whether the heading leaves no doubt that the column has kinds of movement."""
    return bool(_MOVEMENT.fullmatch(name_key(table.headings[column])))


def return_marks(table: Table, columns: Iterable[int]) -> dict[int, set[Cell]]:
    """The values that mark a return. In SAP, type 262 reverses 261, and so for each odd type."""
    marks = {}
    for column in columns:
        labels = {cell: loosely(as_label(cell)) for cell in set(table.cells(column))}
        marked = {cell for cell, text in labels.items() if _RETURN.fullmatch(text)}
        if names_movements(table, column):
            codes = {int(text) for text in labels.values() if re.fullmatch(r"[2-9]\d\d", text)}
            reversals = {str(code + 1) for code in codes if code % 2}
            marked |= {cell for cell, text in labels.items() if text in reversals}
        if marked:
            marks[column] = marked
    return marks


def warn_of_movements(
    table: Table,
    columns: Sequence[int],
    selected: Collection[int],
    marks: Mapping[int, set[Cell]],
    messages: Messages,
) -> None:
    """Name each column that still mixes movements, other than one kind and its returns."""
    for column in columns:
        values = values_in(table, column)
        # After a choice of movements, debit and credit only repeat which of them are returns.
        echo = bool(marks) and len(values) == 2 and bool(set(columns) & set(selected))
        if column not in selected and not echo and len(values) - len(marks.get(column, ())) > 1:
            messages.warnings.append(
                f"{table.file}: every kind of {table.label(column)} counts as demand "
                f"({some(values, 8)}); keep the issues and their returns with "
                f'--where "{as_label(table.headings[column])}=VALUE,VALUE"'
            )


def unit_column(table: Table, quantity: int) -> int | None:
    """The unit of measure that belongs to the quantity. A mere `Unit` may be a plant's."""
    known = {*_PIECES.split(), *_MEASURES.split()}
    columns = [
        column
        for column in table.candidates("unit_of_measure")
        if column != quantity
        and (
            name_key(table.headings[column]) not in ("unit", "units", "einheit")
            or "unit_of_measure" in table.chosen
            or any(loosely(value) in known for value in values_in(table, column))
        )
    ]
    if "entry" in name_key(table.headings[quantity]):
        columns.sort(key=lambda at: name_key(table.headings[at]) not in ("eun", "unitofentry"))
    elif len(columns) > 1:
        columns.sort(key=lambda at: (abs(at - quantity) > 1, at < quantity))
    return columns[0] if columns else None


def measure(cell: Cell) -> str:
    """A unit of measure, with the many names of a piece as one."""
    text = loosely(as_label(cell))
    return "piece" if text in _PIECES.split() else text


def check_units(
    table: Table, column: int, found: Mapping[Key, Series], messages: Messages
) -> dict[Key, str]:
    """Each part's unit of measure. A second one is a fault, as no file says how they convert."""
    measures = {cell: measure(cell) for cell in {row[column] for row in table.rows}}
    units = {}
    for key, series in found.items():
        rows = [index for index in series.rows if measures[table.rows[index][column]]]
        if not rows:
            continue
        first = table.rows[rows[0]][column]
        units[key] = as_label(first)
        other = next(
            (at for at in rows if measures[table.rows[at][column]] != measures[first]), None
        )
        if other is not None:
            cause = (
                f"the part is also counted in {as_label(first)!r}, in row "
                f"{table.numbers[rows[0]]}; convert its rows to one unit of measure"
            )
            series.faults.append(table.fault(other, cause, column))
    if units:
        listed = some(dict.fromkeys(units.values()))
        messages.understood.append(f"{table.file}: quantities are in {listed}")
    return units
