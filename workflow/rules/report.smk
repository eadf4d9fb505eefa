report: "../report.rst"


if PLAN.site:

    rule site:
        """Render the notebooks, the docs and the API reference as static pages."""
        input:
            order=PLAN.site.order,
            reads=PLAN.site.reads,
        output:
            SITE_PAGES,
        log:
            LAYOUT.log("site"),
        resources:
            slots=1,
            mem_mb=1024,
            runtime=10,
        message:
            "Rendering the site"
        shell:
            RUN_ORDER
