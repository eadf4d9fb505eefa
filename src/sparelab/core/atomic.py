"""Writing a file so that it is whole or absent, whenever the process stops."""

import os
from pathlib import Path
from uuid import uuid4


def write_atomically(path: Path, content: bytes | str) -> None:
    """Write beside `path`, then rename. Text is UTF-8, with its line ends as they are."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid4().hex}.tmp")
    try:
        with draft.open("wb") as stream:
            stream.write(content.encode() if isinstance(content, str) else content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
