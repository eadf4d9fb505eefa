"""Columns that a list need not have, and whose names it may use for something else."""

from sparelab.planner.lists.entries import Entry, PartsList
from sparelab.tables.messages import Fault, Messages, counted

_NO_NAMES = frozenset({"yes", "no", "true", "false", "-", "n/a", "none"})
_FLAGS = _NO_NAMES | {"y", "n"}  # those two may be names, beside others


def settle_lenient_columns(parts: PartsList, messages: Messages) -> None:
    """Say which are used, and leave out, with a warning, what cannot be ours."""
    for name, column in parts.columns.items():
        if not column.lenient:
            continue
        typed = [entry for entry in parts.entries if _is_given(parts, entry, name)]
        words = {str(entry.values.get(name)).casefold() for entry in typed}
        no_names = _FLAGS if words <= _FLAGS else _NO_NAMES
        bad = [(e, fault) for e in typed if (fault := _fault(parts, e, name, no_names))]
        effect = parts.layout.announced.get(name)
        if bad and len(bad) == len(typed):
            for entry, fault in bad:
                _forget(entry, name, fault)
            messages.warnings.append(
                f"{parts.table.file}: no cell of the column {bad[0][1].column!r} is a valid {name} "
                f"({bad[0][1].cause}), so it is not used"
            )
        elif effect and typed:
            messages.notes.append(
                f"{name} is used: {effect}. If it means something else, --column {name}= leaves "
                "it out"
            )
            for entry, fault in bad:
                entry.faults += [fault] * (fault not in entry.faults)
                entry.values.pop(name, None)
        elif bad:
            for entry, fault in bad:
                _forget(entry, name, fault)
                entry.warnings.append(f"{fault.in_row}, so it is not used")
            messages.warnings.append(
                f"{name} is not used in {counted(len(bad), 'row')}; the warning column says why"
            )


def _is_given(parts: PartsList, entry: Entry, name: str) -> bool:
    """Whether the list, the history or `--set` has anything for this cell."""
    unread = any(fault.column == name for fault in entry.faults)
    return unread or name in entry.values or parts.is_typed(entry, name)


def _fault(parts: PartsList, entry: Entry, name: str, no_names: frozenset[str]) -> Fault | None:
    """What is wrong with a filled cell, if anything is."""
    try:
        if name not in entry.values:
            raise ValueError("it was not read")
        value = entry.values[name]
        if isinstance(value, str) and value.casefold() in no_names:
            raise ValueError("a name is needed, or a blank")
        parts.columns[name].check(value)
    except ValueError as error:
        own = parts.fault(entry, str(error), name)
        return next((fault for fault in entry.faults if fault.column in (own.column, name)), own)
    return None


def _forget(entry: Entry, name: str, fault: Fault) -> None:
    entry.values.pop(name, None)
    entry.faults[:] = [other for other in entry.faults if other != fault]


def fill_holding_cost(parts: PartsList, carrying_rate: float, messages: Messages) -> None:
    """Give each row with a blank holding cost its price times the yearly `carrying_rate`."""
    rate = carrying_rate / parts.periods_per_year("--carrying-rate")
    blank = [entry for entry in parts.entries if not _is_given(parts, entry, "holding_cost")]
    if blank and not any("price" in entry.values for entry in parts.entries):
        raise ValueError(f"--carrying-rate needs a price, and {parts.table.file} gives none")
    for entry in blank:
        if "price" in entry.values:
            parts.supply(entry, "holding_cost", rate * entry.values["price"])
        else:
            parts.blame(entry, "--carrying-rate needs a price here, or a holding_cost", "price")
    if blank:
        messages.understood.append(
            f"holding_cost is {rate:.4g} times the price, per {parts.period}"
        )
    if kept := len(parts.entries) - len(blank):
        messages.warnings.append(
            f"--carrying-rate fills blanks only; the holding_cost given is kept in "
            f"{counted(kept, 'row')}"
        )
