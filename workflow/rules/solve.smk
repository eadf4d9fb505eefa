rule solve:
    """Run one shard through its solver. The path holds the code's and the instances' hashes."""
    input:
        ancient(LAYOUT.shards / "{shard}.order"),
    output:
        LAYOUT.shards / "{shard}.parquet",
    log:
        LAYOUT.log("solve/{shard}"),
    priority: shard_priority
    resources:
        slots=1,
        mem_mb=1024,
        runtime=shard_minutes,
    message:
        "Solving {wildcards.shard}"
    shell:
        '"$SPARELAB_PYTHON" -m sparelab.workflow {output:q} >{log:q} 2>&1'


# Join the shards into a results table for each experiment of a notebook.
for study_name, study in PLAN.studies.items():

    rule:
        name:
            rule_name("collect", study_name)
        input:
            order=study.job.order,
            reads=study.job.reads,
        output:
            study.job.writes,
        log:
            LAYOUT.log(f"collect/{study_name}"),
        priority: study.priority
        resources:
            slots=1,
            mem_mb=1024,
            runtime=10,
        message:
            "Collecting {output}"
        shell:
            RUN_ORDER
