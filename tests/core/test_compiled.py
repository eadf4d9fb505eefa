"""The cache of compiled kernels."""

import os
import subprocess
import sys

import pytest
from numba.core import caching

from sparelab.core.compiled import kernel

KERNELS = """\
from sparelab.core.compiled import kernel
from toy.inner import doubled

@kernel
def outer():
    return doubled() + 1
"""
INNER = """\
from sparelab.core.compiled import kernel
from toy.constants import SIZE

@kernel
def doubled():
    return 2 * SIZE
"""
RUNS = """\
import pathlib, sys
for size in (1, 1, 20):
    pathlib.Path("toy/constants.py").write_text(f"SIZE = {size}")
    for name in [name for name in sys.modules if name.startswith("toy")]:
        del sys.modules[name]
    from toy.kernels import outer
    print(outer(), sum(outer.stats.cache_hits.values()))
"""


def test_a_kernel_follows_a_constant_two_files_away(tmp_path):
    (tmp_path / "toy").mkdir()
    (tmp_path / "toy/kernels.py").write_text(KERNELS)
    (tmp_path / "toy/inner.py").write_text(INNER)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "compiled")}
    output = subprocess.check_output([sys.executable, "-c", RUNS], cwd=tmp_path, env=environment)
    assert output.split() == b"3 0 3 1 41 0".split()


def test_a_kernel_runs_where_nothing_is_writable(monkeypatch):
    def refuse(locator):
        raise PermissionError

    def one():
        return 1

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", refuse)
    with pytest.raises(RuntimeError, match="no locator"):
        caching.FunctionCache(one)
    assert kernel(one)() == 1
