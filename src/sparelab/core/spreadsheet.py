"""Keeping text from becoming a formula when a spreadsheet opens a CSV file."""

import re

FORMULA_START = re.compile(r"\s*[-=+@]")
_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


def is_plain_number(text: str) -> bool:
    """Whether every program reads `text` as a number."""
    return bool(_PLAIN_NUMBER.fullmatch(text))


def defused(text: str) -> str:
    """`text`, behind an apostrophe if it would be run."""
    if FORMULA_START.match(text) and text != "-" and not is_plain_number(text):
        return f"'{text}"
    return text
