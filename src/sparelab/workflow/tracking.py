"""Recording the files that a notebook's kernel reads, its imports among them."""

import json
import os
import site
import sys
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

from sparelab.core.bundled import PACKAGE
from sparelab.workflow.jobs import Hashes, hash_of

RECORD_VARIABLE = "SPARELAB_READS"
_SYSTEM = ("/proc", "/sys", "/dev", "/etc", "/usr", "/var/cache", "/System", "/Library")


def start() -> None:
    """From here on, append each file that this process opens to the record."""
    record = os.open(os.environ[RECORD_VARIABLE], os.O_WRONLY | os.O_APPEND | os.O_CREAT)
    project, seen = Path.cwd(), set()
    installed = (sys.prefix, sys.base_prefix, site.getusersitepackages(), *_SYSTEM)
    # A project may itself lie under /usr.
    others = tuple(f"{folder}/" for folder in installed if not project.is_relative_to(folder))
    libraries = tuple(
        f"{folder}/" for folder in (*site.getsitepackages(), Path(os.__file__).parent)
    )

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event != "open" or isinstance(arguments[0], int):
            return
        name, reading = os.fsdecode(arguments[0]), not arguments[2] & (os.O_WRONLY | os.O_RDWR)
        if (name, reading) in seen:  # which also lets `hash_of` open it
            return
        seen.add((name, reading))
        ours = name.startswith(f"{PACKAGE}/")
        if not ours and (name.startswith(others + libraries) or "/site-packages/" in name):
            return
        if (path := _source(Path(name).absolute(), project)) is not None:
            seen.add((str(path), True))
            content = hash_of(path) if reading and path.is_file() else None
            os.write(record, f"{json.dumps([str(path), reading, content])}\n".encode())

    sys.addaudithook(note)


def read_record(record: Path) -> Hashes:
    """The files that were read and not written, as they were when first opened."""
    lines = [json.loads(line) for line in record.read_text().splitlines()]
    written = {path for path, reading, _ in lines if not reading}
    return {path: content for path, _, content in reversed(lines) if path not in written}


def _source(path: Path, project: Path) -> Path | None:
    """The file that counts, from the project's folder if it lies there. Caches do not count."""
    if path.parent.name == "__pycache__" and path.suffix == ".pyc":
        path = Path(source_from_cache(path)) if path.name.count(".") == 2 else path
    path = Path(os.path.normpath(path))
    if "__pycache__" in path.parts or "/data/cache/shards/" in str(path) or path.is_dir():
        return None
    if path.is_relative_to(PACKAGE):
        return path
    inside = path.relative_to(project) if path.is_relative_to(project) else path
    return None if any(part.startswith(".") for part in inside.parts) else inside
