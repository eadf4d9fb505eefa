"""Where a rebuild reads and writes."""

from dataclasses import dataclass
from pathlib import Path

EXPERIMENT_SUFFIXES = (".yaml", ".yml")


@dataclass(frozen=True)
class Layout:
    """Inputs lie under `project`. Outputs lie under `output`, which a quick rebuild moves."""

    project: Path = Path()
    output: Path = Path()

    @property
    def experiments(self) -> Path:
        return self.project / "workflow" / "experiments"

    @property
    def templates(self) -> Path:
        return self.project / "notebooks" / "templates"

    @property
    def cache(self) -> Path:
        return self.output / "data" / "cache"

    @property
    def shards(self) -> Path:
        return self.cache / "shards"

    @property
    def ledger(self) -> Path:
        return self.output / "data" / "ledger.csv"

    @property
    def site(self) -> Path:
        return self.output / "site"

    @property
    def kept(self) -> Path:
        return self.output / "kept"

    def is_project(self) -> bool:
        return (self.project / "Snakefile").is_file() and self.experiments.is_dir()

    def experiment_files(self) -> list[Path]:
        """The experiments, without editors' hidden copies."""
        files = sorted(self.experiments.glob("[!.]*"))
        return [path for path in files if path.suffix.lower() in EXPERIMENT_SUFFIXES]

    def experiment(self, name: str) -> Path:
        found = (path for path in self.experiment_files() if path.stem == name)
        return next(found, self.experiments / f"{name}.yaml")

    def published(self, paper: str) -> Path:
        return self.project / "data" / "published" / f"{paper}.csv"

    def results(self, experiment: str) -> Path:
        return self.cache / "results" / f"{experiment}.parquet"

    def cells(self, paper: str) -> Path:
        return self.cache / "cells" / f"{paper}.parquet"

    def order(self, job: str) -> Path:
        return self.cache / "jobs" / f"{job}.json"

    def log(self, job: str) -> Path:
        return self.cache / "logs" / f"{job}.log"

    def notebook(self, name: str) -> Path:
        return self.output / "notebooks" / f"{name}.ipynb"

    def table(self, folder: str, name: str, suffix: str = ".csv") -> Path:
        return self.output / "data" / "tables" / folder / f"{name}{suffix}"

    def figure(self, folder: str, name: str, suffix: str = ".png") -> Path:
        return self.output / "figures" / folder / f"{name}{suffix}"
