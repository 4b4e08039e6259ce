"""The Markdown of a report as one page that needs no network and no script."""

import base64
import re
from collections.abc import Sequence
from typing import Any

from jinja2 import Environment, PackageLoader
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markdown_it.renderer import RendererHTML
from markdown_it.token import Token
from mdit_py_plugins.anchors.index import anchors_plugin
from mdit_py_plugins.dollarmath.index import dollarmath_plugin

from certify.exact.verdict import Verdict
from certify.report.document import Document


def _mathml(latex: str, display: str) -> str:
    """MathML, which browsers typeset by themselves. Its text nodes are made safe to embed."""
    markup = convert(latex, display=display)
    # A bar of \lvert or \rvert would otherwise be spaced like a relation.
    markup = markup.replace("<mo>&#x0007C;", '<mo stretchy="false" lspace="0" rspace="0">&#x0007C;')
    return re.sub(r"<(?!/?(?:math|m[a-z]+)[ />])", "&lt;", markup)


def _parser(document: Document) -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.use(anchors_plugin, min_level=2, max_level=4)
    parser.use(dollarmath_plugin, renderer=lambda latex, _: _mathml(latex, "inline"))

    def fence(self: RendererHTML, tokens: Sequence[Token], at: int, *rest: Any) -> str:
        if tokens[at].info == "math":
            return f'<div class="display">{_mathml(tokens[at].content, "block")}</div>\n'
        return RendererHTML.fence(self, tokens, at, *rest)

    def image(self: RendererHTML, tokens: Sequence[Token], at: int, *rest: Any) -> str:
        svg = document.figures[str(tokens[at].attrs["src"])].encode()
        tokens[at].attrs["src"] = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
        return RendererHTML.image(self, tokens, at, *rest)

    parser.add_render_rule("fence", fence)
    parser.add_render_rule("image", image)
    return parser


def _scripts(statement: re.Match[str]) -> str:
    """Lower and raise what a claim's plain statement writes as σ_{m+1}, p_n or 4^m."""

    def script(found: re.Match[str]) -> str:
        tag = "sub" if found[1] == "_" else "sup"
        return f"<{tag}>{found[2] or found[3] or found[4]}</{tag}>"

    return re.sub(
        r"([_^])(?:\{([^{}<>]+)\}|\(([^()<>]+)\)|(\d+\.\d+|\w)(?!\w))", script, statement[0]
    )


def page(document: Document) -> str:
    body = _parser(document).render(document.markdown())
    body = re.sub(r"(?<=</h3>\n)<p><em>[^<]*</em>[^<]*</p>", _scripts, body)
    verdicts = "|".join(Verdict)
    body = re.sub(rf"<(td|strong)>({verdicts})\b", r'<\1 class="\2">\2', body)
    body = body.replace("<table>", '<div class="wide"><table>').replace(
        "</table>", "</table></div>"
    )
    templates = Environment(
        loader=PackageLoader("certify.report", "."), autoescape=True, keep_trailing_newline=True
    )
    sections = re.findall(r'<h2 id="([^"]*)">(.*?)</h2>', body)
    return templates.get_template("page.html").render(
        title=document.title, body=body, sections=sections
    )
