"""The jobs that the rules run, as `python -m sparelab.workflow JOB ...`.

Each imports only what it needs, because every job is a new process.
"""

import gc
import json
import os
import sys
from pathlib import Path

from sparelab.study.layout import Layout

THREAD_VARIABLES = ("OMP", "OPENBLAS", "MKL", "NUMBA")


def solve(shard: str) -> None:
    from sparelab.study.shard_cache import solve_shard

    solve_shard(Path(shard))


def collect(output: str, quick: str, *inputs: str) -> None:
    from sparelab.study.experiment import read_experiment
    from sparelab.study.instances import build_rows
    from sparelab.study.sealed import write_frame
    from sparelab.study.shard_cache import read_summaries
    from sparelab.study.table import results_table

    paths = [Path(name) for name in inputs]
    summaries = {
        k: v for p in paths if p.suffix == ".parquet" for k, v in read_summaries(p).items()
    }
    for file in (path for path in paths if path.suffix != ".parquet"):
        rows = build_rows(read_experiment(file, quick=quick == "True"))
        write_frame(Layout(output=Path(output)).results(file.stem), results_table(rows, summaries))


def notebook(template: str, target: str, parameters: str) -> None:
    # jsonschema would spend seconds loading this optional checker of a format that no notebook has.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    from sparelab.workflow.execution import execute

    execute(Path(template), Path(target), json.loads(parameters))


def ledger(output: str, *papers: str) -> None:
    from sparelab.papers.ledger import write_ledger

    write_ledger(Layout(output=Path(output)), papers)


def site(output: str, *pages: str) -> None:
    from sparelab.workflow.site import write_site

    write_site(Layout(output=Path(output)), [Path(page) for page in pages])


if __name__ == "__main__":
    # The workflow runs jobs side by side, and one thread gives the same digits on every run.
    os.environ.update({f"{library}_NUM_THREADS": "1" for library in THREAD_VARIABLES})
    gc.set_threshold(50_000)  # importing and compiling make many objects, and little garbage
    jobs = {job.__name__: job for job in (solve, collect, notebook, ledger, site)}
    jobs[sys.argv[1]](*sys.argv[2:])
