"""One computed number, keyed like the printed value that it stands beside."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Cause:
    """Why a cell differs. It counts only if `value`, our result with the cause, hits the print."""

    value: float
    note: str
    test: str  # a pytest id: tests/<model>/test_file.py::test_name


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
