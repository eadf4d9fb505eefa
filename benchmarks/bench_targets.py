"""A fill rate for a whole list, by the wall clock: start-up, reading, fitting and writing."""

import re
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import histories
from benchmarks.harness import Row, Timed

PARTS, MONTHS = 5_000, 60
PROVEN_PERCENT = 0.1


def planning(folder: Path, parts: int, *target: str) -> tuple[Timed[None], float]:
    """The time and the peak memory of the largest command so far, and the proven gap in percent."""
    export = folder / "export.csv"
    histories.lumpy(parts, MONTHS, seed=0).to_csv(export, index=False)
    line = [sys.executable, "-m", "sparelab", "solve", "maintenance", "--history", export, *target]
    start = time.perf_counter()
    done = subprocess.run(line, capture_output=True, encoding="utf-8", check=True)
    seconds = time.perf_counter() - start
    gap = float(re.search(r"no plan does (?:more than (\S+) % )?better", done.stderr)[1] or 0)
    if gap > PROVEN_PERCENT:
        raise AssertionError(f"the plan for {parts} parts is proven only within {gap} %")
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    return Timed(None, seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)), gap


def run() -> Iterator[Row]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        planning(folder, 50, "--fill-rate", "0.95")  # compiles whatever is not cached yet
        for target in (("--budget", "2e6"), ("--fill-rate", "0.95")):
            ours, gap = planning(folder, PARTS, *target)
            work = f"{' '.join(target)}, {PARTS:,} lumpy parts, proven within {gap:g} %"
            yield Row(work, ours, target_seconds=30)
        tenfold, gap = planning(folder, 10 * PARTS, *target)
        work = f"the same for ten times the parts, proven within {gap:g} %"
        yield Row(work, tenfold, target_seconds=round(12 * ours.seconds))
