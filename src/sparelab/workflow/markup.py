"""Markdown as HTML, with its formulas drawn as SVG and its code coloured."""

import re
from collections.abc import Callable
from functools import cache
from html import escape
from typing import Any

import ziamath
from markdown_it import MarkdownIt
from mdit_py_plugins.anchors import anchors_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name
from pygments.util import ClassNotFound

CODE_STYLE = HtmlFormatter(style="friendly", nobackground=True).get_style_defs("pre")
MATH_PIXELS = 17.5


def markdown_html(text: str, relink: Callable[[str], str | None]) -> str:
    """Render `text`. `relink` gives each link's new address, or None to drop the link."""
    tokens = _parser().parse(text)
    for child in (child for token in tokens for child in token.children or ()):
        if child.type == "text":
            child.content = child.content.replace(" %", "\N{NO-BREAK SPACE}%")
        for attribute in {"href", "src"} & child.attrs.keys():
            if url := relink(str(child.attrs.pop(attribute))):
                child.attrs[attribute] = url
    html: str = _parser().renderer.render(tokens, _parser().options, {})
    return html.replace("<table>", '<div class="wide"><table>').replace(
        "</table>", "</table></div>"
    )


def highlighted(code: str, language: str, _attributes: str = "") -> str:
    """A block of code."""
    if language == "python" and code.startswith(">>>"):
        language = "pycon"
    try:
        html = highlight(code, get_lexer_by_name(language), HtmlFormatter(nowrap=True))
    except ClassNotFound:
        html = escape(code)
    return f"<pre><code>{html}</code></pre>"


@cache
def _parser() -> MarkdownIt:
    # Raw HTML is off: an experiment's description is text.
    parser = MarkdownIt("commonmark", {"html": False, "highlight": highlighted}).enable("table")
    parser.use(anchors_plugin, max_level=4)
    return parser.use(dollarmath_plugin, double_inline=True, renderer=_render_math)


def _render_math(latex: str, options: dict[str, Any]) -> str:
    return _formula(" ".join(latex.split()), options["display_mode"])


@cache
def _formula(latex: str, display: bool) -> str:
    ziamath.config.precision = 2
    formula = ziamath.Latex(latex, size=MATH_PIXELS, inline=not display)
    svg = formula.svg()
    # The drawing's origin is on the baseline, so what lies below it hangs under the line of text.
    box = re.search(r'viewBox="\S+ (\S+) \S+ ([^"]+)"', svg)
    depth = float(box[1]) + float(box[2]) if box else 0.0
    label = f'role="img" aria-label="{escape(latex)}" style="vertical-align:{-depth:.2f}px"'
    return svg.replace("<svg ", f"<svg {label} ", 1)
