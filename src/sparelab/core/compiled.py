"""Compiling a kernel with numba, and keeping it on disk.

numba's own cache follows only the kernel's file, fails where nothing is writable, and lets
processes compile the same kernel side by side. This mends the three.
"""

import gc
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import njit
from numba.core.caching import FunctionCache, NullCache
from numba.extending import is_jitted

_locked: set[Path] = set()


def kernel(function: Any = None, /, **options: Any) -> Any:
    """`numba.njit`, cached. Use it as `@kernel` or `@kernel(option=...)`."""
    if function is None:
        return lambda function: kernel(function, **options)
    # Nothing calls a kernel through a C pointer, and that wrapper takes time to compile.
    dispatcher = njit(**{"no_cfunc_wrapper": True} | options)(function)
    if dispatcher is function:  # NUMBA_DISABLE_JIT
        return function
    try:
        dispatcher._cache = _DiskCache(function)
    except RuntimeError:  # no folder is writable
        dispatcher._cache = _NoCache()
        return dispatcher
    compile_or_load = dispatcher.compile
    lock = Path(dispatcher._cache.cache_path, f"{function.__name__}.lock")

    def compile_in_turn(signature: Any) -> Any:
        with _holding(lock), _without_collecting():
            return compile_or_load(signature)

    dispatcher.compile = compile_in_turn
    return dispatcher


def follow_other_files(value: Any) -> None:
    """If `value` is a user's `njit(cache=True)`, give it the cache that `kernel` has."""
    if is_jitted(value) and type(getattr(value, "_cache", None)) is FunctionCache:
        value._cache = _DiskCache(value.py_func)


class _DiskCache(FunctionCache):
    def _index_key(self, signature: Any, codegen: Any) -> Any:
        frozen = "\n".join(_frozen_into(self._py_func, set()))
        return super()._index_key(signature, codegen), sha256(frozen.encode()).hexdigest()

    def load_overload(self, signature: Any, context: Any) -> Any:
        loaded = super().load_overload(signature, context)
        if loaded is None:
            _announce("this happens once, and takes a few seconds")
        return loaded

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # a full disk costs only the next compilation
            super().save_overload(signature, compiled)


class _NoCache(NullCache):
    def load_overload(self, signature: Any, context: Any) -> None:
        _announce("to do so only once, set NUMBA_CACHE_DIR to a folder that you can write")


@cache
def _announce(detail: str) -> None:
    if sys.stderr and sys.stderr.isatty():
        print(f"Compiling the solver; {detail}.", file=sys.stderr, flush=True)


@contextmanager
def _holding(lock: Path) -> Iterator[None]:
    """Locks are taken from caller to callee, so processes cannot wait for each other in a ring."""
    with ExitStack() as stack:
        if lock not in _locked:
            with suppress(ImportError, OSError):  # Windows, or a file system without locks
                import fcntl

                fcntl.flock(stack.enter_context(lock.open("a")), fcntl.LOCK_EX)
            _locked.add(lock)
            stack.callback(_locked.discard, lock)
        yield


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Compiling makes many objects and little garbage; looking for it takes a tenth of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _frozen_into(function: FunctionType, seen: set[FunctionType]) -> Iterator[str]:
    """What compiling copies from outside the function: constants, and the kernels that it calls."""
    seen.add(function)
    names = sorted(_names(function.__code__))
    spaces = [function.__globals__]
    for name in names:
        module = function.__globals__.get(name)
        if isinstance(module, ModuleType) and _same_package(module.__name__, function):
            spaces.append(vars(module))
    yield repr((function.__defaults__, list(_code(function.__code__))))
    for name, value in ((name, space[name]) for space in spaces for name in names if name in space):
        called = getattr(value, "py_func", getattr(value, "_defn", value))
        if isinstance(called, FunctionType):
            if called not in seen and _same_package(called.__module__, function):
                options = getattr(value, "targetoptions", {})
                yield repr([(key, _stable(option)) for key, option in sorted(options.items())])
                yield from _frozen_into(called, seen)
        elif isinstance(value, np.ndarray):
            yield repr((name, value.dtype, value.tolist()))
        elif isinstance(value, int | float | str | tuple | np.generic):
            yield repr((name, value))
        elif isinstance(value, type):
            yield repr((name, getattr(value, "_fields", None)))


def _same_package(module: str, function: FunctionType) -> bool:
    return module.partition(".")[0] == function.__module__.partition(".")[0]


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


def _code(code: CodeType) -> Iterator[Any]:
    yield code.co_code, code.co_names
    for constant in code.co_consts:
        yield from _code(constant) if isinstance(constant, CodeType) else [_stable(constant)]


def _stable(value: Any) -> Any:
    """A set's order differs from process to process."""
    return sorted(map(repr, value)) if isinstance(value, set | frozenset) else value
