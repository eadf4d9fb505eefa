"""Projects in temporary folders, driven by the real Snakemake."""

import os
import re
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

from sparelab.workflow.scaffold import lay_out

# The generic notebook's outputs, without the seconds that importing matplotlib takes.
PLAIN_TEMPLATE = """\
# %% tags=["parameters"]
output = "."
quick = False
experiment = ""

# %%
from sparelab.study.layout import Layout
from sparelab.study.results import load_results
from sparelab.study.table import csv_text

layout = Layout()
for suffix in (".png", ".pdf"):
    layout.figure("experiments", experiment, suffix).write_text(experiment)
layout.table("experiments", experiment).write_text(csv_text(load_results(layout, experiment)))
"""
NO_SITE = ("--omit-from", "site")


@dataclass(frozen=True)
class Project:
    root: Path
    environment: dict = field(default_factory=dict)

    def start(self, *arguments):
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", *arguments, "--cores", "8"],
            cwd=self.root,
            env=os.environ | self.environment,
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
        return re.findall(r"^Job \d+: (.*)", self.run("--dry-run", *NO_SITE), re.MULTILINE)

    def write(self, relative, text):
        (self.root / relative).parent.mkdir(parents=True, exist_ok=True)
        (self.root / relative).write_text(text)

    def read(self, relative):
        return (self.root / relative).read_text()


def with_the_papers(root):
    lay_out(root)
    return Project(root)


def with_a_toy_model(root):
    """No papers, and a model in workflow/experiments/toy.py whose cost is `size ** POWER`."""
    project = with_the_papers(root)
    for path in [*root.glob("workflow/experiments/*"), *root.glob("notebooks/templates/*.py")]:
        path.unlink()
    project.write("notebooks/templates/experiment.py", PLAIN_TEMPLATE)
    project.write("workflow/experiments/toy.py", Path(__file__).with_name("toy.py").read_text())
    project.write("workflow/experiments/power.py", "POWER = 2")
    return project
