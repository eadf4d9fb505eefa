"""Each model's columns, for `--help` and for finding a file's headings.

Importing a model loads its numerical libraries, which takes longer than help should. So the
descriptions of our own models' fields are read from their source.
"""

import ast
import re
from collections.abc import Iterator
from contextlib import suppress
from importlib.resources import files
from typing import NamedTuple

from sparelab.models import load_model
from sparelab.planner.lists.layouts import LAYOUTS, Layout

_LABELS = {
    "part": "Part number or name, kept as typed",
    "location": "Name of the location; the rows of one part form one problem",
    "shop": "Name of the repair shop; the rows of one shop form one problem",
}


class Described(NamedTuple):
    """A field's description, and its default if it is optional."""

    description: str
    required: bool
    default: object = None


def describe_columns(layout: Layout) -> dict[str, list[tuple[str, str]]]:
    """The sections of the help, each with its columns and their meaning."""
    required = [(label, _LABELS[label]) for label in layout.labels]
    optional = []
    for name, field in _described(layout).items():
        text = field.description[:1].upper() + field.description[1:].rstrip(".")
        if field.required:
            required.append((name, text))
        else:
            default = "" if field.default is None else f" [default: {field.default}]"
            optional.append((name, text + default))
    optional += layout.extra_columns.items()
    optional.append(("policy", f"{', '.join(policy_names(layout))} [default: optimal]"))
    return {
        "Columns": required,
        "Optional columns": optional,
        "Columns added": list(layout.results.items()),
    }


def column_names(layout: Layout) -> list[str]:
    """The headings to look for in a parts list."""
    return [*layout.labels, *_described(layout), *layout.extra_columns, "policy"]


def _described(layout: Layout) -> dict[str, Described]:
    return fields_in_source(layout) if layout.model in LAYOUTS else fields_by_import(layout)


def fields_by_import(layout: Layout) -> dict[str, Described]:
    """The fields of any model."""
    from sparelab.planner.lists.columns import field_infos

    return {
        name: Described(info.description or "", True)
        if info.is_required()
        else Described(info.description or "", False, info.default)
        for name, info in field_infos(layout).items()
    }


def fields_in_source(layout: Layout) -> dict[str, Described]:
    """The same as `fields_by_import`, for a model whose fields are plain calls of `Field`."""
    folder = files("sparelab.models") / layout.model
    try:
        classes = {
            node.name: node
            for module in ("problem.py", *(["forms.py"] if layout.form else []))
            for node in ast.parse((folder / module).read_text("utf-8")).body
            if isinstance(node, ast.ClassDef)
        }
        fields = dict(_fields(classes, (layout.form or "problem").capitalize()))
        if layout.grouping:
            del fields[layout.grouping.members]
            return dict(_fields(classes, layout.grouping.member_class)) | fields
    except (OSError, KeyError, ValueError):
        return fields_by_import(layout)
    return fields


def policy_names(layout: Layout) -> list[str]:
    """The keys of the model's `POLICIES`, from the source if they are written out there."""
    if layout.model in LAYOUTS:
        modules = (files("sparelab.models") / layout.model).iterdir()
        sources = [file.read_text("utf-8") for file in modules if file.name.endswith(".py")]
        with suppress(StopIteration, SyntaxError, ValueError):
            return _keys("POLICIES", sources)
    return list(load_model(layout.model).POLICIES)


def _keys(constant: str, sources: list[str]) -> list[str]:
    """The keys of a module's mapping. One that unpacks another with ** raises SyntaxError."""
    mark = re.compile(rf"^{constant}\b", re.MULTILINE)
    text = next(source[found.start() :] for source in sources if (found := mark.search(source)))
    nodes = ast.walk(ast.parse(text).body[0])
    mapping = next(node for node in nodes if isinstance(node, ast.Dict))
    return [ast.literal_eval(key or "") for key in mapping.keys]


def _fields(classes: dict[str, ast.ClassDef], name: str) -> Iterator[tuple[str, Described]]:
    for base in map(ast.unparse, classes[name].bases):
        if base != "Validated":
            yield from _fields(classes, base)
    for node in classes[name].body:
        if isinstance(node, ast.AnnAssign):
            given = {each.arg: each.value for each in getattr(node.value, "keywords", ())}
            default = ast.literal_eval(given["default"]) if "default" in given else None
            text = ast.literal_eval(given["description"])
            yield ast.unparse(node.target), Described(text, "default" not in given, default)
