"""Compiling a kernel with numba, and keeping it on disk."""

from typing import Any

from numba import njit


def kernel(function: Any = None, /, **options: Any) -> Any:
    """`numba.njit`, cached. Use it as `@kernel` or `@kernel(option=...)`."""
    compile_ = njit(cache=True, **options)
    return compile_ if function is None else compile_(function)
