"""Reading YAML as plain data, and remembering the line of each key."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from sparelab.study.errors import ExperimentError

MAX_BYTES = 2**20
MAX_VALUES = 500_000  # with aliases written out, which can multiply a small file
MAX_DEPTH = 12

Location = tuple[str | int, ...]


@dataclass(frozen=True)
class YamlFile:
    """A file's content, and where each part of it stands."""

    path: Path
    content: Any
    lines: dict[Location, int]

    def describe(self, location: Sequence[str | int], cause: str) -> str:
        """A message in the form `file:line: key: cause`."""
        prefixes = (tuple(location[:size]) for size in range(len(location), 0, -1))
        line = next((f":{self.lines[key]}" for key in prefixes if key in self.lines), "")
        key = f"{'.'.join(map(str, location))}: " if location else ""
        return f"{self.path}{line}: {key}{cause}"

    def error(self, location: Sequence[str | int], cause: str) -> ExperimentError:
        """An error to raise, with the message of `describe`."""
        return ExperimentError(self.describe(location, cause))


def read_yaml(path: Path) -> YamlFile:
    """Read YAML 1.2, in which `1e-6` is a number and `no` is text. No tag runs code."""
    text = _read_text(path)
    file = YamlFile(path, None, {})
    try:
        if (root := YAML(typ="safe", pure=True).compose(text)) is not None:
            _index(root, (), file)
        return YamlFile(path, YAML(typ="safe", pure=True).load(text), file.lines)
    except MarkedYAMLError as error:
        line = f":{error.problem_mark.line + 1}" if error.problem_mark else ""
        hint = "; indent with spaces, not tabs" if "'\\t'" in str(error.problem) else ""
        cause = ", ".join(part for part in (error.context, error.problem) if part)
        raise ExperimentError(f"{path}{line}: not valid YAML: {cause}{hint}") from None
    except ExperimentError:
        raise
    except (YAMLError, RecursionError, ValueError) as error:
        raise ExperimentError(f"{path}: not valid YAML: {error}") from None


def _read_text(path: Path) -> str:
    if not path.is_file():
        raise ExperimentError(f"{path}: there is no such file")
    if path.stat().st_size > MAX_BYTES:
        raise ExperimentError(f"{path}: over {MAX_BYTES:,} bytes; use ranges, or split the file")
    raw = path.read_bytes()
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in raw[:2]:  # YAML's rule for UTF-16 without a mark
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8-sig"
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw[: error.start].count(b"\n") + 1
        raise ExperimentError(f"{path}:{line}: the text is not UTF-8; save it as UTF-8") from None


def _index(node: Node, location: Location, file: YamlFile) -> None:
    if len(file.lines) > MAX_VALUES or len(location) > MAX_DEPTH:
        raise file.error((), f"over {MAX_VALUES:,} values or {MAX_DEPTH} levels; use fewer aliases")
    if isinstance(node, SequenceNode):
        for position, item in enumerate(node.value):
            file.lines[(*location, position)] = item.start_mark.line + 1
            _index(item, (*location, position), file)
    elif isinstance(node, MappingNode):
        for key, value in node.value:
            if not isinstance(key, ScalarNode):
                raise file.error(location, "a key must be a name, not a list or a mapping")
            inner = (*location, key.value)
            first = file.lines.get(inner)
            file.lines[inner] = key.start_mark.line + 1
            if first is not None:
                raise file.error(inner, f"this key is repeated; it is also on line {first}")
            _index(value, inner, file)
