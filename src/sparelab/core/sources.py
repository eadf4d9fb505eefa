"""Which files a piece of code depends on, found without running it."""

import ast
import re
from collections.abc import Iterable, Iterator
from functools import cache
from hashlib import sha256
from pathlib import Path

from sparelab.core.bundled import PACKAGE

_LONGEST_NAME = 100
DATA_SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".dat", ".json", ".toml", ".xlsx", ".parquet", ".feather", ".gz"),
    *(".npy", ".npz", ".pkl", ".pickle", ".joblib", ".pt", ".onnx", ".h5", ".db", ".sqlite"),
)


def sources_of(files: Iterable[Path], beside: Path | None = None) -> list[Path]:
    """These files, and every file of sparelab that they import, directly or not.

    With `beside`, the folder of a user's files, also the neighbours that they import, and the
    data files that they name in a string.
    """
    found, waiting = set(), list(files)
    while waiting:
        if (file := waiting.pop()) in found:
            continue
        found.add(file)
        if beside is not None and not file.is_relative_to(PACKAGE):
            waiting += _needed_by_user(file, beside)
        else:
            waiting += _imported_by_ours(file)
    return sorted(found)


def digest(files: Iterable[Path], *extra: str) -> str:
    """A short hash of the files' names and contents, the same under any line ends."""
    total = sha256(repr(extra).encode())
    for file in files:
        total.update(file.name.encode() + b"\0" + file.read_bytes().replace(b"\r\n", b"\n"))
    return total.hexdigest()[:16]


@cache
def _imported_by_ours(file: Path) -> list[Path]:
    modules = _modules(_statements(ast.parse(file.read_bytes(), str(file))), file, PACKAGE.parent)
    return [found for m in modules if m.is_relative_to(PACKAGE) and (found := _file_of(m))]


def _needed_by_user(file: Path, folder: Path) -> Iterator[Path]:
    try:
        nodes = list(ast.walk(ast.parse(file.read_bytes()))) if file.suffix == ".py" else []
    except (SyntaxError, ValueError):
        return  # loading it will say where
    for module in _modules(nodes, file, folder):
        # Importing a.b runs a/__init__.py too.
        inside = (path for path in (module, *module.parents) if folder in path.parents)
        yield from filter(None, map(_file_of, inside))
    for module in _modules(nodes, file, PACKAGE.parent):
        if module.is_relative_to(PACKAGE) and (found := _file_of(module)):
            yield found
    yield from _data_named(nodes, {file.parent, folder})


def _data_named(nodes: list[ast.AST], starts: set[Path]) -> Iterator[Path]:
    """The data files that strings name, also in two pieces, or from a folder further up."""
    written = _only_written(nodes)
    values = (n.value for n in nodes if isinstance(n, ast.Constant) and n not in written)
    texts = {v for v in values if isinstance(v, str) and v.isprintable()}
    names = {text for text in texts if len(text) <= _LONGEST_NAME}
    inner = (
        at / name for at in starts for name in names if re.fullmatch(r"\w[\w/ -]*", name, re.A)
    )
    folders = starts | set(filter(Path.is_dir, inner))
    for name in (Path(name) for name in names if name.endswith(DATA_SUFFIXES)):
        above = (up / name for at in starts for up in at.parents)
        yield from (at / name for at in folders if (at / name).is_file())
        yield from (p for p in above if starts.intersection(p.parents) and p.is_file())


def _only_written(nodes: list[ast.AST]) -> set[ast.AST]:
    """The expressions that say where to write, also through a variable: a log is no input."""
    written: set[ast.AST] = set()
    for call in (node for node in nodes if isinstance(node, ast.Call)):
        name = getattr(call.func, "attr", getattr(call.func, "id", ""))
        given = (*call.args, *(keyword.value for keyword in call.keywords))
        modes = {argument.value for argument in given if isinstance(argument, ast.Constant)}
        if name == "open" and modes & {"a", "ab", "w", "wb"}:
            written.update(ast.walk(call))
        elif name in ("write_text", "write_bytes", "touch"):
            written.update(ast.walk(call.func))
        elif name in ("to_csv", "savetxt") and call.args:
            written.update(ast.walk(call.args[0]))
    loads = [n for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)]
    targets = {n.id for n in loads if n in written} - {n.id for n in loads if n not in written}
    for node in nodes:
        if isinstance(node, ast.Assign) and getattr(node.targets[0], "id", None) in targets:
            written.update(ast.walk(node.value))
    return written


def _modules(nodes: Iterable[ast.AST], file: Path, root: Path) -> Iterator[Path]:
    """The path, without a suffix, that each import would have under `root`."""
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (root.joinpath(*alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = file.parents[node.level - 1] if node.level else root
            base = start.joinpath(*(node.module or "").split("."))
            for alias in node.names:  # a submodule, or else a name that `base` defines
                yield base / alias.name if _file_of(base / alias.name) else base


def _statements(tree: ast.Module) -> Iterator[ast.AST]:
    """Like `ast.walk`, without the expressions, which are most of a tree."""
    waiting: list[ast.AST] = list(tree.body)
    while waiting:
        yield (node := waiting.pop())
        for block in ("body", "orelse", "handlers", "finalbody", "cases"):
            waiting += getattr(node, block, ())


def _file_of(module: Path) -> Path | None:
    candidates = (module / "__init__.py", module.with_name(f"{module.name}.py"))
    return next((path for path in candidates if path.is_file()), None)
