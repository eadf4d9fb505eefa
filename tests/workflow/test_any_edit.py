"""After any sequence of edit, undo, rename, checkout and kill, a build equals a first one.

SPARELAB_SEEDS=20 plays more sequences.
"""

import os
import shutil
import signal
import subprocess
from random import Random

import pytest

from tests.workflow.sandbox import NO_SITE, with_a_toy_model

OUTPUTS = ("notebooks/experiments", "figures", "data/tables")
BUILDS = 4


class Player:
    def __init__(self, project, random):
        self.project, self.random = project, random
        self.folder = project.root / "workflow/experiments"
        self.history = []

    def git(self, *arguments):
        identity = ("-c", "user.name=test", "-c", "user.email=test@example.org")
        subprocess.run(["git", *identity, *arguments], cwd=self.project.root, check=True)

    def experiment(self):
        (file,) = self.folder.glob("*.yaml")
        return file

    def _write(self, file, text):
        self.history.append((file.suffix, file.read_text(), file.stat().st_mtime_ns))
        file.write_text(text)

    def edit_grid(self):
        sizes = self.random.sample(range(2, 9), 2)
        self._write(self.experiment(), f"model: toy.py\ngrid: {{size: {sizes}}}\n")

    def edit_model(self):
        self._write(self.folder / "power.py", f"POWER = {self.random.randrange(3, 9)}")

    def undo(self):
        """With the old time too, as when a backup is moved back."""
        if self.history:
            suffix, text, time = self.history.pop()
            file = self.experiment() if suffix == ".yaml" else self.folder / "power.py"
            file.write_text(text)
            os.utime(file, ns=(time, time))

    def rename(self):
        self.experiment().rename(self.folder / f"run {self.random.randrange(100)}.yaml")

    def checkout(self):
        self.git("checkout", "--quiet", "--", *OUTPUTS)

    def kill(self):
        self.edit_grid()
        process = self.project.start(*NO_SITE)
        starts = (line for line in process.stdout if line.startswith("Job "))
        for _ in range(self.random.randint(1, 3)):
            next(starts, None)
        os.killpg(process.pid, signal.SIGKILL)
        process.communicate()

    def forget(self):
        shutil.rmtree(self.project.root / ".snakemake", ignore_errors=True)

    def expected_table(self):
        sizes = eval(self.experiment().read_text().split("size:")[1].strip(" }\n"))
        power = int((self.folder / "power.py").read_text().split("=")[1])
        rows = "".join(f"{size},optimal,{size**power},0\n" for size in sizes)
        return f"size,policy,expected_cost,gap_percent\n{rows}"


def outputs(root):
    files = (path for folder in OUTPUTS for path in (root / folder).rglob("*") if path.is_file())
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in files}


@pytest.mark.parametrize("seed", range(int(os.environ.get("SPARELAB_SEEDS", "1"))))
def test_a_build_equals_one_from_an_empty_cache(tmp_path, seed):
    project, random = with_a_toy_model(tmp_path / "a folder with spaces"), Random(seed)
    project.write("workflow/experiments/first.yaml", "model: toy.py\ngrid: {size: [2, 3]}\n")
    project.run(*NO_SITE)
    player = Player(project, random)
    player.git("init", "--quiet")
    player.git("add", *OUTPUTS)

    moves = 2 * [player.edit_model, player.undo, player.checkout]
    moves += [player.edit_grid, player.edit_model, player.undo, player.rename, player.kill]
    moves.append(player.forget)
    random.shuffle(moves)
    for build in range(BUILDS):
        for move in moves[build::BUILDS]:
            move()
        project.run(*NO_SITE, *random.choice([(), ("--rerun-triggers", "mtime")]))
        name = player.experiment().stem
        assert project.read(f"data/tables/experiments/{name}.csv") == player.expected_table()
        assert {file.rpartition("/")[2].split(".")[0] for file in outputs(project.root)} == {name}

    fresh = with_a_toy_model(tmp_path / "fresh")
    shutil.copytree(player.folder, fresh.root / "workflow/experiments", dirs_exist_ok=True)
    fresh.run(*NO_SITE)
    assert outputs(project.root) == outputs(fresh.root)
