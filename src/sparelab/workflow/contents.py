"""What the wheel carries and `sparelab init` lays out. The build reads this file on its own."""

BUNDLED_PATHS = (
    "Snakefile",
    "README.md",
    "data/examples",
    "data/published",
    "docs",
    "notebooks/templates",
    "profiles",
    "workflow",
)
