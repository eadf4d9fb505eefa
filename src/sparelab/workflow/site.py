"""The static site: the notebooks and the docs as HTML that needs no script and no network."""

import json
import os
import re
import shutil
from collections.abc import Iterator
from functools import partial
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from jinja2 import Environment, PackageLoader

from sparelab.core.atomic import write_atomically
from sparelab.models import MODELS
from sparelab.study.layout import Layout
from sparelab.workflow.markup import CODE_STYLE, highlighted, markdown_html
from sparelab.workflow.site_map import page_of

SHOWN_AS_TEXT = (".py", ".yaml", ".yml", ".smk", ".cff", ".toml", "")  # else browsers download


class _Site:
    def __init__(self, layout: Layout, sources: list[Path]) -> None:
        self.layout = layout
        self.pages = {source: page_of(layout, source) for source in sources}

    def body(self, source: Path) -> str:
        """The HTML of one notebook or Markdown file."""
        text, relink = source.read_text(encoding="utf-8"), partial(self._relink, source)
        if source.suffix == ".md":
            return markdown_html(text, relink)
        cells = json.loads(text)["cells"]
        return "\n".join(html for cell in cells for html in _cell_html(cell, relink))

    def menu(self, page: Path) -> list[dict[str, Any]]:
        """Links from `page` to the front page and to each notebook."""
        order = ("index", "overview", *MODELS)
        listed = [p for p in self.pages.values() if p.parts[0] != "docs"]
        listed.sort(key=lambda p: (len(p.parts) > 2, (*order, p.stem).index(p.stem)))
        names = {Path("index.html"): "sparelab"}
        return [
            {"name": names.get(p, p.stem), "href": _href(page, p), "current": p == page}
            for p in listed
        ]

    def _relink(self, source: Path, url: str) -> str | None:
        """The link's address within the site, copying its file there; None if there is none."""
        parts, page = urlsplit(url), self.pages[source]
        if parts.scheme or parts.netloc or not parts.path:
            return url
        target = Path(os.path.normpath(page.parent / unquote(parts.path)))
        if target.is_absolute() or target.parts[:1] == ("..",):
            return None
        candidates = (self.layout.output / target, self.layout.project / target)
        file = next((path for path in candidates if path.is_file()), None)
        if file is None:
            print(f"{source}: {url} is no file, so it is shown without a link")
            return None
        if file in self.pages:
            return _href(page, self.pages[file]) + (f"#{parts.fragment}" if parts.fragment else "")
        if target.suffix in SHOWN_AS_TEXT:
            target = target.with_name(f"{target.name}.txt")
        write_atomically(self.layout.site / target, file.read_bytes())
        return _href(page, target)


def write_site(layout: Layout, sources: list[Path]) -> None:
    """Replace the site by one made from `sources`."""
    shutil.rmtree(layout.site, ignore_errors=True)
    template = Environment(loader=PackageLoader(__package__, "."), autoescape=True).get_template(
        "page.html"
    )
    site = _Site(layout, sources)
    for source, page in site.pages.items():
        body = site.body(source)
        heading = re.search(r"<h1[^>]*>(.*?)</h1>", body, re.DOTALL)
        title = re.sub(r"<[^>]*>", "", heading[1]) if heading else escape(page.stem)
        html = template.render(title=title, menu=site.menu(page), body=body, code_style=CODE_STYLE)
        write_atomically(layout.site / page, html)


def _href(page: Path, target: Path) -> str:
    return quote(Path(os.path.relpath(target, page.parent)).as_posix())


def _cell_html(cell: dict[str, Any], relink: Any) -> Iterator[str]:
    source, tags = "".join(cell["source"]), cell["metadata"].get("tags", ())
    if cell["cell_type"] == "markdown":
        yield markdown_html(source, relink)
    elif cell["cell_type"] == "code" and not {"parameters", "injected-parameters"} & set(tags):
        state = " open" if _teaches_the_library(source) else ""
        yield f"<details{state}><summary>code</summary>{highlighted(source, 'python')}</details>"
        yield from (_output_html(output, relink) for output in cell["outputs"])


def _teaches_the_library(code: str) -> bool:
    """Such code is shown. Code that only presents results is folded away."""
    calls = re.search(r"\.(solve|evaluate|simulate)\(", code)
    return ".Problem(" in code or bool(calls and "book." not in code)


def _output_html(output: dict[str, Any], relink: Any) -> str:
    given = output.get("data", {"text/plain": output.get("text", "")})
    data = {kind: "".join(content) for kind, content in given.items()}
    plain = escape(data.get("text/plain", ""))
    if "image/png" in data:
        width = output["metadata"].get("image/png", {}).get("width", "")
        picture = f"data:image/png;base64,{data['image/png']}"
        return f'<img class="figure" width="{width}" alt="{plain}" src="{picture}">'
    if "text/html" in data:
        return f'<div class="wide">{data["text/html"]}</div>'
    if "text/markdown" in data:
        return markdown_html(data["text/markdown"], relink)
    return f'<pre class="output">{plain}</pre>'
