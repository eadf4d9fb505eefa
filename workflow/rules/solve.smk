rule solve:
    """Run one shard through its solver. The path holds the code's and the instances' hashes."""
    input:
        ancient(LAYOUT.cache / "shards" / "{shard}.order"),
    output:
        LAYOUT.cache / "shards" / "{shard}.parquet",
    log:
        LAYOUT.log("solve/{shard}"),
    priority: 1
    resources:
        slots=1,
        mem_mb=1024,
        runtime=shard_minutes,
    message:
        "Solving {wildcards.shard}"
    shell:
        '"$SPARELAB_PYTHON" -m sparelab.workflow solve {output:q} >{log:q} 2>&1'


rule collect:
    """Join an experiment's shards into its results table."""
    input:
        file=lambda wildcards: PLAN.experiments[wildcards.experiment].file,
        shards=lambda wildcards: list(PLAN.experiments[wildcards.experiment].seconds),
        code=PLAN.collecting_code,
    output:
        LAYOUT.results("{experiment}"),
    log:
        LAYOUT.log("collect/{experiment}"),
    resources:
        slots=1,
        mem_mb=1024,
        runtime=10,
    params:
        grids="quick" if PLAN.quick else "full",
    message:
        "Collecting {output}"
    shell:
        '"$SPARELAB_PYTHON" -m sparelab.workflow collect {input.file:q} {params.grids} {output:q}'
        " {input.shards:q} >{log:q} 2>&1"
