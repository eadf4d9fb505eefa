"""A DataFrame to rows of cells."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import TYPE_CHECKING, Any

from sparelab.tables.cells import Cell, Row, as_text

if TYPE_CHECKING:
    from pandas import DataFrame


def frame_rows(frame: "DataFrame") -> Iterator[Row]:
    """The headings, then the rows. An index with a name is a column, and what is missing blank."""
    named = [n for n in frame.index.names if n is not None and n not in frame.columns]
    frame = frame.reset_index(named) if named else frame
    for level in range(frame.columns.nlevels):
        yield tuple(map(_cell, frame.columns.get_level_values(level)))
    filled = frame.astype(object).where(frame.notna(), "")
    for row in filled.itertuples(index=False, name=None):
        yield tuple(map(_cell, row))


def _cell(value: Any) -> Cell:
    if type(value) in (str, int, float, bool) or isinstance(value, date):
        return value
    if isinstance(value, timedelta):
        return f"{value / timedelta(days=1):g} days"
    if hasattr(value, "tolist"):
        return _cell(value.tolist())
    if isinstance(value, list | tuple):
        return "|".join(as_text(_cell(item)) for item in value)
    return str(value)
