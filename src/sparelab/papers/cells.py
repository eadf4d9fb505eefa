"""One computed number, keyed like the printed value that it stands beside."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Cause:
    """Why a cell differs. It counts only if `value`, our result with the cause, hits the print."""

    value: float
    note: str
    test: str  # a pytest id: tests/<model>/test_file.py::test_name
    entry: str = ""  # its heading in docs/errata.md


@dataclass(frozen=True)
class Convention:
    """Something that a cell's value rests on, and that the paper's text does not state."""

    entry: str  # its heading in docs/errata.md
    without: float | None = None  # the value with the cell's other conventions only, if it has any


@dataclass(frozen=True)
class Cell:
    """Our value for one printed cell. It knows nothing of what was printed."""

    table: str
    row: str
    column: str
    computed: float
    ties: tuple[float, ...] = ()  # other stock levels or settings with the same value
    causes: tuple[Cause, ...] = ()
    ruled_out: str = ""  # the note, should the cell differ with no cause
    conventions: tuple[Convention, ...] = ()
    as_stated: float | None = None  # the value without any of them, if the grids hold it

    @property
    def under_the_text(self) -> float | None:
        """The value as the paper's text defines it, if it is known."""
        return self.as_stated if self.conventions else self.computed
