"""Files that live at the root of the repository and travel inside the wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]


def bundled(relative: str) -> Path:
    """Where a path of the repository, such as "data/examples", is in this installation."""
    in_wheel = PACKAGE / "bundled"
    return (in_wheel if in_wheel.is_dir() else PACKAGE.parents[1]) / relative
