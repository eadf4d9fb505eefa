import json
import math
import os
import re
import sys
from pathlib import Path

from sparelab.core.machine import usable_cores
from sparelab.workflow.lock import hold_lock
from sparelab.workflow.plan import make_plan
from sparelab.workflow.site_map import site_map

try:
    PLAN = make_plan(config)
except ValueError as mistake:
    sys.exit(f"Nothing was run, because of a mistake in the input:\n{mistake}")

LAYOUT = PLAN.layout
STUDY_OF = PLAN.study_of
SITE = site_map(PLAN)
SITE_PAGES = list(SITE.values())

# Jobs use Snakemake's own Python. As a parameter, its path would re-run them all after a move.
os.environ.update(SPARELAB_PYTHON=sys.executable)

if workflow.is_main_process:
    for damaged in PLAN.discard_damaged():
        logger.warning(f"{damaged} was damaged; it will be rebuilt.")
    # `--cores 8` on two cores runs two jobs at a time. `--resources slots=N` overrides this.
    if workflow.local_exec and "slots" not in workflow.global_resources:
        workflow.register_resource("slots", usable_cores())


onstart:
    hold_lock(LAYOUT.cache / "lock")


def shard_path(wildcards):
    return LAYOUT.cache / "shards" / f"{wildcards.shard}.parquet"


def shard_priority(wildcards):
    return STUDY_OF[shard_path(wildcards)].priority


def shard_minutes(wildcards):
    """Room for compiling and for a node ten times slower than the estimate."""
    shard = shard_path(wildcards)
    return 5 + math.ceil(10 * STUDY_OF[shard].shards[shard] / 60)


def rule_name(kind, notebook):
    """Rule names are identifiers, and two notebooks must not share one."""
    if re.fullmatch(r"[\w/]+", notebook, flags=re.ASCII):
        return "_".join([kind, "__".join(Path(notebook).parts)])
    return f"{kind}_{notebook.encode().hex()}"


def reported(path, notebook):
    """Put the figures and the CSV tables into `snakemake --report`."""
    if path.suffix not in (".png", ".csv"):
        return path
    kind = "figure" if path.suffix == ".png" else "table"
    return report(str(path), category=notebook, labels={"name": path.stem, "kind": kind})
