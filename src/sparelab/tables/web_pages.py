"""The tables of a web page, which is what many systems save under the name .xls."""

import email
import email.policy
import re
from functools import partial
from html.parser import HTMLParser

from sparelab.core.errors import refuse_above
from sparelab.tables.cells import Row
from sparelab.tables.headings import ROWS_ABOVE_HEADINGS
from sparelab.tables.limits import MAX_CELLS
from sparelab.tables.workbook import Content, Sheet

_ARCHIVED = re.compile(r"\s*MIME-Version:", re.IGNORECASE)
_HTML = re.compile(r"\s*(?=<)(?=[^\0]{0,4000}?<(html|table|body|head)[\s>])", re.IGNORECASE)
_LONGEST_SPAN = 1000


def is_web_page(text: str) -> bool:
    """Whether `text` is HTML, or a page archived as MHTML. Excel's own XML has a Table too."""
    return bool(_ARCHIVED.match(text) or (_HTML.match(text) and "<Workbook" not in text[:4000]))


def page_tables(text: str) -> list[Sheet]:
    """Each table as a sheet, named by its number."""
    if _ARCHIVED.match(text):
        archive = email.message_from_bytes(text.lstrip().encode(), policy=email.policy.default)
        pages = (part for part in archive.walk() if part.get_content_type() == "text/html")
        text = "".join(page.get_content() for page in pages)
    parser = _Tables()
    parser.feed(text)
    parser.close()
    tables = [(table.finished(), table.spanned) for table in parser.tables if table.rows]
    if not tables:
        raise ValueError("it is a web page (HTML) without a table; save it as CSV or xlsx")
    return [
        Sheet(f"table {number}", rows[:ROWS_ABOVE_HEADINGS], partial(Content, rows, set(), spanned))
        for number, (rows, spanned) in enumerate(tables, start=1)
    ]


class _Grid:
    """A cell is a list of pieces of text, which the rows that it spans share."""

    def __init__(self) -> None:
        self.rows: list[list[list[str]]] = []
        self.spanning: dict[int, tuple[int, list[str]]] = {}
        self.spanned: set[tuple[int, int]] = set()
        self.cell: list[str] = []

    def add_cell(self, height: int, width: int) -> int:
        """Start a cell, and return how many places that filled."""
        row = self.rows[-1]
        before = len(row)
        while (above := self.spanning.get(len(row))) and above[0] >= len(self.rows):
            self.spanned.add((len(self.rows) - 1, len(row)))
            row.append(above[1])
        self.cell = []
        for piece in (self.cell, *([] for _ in range(width - 1))):
            self.spanning[len(row)] = (len(self.rows) + height - 1, piece)
            row.append(piece)
        return len(row) - before

    def finished(self) -> list[Row]:
        return [tuple(" ".join("".join(cell).split()) for cell in row) for row in self.rows]


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Grid] = []
        self._open: list[_Grid] = []
        self._cells = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append(_Grid())
            self._open.append(self.tables[-1])
        elif self._open and tag == "tr":
            self._open[-1].rows.append([])
        elif self._open and self._open[-1].rows and tag in ("td", "th"):
            spans = (dict(attrs).get(name) or "" for name in ("rowspan", "colspan"))
            sizes = (min(int(span), _LONGEST_SPAN) if span.isdecimal() else 1 for span in spans)
            self._cells += self._open[-1].add_cell(*sizes)
            refuse_above(self._cells, MAX_CELLS, of="cells", reduce="the rows or the columns")
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if self._open and tag == "table":
            self._open.pop()
        elif self._open and tag in ("td", "th", "tr"):
            self._open[-1].cell = []

    def handle_data(self, data: str) -> None:
        if self._open:
            self._open[-1].cell.append(data)
