"""A matrix in brackets, as MATLAB, Julia, Python, Mathematica and JSON write it.

Nothing is evaluated. Whatever is not a number, a bracket or a known wrapper is an error.
"""

import re
from collections.abc import Iterator
from itertools import islice

from flint import fmpq_mat

from certify import progress
from certify.errors import InputError
from certify.formats.builder import Builder
from certify.formats.entries import fault
from certify.formats.limits import MAX_SIDE, check_shape
from certify.formats.options import Options
from certify.formats.wording import counted, quote

_WRAPPER = r"(?:\w++\.)*+(?:(?:as)?array|[mM]atrix|ImmutableMatrix|MatrixForm|tensor|DataFrame|sym)"
_PREAMBLE = r"(?:\s++|(?:[%#]|//|import |from \S++ import ).*+|\(\*[^*\n]*+\*\)|/\*[^*\n]*+\*/)*+"
_HEAD = re.compile(
    rf"{_PREAMBLE}(?:[A-Za-z_][\w.]*+\s*+(?::=|=)\s*+)?"
    rf"(?P<wrappers>(?:{_WRAPPER}\s*+[(\[]\s*+){{0,3}})(?=[\[{{(])"
)
# A header such as "[m],[s]" or "(1) first" also starts with a bracket.
_OPENING = re.compile(
    r"""[\[{(]\s*+[\[{(]|[\[{]\s*+(?:["']?[-+−.\d]|[\]}%#]|(?:nan|inf|Fraction|Rational)\b)""", re.I
)
# In the middle of a line, // is an operator of Python, Julia and Mathematica.
_COMMENT = re.compile(r"(?:%|#(?![A-Z/0]{3})|(?<=[\n,\[]) *+//).*+|\(\*[^*\n]*+\*\)|/\*[^*\n]*+\*/")
# A call is unwrapped only where it is a whole cell, and only if it keeps its argument's value.
_CALL = r"(?<=[\[{(,])(\s*+-?)(?:\w++\.)?(?:%s)[)\]](?=\s*+[]}),])"
_RATIO = re.compile(_CALL % r"(?:Fraction|Rational|fmpq)[(\[] *+([-+]?\d++) *+, *+([-+]?\d++) *+")
_CAST = re.compile(
    _CALL % r"""(?:Fraction|Rational|Decimal|Integer|mpf|int64)\(([-+]?\d++|["'][^(),\n]*+)"""
)
_DOUBLE = re.compile(_CALL % r"float64\(([^(),\n]*+)")
_ROW = re.compile(r"\s*+([\[{(])([^][{}()]*+)([]})])\s*+[,;]?")
_MATLAB_ROW = re.compile(r"(?:[^;\n.]++|\.\.\.[ \t]*+\n|\.)++")
_TYPE = re.compile(r"\s*+,\s*+dtype\s*+=\s*+[\w.'\"<]++")
_END = re.compile(r"(?:\s*+//\s*+MatrixForm)?[\s;]*+")
_CLOSING = {"[": "]", "{": "}", "(": ")"}

Span = tuple[int, int]


def recognizes(text: str) -> bool:
    head = _HEAD.match(text)
    return bool(head and (head["wrappers"] or _OPENING.match(text, head.end())))


