"""A history as the user names it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from sparelab.tables.table import Source


@dataclass(frozen=True)
class History:
    """A file or DataFrame, and the options that say which of it is demand.

    The last `holdout` periods are kept from every fit.
    """

    source: Source
    sheet: str | None = None
    gaps: Literal["zero", "unknown"] | None = None
    where: Sequence[str] = ()
    issues: Literal["positive", "negative"] | None = None
    holdout: int = 0

    @property
    def path(self) -> Path | None:
        """The file, unless the history is a DataFrame."""
        return self.source if isinstance(self.source, Path) else None
