"""Laying out the workflow in a folder of the user's, for an installation without a checkout."""

import json
from hashlib import sha256
from os import PathLike
from pathlib import Path

from sparelab.core.atomic import write_atomically
from sparelab.core.bundled import bundled
from sparelab.study.layout import Layout
from sparelab.workflow.contents import BUNDLED_PATHS
from sparelab.workflow.templates import Template, read_template

RECORD = ".sparelab-init.json"  # the hash of each file as we laid it out
_FIRST_RELEASE = Path(__file__).with_name("laid_out_by_0_1.json")  # which left no record


def lay_out(directory: str | PathLike[str]) -> None:
    """Copy the workflow into `directory`. If that would change any file there, copy nothing."""
    folder, files = Path(directory), _bundled_files()
    taken = [n for n in files if (folder / n).exists() and (folder / n).read_bytes() != files[n]]
    if taken:
        others = f" (and {len(taken) - 1} more)" if len(taken) > 1 else ""
        raise ValueError(
            f"{folder / taken[0]}{others} would be overwritten; choose an empty folder, or "
            "renew an earlier release's with --upgrade"
        )
    for name, content in files.items():
        if not (folder / name).exists():
            write_atomically(folder / name, content)
    _record(folder, {name: _hash(content) for name, content in files.items()})


def upgrade(directory: str | PathLike[str]) -> list[str]:
    """Renew the files that the user has not changed, and return a line on each of the rest."""
    folder, files = Path(directory), _bundled_files()
    if not Layout(folder).is_project():
        raise ValueError(f"{folder} was not laid out by `sparelab init`; leave out --upgrade")
    record = folder / RECORD if (folder / RECORD).is_file() else _FIRST_RELEASE
    laid_out: dict[str, str] = json.loads(record.read_text())
    new = {name: _hash(content) for name, content in files.items()}
    names = sorted(name for name in laid_out | new if (folder / name).is_file())
    found = {name: _hash((folder / name).read_bytes()) for name in names}

    changed = [name for name in found if found[name] not in (laid_out.get(name), new.get(name))]
    deleted = [name for name in new if name in laid_out and name not in found]
    own = [read_template(path) for path in _templates(folder) if _name(path, folder) in changed]
    own += [read_template(p) for p in _templates(folder) if _name(p, folder) not in found]
    left_out = _cannot_be_added(own, [name for name in new if name not in found], deleted)
    needed = {_experiment(name) for template in own for name in template.experiments}

    renewed = [
        n for n in new if new[n] != found.get(n) and n not in {*changed, *deleted, *left_out}
    ]
    dropped = [name for name in found if name not in {*new, *changed, *needed}]
    for name in renewed:
        write_atomically(folder / name, files[name])
    for name in dropped:
        (folder / name).unlink()
    lines = [f"Renewed {len(renewed)} files, and removed {len(dropped)} that are no longer used."]
    for name in changed:
        lines.append(f"Kept {name}, which you changed.")
        if new.get(name, laid_out.get(name)) != laid_out.get(name):
            beside = _free_name(folder / f"{name}.new", files[name])
            write_atomically(beside, files[name])
            lines[-1] += f" This release's version is beside it, as {beside.name}."
            lines[-1] += " Merge the two before you build." * name.endswith(".smk")
    lines += [f"Left out {name}, which you deleted." for name in deleted]
    lines += [f"Left out {name}, which {cause}." for name, cause in left_out.items()]
    _record(folder, {n: h for n, h in (laid_out | new).items() if n not in {*dropped, *left_out}})
    return lines


def _cannot_be_added(own: list[Template], absent: list[str], deleted: list[str]) -> dict[str, str]:
    """The new templates that would not build here, and the experiments that only those read."""
    ours = {_name(path, bundled("")): read_template(path) for path in _templates(bundled(""))}
    causes = {}
    for name in (name for name in ours if name in absent and name not in deleted):
        if rival := next((each for each in own if _outputs(each) & _outputs(ours[name])), None):
            causes[name] = f"writes the same files as your {rival.path.name}"
        elif lacking := set(map(_experiment, ours[name].experiments)).intersection(deleted):
            causes[name] = f"needs {min(lacking)}"
    for file in (name for name in absent if name not in deleted):
        readers = [name for name in ours if file in map(_experiment, ours[name].experiments)]
        if readers and all(name in causes or name in deleted for name in readers):
            causes[file] = f"only {readers[0]} reads"
    return causes


def _outputs(template: Template) -> set[tuple[str, ...]]:
    tables = {("table", template.folder, name) for name in template.tables}
    return tables | {("figure", template.folder, name) for name in template.figures}


def _templates(root: Path) -> list[Path]:
    return sorted(Layout(root).templates.glob("[!._]*.py"))


def _experiment(name: str) -> str:
    return f"{Layout().experiments.as_posix()}/{name}.yaml"


def _name(path: Path, root: Path) -> str:
    return path.relative_to(root).as_posix()


def _free_name(path: Path, content: bytes) -> Path:
    while path.exists() and path.read_bytes() != content:
        path = path.with_name(f"{path.name}.new")
    return path


def _bundled_files() -> dict[str, bytes]:
    sources = map(bundled, BUNDLED_PATHS)
    files = (f for s in sources for f in ([s] if s.is_file() else sorted(s.rglob("[!.]*"))))
    wanted = (file for file in files if file.is_file() and "__pycache__" not in file.parts)
    return {_name(file, bundled("")): file.read_bytes() for file in wanted}


def _hash(content: bytes) -> str:
    return sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]


def _record(folder: Path, hashes: dict[str, str]) -> None:
    write_atomically(folder / RECORD, json.dumps(hashes, indent=1, sort_keys=True) + "\n")
