"""Filling a parts list's demand from a history."""

from collections import Counter
from functools import cache

from sparelab.planner.history.fitting import Fit, Fits, likeness
from sparelab.planner.history.movements import measure, unit_column
from sparelab.planner.history.series import Key, named
from sparelab.planner.lists.entries import Entry, PartsList
from sparelab.planner.lists.layouts import Demand, UnfitValue
from sparelab.tables.cells import as_label
from sparelab.tables.messages import Messages, counted, some

# The chance of a warning for a part whose demand does follow the model.
_FALSE_ALARM = 0.01


def fill_demand(parts: PartsList, fits: Fits, messages: Messages) -> None:
    """Give each row with a blank demand its part's fitted one, and warn where the fit is poor."""
    demand = parts.layout.demand
    entries = [e for e in parts.entries if all(name in e.values for name in fits.key_names)]
    blank = [e for e in entries if not parts.is_typed(e, demand.column)]
    if kept := len(entries) - len(blank):
        messages.warnings.append(
            f"--history fills blanks only; the file's {demand.column} is kept in "
            f"{counted(kept, 'row')}"
        )
    finder = _Finder(parts, fits, entries)
    fitted: list[tuple[Entry, Fit]] = []
    for entry in blank:
        fit = finder.fit_of(entry)
        if isinstance(fit, str):
            parts.blame(entry, fit, "part")
        elif fit.faults:
            messages.faults += fit.faults
            parts.blame(entry, f"has a bad history ({fit.faults[0]})", "part")
        elif fit.mean is None:
            parts.blame(entry, f"has no recorded period in {fits.file}", "part")
        elif _fill(parts, entry, fit.mean):
            fitted.append((entry, fit))
    if finder.unlisted:
        messages.understood.append(
            f"{fits.file}: not in the list, and so left out: "
            f"{counted(len(finder.unlisted), 'part')} ({some(named(finder.unlisted), 3)})"
        )

    # A bad row without a part's name may belong to any of them.
    messages.faults += [f for key, fit in fits.by_key.items() if not all(key) for f in fit.faults]
    if demand.variance:
        _fill_variance(parts, demand.variance, fitted, messages)
    _warn_of_spread(demand, fitted, messages)


class _Finder:
    """Finds each row's fit, or says why it has none."""

    def __init__(self, parts: PartsList, fits: Fits, entries: list[Entry]) -> None:
        self.parts, self.fits = parts, fits
        listed = {parts.key(entry) for entry in entries}
        self.unlisted = [key for key in fits.by_key if all(key) and key not in listed]
        self.lookalikes = {likeness(key): key for key in fits.by_key}
        self.lookalikes |= {_skeleton(key): key for key in self.unlisted}
        self.places = {key[1:] for key in fits.by_key}
        self.rows_of_part = Counter(entry.values["part"] for entry in entries)
        self.unit = unit_column(parts.table, 0)
        # A log has no row for a part that nobody asked for. If it has none of several parts,
        # the two files more likely number them differently.
        strangers = len(listed) > 2 and listed.isdisjoint(fits.by_key)
        self.absent_is_quiet = fits.recorded.gaps == "zero" and not strangers

    def fit_of(self, entry: Entry) -> Fit | str:
        fits, key, place = self.fits, self.parts.key(entry), self.parts.layout.place
        if place not in (None, *fits.key_names) and self.rows_of_part[entry.values["part"]] > 1:
            return f"is in several rows, and {fits.file} has no {place} to split it by"
        if key in fits.by_key:
            ours = "" if self.unit is None else as_label(entry.cells[self.unit])
            theirs = fits.recorded.units.get(key)
            if ours and theirs and measure(ours) != measure(theirs):
                return f"is counted in {ours!r} here and in {theirs!r} in {fits.file}"
            return fits.by_key[key]
        twin = self.lookalikes.get(likeness(key)) or self.lookalikes.get(_skeleton(key))
        if self.absent_is_quiet and not twin and key[1:] in self.places:
            return fits.add_quiet(key)
        hint = f", which has {' at '.join(twin)!r}" if twin else ""
        if not twin and fits.calendar.labels and fits.recorded.gaps != "zero":
            hint = "; --gaps zero reads that as no demand"
        return f"has no history{''.join(f' at {label}' for label in key[1:])} in {fits.file}{hint}"


def _skeleton(key: Key) -> Key:
    """What `AB-001` and `ab 001` have in common."""
    return tuple("".join(filter(str.isalnum, label)) for label in likeness(key))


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
    parts.supply(entry, demand.column, converted)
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
        parts.supply(entry, column, variance if is_lumpy else mean)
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
