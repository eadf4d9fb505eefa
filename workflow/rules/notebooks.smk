# One rule per notebook, because each writes its own set of tables and figures.
for notebook_name, notebook_job in PLAN.notebooks.items():

    rule:
        name:
            rule_name("notebook", notebook_name)
        input:
            order=notebook_job.order,
            reads=notebook_job.reads,
        output:
            [reported(path, notebook_name) for path in notebook_job.writes],
        log:
            LAYOUT.log(f"notebook/{notebook_name}"),
        priority: PLAN.studies[notebook_name].priority if notebook_name in PLAN.studies else 0
        resources:
            slots=1,
            mem_mb=1024,
            runtime=15,
        message:
            "Executing {output[0]}"
        shell:
            RUN_ORDER
