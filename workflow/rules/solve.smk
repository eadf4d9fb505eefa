rule solve:
    """Run one shard through its solver. The path holds the code's and the instances' hashes."""
    input:
        ancient(LAYOUT.cache / "shards" / "{shard}.order"),
    output:
        LAYOUT.cache / "shards" / "{shard}.parquet",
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
        '"$SPARELAB_PYTHON" -m sparelab.workflow solve {output:q} >{log:q} 2>&1'


# Join the shards into a results table for each experiment of a notebook.
for study_name, study in PLAN.studies.items():

    rule:
        name:
            rule_name("collect", study_name)
        input:
            files=study.files,
            shards=list(study.shards),
            code=PLAN.collecting_code,
        output:
            study.results,
        log:
            LAYOUT.log(f"collect/{study_name}"),
        priority: study.priority
        resources:
            slots=1,
            mem_mb=1024,
            runtime=10,
        params:
            folder=lambda _: LAYOUT.output,
            quick=PLAN.quick,
        message:
            "Collecting {output}"
        shell:
            '"$SPARELAB_PYTHON" -m sparelab.workflow collect {params.folder:q} {params.quick}'
            " {input.files:q} {input.shards:q} >{log:q} 2>&1"
