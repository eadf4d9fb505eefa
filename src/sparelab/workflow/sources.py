"""Which source files a piece of work depends on, found from import statements alone."""

import ast
from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

from sparelab.core.bundled import PACKAGE

NUMERICAL_LIBRARIES = ("numpy", "scipy", "numba")


def sources_of(files: Iterable[Path]) -> list[Path]:
    """These files, and every file of sparelab that they import, directly or not."""
    found, waiting = set(), list(files)
    while waiting:
        if (file := waiting.pop()) not in found:
            found.add(file)
            waiting += _imports(file)
    return sorted(found)


def digest(files: Iterable[Path], *extra: str) -> str:
    """A short hash of the files' names and contents, the same under any line ends."""
    total = sha256(repr(extra).encode())
    for file in files:
        total.update(file.name.encode() + b"\0" + file.read_bytes().replace(b"\r\n", b"\n"))
    return total.hexdigest()[:16]


@cache
def fingerprint(model: str) -> str:
    """Changes whenever the code or the libraries that compute this model's results change."""
    files = sources_of((PACKAGE / "models" / model).rglob("[!.]*.py"))
    return digest([*files, PACKAGE / "study" / "solving.py"], *_library_versions())


@cache
def _library_versions() -> tuple[str, ...]:
    return tuple(version(name) for name in NUMERICAL_LIBRARIES)


@cache
def _imports(file: Path) -> list[Path]:
    modules: list[Path] = []
    for node in _import_statements(file):
        if isinstance(node, ast.Import):
            modules += [PACKAGE.parent.joinpath(*alias.name.split(".")) for alias in node.names]
        else:
            start = file.parents[node.level - 1] if node.level else PACKAGE.parent
            base = start.joinpath(*(node.module or "").split("."))
            for alias in node.names:
                # A submodule, or else a name that `base` defines.
                modules.append(base / alias.name if _file_of(base / alias.name) else base)
    return [found for module in modules if (found := _file_of(module))]


def _import_statements(file: Path) -> list[ast.Import | ast.ImportFrom]:
    source = file.read_text(encoding="utf-8-sig")
    waiting: list[ast.AST] = list(ast.parse(source, str(file)).body)
    found = []
    while waiting:  # like ast.walk, without the expressions, which are most of a tree
        node = waiting.pop()
        if isinstance(node, ast.Import | ast.ImportFrom):
            found.append(node)
        for block in ("body", "orelse", "handlers", "finalbody", "cases"):
            waiting += getattr(node, block, ())
    return found


@cache
def _file_of(module: Path) -> Path | None:
    if not module.is_relative_to(PACKAGE):
        return None
    candidates = (module / "__init__.py", module.with_name(f"{module.name}.py"))
    return next((path for path in candidates if path.is_file()), None)
