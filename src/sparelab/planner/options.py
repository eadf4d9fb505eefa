"""The options that say how to read a parts list and its history."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, get_args, get_type_hints

from sparelab.core.names import unknown
from sparelab.planner.history.fitting import History
from sparelab.tables.table import Reading, Source

Pairs = Sequence[str] | Mapping[str, object] | None


def reading_options(
    history: "Source | str | None" = None,
    *,
    has_list: bool = True,
    column: Pairs = None,
    where: Pairs = None,
    issues: Any = None,
    period: Any = None,
    gaps: Any = None,
    dates: Any = None,
    decimal: Any = None,
    encoding: str | None = None,
    sheet: str | None = None,
    history_sheet: str | None = None,
    holdout: int = 0,
) -> tuple[Reading, History | None]:
    """Check the options, which have the command's names, and sort them into their two records."""
    _check_choices(Reading, period=period, dates=dates, decimal=decimal)
    _check_choices(History, issues=issues, gaps=gaps)
    reading = Reading(encoding, sheet, decimal, dates, period, _as_texts(column))
    if history is None:
        idle = {"where": where, "issues": issues, "gaps": gaps, "dates": dates}
        for name, value in (idle | {"history-sheet": history_sheet}).items():
            if value:
                raise ValueError(f"--{name} applies to a history, so these options need --history")
        return reading, None
    source = Path(history) if isinstance(history, str) else history
    sheet = history_sheet or (None if has_list else sheet)
    return reading, History(source, sheet, gaps, _as_texts(where), issues, holdout)


def _as_texts(pairs: Pairs) -> tuple[str, ...]:
    if isinstance(pairs, Mapping):
        return tuple(f"{name}={_listed(value)}" for name, value in pairs.items())
    return (pairs,) if isinstance(pairs, str) else tuple(pairs or ())


def _listed(value: object) -> str:
    return ",".join(map(str, value)) if isinstance(value, list | tuple | set) else str(value)


def _check_choices(record: type, **given: object) -> None:
    hints = get_type_hints(record, localns={"DataFrame": object})
    for name, value in given.items():
        choices = get_args(get_args(hints[name])[0])
        if value is not None and value not in choices:
            raise ValueError(unknown(name, str(value), choices))
