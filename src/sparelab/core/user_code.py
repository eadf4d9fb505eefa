"""Loading a user's Python file, and locating a mistake in it.

Each folder becomes a package below this module, named by the folder's path. So two folders may
both have a helpers.py, no user's file hides a library from other code, and any worker process can
unpickle a user's `Problem`.
"""

import builtins
import os
import sys
import traceback
from importlib import import_module, invalidate_caches
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from sparelab.core.sources import sources_of

__path__: list[str] = []

_loaded: dict[Path, bytes] = {}
_DOT = "\N{ONE DOT LEADER}"  # stands for a dot of a file's name within its module's


def load_file(file: str | Path) -> ModuleType:
    """A user's file as a module. A mistake in it is a `ValueError` that names the line."""
    path = Path(file)
    if not path.is_file():
        raise ValueError(f"{path}: there is no such file")
    folder = path.absolute().parent.resolve()
    try:
        name = f"{_package_of(folder)}.{path.stem.replace('.', _DOT)}"
        if name not in sys.modules:
            files = sources_of([folder / path.name], beside=folder)
            _loaded.update({file: file.read_bytes() for file in files if file.suffix != ".py"})
        return import_module(name)
    except (Exception, SystemExit) as error:
        raise ValueError(describe(error)) from error


def forget_edited() -> None:
    """If a loaded file has changed, load all of them anew on their next use."""
    invalidate_caches()
    if any(not path.is_file() or path.read_bytes() != text for path, text in _loaded.items()):
        _loaded.clear()
        for name in [name for name in sys.modules if name.startswith(f"{__name__}.")]:
            del sys.modules[name]


def describe(error: BaseException, otherwise_at: Any = None) -> str:
    """The cause, after the last line of a user's file that it passed through.

    If there is none, the function `otherwise_at` gives the place.
    """
    code = getattr(otherwise_at, "__code__", None)
    places: list[tuple[str, int | None]] = [(code.co_filename, code.co_firstlineno)] if code else []
    places += [(f.filename, f.lineno) for f in traceback.extract_tb(error.__traceback__)]
    cause = f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError):
        places.append((error.filename or "", error.lineno))
        cause = f"{type(error).__name__}: {error.msg}"
    for file, line in reversed(places):
        if Path(file) in _loaded:
            return f"{shown_path(Path(file))}:{line}: {cause}"
    return cause


def shown_path(path: Path) -> Path:
    """`path` from the working folder, if it lies below it."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def _package_of(folder: Path) -> str:
    return f"{__name__}.at_{os.fsencode(folder).hex()}"


def _folder_of(module: str) -> Path:
    encoded = module.removeprefix(f"{__name__}.at_").partition(".")[0]
    return Path(os.fsdecode(bytes.fromhex(encoded)))


class _Loader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        """From the source: Python's bytecode cache misses an edit within the same second."""
        _loaded[Path(self.path)] = source = self.get_data(self.path)
        return self.source_to_code(source, self.path)

    def exec_module(self, module: ModuleType) -> None:
        folder = _folder_of(module.__name__)

        def neighbours_first(
            name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
        ) -> ModuleType:
            top = name.partition(".")[0]
            if level or not ((folder / f"{top}.py").is_file() or any((folder / top).glob("*.py"))):
                return __import__(name, globals, locals, fromlist, level)
            return __import__(name, {"__package__": _package_of(folder)}, None, fromlist, 1)

        vars(module)["__builtins__"] = vars(builtins) | {"__import__": neighbours_first}
        super().exec_module(module)
        if "numba" in sys.modules:
            from sparelab.core.compiled import follow_other_files

            for value in vars(module).values():
                follow_other_files(value)


class _Finder(MetaPathFinder):
    def find_spec(self, fullname: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if not fullname.startswith(f"{__name__}.at_"):
            return None
        parent, _, name = fullname.rpartition(".")
        if parent == __name__:
            package = ModuleSpec(fullname, None, is_package=True)
            package.submodule_search_locations = [str(_folder_of(fullname))]
            return package
        file = str(Path(next(iter(path)), f"{name.replace(_DOT, '.')}.py"))
        if Path(file).is_file():
            return spec_from_file_location(fullname, file, loader=_Loader(fullname, file))
        found = PathFinder.find_spec(fullname, path)
        if found and isinstance(found.loader, SourceFileLoader):
            found.loader = _Loader(fullname, found.loader.path)
        return found


sys.meta_path.insert(0, _Finder())
