rule ledger:
    """Set every printed value beside ours."""
    input:
        [LAYOUT.cells(paper) for paper in PLAN.papers],
    output:
        report(str(LAYOUT.ledger), category="overview", labels={"name": "ledger", "kind": "table"}),
    log:
        LAYOUT.log("ledger"),
    resources:
        slots=1,
        mem_mb=512,
        runtime=5,
    params:
        folder=lambda _: LAYOUT.output,
        papers=PLAN.papers,
    message:
        "Writing {output}"
    shell:
        '"$SPARELAB_PYTHON" -m sparelab.workflow ledger {params.folder:q} {params.papers:q} >{log:q} 2>&1'
