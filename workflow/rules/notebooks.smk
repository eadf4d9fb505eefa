# One rule per notebook, because each writes its own set of tables and figures.
for notebook_name, notebook_job in PLAN.notebooks.items():

    rule:
        name:
            rule_name("notebook", notebook_name)
        input:
            template=notebook_job.template,
            reads=notebook_job.reads,
        output:
            notebook=notebook_job.notebook,
            writes=[reported(path, notebook_name) for path in notebook_job.writes],
        log:
            LAYOUT.log(f"notebook/{notebook_name}"),
        priority: PLAN.studies[notebook_name].priority if notebook_name in PLAN.studies else 0
        resources:
            slots=1,
            mem_mb=1024,
            runtime=15,
        params:
            # A function, so that Snakemake does not read the JSON's braces as wildcards.
            parameters=lambda _, job=notebook_job: json.dumps(
                {"output": LAYOUT.output.as_posix(), "quick": PLAN.quick} | job.parameters
            ),
        message:
            "Executing {output.notebook}"
        shell:
            '"$SPARELAB_PYTHON" -m sparelab.workflow notebook {input.template:q} {output.notebook:q}'
            " {params.parameters:q} >{log:q} 2>&1"
