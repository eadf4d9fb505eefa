"""`python -m benchmarks [NAME ...]` runs bench_NAME.py, or all, and prints Markdown tables."""

import os
import platform
import resource
import subprocess
import sys
from importlib import import_module
from pathlib import Path

from benchmarks.harness import Row, Timed

HEADER = "| work | time | peak memory | peer | its time | its memory | ratio | target |"


def seconds(timed: Timed) -> str:
    return f"{timed.seconds:.3g} s" if timed.seconds >= 1 else f"{1000 * timed.seconds:.3g} ms"


def memory(timed: Timed) -> str:
    if timed.peak_mib is None:
        return ""
    return f"{timed.peak_mib:,.{0 if timed.peak_mib >= 10 else 2}f} MiB"


def line(row: Row) -> str:
    peer, verdict = ["", "", "", ""], ""
    if row.peer is not None:
        ratio = row.peer.seconds / row.ours.seconds
        peer = [
            row.peer_name,
            seconds(row.peer),
            memory(row.peer),
            f"{ratio:,.{int(ratio < 10)}f}×",
        ]
        if row.target_speedup is not None:
            verdict = (
                f"{row.target_speedup:g}×: {'met' if ratio >= row.target_speedup else 'MISSED'}"
            )
    if row.target_seconds is not None:
        met = row.ours.seconds <= row.target_seconds
        verdict = f"{row.target_seconds:g} s: {'met' if met else 'MISSED'}"
    return f"| {' | '.join([row.work, seconds(row.ours), memory(row.ours), *peer, verdict])} |"


def run_one(name: str) -> None:
    print(f"\n### {name}\n\n{HEADER}\n{'|---' * 8}|", flush=True)
    for row in import_module(f"benchmarks.bench_{name}").run():
        print(line(row), flush=True)
    unit = 2**20 if sys.platform == "darwin" else 2**10
    resident = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
    print(f"\nThe process, with any peers, held at most {resident:,.0f} MiB.", flush=True)


def main(names: list[str]) -> None:
    known = [
        path.stem.removeprefix("bench_")
        for path in sorted(Path(__file__).parent.glob("bench_*.py"))
    ]
    if unknown := set(names) - set(known):
        sys.exit(f"unknown benchmark {min(unknown)!r}; choose from {', '.join(known)}")
    print(
        f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}",
        flush=True,
    )
    one_thread = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
    failed = []
    for name in names or known:  # a process each, so that none inherits another's memory
        code = f"from benchmarks.__main__ import run_one; run_one({name!r})"
        if subprocess.run([sys.executable, "-c", code], env=os.environ | one_thread).returncode:
            failed.append(name)
    if failed:
        sys.exit(f"These benchmarks failed: {', '.join(failed)}")


if __name__ == "__main__":
    main(sys.argv[1:])
