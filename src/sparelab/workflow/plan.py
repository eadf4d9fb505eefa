"""Everything that the rules need to know, worked out before any job starts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from sparelab.core.bundled import PACKAGE
from sparelab.core.names import unknown
from sparelab.core.sources import sources_of
from sparelab.study.errors import ExperimentError
from sparelab.study.layout import Layout
from sparelab.study.sealed import is_intact
from sparelab.study.shard_plan import plan_shards
from sparelab.workflow import keeping
from sparelab.workflow.jobs import Job, hash_of
from sparelab.workflow.notebook_jobs import OVERVIEW, experiment_files, notebook_jobs, owner_of
from sparelab.workflow.settings import Settings, read_settings
from sparelab.workflow.site_map import site_map

RULES_VERSION = 2


@dataclass(frozen=True)
class Study:
    """The job that collects one notebook's experiments, and each shard's estimated seconds."""

    job: Job
    shards: dict[Path, float]

    @property
    def priority(self) -> int:
        """The longest study goes first, so that its notebook does not end the run alone."""
        return round(sum(self.shards.values()))


@dataclass(frozen=True)
class Plan:
    """The jobs of one rebuild. Under `only=` there is no ledger, overview or site."""

    layout: Layout
    studies: dict[str, Study]
    notebooks: dict[str, Job]
    ledger: Job | None
    site: Job | None
    every_output: set[Path]  # also those that `only=` leaves out

    @cached_property
    def study_of(self) -> dict[Path, Study]:
        """Each shard, with a study that needs it."""
        return {shard: study for study in self.studies.values() for shard in study.shards}

    @property
    def jobs(self) -> list[Job]:
        collecting = (study.job for study in self.studies.values())
        return [*collecting, *self.notebooks.values(), *filter(None, (self.ledger, self.site))]

    @property
    def cache_files(self) -> list[Path]:
        """Git ignores these, so asking for them makes a fresh clone recompute what it holds."""
        written = (path for job in self.jobs for path in job.writes)
        return [*self.study_of, *(p for p in written if p.is_relative_to(self.layout.cache))]

    @property
    def products(self) -> list[Path]:
        """The notebooks, tables and figures, and the ledger."""
        written = (path for job in self.jobs if job is not self.site for path in job.writes)
        return [path for path in written if not path.is_relative_to(self.layout.cache)]

    def priority(self, shard: Path) -> int:
        """One shard of each model goes first, so that no job waits for another's compiling."""
        return self.study_of[shard].priority + (10**6 if shard in self._first_shards else 0)

    @cached_property
    def _first_shards(self) -> set[Path]:
        rising = sorted(self.study_of, key=lambda shard: self.study_of[shard].priority)
        return set({shard.parent: shard for shard in rising}.values())

    def prepare(self, *, dry_run: bool) -> Iterator[str]:
        """Make sure that what is stale or damaged runs and nothing is lost; say what was done."""
        for path in self.cache_files:
            if path.exists() and not is_intact(path):
                path.unlink()
                yield f"{path} was damaged; it will be rebuilt."
        yield from keeping.keep_edited(self.layout, [j.writes[0] for j in self.notebooks.values()])
        if self.site and not dry_run:
            yield from keeping.keep_front_page(self.layout)
        yield from keeping.retire(self.layout, self.every_output, dry_run=dry_run)
        hash_now = cache(hash_of)
        for job in self.jobs:
            job.renew_if_stale(hash_now)

    def forget_other_shards(self) -> None:
        """Under --forceall, so that undoing an edit of a grid cannot bring old results back."""
        for folder in {shard.parent for shard in self.study_of}:
            for shard in set(folder.glob("*.parquet")) - self.study_of.keys():
                shard.unlink(missing_ok=True)

    def overtaken(self, since: float) -> list[str]:
        """The jobs of this run whose files changed after they had used them."""
        ran = (job for job in self.jobs if job.receipt.exists())
        hash_now = cache(hash_of)
        return [
            f"{changed[0]} changed after the job for {job.writes[0]} had used it"
            for job in ran
            if job.receipt.stat().st_mtime >= since and (changed := job.changed_files(hash_now))
        ]


