"""The output: every row and column of the parts list, with the results added."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from sparelab.planner.lists.entries import Entry, PartsList
from sparelab.planner.lists.layouts import LAYOUTS
from sparelab.tables.cells import Cell, as_label, name_key
from sparelab.tables.messages import Messages, some
from sparelab.tables.writing import Output

# A solved row and its results, of which only some need have a column.
Solved = tuple[Entry, Mapping[str, Any]]

_SHARES = ("fill_rate", "breach_probability")
# Results that the terminal and the report show, although they are no decisions or costs.
_PROMINENT = ("buffer", "fill_rate")
_OBSCURE = ("split_cost", "method", "safety_stock_by_planned")


def result_names(parts: PartsList, solved: Sequence[Solved], unlisted: Sequence[str]) -> list[str]:
    """The layout's results that apply, with the `unlisted` ones after its decisions."""
    layout = parts.layout
    filled = {name for _, cells in solved for name, cell in cells.items() if cell != ""}
    names = [name for name in layout.results if name in filled or name not in layout.occasional]
    return list(
        dict.fromkeys([*layout.decisions, *(n for n in unlisted if n not in names), *names])
    )


def key_columns(parts: PartsList, output: Output, names: Sequence[str]) -> list[int]:
    """The output's columns that name a row or answer it."""
    layout, headings = parts.layout, list(output.headings)
    shared = [layout.sharing.label] if layout.sharing else []
    named = [] if layout.fallback_policy else ["policy"]
    minor = {*layout.measures, *_OBSCURE} - {*_PROMINENT}
    return [
        parts.places[name] if name in parts.places else headings.index(name)
        for name in (*shared, *layout.labels, *named, *(n for n in names if n not in minor))
        if name in parts.places or (name in headings and name in (*names, *parts.columns))
    ]


def build_output(
    parts: PartsList, solved: Sequence[Solved], names: Sequence[str], messages: Messages
) -> Output:
    """Input columns, then those from `--set` and `--history`, then the results `names`."""
    table = parts.table
    earlier = _earlier_results(parts, names)
    headings, places = _arrange(parts, names, earlier, messages)
    blanks: list[Cell] = [""] * (len(headings) - len(table.headings))
    rows = {index: [*table.rows[index], *blanks] for index in table.asides}
    for entry in parts.entries:
        rows[entry.index] = [*entry.cells, *blanks]
    stale = [
        at for at, name in enumerate(headings) if name in earlier and name not in parts.columns
    ]
    for row in rows.values():
        for place in stale:
            row[place] = ""
    for entry in parts.entries:
        for name, cell in (entry.supplied | _remarks(entry)).items():
            rows[entry.index][places[name]] = cell
    for entry, cells in solved:
        for name in names:
            if name in cells:
                rows[entry.index][places[name]] = cells[name]
    for index, kind in table.asides.items():
        rows[index][places["warning"]] = f"not solved: read as a row of {kind}"

    def at(chosen: Collection[str]) -> frozenset[int]:
        return frozenset(places[name] for name in chosen if name in places)

    return Output(
        headings,
        [rows[index] for index in sorted(rows)],
        labels=at([*parts.layout.labels, *([s.label] if (s := parts.layout.sharing) else [])]),
        numeric=at([name for name, column in parts.columns.items() if column.is_numeric]),
        amounts=at(names),
        shares=at([name for name in _SHARES if name in names]),
    )


def _remarks(entry: Entry) -> dict[str, Cell]:
    return {
        "warning": "; ".join(entry.warnings),
        "error": "; ".join(fault.in_row for fault in entry.faults),
    }


def is_earlier_output(parts: PartsList) -> bool:
    """Whether the list is one that the planner wrote."""
    headings = set(parts.table.headings)
    return {"warning", "error"} <= headings and bool({"expected_cost", "forecast_rate"} & headings)


def _earlier_results(parts: PartsList, names: Sequence[str]) -> set[str]:
    """The columns that an earlier run wrote.

    Not every output has the measures, or an occasional result. A column with such a name is the
    user's own if it stands before the cost or level, or if some of the measures are absent.
    """
    if not is_earlier_output(parts):
        return set()
    headings = [as_label(heading) for heading in parts.table.headings]
    own = LAYOUTS.get(parts.layout.model, parts.layout)
    ours = {*names, *own.results, *parts.layout.results, "forecast_rate"}
    anchors = ("expected_cost", "stock_level")
    first = min((headings.index(name) for name in anchors if name in headings), default=0)
    measured = "forecast_rate" in headings or own.measures.keys() <= set(headings)
    theirs = headings[:first] if measured else headings
    return (ours - ({*own.measures, *own.occasional} & set(theirs))) & set(headings)


def _arrange(
    parts: PartsList, results: Sequence[str], earlier: set[str], messages: Messages
) -> tuple[list[Cell], dict[str, int]]:
    """The headings, and the place of each column that is read, supplied or a result.

    An earlier run's results are replaced. A column of the user's own with a result's name, such
    as today's safety_stock, is kept beside the result.
    """
    headings, places, renamed = list(parts.table.headings), dict(parts.places), []
    by_key = {name_key(name): name for name in results}
    for at, heading in enumerate(parts.table.headings):
        name = by_key.get(name_key(heading))
        if name and (places.get(name) == at or (heading in earlier and name not in places)):
            headings[at], places[name] = name, at
        elif name:
            headings[at] = f"input_{as_label(heading)}"
            while headings[at] in parts.table.headings:
                headings[at] = f"input_{headings[at]}"
            renamed.append(f"{heading} as {headings[at]}")
    if earlier:
        messages.notes.append(
            f"{parts.table.file} has results of an earlier run; they are replaced"
        )
    if renamed:
        messages.notes.append(f"to make room for results, the output keeps {some(renamed)}")

    supplied = {name for entry in parts.entries for name in entry.supplied}
    for name in (*(name for name in parts.columns if name in supplied), *results):
        if name not in places:
            places[name] = len(headings)
            headings.append(name)
    return headings, places
