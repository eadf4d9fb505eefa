"""Text to rows of cells."""

import csv
import io
import re
import sys
from collections.abc import Iterator

SEPARATORS = ",;\t|"

# Excel's ="00123", and the apostrophe that keeps our own output from being a formula.
_PROTECTED = re.compile(r"""="([^"]*)"|'(\s*[-=+@].*)""", re.DOTALL)
_CODE_FENCE = re.compile(r"```\w*\s*")


def count_lines(text: str) -> int:
    """An upper bound on the rows, without splitting anything."""
    return max(text.count("\n"), text.count("\r"))


def has_more_rows(text: str, limit: int) -> bool:
    """Whether over `limit` lines hold anything. A sheet can be saved with a million empty rows."""
    end = "\n" if "\n" in text else "\r"
    lines = text.count(end)
    if lines > limit:
        empty = re.finditer(rf'{end}[\s,;|"]*{end}', text)
        lines -= sum(text.count(end, *run.span()) - 1 for run in empty)
    return lines > limit


def split_rows(text: str, separator: str) -> Iterator[tuple[str, ...]]:
    """Every row, empty ones too. A quote that is never closed spoils only its own line."""
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    protected = "'" in text or '="' in text
    while True:
        start = lines.tell()
        try:
            row = next(reader)
        except StopIteration:
            return
        except csv.Error:
            lines.seek(start)
            row = _split_leniently(lines.readline().rstrip("\r\n"), separator)
        if len(row) == 1 and _CODE_FENCE.fullmatch(row[0]):
            row = []
        # Histories repeat the same few parts, dates and numbers millions of times.
        yield tuple(map(sys.intern, map(_unprotect, row) if protected else row))


def _split_leniently(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.split(separator)


def _unprotect(cell: str) -> str:
    match = _PROTECTED.fullmatch(cell)
    return (match[1] or match[2] or "") if match else cell
