"""Filling a parts list's demand from a history."""

from collections import Counter
from functools import cache

from sparelab.planner.history.fitting import Fit, Fits, likeness
from sparelab.planner.lists.entries import Entry, PartsList
from sparelab.planner.lists.layouts import Demand, UnfitValue
from sparelab.tables.messages import Messages, counted, some

# The chance of a warning for a part whose demand does follow the model.
_FALSE_ALARM = 0.01


def fill_demand(parts: PartsList, fits: Fits, file: str, messages: Messages) -> None:
    """Give each row with a blank demand its part's fitted one, and warn where the fit is poor."""
    demand = parts.layout.demand
    entries = [e for e in parts.entries if all(name in e.values for name in fits.key_names)]
    blank = [e for e in entries if not parts.is_typed(e, demand.column)]
    if kept := len(entries) - len(blank):
        messages.warnings.append(
            f"--history fills blanks only; the file's {demand.column} is kept in "
            f"{counted(kept, 'row')}"
        )
    unsplit = parts.layout.place not in (None, *fits.key_names)
    rows_of_part = Counter(entry.values["part"] for entry in entries)
    lookalikes = {likeness(key): key for key in fits.by_key}
    fitted: list[tuple[Entry, Fit]] = []
    for entry in blank:
        key = tuple(entry.values[name] for name in fits.key_names)
        fit = fits.by_key.get(key)
        if unsplit and rows_of_part[entry.values["part"]] > 1:
            cause = f"is in several rows, and {file} has no {parts.layout.place} to split it by"
            parts.blame(entry, cause, "part")
        elif fit is None:
            twin = lookalikes.get(likeness(key))
            hint = f", which has {' at '.join(twin)!r}" if twin else ""
            place = "".join(f" at {label}" for label in key[1:])
            parts.blame(entry, f"has no history{place} in {file}{hint}", "part")
        elif fit.faults:
            messages.faults += fit.faults
            parts.blame(entry, f"has a bad history ({fit.faults[0]})", "part")
        elif fit.mean is None:
            parts.blame(entry, f"has no recorded period in {file}", "part")
        elif _fill(parts, entry, fit.mean):
            fitted.append((entry, fit))

    # A bad row without a part's name may belong to any of them.
    messages.faults += [f for key, fit in fits.by_key.items() if not all(key) for f in fit.faults]
    if demand.variance:
        _fill_variance(parts, demand.variance, fitted, messages)
    _warn_of_spread(demand, fitted, messages)


def _fill(parts: PartsList, entry: Entry, mean: float) -> bool:
    """Turn the mean per period into the model's column. What that needs may itself be bad."""
    demand, values = parts.layout.demand, entry.values
    try:
        converted = demand.convert(mean, values)
    except UnfitValue as error:
        parts.blame(entry, str(error), error.column)
        return False
    if converted is None:
        return False
    values[demand.column] = entry.supplied[demand.column] = converted
    return True


def _fill_variance(
    parts: PartsList, column: str, fitted: list[tuple[Entry, Fit]], messages: Messages
) -> None:
    """The model has nothing steadier than Poisson, so a lower variance is raised to the mean."""
    lumpy = steady = 0
    for entry, fit in fitted:
        if column in entry.values or parts.is_typed(entry, column):
            continue
        mean, variance = fit.mean or 0.0, fit.variance or 0.0
        is_lumpy = variance > mean * (1 + 1e-9) > 0
        entry.values[column] = entry.supplied[column] = variance if is_lumpy else mean
        lumpy, steady = lumpy + is_lumpy, steady + (not is_lumpy)
    if lumpy or steady:
        messages.notes.append(
            f"demand is negative binomial in {counted(lumpy, 'row')}, where the history's variance "
            f"exceeds its mean, and Poisson in {counted(steady, 'row')}"
        )


def _warn_of_spread(demand: Demand, fitted: list[tuple[Entry, Fit]], messages: Messages) -> None:
    """Fisher's test of dispersion, against the variance that the model will use."""
    wide = []
    for entry, fit in fitted:
        if not (fit.mean and fit.variance and fit.periods_observed and fit.periods_observed > 1):
            continue
        assumed = entry.values.get(demand.variance or "", fit.mean) * demand.spread(entry.values)
        if assumed >= 0 and fit.variance > assumed * _widest_ratio(fit.periods_observed - 1):
            entry.warnings.append(
                f"the history's variance is {fit.variance:.3g} where the model assumes "
                f"{assumed:.3g}, so stock and cost may be too low"
            )
            wide.append(entry.values["part"])
    if wide:
        messages.warnings.append(
            f"demand's spread is too wide for the model in {counted(len(wide), 'row')}, so stock "
            f"and cost may be too low (see the warning column): {some(dict.fromkeys(wide))}"
        )


@cache
def _widest_ratio(degrees: int) -> float:
    from scipy.special import chdtri

    return float(chdtri(degrees, _FALSE_ALARM)) / degrees
