"""Everything that the rules need to know, worked out before any job starts."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from sparelab.core.bundled import PACKAGE
from sparelab.core.names import look_up, unknown
from sparelab.core.sources import sources_of
from sparelab.study.errors import ExperimentError
from sparelab.study.layout import Layout
from sparelab.study.sealed import is_intact
from sparelab.study.shard_plan import plan_shards

CONFIG_KEYS = ("quick", "output", "only")
OVERVIEW, GENERIC = "overview", "experiment"  # the two templates that belong to no paper
USERS_FOLDER = "experiments"
_PLAIN_NAME = re.compile(r"\w[\w .+()-]*")


@dataclass(frozen=True)
class NotebookJob:
    """One execution of a template."""

    template: Path
    notebook: Path
    reads: list[Path]
    writes: list[Path]
    experiments: list[str]
    parameters: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Study:
    """The experiments that are solved for one notebook, and each shard's estimated seconds."""

    files: list[Path]
    results: list[Path]
    shards: dict[Path, float]

    @property
    def priority(self) -> int:
        """The longest study goes first, so that its notebook does not end the run alone."""
        return round(sum(self.shards.values()))


@dataclass(frozen=True)
class Plan:
    """The jobs of one rebuild."""

    layout: Layout
    quick: bool
    studies: dict[str, Study]
    notebooks: dict[str, NotebookJob]
    papers: list[str]
    whole: bool  # false under `only=`, which leaves out the ledger, the overview and the site

    @property
    def study_of(self) -> dict[Path, Study]:
        """Each shard, with a study that needs it."""
        return {shard: study for study in self.studies.values() for shard in study.shards}

    @property
    def cache_files(self) -> list[Path]:
        """Git ignores these, so asking for them makes a fresh clone recompute what it holds."""
        results = (path for study in self.studies.values() for path in study.results)
        return [*self.study_of, *results, *map(self.layout.cells, self.papers)]

    @property
    def products(self) -> list[Path]:
        """The notebooks, tables and figures, and the ledger."""
        files = [path for job in self.notebooks.values() for path in (job.notebook, *job.writes)]
        return files + ([self.layout.ledger] if self.whole else [])

    @property
    def collecting_code(self) -> list[Path]:
        """What shapes a results table, besides its shards."""
        return sources_of(PACKAGE / "study" / name for name in ("instances.py", "table.py"))

    @property
    def site_code(self) -> list[Path]:
        return [PACKAGE / "workflow" / name for name in ("site.py", "markup.py", "page.html")]

    def discard_damaged(self) -> list[Path]:
        """Delete the cache files that fail their checksum, so that they are built again."""
        damaged = [path for path in self.cache_files if path.exists() and not is_intact(path)]
        for path in damaged:
            path.unlink()
        return damaged


def make_plan(config: Mapping[str, Any]) -> Plan:
    """Plan from the working folder. A mistake in any experiment raises ExperimentError."""
    for key in config:
        if key not in CONFIG_KEYS:
            raise ValueError(unknown("config key", key, CONFIG_KEYS))
    switch = {"true": True, "1": True, "false": False, "0": False}
    quick = look_up("value of quick", str(config.get("quick", False)).lower(), switch)
    layout = Layout(output=Path(str(config.get("output", "."))) / ("quick" if quick else ""))

    files = _experiment_files(layout)
    notebooks = {
        template.stem: _paper_job(layout, template)
        for template in sorted(layout.templates.glob("[!._]*.py"))
        if template.stem not in (OVERVIEW, GENERIC)
    }
    claimed = {name for job in notebooks.values() for name in job.experiments}
    for name in files.keys() - claimed:
        notebooks[f"{USERS_FOLDER}/{name}"] = _generic_job(layout, name)
    if "only" in config:
        by_name = {name.rpartition("/")[2]: name for name in sorted(notebooks)}
        chosen = look_up("notebook", str(config["only"]), by_name)
        notebooks = {chosen: notebooks[chosen]}
    papers = [name for name in notebooks if layout.published(name).is_file()]
    if "only" not in config and (layout.templates / f"{OVERVIEW}.py").is_file():
        notebooks[OVERVIEW] = _overview_job(layout, [notebooks[name] for name in papers])

    notebooks = dict(sorted(notebooks.items()))
    studies = _plan_studies(layout, files, notebooks, quick)
    return Plan(layout, quick, studies, notebooks, papers, whole="only" not in config)


