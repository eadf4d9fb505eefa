"""A table as a reader sees it, and its HTML. `latex` sets the same table for a page."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from html import escape
from itertools import groupby
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

Decimals = int | Mapping[str, int | str]
"""Places for every column or by column; a format such as "({:.1f})" may stand for a number."""

Symbols = Mapping[str, str | tuple[str, str]]
"""What to show for a column's name or a cell's text. It may hold `$maths$`, with sub- and
superscripts and Unicode letters. A pair is a heading over several columns, and this one's."""

MATHS = "\0"  # encloses maths in shown text, so that a dollar sign in the data stays one
_MOST_AT_FULL_SIZE = 7  # columns
_SCRIPT = re.compile(r"([_^])(?:\{([^{}]*)\}|(.))")


@dataclass(frozen=True)
class Sheet:
    """Headings and cells as text. `marks` has the printed value of each cell that differs."""

    groups: list[str]
    headings: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    marks: Mapping[tuple[int, int], str] = field(default_factory=dict)

    @classmethod
    def of(cls, frame: pd.DataFrame, decimals: Decimals, symbols: Symbols | None = None) -> "Sheet":
        """A column that `decimals` does not name keeps six digits."""
        symbols = symbols or {}

        def pair(text: str) -> tuple[str, str]:
            if (given := symbols.get(text)) is None:
                return "", text
            group, name = ("", given) if isinstance(given, str) else given
            return group.replace("$", MATHS), name.replace("$", MATHS)

        heads, columns, numeric = [], [], []
        for name, column in frame.items():
            places = decimals if isinstance(decimals, int) else decimals.get(str(name))
            heads.append(pair(str(name)) if str(name) in symbols else ("", _in_words(str(name))))
            columns.append([pair(_shown(value, places))[1] for value in column])
            numeric.append(all(isinstance(value, Real) for value in column.dropna()))
        rows = [list(row) for row in zip(*columns, strict=True)]
        return cls([group for group, _ in heads], [name for _, name in heads], numeric, rows)

    def spans(self) -> list[tuple[str, int]]:
        """Each heading over several columns, with their number; nothing if there is none."""
        runs = [(group, len(list(run))) for group, run in groupby(self.groups)]
        return runs if any(self.groups) else []


def _in_words(column: str) -> str:
    """A column's name as a heading, where it has no symbol."""
    is_name = re.fullmatch(r"[a-z]+(_[a-z]+)+", column)
    return re.sub("_percent$", " (%)", column).replace("_", " ") if is_name else column


def _shown(value: Any, places: int | str | None) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(_shown(item, None) for item in value)
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if pd.isna(value):
        return ""
    if isinstance(places, str) and isinstance(value, Real):
        return places.format(value)
    if isinstance(value, float | np.floating):
        if np.isinf(value):
            return "∞" if value > 0 else "−∞"
        value *= 1 + 1e-13  # an exact half goes up, as in the papers
        return f"{value:z.6g}" if places is None else f"{value:z.{places}f}"
    return str(value)


def html_table(sheet: Sheet, most_rows: int | None = None) -> str:
    """The table, with each marked cell on a tint and followed by the printed value."""
    sides = [f'style="text-align:{"right" if numeric else "left"}"' for numeric in sheet.numeric]

    def line(cells: Any) -> str:
        return f"<tr>{''.join(cells)}</tr>\n"

    def cell(row: int, column: int, text: str) -> str:
        shown = _html(text)
        if printed := sheet.marks.get((row, column)):
            shown = f"<mark><b>{shown}</b>&nbsp;[{escape(printed)}]</mark>"
        return f"<td {sides[column]}>{shown}</td>"

    spans = [
        f'<th colspan="{count}" style="text-align:center">{_html(group)}</th>'
        for group, count in sheet.spans()
    ]
    names = (f"<th {side}>{_html(n)}</th>" for n, side in zip(sheet.headings, sides, strict=True))
    head = (line(spans) if spans else "") + line(names)
    body = "".join(
        line(cell(number, *entry) for entry in enumerate(row))
        for number, row in enumerate(sheet.rows[:most_rows])
    )
    size = ' style="font-size:0.8em"' * (len(sides) > _MOST_AT_FULL_SIZE)
    table = f"<table{size}>\n<thead>{head}</thead>\n<tbody>\n{body}</tbody>\n</table>"
    return f'<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">{table}</div>'


def _html(text: str) -> str:
    """Maths as plain HTML, which every viewer of notebooks can show."""

    def script(found: re.Match[str]) -> str:
        tag = "sub" if found[1] == "_" else "sup"
        return f"<{tag}>{found[2] or found[3]}</{tag}>"

    def maths(piece: str) -> str:
        marked = _SCRIPT.sub(script, escape(piece).replace(" ", "&nbsp;"))
        return re.sub(r"<[^>]*>|&[#\w]+;|([^\W\d_]+)", italic, marked)

    def italic(found: re.Match[str]) -> str:
        return f"<i>{found[1]}</i>" if found[1] else found[0]

    pieces = enumerate(text.split(MATHS))
    return "".join(maths(piece) if number % 2 else escape(piece) for number, piece in pieces)
