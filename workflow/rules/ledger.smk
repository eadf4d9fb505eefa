if PLAN.ledger:

    rule ledger:
        """Set every printed value beside ours."""
        input:
            order=PLAN.ledger.order,
            reads=PLAN.ledger.reads,
        output:
            reported(LAYOUT.ledger, "overview"),
        log:
            LAYOUT.log("ledger"),
        resources:
            slots=1,
            mem_mb=512,
            runtime=5,
        message:
            "Writing {output}"
        shell:
            RUN_ORDER
