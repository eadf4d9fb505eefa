import math
import os
import re
import sys
import time
from pathlib import Path

from sparelab.core.machine import usable_cores
from sparelab.workflow.lock import hold_lock
from sparelab.workflow.plan import make_plan

try:
    PLAN = make_plan(config, rules_version=2)
except ValueError as mistake:
    sys.exit(f"Nothing was run, because of a mistake in the input:\n{mistake}")

LAYOUT = PLAN.layout
SITE_PAGES = PLAN.site.writes if PLAN.site else []
STARTED = time.time()

# Jobs use Snakemake's own Python. As a parameter, its path would re-run them all after a move.
os.environ.update(SPARELAB_PYTHON=sys.executable)
RUN_ORDER = '"$SPARELAB_PYTHON" -m sparelab.workflow {input.order:q} >{log:q} 2>&1'

ALONE = workflow.is_main_process and hold_lock(LAYOUT.cache / "lock")
if ALONE:
    for remark in PLAN.prepare(dry_run=workflow.output_settings.dryrun):
        logger.warning(remark)
    # `--cores 8` on two cores runs two jobs at a time. `--resources slots=N` overrides this.
    if "slots" not in workflow.global_resources:
        workflow.register_resource("slots", usable_cores())


onstart:
    if not ALONE:
        sys.exit(f"Another rebuild holds {LAYOUT.cache / 'lock'}; wait for it, or stop it.")
    forced = workflow.dag_settings
    if forced.forceall or forced.forcetargets or any(map(forces_solving, forced.forcerun)):
        os.environ.update(SPARELAB_AFRESH="1")
    if forced.forceall:
        PLAN.forget_other_shards()


onsuccess:
    if overtaken := PLAN.overtaken(since=STARTED):
        sys.exit("\n".join([*overtaken, "Some results are out of date; run again."]))


def forces_solving(target):
    return target == "solve" or Path(target) in PLAN.study_of


def shard_path(wildcards):
    return LAYOUT.shards / f"{wildcards.shard}.parquet"


def shard_priority(wildcards):
    return PLAN.priority(shard_path(wildcards))


def shard_minutes(wildcards):
    """Room for compiling and for a node ten times slower than the estimate."""
    shard = shard_path(wildcards)
    return 5 + math.ceil(10 * PLAN.study_of[shard].shards[shard] / 60)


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
