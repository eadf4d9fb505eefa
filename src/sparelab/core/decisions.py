"""A policy's decisions as a small table, which a notebook shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

_MOST_ROWS, _MOST_COLUMNS = 12, 14


@dataclass(frozen=True)
class Decisions:
    """`cells[row][column]`, with a label for each. Only the ends of a long table are shown."""

    title: str
    corner: str
    rows: Sequence[Any]
    columns: Sequence[Any]
    cells: Any

    def _repr_html_(self) -> str:
        rows, columns = _ends(len(self.rows), _MOST_ROWS), _ends(len(self.columns), _MOST_COLUMNS)
        lines = [_line("th", self.corner, self.columns, columns)]
        for row in rows:
            if row is None:
                lines.append(_line("td", "…", (), [None] * len(columns)))
            else:
                lines.append(_line("td", self.rows[row], self.cells[row], columns))
        return f"<table><caption>{escape(self.title)}</caption>{''.join(lines)}</table>"


class ShowsDecisions:
    """The base of every `Policy`."""

    def decisions(self) -> Decisions:
        """What the policy does, as a table."""
        raise NotImplementedError

    def _repr_html_(self) -> str:
        return self.decisions()._repr_html_()


def _ends(length: int, most: int) -> list[int | None]:
    if length <= most:
        return [*range(length)]
    return [*range(most - 4), None, *range(length - 3, length)]


def _line(tag: str, label: Any, cells: Any, columns: list[int | None]) -> str:
    texts = ("…" if at is None else escape(str(cells[at])) for at in columns)
    return f"<tr><th>{escape(str(label))}</th>{''.join(f'<{tag}>{t}</{tag}>' for t in texts)}</tr>"
