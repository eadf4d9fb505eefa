"""pyproject.toml is the one list of dependencies; the lock and environment.yml follow it."""

import re
import subprocess
import sys
import tomllib
from importlib.metadata import metadata, requires
from itertools import chain

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name
from ruamel.yaml import YAML

from tests.documents import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
LINES = (ROOT / "requirements.lock").read_text().splitlines()
PINS = {canonicalize_name(line.split("==")[0]): line.split("==")[1] for line in LINES}


def test_lock_holds_only_names_and_versions():
    assert [line for line in LINES if not re.fullmatch(r"[\w.-]+==[\w.]+", line)] == []


def test_lock_satisfies_pyproject():
    for wanted in map(Requirement, chain(PROJECT["dependencies"], *EXTRAS.values())):
        assert wanted.specifier.contains(PINS[canonicalize_name(wanted.name)], prereleases=True)


def needed_on_linux():
    linux = {
        "extra": "",
        "sys_platform": "linux",
        "platform_system": "Linux",
        "python_version": "3.11",
    }
    waiting, needed = PROJECT["dependencies"] + EXTRAS["workflow"] + EXTRAS["dev"], set()
    while waiting:
        wanted = Requirement(waiting.pop())
        name = canonicalize_name(wanted.name)
        if name not in needed and (wanted.marker is None or wanted.marker.evaluate(linux)):
            needed.add(name)
            waiting += requires(name) or []
    return needed


def test_lock_pins_what_the_dependencies_need_on_linux():
    assert needed_on_linux() - PINS.keys() <= {"pip"}


def test_every_package_takes_the_oldest_python_that_we_name_and_the_later_ones():
    for name in needed_on_linux():
        takes = SpecifierSet(metadata(name)["Requires-Python"] or "")
        assert all(map(takes.contains, ("3.11.0", "3.12.0", "3.13.0", "3.14.2"))), name


def test_environment_installs_the_project_under_the_lock():
    *tools, pip = YAML(typ="safe").load((ROOT / "environment.yml").read_text())["dependencies"]
    assert f"python={PROJECT['requires-python'].removeprefix('>=')}" in tools
    assert pip == {"pip": ["--constraint requirements.lock", "--editable .[workflow]"]}


def test_solvers_import_without_the_workflow_packages():
    code = (
        "import sys; from sparelab.models import MODELS, load_model;"
        "[load_model(name) for name in MODELS]; print(*sys.modules)"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "sparelab.models.repair" in loaded
    assert not loaded & {"snakemake", "papermill", "IPython", "matplotlib", "pandas", "seaborn"}
