"""The whole workflow, by the wall clock, in a fresh folder with nothing compiled or cached."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import Row, Timed
from sparelab.workflow.scaffold import lay_out


def rebuild(project: Path, compiled: str, *arguments: str) -> Timed[None]:
    """One run of Snakemake. Its memory is the most that any one of its processes held."""
    command = [sys.executable, "-m", "snakemake", "--cores", "8", "--quiet", "all", *arguments]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(project / compiled)}
    start = time.perf_counter()
    process = subprocess.Popen(command, cwd=project, env=environment, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{' '.join(command)} failed")
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return Timed(None, time.perf_counter() - start, usage.ru_maxrss / unit)


def run() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        project = Path(folder)
        lay_out(project)
        quick = rebuild(project, "compiled-quick", "--config", "quick=true")
        yield Row("`make quick` from an empty cache", quick, target_seconds=90)
        yield Row("`make` from an empty cache", rebuild(project, "compiled"), target_seconds=600)
        yield Row("`make` with nothing to do", rebuild(project, "compiled"), target_seconds=5)
