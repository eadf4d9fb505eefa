"""What the rules run: `python -m sparelab.workflow FILE`, for a shard or for a job's order.

Each job imports only what it needs, because every job is a new process.
"""

import gc
import os
import sys
from pathlib import Path

from sparelab.study.errors import DamagedCacheError, ExperimentError, InstanceError
from sparelab.study.layout import Layout
from sparelab.workflow.jobs import Hashes, Job, hashes

THREAD_VARIABLES = ("OMP", "OPENBLAS", "MKL", "NUMBA")


def solve(shard: Path) -> None:
    from sparelab.study.shard_cache import solve_shard

    solve_shard(shard, afresh=bool(os.environ.get("SPARELAB_AFRESH")))


def collect(job: Job, read: Hashes) -> None:
    from sparelab.study.experiment import read_experiment
    from sparelab.study.instances import build_rows
    from sparelab.study.sealed import write_frame
    from sparelab.study.shard_cache import Summaries, read_summaries
    from sparelab.study.table import results_table

    summaries: Summaries = {}
    for shard in job.arguments["shards"]:
        summaries |= read_summaries(Path(shard))
    for file, results in zip(job.arguments["files"], job.writes, strict=True):
        rows = build_rows(read_experiment(Path(file), quick=job.arguments["quick"]))
        if any(row.instance.key not in summaries for row in rows):
            raise ExperimentError(f"{file} was edited while it was being solved; run again")
        write_frame(results, results_table(rows, summaries))
    job.sign(read)


def notebook(job: Job, read: Hashes) -> None:
    from sparelab.workflow.execution import execute

    job.sign(execute(job) | read)


def ledger(job: Job, read: Hashes) -> None:
    from sparelab.papers.ledger import write_ledger

    write_ledger(Layout(output=Path(job.arguments["output"])), job.arguments["papers"])
    job.sign(read)


def site(job: Job, read: Hashes) -> None:
    from sparelab.workflow.site.build import write_site

    layout = Layout(output=Path(job.arguments["output"]))
    also_read, written = write_site(layout, [*map(Path, job.arguments["pages"])])
    job.sign(also_read | read, written)


def main(file: Path) -> None:
    # The workflow runs jobs side by side, and one thread gives the same digits on every run.
    os.environ.update({f"{library}_NUM_THREADS": "1" for library in THREAD_VARIABLES})
    gc.set_threshold(50_000)  # importing and compiling make many objects, and little garbage
    # jsonschema would spend seconds loading this optional checker of a format that no notebook has.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    try:
        if file.suffix == ".parquet":
            solve(file)
        else:
            job = Job.from_order(file)
            kinds = {kind.__name__: kind for kind in (collect, notebook, ledger, site)}
            kinds[job.kind](job, hashes(job.reads))
    except (DamagedCacheError, ExperimentError, InstanceError) as error:
        sys.exit(f"error: {error}")
    gc.freeze()  # else leaving spends a few tenths of a second on collecting what it is to drop


if __name__ == "__main__":
    main(Path(sys.argv[1]))
