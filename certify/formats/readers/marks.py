"""Decimal commas and thousands separators."""

import re
from collections.abc import Iterable

from certify.errors import InputError
from certify.formats.entries import in_ascii
from certify.formats.readers.cells import Kind, Row, kind
from certify.formats.wording import quote

_OTHER = {".": ",", ",": "."}
_NAMES = {".": "point", ",": "comma"}
_PLAINLY_GROUPING = "'’\xa0\u2009\u202f"
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}(\D)\d{3}(?:\2\d{3})*+)((?:[.,]\d++)?)")
SETTLE = "give --decimal point or --decimal comma"


def _grouped(cell: str, separators: str) -> re.Match[str] | None:
    match = _GROUPED.fullmatch(cell)
    return match if match and match[2] in separators and match[3][:1] != match[2] else None


def _marks(cell: str) -> str:
    """The decimal marks with which a cell that holds a point or a comma is a number."""
    possible = ""
    for mark, other in _OTHER.items():
        if _grouped(cell, other) or (other not in cell and cell.count(mark) == 1):
            possible += mark
    return possible


def find_mark(rows: Iterable[Row], left: int) -> str:
    """The decimal mark. 1,234 is a thousand only if another cell, like 1,234.5, is sure to be."""
    sure: dict[str, str] = {}
    unsure: dict[str, str] = {}  # by the sign in the cell
    groups = False
    for row in rows:
        for column, text in enumerate(row.cells()[left:], left):
            cell = in_ascii(text)
            marks = _marks(cell) if "," in cell or "." in cell else ""
            if len(marks) == 2:
                unsure.setdefault(
                    "," if "," in cell else ".", f"{row.place(column)}: {quote(text)}"
                )
            elif marks and _OTHER[marks] in cell:
                groups = True
                sure.setdefault(marks, f"{quote(text)} ({row.place(column)})")
            elif marks and marks not in sure and kind(cell) is Kind.NUMBER:
                sure[marks] = f"{quote(text)} ({row.place(column)})"
    if len(sure) == 2:
        raise InputError(f"{sure['.']} has a decimal point, but {sure[',']} has a decimal comma")
    mark = next(iter(sure), ".")
    if _OTHER[mark] in unsure and not groups:
        raise InputError(
            f"{unsure[_OTHER[mark]]} is ambiguous: the {_NAMES[_OTHER[mark]]} could mark decimals "
            f"or thousands; {SETTLE}"
        )
    return mark


def standard(text: str, mark: str, stated: bool) -> str:
    """The cell with a decimal point and no groups. A plain space groups only if the user has
    stated the mark, since "1 234" may be two entries."""
    cell = in_ascii(text)
    if grouped := _grouped(cell, _OTHER[mark] + _PLAINLY_GROUPING + " " * stated):
        cell = grouped[1].replace(grouped[2], "") + grouped[3]
    if _OTHER[mark] in cell and kind(text) is Kind.NUMBER:
        raise InputError(f"{quote(text)} is not a number with a decimal {_NAMES[mark]}")
    plain = cell.replace(mark, ".")
    return plain if plain.count(".") <= 1 and plain[-1:] != "." else text
