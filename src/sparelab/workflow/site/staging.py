"""Laying out the site's sources for Sphinx: the pages, the files that they link, and a menu."""

import json
import os
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from sparelab.models import MODELS
from sparelab.study.layout import Layout
from sparelab.workflow.generated import NOTICE_TAG
from sparelab.workflow.site_map import page_of

API = (
    *(f"sparelab.models.{model}" for model in MODELS),
    *("sparelab.study", "sparelab.planner", "sparelab.core", "sparelab.conformance", "sparelab"),
)
_LINK = re.compile(r"(```.*?```)|(?<!\\)\[([^\[\]]*)]\(([^()\s]+)\)", re.DOTALL)
_FIRST = ("overview", *MODELS, "planning", "files", "extending")


def stage(layout: Layout, pages: list[Path], folder: Path) -> list[Path]:
    """Fill `folder`, and return the files that the pages link."""
    staged = {source: page_of(layout, source) for source in pages}
    linked: list[Path] = []

    def relink(page: Path, link: re.Match[str]) -> str:
        url = urlsplit(link[3] or "")
        if url.scheme or url.netloc or not url.path:
            return link[0]
        target = Path(os.path.normpath(page.parent / unquote(url.path)))
        candidates = [layout.output / target, layout.project / target]
        if page.suffix == ".ipynb":  # its links may leave an output folder such as quick/
            candidates.insert(
                0, Path(os.path.normpath(layout.output / page.parent / unquote(url.path)))
            )
        file = next((path for path in candidates if _is_linkable(layout, path)), None)
        if file is None:
            return link[2]
        if file not in staged:
            linked.append(file)
            target = Path("files", *(part for part in target.parts if part not in ("..", "/")))
            _write(folder / target, file.read_bytes())
        address = quote(os.path.relpath(staged.get(file, target), page.parent))
        return f"[{link[2]}]({address}{'#' if url.fragment else ''}{url.fragment})"

    texts = {Path("index.md"): "# sparelab\n"}
    for source, page in staged.items():
        text, relinked = (
            source.read_text(encoding="utf-8"),
            partial(_LINK.sub, partial(relink, page)),
        )
        texts[page] = relinked(text) if page.suffix == ".md" else _notebook(text, relinked, page)
    for module in API:
        directive = f".. automodule:: {module}\n"
        title = module.removeprefix("sparelab.")
        texts[Path("api", f"{module}.rst")] = f"{title}\n{'=' * len(title)}\n\n{directive}"
    texts[Path("index.md")] += "".join(_menus(list(texts)))
    for page, text in texts.items():
        _write(folder / page, text.encode())
    return linked


def _is_linkable(layout: Layout, path: Path) -> bool:
    roots = (layout.project.resolve(), layout.output.resolve())
    return path.is_file() and any(path.resolve().is_relative_to(root) for root in roots)


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def _menus(pages: list[Path]) -> Iterator[str]:
    menus: dict[str, list[Path]] = {}
    for page in sorted(pages, key=lambda page: (*_FIRST, page.stem).index(page.stem)):
        if page.parts[0] == "notebooks":
            is_ours = len(page.parts) == 2 and page.stem in _FIRST
            title = "Extensions" if page.stem.startswith("extensions") else "Your experiments"
            menus.setdefault("Papers" if is_ours else title, []).append(page)
        elif page.parts[0] != "index.md":
            titles = {"api": "Reference", "models": "Models"}
            menus.setdefault(titles.get(page.parent.name, "Manual"), []).append(page)
    for title in ("Papers", "Extensions", "Your experiments", "Manual", "Models", "Reference"):
        if entries := [page.with_suffix("").as_posix() for page in menus.get(title, ())]:
            yield "\n".join(["\n```{toctree}", ":hidden:", f":caption: {title}", *entries, "```\n"])


def _notebook(text: str, relinked: Any, page: Path) -> str:
    """Text that a cell displays becomes a cell of its own, so that its headings and links count."""
    notebook = json.loads(text)
    cells = sorted(notebook["cells"], key=lambda cell: NOTICE_TAG in _tags(cell))
    cells = [part for cell in cells for part in _parts(cell)]
    prose = [cell for cell in cells if cell["cell_type"] == "markdown"]
    for cell in prose:
        cell["source"] = relinked("".join(cell["source"])).replace(" %", "\N{NO-BREAK SPACE}%")
    title = next((cell for cell in prose if cell["source"].startswith("# ")), None)
    cells = [title or _prose(f"# {page.stem}"), *(cell for cell in cells if cell is not title)]
    notebook["cells"] = [cell | {"id": f"cell-{at}"} for at, cell in enumerate(cells)]
    notebook["metadata"].pop("sparelab", None)
    return json.dumps(notebook)


def _parts(cell: dict[str, Any]) -> Iterator[dict[str, Any]]:
    if cell["cell_type"] != "code":
        yield cell
        return
    if "injected-parameters" in _tags(cell):
        return
    code = "".join(cell["source"])
    is_shown = {"show-code", "parameters"} & _tags(cell) or _teaches_the_library(code)
    yield cell | {"outputs": [], "metadata": {"tags": [] if is_shown else ["hide-input"]}}
    for output in cell["outputs"]:
        if "text/markdown" in output.get("data", ()):
            yield _prose(output["data"]["text/markdown"])
        else:
            yield cell | {"outputs": [output], "metadata": {"tags": ["remove-input"]}}


def _teaches_the_library(code: str) -> bool:
    """Such code is shown. Code that only presents results is folded away."""
    calls = re.search(r"\.(solve|evaluate|simulate)\(", code)
    return ".Problem(" in code or bool(calls and "book." not in code)


def _tags(cell: dict[str, Any]) -> set[str]:
    return set(cell["metadata"].get("tags", ()))


def _prose(source: Any) -> dict[str, Any]:
    return {"cell_type": "markdown", "metadata": {}, "source": source}
