# Rebuilds every table and figure: `snakemake --cores 8`. docs/architecture.md explains how.

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/notebooks.smk"
include: "workflow/rules/ledger.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        PLAN.cache_files,
        PLAN.products,
        SITE_PAGES,
    message:
        "Everything is built."
