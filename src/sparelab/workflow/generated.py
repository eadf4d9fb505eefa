"""The mark on an executed notebook, which tells ours from one that a user has edited."""

import json
from hashlib import sha256
from pathlib import Path
from typing import Any

NOTICE_TAG = "generated-notice"


def mark(notebook: Any, path: Path, writes: list[Path]) -> None:
    """Record where the notebook belongs, what it wrote, and its cells. Paths are the output's."""
    files = [file.as_posix() for file in writes]
    notebook["metadata"]["sparelab"] = {"path": path.as_posix(), "writes": files} | {
        "cells": _digest(notebook)
    }


def is_edited(path: Path) -> bool:
    """Whether its cells are not those that we wrote. Running it again is no edit."""
    notebook, given = _read(path)
    try:
        return given.get("cells") != _digest(notebook)
    except (KeyError, TypeError):
        return True


def written_with(path: Path, output: Path) -> list[Path]:
    """The notebook and its tables and figures; nothing for a user's own notebook, or a copy."""
    _, given = _read(path)
    if given.get("path") != path.relative_to(output).as_posix():
        return []
    return [output / name for name in (given["path"], *given.get("writes", ()))]


def _read(path: Path) -> tuple[Any, dict[str, Any]]:
    try:
        notebook = json.loads(path.read_bytes())
        return notebook, dict(notebook["metadata"]["sparelab"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}, {}


def _digest(notebook: Any) -> str:
    cells = [(cell["cell_type"], "".join(cell["source"])) for cell in notebook["cells"]]
    return sha256(json.dumps(cells).encode()).hexdigest()[:16]
