"""What a notebook's template declares in its header."""

import re
from dataclasses import dataclass
from pathlib import Path

from ruamel.yaml import YAML, YAMLError

from sparelab.core.names import unknown
from sparelab.study.errors import ExperimentError

PLAIN_NAME = re.compile(r"\w[\w .+()-]*")
_LISTS = ("experiments", "tables", "figures")


@dataclass(frozen=True)
class Template:
    """The experiments that it reads, and the tables and figures that it writes in `folder`."""

    path: Path
    text: str
    folder: str
    experiments: list[str]
    tables: list[str]
    figures: list[str]


def code_of(text: str) -> str:
    """A template's text without its prose and comment lines."""
    return re.sub(r"(?m)^\s*#.*", "", text)


def read_template(path: Path) -> Template:
    """Read what stands under `jupyter: sparelab:`. The code is not parsed, so it may use magics."""
    try:
        text = path.read_text(encoding="utf-8-sig")
        header = re.match(r"# ---\n(.*?)\n# ---\n", text, re.DOTALL)
        metadata = YAML(typ="safe").load(re.sub(r"(?m)^# ?", "", header[1])) if header else {}
        given = dict(metadata.get("jupyter", {}).get("sparelab") or {})
    except (OSError, YAMLError, ValueError, TypeError, AttributeError) as error:
        raise ExperimentError(f"{path}: cannot read it or its header: {error}") from None
    for key in given.keys() - {*_LISTS, "folder"}:
        raise ExperimentError(f"{path}: {unknown('key', key, [*_LISTS, 'folder'])}")
    lists = [given.get(key) or [] for key in _LISTS]
    names = [[*map(str, each if isinstance(each, list) else [each])] for each in lists]
    folder = str(given.get("folder", path.stem))
    for name in (path.stem, folder, *(name for each in names for name in each)):
        if not PLAIN_NAME.fullmatch(name):
            raise ExperimentError(f"{path}: {name!r} may have letters, digits, spaces and .+()-_")
    return Template(path, text, folder, *names)
