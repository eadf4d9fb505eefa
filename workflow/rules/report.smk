report: "../report.rst"


if SITE:

    rule site:
        """Render the notebooks and the docs as static pages."""
        input:
            pages=list(SITE),
            linked=PLAN.products,
            code=PLAN.site_code,
        output:
            SITE_PAGES,
        log:
            LAYOUT.log("site"),
        resources:
            slots=1,
            mem_mb=1024,
            runtime=10,
        params:
            folder=lambda _: LAYOUT.output,
        message:
            "Rendering the site"
        shell:
            '"$SPARELAB_PYTHON" -m sparelab.workflow site {params.folder:q} {input.pages:q} >{log:q} 2>&1'
