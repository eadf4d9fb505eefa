"""Each model's columns, for `--help` and for finding a file's headings."""

from sparelab.models import get_model
from sparelab.planner.lists.columns import columns_of, field_infos
from sparelab.planner.lists.layouts import Layout

_LABELS = {
    "part": "Part number or name, kept as typed",
    "location": "Name of the location; the rows of one part form one problem",
    "shop": "Name of the repair shop; the rows of one shop form one problem",
}


def describe_columns(layout: Layout) -> dict[str, list[tuple[str, str]]]:
    """The sections of the help, each with its columns and their meaning."""
    required = [(label, _LABELS[label]) for label in layout.labels]
    optional = []
    for name, field in field_infos(layout).items():
        text = (field.description or "").rstrip(".")
        text = text[:1].upper() + text[1:]
        if field.is_required():
            required.append((name, text))
        else:
            default = field.get_default(call_default_factory=True)
            optional.append((name, text if default is None else f"{text} [default: {default}]"))
    optional += [*layout.extra_columns.items(), *layout.side_columns.items()]
    if not layout.record:
        policies = ", ".join(get_model(layout.model).POLICIES)
        optional.append(("policy", f"{policies} [default: optimal]"))
    return {
        "Columns": required,
        "Optional columns": optional,
        "Columns added": list(layout.results.items()),
    }


def column_names(layout: Layout) -> list[str]:
    """The headings to look for in a parts list."""
    return list(dict.fromkeys([*columns_of(layout), *layout.extra_columns]))