class _Literal:
    """The text from the first bracket on, without comments and calls, but with all its lines."""

    def __init__(self, text: str) -> None:
        head = _HEAD.match(text)
        assert head
        self._wrappers = re.findall(r"[(\[]", head["wrappers"])
        self._lines_before = text.count("\n", 0, head.end())
        text = text[head.end() :]
        if any(sign in text for sign in "%#/*"):
            text = _COMMENT.sub(" ", text)
        if "(" in text or "R" in text:
            text = _DOUBLE.sub(r"\1\2", _CAST.sub(r"\1\2", _RATIO.sub(r"\1\2/\3", text)))
        self.text = text
        self._nested = re.match(r".\s*+[\[{(]", text) is not None

    def error(self, position: int, cause: str) -> InputError:
        return InputError(f"line {self.line(position)}: {cause}")

    def line(self, position: int) -> int:
        return self._lines_before + self.text.count("\n", 0, position) + 1

    def _unexpected(self, position: int, expected: str) -> InputError:
        rest = self.text[position:].lstrip()
        if not rest:
            return self.error(
                len(self.text.rstrip()), f"the file is truncated: expected {expected}"
            )
        found = quote(rest[:60].partition("\n")[0])
        cause = fault("...") if rest.startswith("...") else f"expected {expected}, not {found}"
        return self.error(len(self.text) - len(rest), cause)

    def _close(self, position: int, bracket: str) -> int:
        closing = re.compile(r"\s*+" + re.escape(_CLOSING[bracket])).match(self.text, position)
        if not closing:
            raise self._unexpected(position, quote(_CLOSING[bracket]))
        return closing.end()

    def _bracketed_rows(self, position: int) -> tuple[list[Span], int]:
        spans: list[Span] = []
        while len(spans) <= MAX_SIDE and (row := _ROW.match(self.text, position)):
            self._close(row.end(2), row[1])
            spans.append(row.span(2))
            position = row.end()
        if opened := re.compile(r"\s*+([\[{(])[^][{}()]*+").match(self.text, position):
            check_shape(len(spans) or 1, 1)  # the loop ends early at too many rows
            if self.text[opened.end() : opened.end() + 1] in _CLOSING:
                cause = "brackets are nested too deeply: a matrix has rows, and rows have numbers"
                raise self.error(opened.end(), cause)
            self._close(opened.end(), opened[1])
        return spans, position

    def rows(self, notes: list[str]) -> list[Span]:
        """Where the text of each row starts and ends."""
        if self._nested:
            spans, position = self._bracketed_rows(1)
            position = self._close(position, self.text[0])
        else:
            spans, position = self._bracketed_rows(0)  # several, in JSON Lines
            if len(spans) == 1 and self.text[0] == "[":
                spans = list(islice(self._matlab_rows(*spans[0]), MAX_SIDE + 1))
            if len(spans) == 1 and self._wrappers:
                raise self.error(0, "a flat list could be a row or a column; write a list of rows")
        for bracket in reversed(self._wrappers):
            if typed := _TYPE.match(self.text, position):
                notes.append(
                    f"read the entries as written, ignoring {quote(typed[0].lstrip(', '))}"
                )
                position = typed.end()
            position = self._close(position, bracket)
        if not _END.fullmatch(self.text, position):
            raise self._unexpected(position, "nothing after the matrix")
        return spans

    def _matlab_rows(self, start: int, end: int) -> Iterator[Span]:
        for row in _MATLAB_ROW.finditer(self.text, start, end):
            if row[0].strip(". \t\n"):
                yield row.span()

    def cells(self, span: Span) -> list[str]:
        """Commas separate the cells of a row that has any, and spaces those of any other."""
        row = self.text[slice(*span)].strip()
        if not self._nested:
            row = re.sub(r"\.\.\.[ \t]*+\n", " ", row).strip()
        commas = "," in row or self.text[0] == "{"
        cells = row.removesuffix(",").split("," if commas else None, MAX_SIDE) if row else []
        return [_unquoted(cell.strip()) for cell in cells]

    def cell_position(self, span: Span, j: int) -> int:
        separator = r"\s*+[^,]*+,\s*+" if "," in self.text[slice(*span)] else r"\s*+\S++\s*+"
        before = re.compile(rf"\s*+(?:{separator}){{{j}}}").match(self.text, *span)
        return before.end() if before else span[0]


def _unquoted(cell: str) -> str:
    return cell[1:-1] if cell[:1] in ("'", '"') and cell[0] == cell[-1] else cell


def read_literal(text: str, options: Options, notes: list[str]) -> fmpq_mat:
    options.allow_only("a matrix in brackets", "encoding", "skip_rows")
    literal = _Literal(text)
    spans = literal.rows(notes)
    ncols = len(literal.cells(spans[0])) if spans else 0
    builder = Builder(len(spans), ncols, options.as_double)
    with progress.task("reading", len(spans)) as advance:
        for i, span in enumerate(spans):
            cells = literal.cells(span)
            for j, cell in enumerate(cells[:ncols]):
                try:
                    builder.put_text(i, j, cell)
                except InputError as error:
                    line = literal.line(literal.cell_position(span, j))
                    raise InputError(f"line {line}, row {i + 1}, column {j + 1}: {error}") from None
            if len(cells) != ncols:
                length = counted(len(cells), "entry", "entries")
                raise literal.error(span[0], f"row {i + 1} has {length}, but row 1 has {ncols}")
            advance()
    return builder.finish()
