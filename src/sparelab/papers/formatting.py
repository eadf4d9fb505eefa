"""Tables as HTML and LaTeX."""

from collections.abc import Mapping
from html import escape
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

Decimals = int | Mapping[str, int]

_GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "θ": "theta",
    "κ": "kappa", "λ": "lambda", "μ": "mu", "π": "pi", "ρ": "rho", "σ": "sigma", "τ": "tau",
    "Δ": "Delta", "Λ": "Lambda",
}  # fmt: skip
_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": "$<$", ">": "$>$", "|": "$|$", "[": "{[}", "]": "{]}", "*": "{*}", "−": "$-$"}
    | {"≤": r"$\le$", "≥": r"$\ge$", "∞": r"$\infty$", "×": r"$\times$", "±": r"$\pm$"}
    | {"→": r"$\to$", "…": r"\dots{}", "–": "--", "′": "$'$", "≈": r"$\approx$"}
    | {letter: f"$\\{name}$" for letter, name in _GREEK.items()}
    | {digit: f"$_{value}$" for value, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")}
)


def as_text(frame: pd.DataFrame, decimals: Decimals) -> pd.DataFrame:
    """Every cell as it is shown. A column that `decimals` does not name keeps six digits."""
    columns = {}
    for name, column in frame.items():
        places = decimals if isinstance(decimals, int) else decimals.get(str(name))
        columns[str(name)] = [_shown(value, places) for value in column]
    return pd.DataFrame(columns, dtype=object)


def _shown(value: Any, places: int | None) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(_shown(item, None) for item in value)
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if pd.isna(value):
        return ""
    if isinstance(value, float | np.floating):
        return f"{value:z.6g}" if places is None else f"{value:z.{places}f}"
    return str(value)


def _numeric(frame: pd.DataFrame) -> list[bool]:
    return [all(isinstance(v, Real) for v in column.dropna()) for _, column in frame.items()]


def html_table(frame: pd.DataFrame, decimals: Decimals, marked: pd.DataFrame | None = None) -> str:
    """An HTML table, with the cells where `marked` is true in bold on a tint."""
    text = as_text(frame, decimals)
    sides = ["right" if numeric else "left" for numeric in _numeric(frame)]

    def line(tag: str, values: Any, marks: Any) -> str:
        cells = (
            f'<{tag} style="text-align:{side}">'
            + (f"<mark><b>{escape(value)}</b></mark>" if mark else escape(value))
            + f"</{tag}>"
            for value, side, mark in zip(values, sides, marks, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>\n"

    marks = np.zeros(text.shape, bool) if marked is None else marked.to_numpy(bool)
    head = line("th", text.columns, [False] * len(sides))
    body = "".join(line("td", *row) for row in zip(text.to_numpy(), marks, strict=True))
    return f"<table>\n<thead>{head}</thead>\n<tbody>\n{body}</tbody>\n</table>"


def latex_table(frame: pd.DataFrame, decimals: Decimals, caption: str) -> str:
    """A table for the packages booktabs and longtable. The caption may hold `$maths$`."""
    text = as_text(frame, decimals)
    head, *body = (
        " & ".join(value.translate(_LATEX) for value in row) + r" \\"
        for row in (text.columns, *text.to_numpy())
    )
    pieces = caption.replace("`", "").split("$")
    pieces[::2] = [piece.translate(_LATEX) for piece in pieces[::2]]
    sides = "".join("r" if numeric else "l" for numeric in _numeric(frame))
    lines = [
        r"% Needs \usepackage{booktabs, longtable}",
        rf"\begin{{longtable}}{{{sides}}}",
        rf"\caption{{{'$'.join(pieces)}}} \\",
        *(r"\toprule", head, r"\midrule", r"\endfirsthead"),
        *(r"\toprule", head, r"\midrule", r"\endhead"),
        *body,
        r"\bottomrule",
        r"\end{longtable}",
    ]
    return "\n".join(lines) + "\n"
