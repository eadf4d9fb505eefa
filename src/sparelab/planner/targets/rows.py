"""The good rows of a parts list for a target, as arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import ValidationError

from sparelab.core.distributions import Floats
from sparelab.planner.lists.blame import blame_fields
from sparelab.planner.lists.entries import Entry, PartsList
from sparelab.planner.lists.layouts.targets import LAYOUT, Row
from sparelab.planner.lists.prepare import finish, read_parts
from sparelab.planner.request import Request
from sparelab.planner.targets.assortment import Assortment, Counts, Flags, Forecast
from sparelab.planner.targets.forecasting import Constants, Past
from sparelab.planner.targets.service import MAX_LEVELS, reach
from sparelab.tables.cells import as_label
from sparelab.tables.messages import Messages, some

_RATE, _VARIANCE = "unplanned_rate", "unplanned_variance"


@dataclass(frozen=True)
class Rows:
    """The good rows. `history` is theirs that are `forecast`; the others' demand is `stated`."""

    parts: PartsList
    entries: list[Entry]
    assortment: Assortment
    stated: Forecast
    forecast: Flags
    history: Floats

    @property
    def current_levels(self) -> Counts | None:
        """Today's levels, where a blank is none, if the list gives any."""
        if not any("current_stock_level" in entry.values for entry in self.entries):
            return None
        return _column(self.entries, "current_stock_level", 0).astype(np.int64)


def read_rows(request: Request, messages: Messages) -> Rows:
    """Read and check everything. A bad row gets its fault, and takes no part in the target."""
    parts = read_parts(LAYOUT, request, messages)
    if request.history and request.history.holdout:
        _ignore_stated_demand(parts, messages)
    for entry in parts.entries:
        _validate(parts, entry)
    _refuse_repeats(parts)
    rows = _as_rows(parts)
    for entry, levels in zip(rows.entries, _levels_needed(rows), strict=True):
        if not levels <= MAX_LEVELS:
            limit = f"this needs over {MAX_LEVELS:,} stock levels, which is the limit"
            parts.blame(entry, f"{limit}; count the part in larger units")
    if any(entry.faults for entry in rows.entries):
        rows = _as_rows(parts)
    _warn(rows, messages)
    finish(parts, messages)
    for entry in parts.entries:  # in an output, a past mean would be taken for a known rate
        if parts.fits:
            entry.supplied.pop(_RATE, None)
    return rows


def _ignore_stated_demand(parts: PartsList, messages: Messages) -> None:
    assert parts.fits is not None
    stated = [entry for entry in parts.entries if parts.is_typed(entry, _RATE)]
    for entry in stated:
        fit = parts.fits.by_key.get(parts.key(entry))
        if fit is None or fit.mean is None:
            parts.blame(entry, f"has no good history in {parts.fits.file}", "part")
        else:
            entry.values[_RATE] = entry.supplied[_RATE] = fit.mean
    if stated:
        messages.warnings[:] = [w for w in messages.warnings if not w.startswith("--history fills")]
        messages.notes.append(f"the list's {_RATE} is not used: it may know the held-out periods")


def _is_forecast(parts: PartsList, entry: Entry) -> bool:
    return parts.fits is not None and _RATE in entry.supplied


def _validate(parts: PartsList, entry: Entry) -> None:
    if "part" not in entry.values:
        parts.blame(entry, "is blank", "part")
    if _is_forecast(parts, entry) and entry.values.pop(_VARIANCE, None) is not None:
        entry.warnings.append(
            f"{_VARIANCE} is not used, as the demand is forecast from its history"
        )
    try:
        Row(**{name: value for name, value in entry.values.items() if name != "part"})
    except ValidationError as error:
        blame_fields(parts, [entry], error)


def _refuse_repeats(parts: PartsList) -> None:
    first: dict[tuple[str, ...], Entry] = {}
    for entry in parts.entries:
        if _is_forecast(parts, entry) and not entry.faults:
            other = first.setdefault(parts.key(entry), entry)
            if other is not entry:
                row = parts.table.numbers[other.index]
                parts.blame(entry, f"is also in row {row}, which has all its history", "part")


def _column(entries: list[Entry], name: str, default: Any) -> Any:
    return np.array([entry.values.get(name, default) for entry in entries], dtype=type(default))


def _as_rows(parts: PartsList) -> Rows:
    entries = [entry for entry in parts.entries if not entry.faults]
    delays, lead_time = _column(entries, "delays", "none"), _column(entries, "lead_time", 0)
    lenders = _column(entries, "planned_demand", 0) * (delays != "none")
    accumulates = (delays == "unlimited") & (lenders > 0) & (lead_time == 0)
    price, criticality = _column(entries, "price", 0.0), _column(entries, "criticality", 1.0)
    assortment = Assortment(price, lead_time, criticality, lenders, accumulates)

    stated = Forecast.known(_column(entries, _RATE, 0.0), _column(entries, _VARIANCE, 0.0))
    forecast = np.array([_is_forecast(parts, entry) for entry in entries], dtype=bool)
    keys = [parts.key(entry) for entry in entries if _is_forecast(parts, entry)]
    history = parts.fits.demand(keys) if parts.fits and keys else np.zeros((0, 0))
    return Rows(parts, entries, assortment, stated, forecast, np.maximum(history, 0))


def _levels_needed(rows: Rows) -> Floats:
    """By a first forecast, so that a part past the limit is refused before any fitting."""
    forecast = rows.stated
    if rows.forecast.any():
        past = Past(rows.history, rows.assortment.price[rows.forecast])
        first = past.forecast(Constants(), rows.history.shape[1], ahead=0)
        forecast = forecast.with_parts(rows.forecast, first)
    return reach(rows.assortment, forecast)


def _warn(rows: Rows, messages: Messages) -> None:
    parts, entries = rows.assortment, rows.entries
    capped = (_column(entries, "delays", "none") == "unlimited") & (parts.lenders > 0)
    if doubtful := [entries[at] for at in np.flatnonzero(capped & ~parts.accumulates)]:
        text = "with a lead time, planned jobs are counted on to wait once, not without limit"
        messages.warnings.append(f"{text}: {some(entry.values['part'] for entry in doubtful)}")
        for entry in doubtful:
            entry.warnings.append(text)
    table = rows.parts.table
    if any(any(map(as_label, table.cells(at))) for at in table.twins("planned_distribution")):
        messages.warnings.append(
            "a target does not use planned_distribution: those jobs lend no parts, and are not in "
            "order_quantity; give their usual number as planned_demand"
        )
    if entries and not any("lead_time" in entry.values for entry in entries):
        messages.warnings.append("there is no lead_time, so orders are taken to arrive at once")
