"""Building the site in a scratch folder, and replacing only our own files in site/."""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from sphinx.application import Sphinx

from sparelab.core.bundled import PACKAGE
from sparelab.study.layout import Layout
from sparelab.workflow.jobs import Hashes, hash_of, hashes
from sparelab.workflow.keeping import SITE_MANIFEST, keep_copy, site_files
from sparelab.workflow.site.staging import stage


def write_site(layout: Layout, pages: list[Path]) -> tuple[Hashes, list[Path]]:
    """Render `pages`. Return the other files that were read, and those that were written."""
    with TemporaryDirectory() as scratch:
        source, built = Path(scratch, "source"), Path(scratch, "html")
        linked = stage(layout, pages, source)
        here, trees = Path(__file__).parent, Path(scratch, "trees")
        Sphinx(source, here, built, trees, "html", status=None, warning=sys.stderr).build()
        files = {
            path.relative_to(built): path.read_bytes()
            for path in sorted(built.rglob("[!.]*"))
            if path.is_file()
        }
    documented = (getattr(module, "__file__", None) or "" for module in list(sys.modules.values()))
    read = [*linked, *(file for file in documented if Path(file).is_relative_to(PACKAGE))]
    return hashes(read), publish(layout, files)


def publish(layout: Layout, files: dict[Path, bytes]) -> list[Path]:
    """Write `files` into the site. What the user has put or changed there stays, or is kept."""
    manifest, ours = layout.site / SITE_MANIFEST, site_files(layout)
    for name, content in ours.items():
        inside = (layout.site / name).resolve().is_relative_to(layout.site.resolve())
        if inside and Path(name) not in files and hash_of(layout.site / name) == content:
            (layout.site / name).unlink()
    for path, new in files.items():
        target = layout.site / path
        if target.is_file() and target.read_bytes() == new:
            continue
        if target.is_file() and hash_of(target) != ours.get(path.as_posix()):
            print(f"{target} is not as we wrote it; it is kept as {keep_copy(layout, target)}")
        target.parent.mkdir(parents=True, exist_ok=True)
        target.unlink(missing_ok=True)
        target.write_bytes(new)
    manifest.write_text(json.dumps({p.as_posix(): hash_of(layout.site / p) for p in files}))
    return [layout.site / path for path in files]