def make_plan(config: Mapping[str, Any], rules_version: int = 1) -> Plan:
    """Plan from the working folder. A mistake in any experiment raises ExperimentError."""
    if rules_version != RULES_VERSION:
        raise ValueError("workflow/rules is of another release; run `sparelab init --upgrade .`")
    settings = read_settings(config)
    layout, files = settings.layout, experiment_files(settings.layout)
    notebooks = notebook_jobs(settings, files)
    if not notebooks:
        where = f"{layout.experiments.absolute()} has no experiments"
        raise ValueError(f"{where}; `sparelab init` lays out a folder to run in")

    papers = [name for name, job in notebooks.items() if layout.cells(name) in job.writes]
    ledger = _ledger_job(layout, papers) if papers else None
    outputs = {
        path for job in (*notebooks.values(), *filter(None, [ledger])) for path in job.writes
    }
    outputs |= set(map(layout.results, files))
    if settings.only is not None:
        notebooks, ledger = _only(settings.only, notebooks), None
    studies = _plan_studies(settings, files, notebooks)
    plan = Plan(layout, studies, notebooks, ledger, None, outputs)
    return plan if settings.only is not None else replace(plan, site=_site_job(plan))


def _only(name: str, notebooks: dict[str, Job]) -> dict[str, Job]:
    """The notebooks of that name, and those whose files they read."""
    names = {key: key.rpartition("/")[2] for key in notebooks if key != OVERVIEW}
    chosen = [key for key in names if names[key] == name]
    if not chosen:
        raise ValueError(unknown("notebook", name, dict.fromkeys(names.values())))
    for key in chosen:  # it grows
        reads = set(notebooks[key].reads)
        chosen += (k for k in names if k not in chosen and reads & set(notebooks[k].writes))
    return {key: notebooks[key] for key in chosen}


def _plan_studies(
    settings: Settings, files: dict[str, Path], notebooks: dict[str, Job]
) -> dict[str, Study]:
    layout, studies, mistakes = settings.layout, {}, []
    read = {path for job in notebooks.values() for path in job.reads}
    owned: dict[str, list[Path]] = {}
    for name, file in files.items():
        if layout.results(name) in read:
            owned.setdefault(owner_of(layout, name, notebooks), []).append(file)
    code = sources_of(PACKAGE / "study" / name for name in ("instances.py", "table.py"))
    for owner, own in owned.items():
        try:
            shards = plan_shards(layout, own, settings.quick)
        except ExperimentError as error:
            mistakes.append(str(error))
            continue
        results = [layout.results(file.stem) for file in own]
        arguments = {"files": own, "shards": [*shards], "quick": settings.quick}
        order = layout.order(f"collect/{owner}")
        studies[owner] = Study(
            Job("collect", order, [*own, *shards, *code], results, arguments), shards
        )
    if mistakes:
        raise ExperimentError("\n".join(mistakes))
    return studies


def _ledger_job(layout: Layout, papers: list[str]) -> Job:
    reads = [*map(layout.cells, papers), PACKAGE / "papers" / "ledger.py"]
    arguments = {"output": layout.output, "papers": papers}
    return Job("ledger", layout.order("ledger"), reads, [layout.ledger], arguments)


def _site_job(plan: Plan) -> Job:
    layout = plan.layout
    pages = site_map(layout, [job.writes[0] for job in plan.notebooks.values()])
    reads = [*dict.fromkeys([*pages, *plan.products])]
    reads += sorted(
        path for path in (PACKAGE / "workflow" / "site").glob("[!._]*") if path.is_file()
    )
    arguments = {"output": layout.output, "pages": pages}
    return Job("site", layout.order("site"), reads, [layout.site / "index.html"], arguments)
