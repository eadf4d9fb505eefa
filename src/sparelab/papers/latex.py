"""A table as LaTeX that fits the text width of the `article` class.

Widths are estimated from the measures of Computer Modern, so no LaTeX is needed to write one. A
wide table is first set smaller, then has its text wrapped, and is at last cut into blocks.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace

from sparelab.papers.formatting import MATHS, Sheet

TEXT_WIDTH = 345  # points, at 10 pt; the other sizes of the class have more
# The size in points, the width of that size's font in points per em, and the gap between columns.
_SETTINGS = ((10, 10.0, 12), (9, 9.3, 9), (8, 8.6, 7), (7, 8.1, 5))
_WRAPPED_EMS = 14  # the width of a column of text, once it must wrap
_MARK = "†"

_EMS = {
    character: width
    for characters, width in {
        ".,:;!'il[]|": 0.28, " fj-": 0.34, "Irst()": 0.4, "cez": 0.45, '0123456789ago/*"$_': 0.5,
        "bdhknpquvxyS": 0.56, "wBCEFJLPTZ": 0.73, "ADGHKNOQRUVXY+=<>≤≥×±−": 0.79, "m%#&": 0.84,
    }.items()
    for character in characters
}  # fmt: skip
_GREEK = "αβγδεθκλμπρστφωΔΛΣ"
_SYMBOLS = {
    **{"≤": r"\le ", "≥": r"\ge ", "∞": r"\infty ", "×": r"\times ", "±": r"\pm ", "→": r"\to "},
    **{"≈": r"\approx ", "−": "-", "′": "'", "·": r"\cdot ", "≠": r"\ne ", "†": r"^\dagger "},
    **{digit: f"_{value}" for value, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}
for _letter in _GREEK:
    _name = unicodedata.name(_letter).split()[-1].replace("LAMDA", "LAMBDA")
    _SYMBOLS[_letter] = f"\\{_name.title() if _letter.isupper() else _name.lower()} "
_IN_MATHS = str.maketrans(_SYMBOLS | {"%": r"\%"})
_IN_TEXT = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": "$<$", ">": "$>$", "|": "$|$", "[": "{[}", "]": "{]}", "*": "{*}"}
    | {"…": r"\dots{}", "–": "--", "\n": " "}
    | {symbol: f"${command.strip()}$" for symbol, command in _SYMBOLS.items()}
)


@dataclass(frozen=True)
class _Column:
    group: str
    heading: str
    numeric: bool
    cells: list[str]
    wrapped: bool = False
    granted: float = 0  # ems that it may take, because the table has them to spare

    def ems(self) -> float:
        """Its width: unless it is granted more, with the heading broken at every space."""
        words = [word for cell in self.cells for word in _words(cell)] if self.wrapped else []
        cells = _WRAPPED_EMS if self.wrapped else max(map(_ems, self.cells), default=0)
        return max(cells, *map(_ems, [*words, *_words(self.heading)]), self.granted)


def latex_table(sheet: Sheet, caption: str, label: str) -> str:
    """A table for the packages booktabs and longtable. The caption may hold `$maths$`."""
    columns = [
        _Column(*head, [_cell(sheet, row, number) for row in range(len(sheet.rows))])
        for number, head in enumerate(zip(sheet.groups, sheet.headings, sheet.numeric, strict=True))
    ]
    (size, em, gap), blocks = _fitted(columns)
    caption = re.sub(r"^(Table|Figure) \S+\. ", "", caption).replace("`", "")
    caption += f" A {_MARK} marks a value that differs from the printed one." * bool(sheet.marks)
    label = re.sub(r"[^A-Za-z0-9:_.-]", "-", label)
    caption = _latex(caption.replace("$", MATHS)).replace(r" \%", r"~\%")
    title = rf"\caption{{{caption}\label{{{label}}}}} \\"
    lines = [
        r"% Needs \usepackage{booktabs, longtable}",
        rf"\begingroup\fontsize{{{size}}}{{{size + 2}}}\selectfont",
        rf"\setlength{{\tabcolsep}}{{{gap / 2:g}pt}}\setlength{{\LTcapwidth}}{{\linewidth}}",
    ]
    for number, block in enumerate(blocks):
        lines += [r"\addtocounter{table}{-1}"] * bool(number)  # each longtable takes a number
        lines += _block(block, em, gap, r"\caption[]{continued.} \\" if number else title)
    return "\n".join([*lines, r"\endgroup", ""])


def _cell(sheet: Sheet, row: int, column: int) -> str:
    text = sheet.rows[row][column]
    text = text.replace("-", "−", 1) if sheet.numeric[column] and text[:1] == "-" else text
    if power := re.fullmatch(r"(−?\d[.\d]*)e([-+]\d+)", text) if sheet.numeric[column] else None:
        text = f"{MATHS}{power[1]}×10^{{{int(power[2])}}}{MATHS}".replace(f"{MATHS}1×", MATHS)
    return _MARK * ((row, column) in sheet.marks) + text


def _fitted(columns: list[_Column]) -> tuple[tuple[int, float, int], list[list[_Column]]]:
    """The largest setting at which the columns fit, as one block if they can."""
    wrapped = [replace(c, wrapped=not c.numeric and c.ems() > _WRAPPED_EMS) for c in columns]
    tries = [(_SETTINGS[0], columns), (_SETTINGS[1], columns), *((s, wrapped) for s in _SETTINGS)]
    for setting, block in tries:
        if _points(block, *setting[1:]) <= TEXT_WIDTH:
            return setting, [block]
    if len(set(cells := wrapped[0].cells)) < len(cells):  # each block must say which row is which
        wrapped.insert(0, _Column("", "Row", True, [str(n + 1) for n in range(len(cells))]))
    setting, (first, *others) = _SETTINGS[2], wrapped
    for count in range(2, len(others) + 1):
        each = -(-len(others) // count)
        blocks = [[first, *others[at : at + each]] for at in range(0, len(others), each)]
        if all(_points(block, *setting[1:]) <= TEXT_WIDTH for block in blocks):
            return setting, blocks
    return _SETTINGS[-1], [[first, other] for other in others] or [wrapped]


def _runs(block: list[_Column]) -> Iterator[tuple[int, list[_Column]]]:
    """The columns under each upper heading, with the position of the first."""
    starts = [at for at, c in enumerate(block) if not at or c.group != block[at - 1].group]
    for start, end in zip(starts, [*starts[1:], len(block)], strict=True):
        yield start, block[start:end]


def _run_points(run: list[_Column], em: float, gap: int) -> float:
    columns = sum(em * column.ems() + gap for column in run) - gap
    return max(columns, *(em * _ems(word) for word in _words(run[0].group)), 0)


def _points(block: list[_Column], em: float, gap: int) -> float:
    return sum(_run_points(run, em, gap) + gap for _, run in _runs(block)) - gap


def _widened(block: list[_Column], em: float, gap: int) -> list[_Column]:
    """Spend the spare width on keeping headings on two lines, then on one, and then on text."""
    block = list(block)
    for share in (0.6, 1):
        for at in sorted(range(len(block)), key=lambda at: _ems(block[at].heading)):
            wider = [*block]
            wider[at] = replace(block[at], granted=share * _ems(block[at].heading))
            block = wider if _points(wider, em, gap) <= TEXT_WIDTH else block
    spare = max(TEXT_WIDTH - _points(block, em, gap), 0) / em
    wrapped = sum(column.wrapped for column in block)
    return [replace(c, granted=c.ems() + spare / wrapped) if c.wrapped else c for c in block]


def _block(block: list[_Column], em: float, gap: int, title: str) -> list[str]:
    block = _widened(block, em, gap)
    sides, names = [], []
    for column in block:
        side = "r" if column.numeric else "l"
        sides.append(f"p{{{int(em * column.ems())}pt}}" if column.wrapped else side)
        names.append(_stacked(column.heading, column.ems(), side))
    head = [r"\toprule", *_upper_headings(block, em, gap), _line(names), r"\midrule"]
    cells = (
        [rf"{{\raggedright {_latex(cell)}\strut\par}}\vspace{{-\baselineskip}}" for cell in c.cells]
        if c.wrapped
        else map(_latex, c.cells)
        for c in block
    )
    rows = [_line(list(row)) for row in zip(*cells, strict=True)]
    if len(rows) <= 25:  # keep a short table on one page
        rows[:-1] = [f"{row}*" for row in rows[:-1]]
    return [
        rf"\begin{{longtable}}{{@{{}}{''.join(sides)}@{{}}}}",
        *(title, *head, r"\endfirsthead", *head, r"\endhead", r"\bottomrule", r"\endfoot"),
        *rows,
        r"\end{longtable}",
    ]


def _upper_headings(block: list[_Column], em: float, gap: int) -> list[str]:
    if not any(column.group for column in block):
        return []
    spans, rules = [], []
    for start, run in _runs(block):
        text = _stacked(run[0].group, _run_points(run, em, gap) / em, "c")
        side = f"{'@{}' * (start == 0)}c{'@{}' * (start + len(run) == len(block))}"
        spans.append(rf"\multicolumn{{{len(run)}}}{{{side}}}{{{text}}}")
        trim = "l" * (start > 0) + "r" * (start + len(run) < len(block))
        rules += [rf"\cmidrule({trim}){{{start + 1}-{start + len(run)}}}"] * bool(run[0].group)
    return [_line(spans), "".join(rules)]


def _line(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _stacked(text: str, ems: float, side: str) -> str:
    """A heading on as many lines as it needs to be no wider than `ems`."""
    lines: list[str] = []
    for word in _words(text):
        if lines and _ems(f"{lines[-1]} {word}") <= ems:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    stack = r" \\ ".join(map(_latex, lines))
    return (
        rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{stack}\end{{tabular}}" if lines[1:] else stack
    )


def _words(text: str) -> list[str]:
    """The pieces between spaces, but for spaces within maths."""
    return re.findall(f"(?:{MATHS}[^{MATHS}]*{MATHS}|[^ ])+", text)


def _ems(text: str) -> float:
    """The width of a text, rather too large than too small."""
    total = 0.0
    for number, piece in enumerate(text.split(MATHS)):
        plain = re.sub(r"[_^{}]", "", piece) if number % 2 else piece
        total += sum(_EMS.get(letter, 0.7 if letter in _GREEK else 1.03) for letter in plain)
        total += 0.1 * len(plain) * (number % 2)
    return total


def _latex(text: str) -> str:
    return "".join(
        f"${piece.translate(_IN_MATHS)}$" if number % 2 else piece.translate(_IN_TEXT)
        for number, piece in enumerate(text.split(MATHS))
    )
