"""Which pages the site has. It mirrors the project's folders, so relative links carry over."""

from pathlib import Path

from sparelab.study.layout import Layout
from sparelab.workflow.plan import Plan


def site_map(plan: Plan) -> dict[Path, Path]:
    """Each notebook and page of docs, with the page of the site that it becomes."""
    if not plan.whole:
        return {}
    project = plan.layout.project
    sources = [job.notebook for job in plan.notebooks.values()]
    sources += [*project.glob("README.md"), *sorted(project.glob("docs/**/[!.]*.md"))]
    return {source: plan.layout.site / page_of(plan.layout, source) for source in sources}


def page_of(layout: Layout, source: Path) -> Path:
    """Where a notebook or Markdown file stands within the site."""
    root = layout.output if source.suffix == ".ipynb" else layout.project
    relative = source.relative_to(root)
    return Path("index.html") if relative == Path("README.md") else relative.with_suffix(".html")
