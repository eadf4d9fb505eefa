"""Nothing of the user's is lost: what a build would replace or abandon goes to kept/."""

import json
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from sparelab.core.atomic import write_atomically
from sparelab.study.layout import Layout
from sparelab.workflow.generated import is_edited, written_with
from sparelab.workflow.jobs import hash_of

SITE_MANIFEST = ".written.json"
_OUTPUT_FOLDERS = ("notebooks", "figures", "data")


def keep_copy(layout: Layout, path: Path) -> Path:
    """Copy an output to its place under kept/, beside any earlier copy that differs."""
    content, first = path.read_bytes(), layout.kept / path.relative_to(layout.output)
    copies = (first if n == 1 else first.with_stem(f"{first.stem}-{n}") for n in count(1))
    copy = next(each for each in copies if not each.exists() or each.read_bytes() == content)
    write_atomically(copy, content)
    return copy


def keep_edited(layout: Layout, notebooks: list[Path]) -> Iterator[str]:
    """Copy the executed notebooks that have been edited, and say so."""
    for notebook in notebooks:
        if notebook.is_file() and is_edited(notebook):
            copy = keep_copy(layout, notebook)
            yield f"{notebook} is generated, and is not as it was written. Your version is {copy}."


def keep_front_page(layout: Layout) -> Iterator[str]:
    """Snakemake deletes this output before the site's job could tell whose it is."""
    page = layout.site / "index.html"
    if page.is_file() and hash_of(page) != site_files(layout).get(page.name):
        yield f"{page} is not as we wrote it. Your version is {keep_copy(layout, page)}."


def site_files(layout: Layout) -> dict[str, str]:
    """The hash of each file that we last wrote into the site."""
    try:
        return dict(json.loads((layout.site / SITE_MANIFEST).read_text()))
    except (OSError, ValueError, TypeError):
        return {}


def retire(layout: Layout, planned: set[Path], *, dry_run: bool) -> Iterator[str]:
    """Move the outputs that nothing writes any more, as after a renaming, and say so."""
    record, written = layout.cache / "written.json", set()
    with suppress(OSError, ValueError, TypeError):
        written = {layout.output / name for name in json.loads(record.read_text())}
    # A fresh clone has no record, but each notebook lists what it wrote.
    for notebook in (layout.output / "notebooks").rglob("*.ipynb"):
        written.update(written_with(notebook, layout.output))

    for path in sorted(written - planned):
        if not path.is_file() or not _is_output(layout, path):
            continue
        if path.is_relative_to(layout.cache):
            if not dry_run:
                path.unlink()
        elif dry_run:
            yield f"Nothing writes {path} any more; a build will move it to {layout.kept}."
        else:
            yield f"Nothing writes {path} any more; it is now {keep_copy(layout, path)}."
            path.unlink()
    if not dry_run:
        names = sorted(path.relative_to(layout.output).as_posix() for path in planned)
        write_atomically(record, json.dumps(names))


def _is_output(layout: Layout, path: Path) -> bool:
    """A notebook may come from anyone, so its list counts only within our own folders."""
    inside = any(path.is_relative_to(layout.output / name) for name in _OUTPUT_FOLDERS)
    return inside and ".." not in path.relative_to(layout.output).parts
