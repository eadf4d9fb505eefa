"""A fresh clone, by the wall clock: the set-up, the first solves and `make`, beside release 0.1.

Each side gets a folder and an environment of its own, so this needs git's history and an index.
"""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import Row, Timed
from sparelab.models import MODELS

ROOT = Path(__file__).parents[1]
RELEASE, PEER = "7014b71", "release 0.1"


def timed_command(project: Path, *command: str, compiled: str = "compiled") -> Timed[None]:
    """Its memory is the most that any one of its processes held."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("MAKE", "PYTHON"))}
    environment["NUMBA_CACHE_DIR"] = str(project / "build" / compiled)
    with (project / "log").open("w") as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=project, env=environment, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{' '.join(command)} failed:\n{(project / 'log').read_text()[-3000:]}")
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return Timed(None, time.perf_counter() - start, usage.ru_maxrss / unit)


def check_out(ours: Path, release: Path) -> None:
    for name in subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines():
        (ours / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, ours / name)
    release.mkdir()
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=release, check=True)


def first_solve(project: Path, model: str) -> Timed[None]:
    """The example in the model's docstring, with nothing compiled."""
    code = (
        f"import doctest, sparelab.models.{model} as model\n"
        "names = dict(vars(model))\n"
        "for example in doctest.DocTestParser().get_examples(model.__doc__):\n"
        "    exec(example.source, names)\n"
        "    if 'solve(' in example.source: break"
    )
    return timed_command(project, ".venv/bin/python", "-c", code, compiled=model)


def run() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        sides = ours, release = Path(folder, "ours"), Path(folder, "release")
        check_out(ours, release)
        set_up = timed_command(ours, "make", ".venv/has-workflow")
        yield Row(
            "setting up `.venv`", set_up, timed_command(release, "make", ".venv/installed"), PEER
        )
        for model in MODELS:
            target = 2 if model == "repair" else None
            solves = (first_solve(side, model) for side in sides)
            yield Row(f"the first solve of `{model}`", *solves, PEER, target_speedup=target)
        builds = (timed_command(side, "make") for side in sides)
        yield Row("`make` from an empty cache", *builds, PEER, target_speedup=round(1 / 0.75, 2))
        yield Row("`make` with nothing to do", *(timed_command(s, "make") for s in sides), PEER)
        yield Row("`make quick`", timed_command(ours, "make", "quick", compiled="quick"))
