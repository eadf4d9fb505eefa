"""Recording the files that a notebook's kernel reads, its imports among them."""

import json
import os
import re
import site
import sys
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

from sparelab.core.bundled import PACKAGE
from sparelab.core.sources import DATA_SUFFIXES
from sparelab.study.layout import Layout
from sparelab.workflow.jobs import Hashes, hash_of, hashes
from sparelab.workflow.templates import code_of

RECORD_VARIABLE = "SPARELAB_READS"
_SYSTEM = ("/proc", "/sys", "/dev", "/etc", "/usr", "/var/cache", "/System", "/Library")
_CACHE_VARIABLES = ("NUMBA_CACHE_DIR", "MPLCONFIGDIR", "XDG_CACHE_HOME", "IPYTHONDIR")


def start() -> None:
    """From here on, append what this process opens or lists to the record."""
    record = os.open(os.environ[RECORD_VARIABLE], os.O_WRONLY | os.O_APPEND | os.O_CREAT)
    project, seen = Path.cwd(), set()
    named = [Path(os.environ[name]) for name in _CACHE_VARIABLES if os.environ.get(name)]
    caches = [str(form) for path in named for form in (path, path.absolute(), path.resolve())]
    installed = (sys.prefix, sys.base_prefix, site.getusersitepackages(), *_SYSTEM, *caches)
    # A project may itself lie under /usr.
    others = tuple(f"{folder}/" for folder in installed if not project.is_relative_to(folder))
    libraries = tuple(
        f"{folder}/" for folder in (*site.getsitepackages(), Path(os.__file__).parent)
    )

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event in ("os.listdir", "os.scandir") and not isinstance(arguments[0], int):
            if "importlib" not in sys._getframe(1).f_code.co_filename:
                listed(Path(os.path.abspath(os.fsdecode(arguments[0] or "."))))  # noqa: PTH100
        elif event == "open" and not isinstance(arguments[0], int):
            opened(os.fsdecode(arguments[0]), not arguments[2] & (os.O_WRONLY | os.O_RDWR))

    def listed(folder: Path) -> None:
        if (str(folder), True) not in seen and project in folder.parents:
            seen.add((str(folder), True))
            inside = folder.relative_to(project)
            if _holds_data(inside) and not f"{folder}/".startswith((*others, f"{PACKAGE}/")):
                os.write(record, f"{json.dumps([str(inside), True, hash_of(folder)])}\n".encode())

    def opened(name: str, reading: bool) -> None:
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


def named_in(template: str) -> Hashes:
    """The data files that it names: a library in C, or a test for a file, opens none in Python."""
    names = re.findall(r"""["']([^"'\n{}*]{1,200})(?=["'])""", code_of(template))
    return hashes(Path(name) for name in names if name.endswith(DATA_SUFFIXES))


def read_record(record: Path, writes: list[Path]) -> Hashes:
    """What was read and not written, as it was when first opened."""
    lines = [json.loads(line) for line in record.read_text().splitlines()]
    written = {path for path, reading, _ in lines if not reading} | set(map(str, writes))
    written |= {str(Path(path).parent) for path in written}
    return {path: content for path, _, content in reversed(lines) if path not in written}


def _holds_data(folder: Path) -> bool:
    """Our own code lists the experiments, and the cache changes throughout a build."""
    in_cache = "data/cache" in folder.as_posix() and folder.name != "results"
    if in_cache or folder.is_relative_to(Layout().experiments):
        return False
    return not any(part.startswith((".", "__")) or part == "site-packages" for part in folder.parts)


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
