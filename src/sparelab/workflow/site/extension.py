"""Our additions to Sphinx: formulas drawn as SVG, and a record's fields in the API reference."""

import re
from functools import cache
from html import escape
from typing import Any

import ziamath
from docutils.nodes import SkipNode
from pydantic import BaseModel
from sphinx.application import Sphinx

MATH_PIXELS = 17


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("svg", (_inline_math, None), (_block_math, None))
    app.connect("autodoc-process-docstring", _describe)
    app.connect("autodoc-process-signature", _shorten)
    app.connect("autodoc-skip-member", lambda app, what, name, *_: name == "model_config" or None)


def _inline_math(translator: Any, node: Any) -> None:
    translator.body.append(_formula(node.astext(), inline=True))
    raise SkipNode


def _block_math(translator: Any, node: Any) -> None:
    translator.body.append(f'<div class="formula">{_formula(node.astext(), inline=False)}</div>')
    raise SkipNode


@cache
def _formula(latex: str, *, inline: bool) -> str:
    latex = " ".join(latex.split())
    ziamath.config.precision = 2
    svg = ziamath.Latex(latex, size=MATH_PIXELS, inline=inline).svg()
    # The drawing's origin is on the baseline, so what lies below it hangs under the line of text.
    box = re.search(r'viewBox="\S+ (\S+) \S+ ([^"]+)"', svg)
    depth = float(box[1]) + float(box[2]) if box else 0.0
    label = f'role="img" aria-label="{escape(latex)}" style="vertical-align:{-depth:.2f}px"'
    return svg.replace("<svg ", f'<svg class="math" {label} ', 1)


def _describe(
    app: Sphinx, what: str, name: str, thing: Any, options: Any, lines: list[str]
) -> None:
    lines[:] = _with_literal_blocks(lines)
    if _is_record(thing):
        for field, info in thing.model_fields.items():
            default = "" if info.is_required() else f" Default: ``{info.get_default()!r}``."
            text = _escaped((info.description or "").rstrip("."))
            lines += ["", f":param {field}: {text}.{default}"]
    elif what == "module" and hasattr(thing, "POLICIES"):
        lines += [
            "",
            f"The names in `POLICIES`: {', '.join(f'`{n}`' for n in thing.POLICIES)}.",
            "",
        ]


def _shorten(app: Sphinx, what: str, name: str, thing: Any, *_: Any) -> tuple[str, None] | None:
    return ("(**fields)", None) if _is_record(thing) else None


def _is_record(thing: Any) -> bool:
    return isinstance(thing, type) and issubclass(thing, BaseModel)


def _with_literal_blocks(lines: list[str]) -> list[str]:
    """Our docstrings are plain text, in which an indented passage keeps its layout."""
    result: list[str] = []
    in_example = in_block = False
    for line in lines:
        in_example = line.startswith(">>>") or (in_example and bool(line))
        indented = line.startswith(" ") and not in_example
        if indented and not in_block:
            result += ["", ".. code-block:: text", ""]
        elif line and in_block and not indented:
            result.append("")
        in_block = indented or (in_block and not line)
        result.append(line if indented or in_example else _escaped(line))
    return result


def _escaped(text: str) -> str:
    """Only `code` and *emphasis* are markup."""
    return re.sub(r"(`[^`]*`|\*\w[\w -]*\*)|([*|_])", lambda m: m[1] or f"\\{m[2]}", text)