def _experiment_files(layout: Layout) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for file in layout.experiment_files():
        if not _PLAIN_NAME.fullmatch(file.stem):
            raise ExperimentError(f"{file}: name it with letters, digits, spaces and . + ( ) - _")
        if files.setdefault(file.stem, file) != file:
            raise ExperimentError(f"{file}: {files[file.stem]} has the same name; rename one")
    return files


def _plan_studies(
    layout: Layout, files: dict[str, Path], notebooks: dict[str, NotebookJob], quick: bool
) -> dict[str, Study]:
    """An experiment that several notebooks read is solved for the first; the overview is last."""
    studies, mistakes, waiting = {}, [], dict(files)
    for notebook in sorted(notebooks, key=lambda name: name == OVERVIEW):
        job = notebooks[notebook]
        for name in (name for name in job.experiments if name not in files):
            mistakes.append(f"{job.template}: {unknown('experiment', name, files)}")
        if own := [waiting.pop(name) for name in job.experiments if name in waiting]:
            results = [layout.results(file.stem) for file in own]
            try:
                studies[notebook] = Study(own, results, plan_shards(layout, own, quick))
            except ExperimentError as error:
                mistakes.append(str(error))
    if mistakes:
        raise ExperimentError("\n".join(mistakes))
    return studies


def _declared(template: Path) -> dict[str, Any]:
    """What stands under `sparelab:` in a template's header: three lists and a folder."""
    text = template.read_text(encoding="utf-8-sig")
    header = re.match(r"# ---\n(.*?)\n# ---\n", text, re.DOTALL)
    metadata = YAML(typ="safe").load(re.sub(r"(?m)^# ?", "", header[1])) if header else {}
    declared: dict[str, Any] = {"experiments": [], "tables": [], "figures": []}
    declared["folder"] = template.stem
    for key, names in metadata.get("jupyter", {}).get("sparelab", {}).items():
        if key not in declared:
            raise ExperimentError(f"{template}: {unknown('key', key, declared)}")
        declared[key] = str(names) if key == "folder" else [str(name) for name in names]
    return declared


def _written(layout: Layout, folder: str, tables: list[str], figures: list[str]) -> list[Path]:
    return [
        *(layout.table(folder, name, suffix) for name in tables for suffix in (".csv", ".tex")),
        *(layout.figure(folder, name, suffix) for name in figures for suffix in (".png", ".pdf")),
    ]


def _read(layout: Layout, template: Path, experiments: list[str]) -> list[Path]:
    code = sources_of([template, PACKAGE / "workflow" / "execution.py"])
    return [*map(layout.results, experiments), *map(layout.experiment, experiments), *code]


def _paper_job(layout: Layout, template: Path) -> NotebookJob:
    name, declared = template.stem, _declared(template)
    reads = _read(layout, template, declared["experiments"])
    writes = _written(layout, declared["folder"], declared["tables"], declared["figures"])
    if layout.published(name).is_file():
        reads.append(layout.published(name))
        writes.append(layout.cells(name))
    return NotebookJob(template, layout.notebook(name), reads, writes, declared["experiments"])


def _generic_job(layout: Layout, name: str) -> NotebookJob:
    template, notebook = (
        layout.templates / f"{GENERIC}.py",
        layout.notebook(f"{USERS_FOLDER}/{name}"),
    )
    writes = [layout.table(USERS_FOLDER, name), *_written(layout, USERS_FOLDER, [], [name])]
    reads = _read(layout, template, [name])
    return NotebookJob(template, notebook, reads, writes, [name], {"experiment": name})


def _overview_job(layout: Layout, papers: list[NotebookJob]) -> NotebookJob:
    template = layout.templates / f"{OVERVIEW}.py"
    declared = _declared(template)
    experiments = [name for job in papers for name in job.experiments]
    findings = sources_of((PACKAGE / "papers").glob("*/findings.py"))
    reads = list(dict.fromkeys([layout.ledger, *_read(layout, template, experiments), *findings]))
    writes = _written(layout, OVERVIEW, declared["tables"], declared["figures"])
    return NotebookJob(template, layout.notebook(OVERVIEW), reads, writes, experiments)
