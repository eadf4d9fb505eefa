"""Laying out the workflow in a folder of the user's, for an installation without a checkout."""

from os import PathLike
from pathlib import Path

from sparelab.core.atomic import write_atomically
from sparelab.core.bundled import bundled
from sparelab.workflow.contents import BUNDLED_PATHS


def lay_out(directory: str | PathLike[str]) -> None:
    """Copy the workflow into `directory`. If that would change any file there, copy nothing."""
    copies = {}
    for relative in BUNDLED_PATHS:
        source = bundled(relative)
        for file in [source] if source.is_file() else source.rglob("[!.]*"):
            if file.is_file() and "__pycache__" not in file.parts:
                copies[Path(directory) / file.relative_to(bundled(""))] = file.read_bytes()
    if taken := sorted(p for p, new in copies.items() if p.exists() and p.read_bytes() != new):
        others = f" (and {len(taken) - 1} more)" if len(taken) > 1 else ""
        raise ValueError(f"{taken[0]}{others} would be overwritten; choose an empty folder")
    for path, content in copies.items():
        if not path.exists():
            write_atomically(path, content)
