"""What the planner is asked, by the command or by `solve_parts`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from sparelab.planner.history.fitting import History
from sparelab.tables.numbers import read_number
from sparelab.tables.table import Reading, Source

HIGHEST_FILL_RATE = 0.9999

Number = float | str | None


@dataclass(frozen=True)
class Target:
    """A `fill_rate` or a `budget` for the whole list, and a `floor` for each part's fill rate."""

    fill_rate: float | None = None
    budget: float | None = None
    floor: float = 0.0


@dataclass(frozen=True)
class Request:
    """Without a `source`, the list is the history's parts. Without a `target`, cost is the aim."""

    model: str
    source: "Source | None"
    history: History | None
    reading: Reading
    settings: Sequence[str] = ()
    target: Target | None = None
    carrying_rate: float | None = None
    cores: int | None = None

    def __post_init__(self) -> None:
        if self.target and self.model != "maintenance":
            raise ValueError("--fill-rate, --budget and backtest are for the model maintenance")

    @property
    def inputs(self) -> list[Path]:
        """The files that are read."""
        sources = (self.source, self.history.source if self.history else None)
        return [source for source in sources if isinstance(source, Path)]


def read_target(
    fill_rate: Number, budget: Number, floor: Number, decimal: str | None
) -> Target | None:
    """The target that these options state, if any. `decimal` settles a budget of 40.000."""
    if fill_rate is not None and budget is not None:
        raise ValueError("give --fill-rate or --budget, not both: each decides the other")
    if fill_rate is None and budget is None:
        if floor is not None:
            raise ValueError("--min-fill-rate needs --fill-rate or --budget")
        return None
    return Target(
        _fill_rate("--fill-rate", fill_rate),
        _number("--budget", budget, decimal, percent=False),
        _fill_rate("--min-fill-rate", floor) or 0.0,
    )


def read_share(option: str, given: Number) -> float | None:
    """Such as 0.25 or "25%". A bare 25 could be meant either way, and is refused."""
    share = _number(option, given, "comma" if "," in str(given) else "point", percent=True)
    if share is not None and share > 1 and "%" not in str(given):
        raise ValueError(f"{option} {given}: write {share:g}% or {share / 100:g}")
    return share


def _fill_rate(option: str, given: Number) -> float | None:
    share = read_share(option, given)
    if share is not None and share > HIGHEST_FILL_RATE:
        raise ValueError(f"{option} {given}: no stock serves all demand; the limit is 99.99%")
    return share


def _number(option: str, given: Number, mark: str | None, *, percent: bool) -> float | None:
    if given is None:
        return None
    try:
        if isinstance(given, bool) or ("%" in str(given) and not percent):
            raise ValueError("an amount is needed")
        number = read_number(given, mark) if isinstance(given, str) else float(given)
        if not 0 <= number < math.inf:
            raise ValueError("must be a finite number, at least 0")
    except (ValueError, TypeError) as error:
        raise ValueError(f"{option} {given}: {error}") from None
    return number
