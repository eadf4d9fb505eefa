"""Lengths of time."""

_DAYS = {"day": 1, "week": 7, "month": 365.25 / 12, "quarter": 365.25 / 4, "year": 365.25}


def periods_in(unit: str, period: str) -> float:
    """How many of `period` make one `unit`: 12 for a year and a month."""
    return _DAYS[unit] / _DAYS[period]
