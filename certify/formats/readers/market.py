"""Matrix Market: coordinate and array, real, integer and pattern, with every real symmetry."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from flint import fmpq_mat

from certify import progress
from certify.errors import InputError
from certify.formats.builder import Builder
from certify.formats.entries import COMPLEX, parse_entry
from certify.formats.options import Options
from certify.formats.readers.text import lines
from certify.formats.wording import at, counted, quote

_BANNER = re.compile(r"(?:\s*+[%#](?!%?\s?MatrixMarket).*+)*+\s*+(%%?\s?MatrixMarket.*)", re.I)
_FIELDS = ("real", "double", "rational", "integer", "unsigned-integer", "pattern")
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")
_SAMPLE = 200
_BATCH = 10_000

Line = tuple[int, list[str]]


class _Banner(NamedTuple):
    layout: str
    field: str
    symmetry: str


def recognizes(text: str) -> bool:
    return _BANNER.match(text) is not None


def _banner(line: str) -> _Banner:
    words = line.lower().partition("matrixmarket")[2].split(maxsplit=5)
    if "complex" in words:
        raise InputError(f"the matrix is complex, and {COMPLEX}")
    if len(words) != 4:
        raise InputError("the banner must read '%%MatrixMarket matrix LAYOUT FIELD SYMMETRY'")
    choices = (("matrix",), ("coordinate", "array"), _FIELDS, _SYMMETRIES)
    for word, allowed in zip(words, choices, strict=True):
        if word not in allowed:
            raise InputError(f"the banner has {quote(word)} in place of {' or '.join(allowed)}")
    if words[1:3] == ["array", "pattern"]:
        raise InputError("a pattern matrix needs the coordinate layout")
    return _Banner(*words[1:])


def _content(text: str) -> Iterator[Line]:
    for number, line in lines(text):
        words = line.split(maxsplit=5)
        if words[0][0] not in "%#":
            yield number, words


def _is_index(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) <= 100


def _sizes(words: list[str], banner: _Banner) -> tuple[int, int, int]:
    """The rows, the columns and the number of lines that must follow."""
    names = "ROWS COLUMNS ENTRIES" if banner.layout == "coordinate" else "ROWS COLUMNS"
    if len(words) != len(names.split()) or not all(map(_is_index, words)):
        raise InputError(f"the size line must be {names}, not {quote(' '.join(words))}")
    nrows, ncols, *declared = map(int, words)
    if banner.symmetry != "general" and nrows != ncols:
        raise InputError(f"a {banner.symmetry} matrix must be square, not {nrows}×{ncols}")
    if declared or banner.symmetry == "general":
        return nrows, ncols, declared[0] if declared else nrows * ncols
    return nrows, ncols, nrows * (nrows + (-1 if banner.symmetry == "skew-symmetric" else 1)) // 2


class _Entries:
    """Takes the lines after the size line, one at a time."""

    def __init__(self, banner: _Banner, nrows: int, ncols: int, as_double: bool) -> None:
        self.builder = Builder(nrows, ncols, as_double)
        self._nrows, self._ncols = nrows, ncols
        self._mirrored = banner.symmetry != "general"
        self._skew = banner.symmetry == "skew-symmetric"
        self._integer = "integer" in banner.field
        self._indexed = banner.layout == "coordinate"
        self._expected = ["ROW", "COLUMN"] * self._indexed + ["VALUE"] * (banner.field != "pattern")
        self._seen = bytearray(nrows * ncols * self._indexed)
        self._by_column = (
            (i, j)
            for j in range(ncols)
            for i in range(j + self._skew if self._mirrored else 0, nrows)
        )

    def _position(self, row: str, column: str) -> tuple[int, int]:
        for word, name, size in ((row, "row", self._nrows), (column, "column", self._ncols)):
            if not (_is_index(word) and 1 <= int(word) <= size):
                raise InputError(f"the {name} index must be from 1 to {size}, not {quote(word)}")
        i, j = int(row) - 1, int(column) - 1
        if self._seen[i * self._ncols + j]:
            mirror = ", counting its mirror image" * (self._mirrored and i != j)
            raise InputError(
                f"entry ({row}, {column}) is given twice{mirror}; programs disagree on whether "
                "to add such duplicates, so leave one"
            )
        self._seen[i * self._ncols + j] = 1
        if self._mirrored:
            self._seen[j * self._ncols + i] = 1
        return i, j

    def add(self, words: list[str]) -> None:
        if len(words) != len(self._expected):
            raise InputError(f"expected {' '.join(self._expected)}, not {quote(' '.join(words))}")
        i, j = self._position(words[0], words[1]) if self._indexed else next(self._by_column)
        value = words[-1] if self._expected[-1] == "VALUE" else "1"
        self.builder.put_text(i, j, value)
        if self._mirrored and i != j:
            self.builder.put_text(j, i, value, negate=self._skew)
        elif self._skew and parse_entry(value) != 0:
            raise InputError("the diagonal of a skew-symmetric matrix must be 0")
        if self._integer and not value.lstrip("-").isdigit() and parse_entry(value).q != 1:
            raise InputError(f"the banner says integer, but the entry is {quote(value)}")


def read_market(text: str, options: Options) -> fmpq_mat:
    options.allow_only("Matrix Market", "encoding", "skip_rows")
    start = _BANNER.match(text)
    assert start
    number = text.count("\n", 0, start.start(1)) + 1
    with at(f"line {number}"):
        banner = _banner(start[1])
    content = _content(text)
    size_line, words = next(content, (0, []))
    if not words:
        raise InputError("the file is truncated: it ends before the size line")
    with at(f"line {size_line}"):
        nrows, ncols, expected = _sizes(words, banner)
        entries = _Entries(banner, nrows, ncols, options.as_double)
    promise = f"line {size_line} calls for {counted(expected, 'entry', 'entries')}"
    found, number = 0, size_line
    with progress.task("reading", min(expected, nrows * ncols)) as advance:
        for found, (number, words) in enumerate(content, 1):
            try:
                if found > expected:
                    raise InputError(f"one entry too many: {promise}")
                entries.add(words)
            except InputError as error:
                raise InputError(f"line {number}: {error}") from None
            if found % _BATCH == 0:
                advance(_BATCH)
    if found < expected:
        raise InputError(
            f"the file is truncated: {promise}, but it ends after {found}, at line {number}"
        )
    return entries.builder.finish()


def _lists_coordinates(text: str) -> bool:
    """Whether a size line is followed by distinct positions within it, as many as it says."""
    sample = [words for _, words in islice(_content(text), _SAMPLE + 1)]
    if len(sample) < 2 or len(sample[0]) != 3 or not all(map(_is_index, sample[0])):
        return False
    (nrows, ncols, declared), rest = map(int, sample[0]), sample[1:]
    if not all(len(w) in (2, 3) and _is_index(w[0]) and _is_index(w[1]) for w in rest):
        return False
    positions = {(int(words[0]), int(words[1])) for words in rest}
    inside = all(1 <= i <= nrows and 1 <= j <= ncols for i, j in positions)
    complete = declared == len(rest) or 20 <= len(rest) <= declared
    return inside and complete and len(positions) == len(rest)


def refuse_without_banner(text: str, name: str) -> None:
    if re.search(r"\.mtx(?:\.\w+)?$", name, re.IGNORECASE) or _lists_coordinates(text):
        raise InputError(
            "this looks like Matrix Market without its banner, so the symmetry is unknown; add a "
            "first line such as '%%MatrixMarket matrix coordinate real symmetric', or give "
            "--delimiter space to read the lines as the rows of a table"
        )
