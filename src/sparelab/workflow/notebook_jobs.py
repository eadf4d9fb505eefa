"""Which notebooks a rebuild executes, and what each reads and writes."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from sparelab.core.bundled import PACKAGE
from sparelab.core.names import unknown
from sparelab.models import MODELS
from sparelab.study.errors import ExperimentError
from sparelab.study.layout import Layout
from sparelab.workflow.jobs import Job, hash_of
from sparelab.workflow.settings import Settings
from sparelab.workflow.templates import PLAIN_NAME, Template, code_of, read_template

OVERVIEW, GENERIC = "overview", "experiment"  # the two templates that belong to no paper
USERS_FOLDER = "experiments"
_DATA_PATH = re.compile(r"\bdata/(?:tables|cache/results|ledger)[\w .+()/-]*")


def experiment_files(layout: Layout) -> dict[str, Path]:
    """Each experiment's file, by name."""
    files: dict[str, Path] = {}
    for file in layout.experiment_files():
        if not PLAIN_NAME.fullmatch(file.stem):
            raise ExperimentError(f"{file}: name it with letters, digits, spaces and . + ( ) - _")
        if files.setdefault(file.stem, file) != file:
            raise ExperimentError(f"{file}: {files[file.stem]} has the same name; rename one")
    return files


def notebook_jobs(settings: Settings, files: dict[str, Path]) -> dict[str, Job]:
    """A job for each template, and for each experiment that is not part of one of ours.

    A job's first read is its template, and its first write the executed notebook.
    """
    layout = settings.layout
    templates = {p.stem: read_template(p) for p in sorted(layout.templates.glob("[!._]*.py"))}
    generic, overview = templates.pop(GENERIC, None), templates.pop(OVERVIEW, None)
    jobs = {name: _job(settings, name, template, files) for name, template in templates.items()}
    ours = {e for name, each in templates.items() for e in each.experiments if _is_part_of(e, name)}
    for name in sorted(files.keys() - ours):
        if generic is None:
            raise ExperimentError(f"{files[name]} needs {layout.templates / GENERIC}.py")
        own = replace(generic, folder=USERS_FOLDER, experiments=[name], figures=[name])
        job = _job(settings, f"{USERS_FOLDER}/{name}", own, files, experiment=name)
        job.writes.append(layout.table(USERS_FOLDER, name))
        jobs[f"{USERS_FOLDER}/{name}"] = job
    if overview and (papers := [name for name in templates if layout.published(name).is_file()]):
        read = [*overview.experiments, *(e for name in papers for e in templates[name].experiments)]
        jobs[OVERVIEW] = _job(settings, OVERVIEW, replace(overview, experiments=read), files)
        jobs[OVERVIEW].reads.append(layout.ledger)
    _refuse_shared_outputs(jobs)
    _add_undeclared_reads(layout, jobs, templates, files)
    return jobs


def owner_of(layout: Layout, experiment: str, jobs: dict[str, Job]) -> str:
    """The notebook with whose other experiments this one is solved."""
    readers = (name for name, job in jobs.items() if layout.results(experiment) in job.reads)
    ours = (name for name in readers if _is_part_of(experiment, name))
    return next(ours, f"{USERS_FOLDER}/{experiment}")


def _is_part_of(experiment: str, template: str) -> bool:
    if template.startswith("extensions"):
        return experiment.startswith("extension_")
    return template in MODELS and experiment.startswith(template)


def _job(
    settings: Settings, name: str, template: Template, files: dict[str, Path], **parameters: Any
) -> Job:
    layout, folder = settings.layout, template.folder
    for experiment in (each for each in template.experiments if each not in files):
        raise ExperimentError(f"{template.path}: {unknown('experiment', experiment, files)}")
    reads = [template.path, PACKAGE / "workflow" / "execution.py"]
    reads += map(layout.results, dict.fromkeys(template.experiments))
    writes = [layout.notebook(name)]
    writes += (layout.table(folder, t, kind) for t in template.tables for kind in (".csv", ".tex"))
    writes += (
        layout.figure(folder, f, kind) for f in template.figures for kind in (".png", ".pdf")
    )
    if layout.published(name).is_file():
        reads.append(layout.published(name))
        writes.append(layout.cells(name))
    parameters = {"output": layout.output.as_posix(), "quick": settings.quick} | parameters
    return Job("notebook", layout.order(f"notebook/{name}"), reads, writes, parameters)


def _refuse_shared_outputs(jobs: dict[str, Job]) -> None:
    writer: dict[Path, Job] = {}
    for job in jobs.values():
        for path in job.writes:
            if (other := writer.setdefault(path, job)) is not job:
                raise ExperimentError(f"{job.reads[0]}: {other.reads[0]} writes {path} too")


def _add_undeclared_reads(
    layout: Layout, jobs: dict[str, Job], templates: dict[str, Template], files: dict[str, Path]
) -> None:
    """A template waits for the other jobs' files that it names, or that it read the last time.

    The start of a path names all that begins so, and a listed folder all that belongs in it.
    """
    needs: dict[Path, list[Path]] = {layout.results(name): [] for name in files}
    needs |= {path: job.reads for job in jobs.values() for path in job.writes}
    if cells := [layout.cells(name) for name in jobs if layout.cells(name) in needs]:
        needs[layout.ledger] = cells
    for name, template in templates.items():
        job, last = jobs[name], jobs[name].last_read()
        starts = tuple(_DATA_PATH.findall(code_of(template.text)))
        found = {p for p in needs if p.relative_to(layout.output).as_posix().startswith(starts)}
        if last.get(str(template.path)) == hash_of(template.path):
            read = {Path(path).absolute() for path in last}
            found |= {p for p in needs if p.absolute() in read or p.absolute().parent in read}
        for path in sorted(found - set(job.reads)):
            if _upstream(path, needs).isdisjoint(job.writes):
                job.reads.append(path)


def _upstream(path: Path, needs: dict[Path, list[Path]]) -> set[Path]:
    """The file, and all that must be there before it."""
    found, waiting = set(), [path]
    while waiting:
        if (file := waiting.pop()) not in found:
            found.add(file)
            waiting += needs.get(file, ())
    return found
