"""Answers that follow from the input, and that nobody should act on unchecked."""

from collections.abc import Iterator
from statistics import median

from sparelab.planner.lists.entries import Entry, PartsList
from sparelab.tables.cells import as_label, is_blank, name_key
from sparelab.tables.messages import Messages, counted, some
from sparelab.tables.numbers import spell
from sparelab.tables.units import periods_in, plural

_PRICE_UNITS = ("priceunit", "per", "peinh", "preiseinheit")
_LONGEST_USUAL_YEARS = 1.5


def warn_of_doubts(parts: PartsList, messages: Messages) -> None:
    """Put each doubt in its row, and tell of it once, with a count."""
    doubted: dict[str, list[str]] = {}
    unusable = [] if "lead_time" in parts.columns else parts.table.twins("lead_time")
    keys = [name_key(heading) for heading in parts.table.headings]
    price_unit = next((keys.index(key) for key in _PRICE_UNITS if key in keys), None)
    some_lead_time = any(entry.values.get("lead_time") for entry in parts.entries)
    for entry in parts.entries:
        doubts = [*_of_demand(parts, entry), *_of_costs(entry, price_unit)]
        if any(_is_other_than(entry, column, 0) for column in unusable):
            doubts.append(f"{parts.layout.title} has no lead time, so the one given is not used")
        if some_lead_time and "lead_time" not in entry.values:
            doubts.append("lead_time is blank, and 0 is assumed")
        for doubt in doubts if not entry.faults else ():
            entry.warnings.append(doubt)
            doubted.setdefault(doubt, []).append(entry.values.get("part", ""))
    for doubt, names in doubted.items():
        messages.warnings.append(
            f"{doubt}, in {counted(len(names), 'row')}: {some(dict.fromkeys(names))}"
        )
    warn_of_days_as_periods(parts, messages)


def _of_demand(parts: PartsList, entry: Entry) -> Iterator[str]:
    fitted = parts.fits and parts.layout.demand.column in entry.supplied
    fit = parts.fits.by_key.get(parts.key(entry)) if parts.fits and fitted else None
    if fit and fit.mean == 0:
        yield "no demand seen in the history, which does not mean that none will come"
    if fit and fit.surplus:
        yield "more is returned than was issued before"


def _of_costs(entry: Entry, price_unit: int | None) -> Iterator[str]:
    if entry.values.get("holding_cost") == 0:
        yield "holding_cost is 0, so stock looks free and may be far too high"
    elif entry.values.get("price") == 0:
        yield "price is 0, so this part's stock looks free"
    if "price" in entry.values and price_unit is not None and _is_other_than(entry, price_unit, 1):
        yield "price is read as that of one part, though its price unit is not 1"


def _is_other_than(entry: Entry, column: int, plain: float) -> bool:
    cell = entry.cells[column]
    return not is_blank(cell) and plain not in spell(as_label(cell)).readings.values()


def warn_of_days_as_periods(parts: PartsList, messages: Messages) -> None:
    """An ERP system's lead times are in days, and its heading seldom says so."""
    at, period = parts.places.get("lead_time"), parts.period
    if at is None or period is None or "lead_time" in parts.units:
        return
    plain = [
        entry.values["lead_time"]
        for entry in parts.entries
        if entry.values.get("lead_time") and spell(as_label(entry.cells[at])).readings
    ]
    if not plain:
        return
    heading = as_label(parts.table.headings[at])
    line = (
        f"{parts.table.file}: {heading!r} states no unit, and is read in {plural(period)}; "
        f'--column "lead_time (days)={heading}" reads it in days'
    )
    long = median(plain) > _LONGEST_USUAL_YEARS * periods_in("year", period)
    ours = name_key(heading) == "leadtime"
    (messages.understood if ours and not long else messages.warnings).append(line)
