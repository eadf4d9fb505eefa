"""Which pages the site has. It mirrors the project's folders, so relative links carry over."""

from pathlib import Path

from sparelab.study.layout import Layout


def site_map(layout: Layout, notebooks: list[Path]) -> list[Path]:
    """The notebooks, the README and the docs."""
    project = layout.project
    return [*notebooks, *project.glob("README.md"), *sorted(project.glob("docs/**/[!.]*.md"))]


def page_of(layout: Layout, source: Path) -> Path:
    """Where a notebook or Markdown file stands among the site's sources."""
    relative = source.relative_to(layout.output if source.suffix == ".ipynb" else layout.project)
    return Path("index.md") if relative == Path("README.md") else relative
