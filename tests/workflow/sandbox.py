"""Projects in temporary folders, driven by the real Snakemake."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from sparelab.workflow.scaffold import lay_out
from tests.documents import ROOT, blocks


@dataclass(frozen=True)
class Project:
    root: Path

    def start(self, *arguments):
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", *arguments, "--cores", "8"],
            cwd=self.root,
            env=os.environ | {"PYTHONPATH": str(self.root / "src"), "PYTHONDONTWRITEBYTECODE": ""},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def run(self, *arguments, succeeds=True):
        process = self.start(*arguments)
        output, _ = process.communicate()
        assert (process.returncode == 0) is succeeds, output
        return output

    def planned(self):
        """The message of each job that a run would start."""
        return re.findall(r"^Job \d+: (.*)", self.run("--dry-run"), re.MULTILINE)

    def write(self, relative, text):
        (self.root / relative).parent.mkdir(parents=True, exist_ok=True)
        (self.root / relative).write_text(text)


def with_the_papers(root):
    lay_out(root)
    return Project(root)


def with_small_models(root):
    """A copy of the source, with the sixth model of docs/extending.md and a toy for papers."""
    project = with_the_papers(root)
    shutil.copytree(ROOT / "src", root / "src")
    shutil.rmtree(root / "docs")
    (root / "README.md").unlink()
    for path in [*root.glob("workflow/experiments/*"), *root.glob("notebooks/templates/*.py")]:
        if path.name != "experiment.py":
            path.unlink()
    for block in blocks(ROOT / "docs/extending.md"):
        if block.file_name and "/" in block.file_name:
            project.write(block.file_name, block.text)
    toy = Path(__file__).with_name("toy_model.py").read_text()
    project.write("src/sparelab/models/toy/__init__.py", toy)
    project.write("src/sparelab/models/toy/workload.py", "def seconds(*call):\n    return 2\n")
    registry = root / "src/sparelab/models/__init__.py"
    registry.write_text(
        registry.read_text().replace("MODELS = (", 'MODELS = ("newsvendor", "toy",')
    )
    return project
