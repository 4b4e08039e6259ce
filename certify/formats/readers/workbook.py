"""Excel's .xlsx, through openpyxl. A cell is read as the shortest decimal of its double."""

import io
import math
from decimal import Decimal
from typing import Any, NamedTuple

from flint import fmpq_mat
from openpyxl import load_workbook

from certify import progress
from certify.errors import InputError
from certify.formats.limits import MAX_ENTRIES, MAX_SIDE
from certify.formats.options import Options, choose
from certify.formats.readers.cells import Kind, Row, check_rows, kind
from certify.formats.readers.table import read_table
from certify.formats.readers.unpack import parsing
from certify.formats.wording import at, counted, quote

_SEPARATOR = "\x00"  # XML cannot hold it
_LAST_ROW = 2**20
_SAMPLE = 200


class _Sheet(NamedTuple):
    rows: list[Row]
    formulas: list[tuple[int, int]]


def _text(value: object) -> str:
    if isinstance(value, float) and math.isfinite(value):
        if value.is_integer() and abs(value) < 1e15:
            return str(int(value))
        # Written without a decimal mark, so that the marks of cells typed as text cannot alter it.
        negative, digits, exponent = Decimal(repr(value)).as_tuple()
        return f"{'-' * negative}{''.join(map(str, digits))}e{exponent}"
    return "" if value is None else str(value).strip()


def _split(text: str) -> list[str]:
    return text.split(_SEPARATOR)


def _holds_numbers(sheet: Any) -> bool:
    sheet.reset_dimensions()  # the stated ones may be false
    sample = sheet.iter_rows(max_row=_SAMPLE, max_col=_SAMPLE, values_only=True)
    cells = (_text(value) for row in sample for value in row if value is not None)
    return any(kind(cell) is Kind.NUMBER or cell.startswith("=") for cell in cells)


def _scan(sheet: Any) -> _Sheet:
    sheet.reset_dimensions()
    found, cells = _Sheet([], []), 0
    with progress.task("reading the sheet") as advance:
        for number, row in enumerate(sheet.iter_rows(), 1):
            cells += len(row)
            if number > _LAST_ROW or cells > MAX_ENTRIES + 2 * MAX_SIDE:
                raise InputError(
                    f"the sheet is too large: the limit is {_LAST_ROW:,} rows "
                    f"and {MAX_ENTRIES:,} cells"
                )
            if not row:
                continue
            found.formulas.extend((number, j) for j, c in enumerate(row) if c.data_type == "f")
            text = _SEPARATOR.join(_text(cell.value) for cell in row)
            if text.strip(_SEPARATOR):
                found.rows.append(Row(number, text, _split, in_sheet=True))
                check_rows(len(found.rows))
                advance()
    return found


def _computed(data: bytes, name: str, formulas: list[tuple[int, int]]) -> list[Row]:
    """The rows with the results that the spreadsheet program stored for its formulas."""
    rows = _scan(load_workbook(io.BytesIO(data), read_only=True, data_only=True)[name]).rows
    by_number = {row.number: row for row in rows}
    row, cells = Row(0, "", _split), []
    for number, column in formulas:
        if number != row.number:
            row = by_number.get(number, Row(number, "", _split, in_sheet=True))
            cells = row.cells()
        if not any(cells[column : column + 1]):
            raise InputError(
                f"{row.place(column)}: the formula has no stored result; open the file in a "
                "spreadsheet program and save it again"
            )
    return rows


def read_workbook(data: bytes, options: Options, notes: list[str]) -> fmpq_mat:
    options.allow_only("a workbook", "sheet", "decimal", "header", "labels", "skip_rows")
    with parsing(".xlsx"):
        book = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        names = list(sheets)
        if options.sheet is None and len(sheets) > 1:
            names = [name for name in names if _holds_numbers(sheets[name])]
    name = choose(names, options.sheet, "sheet")
    if len(sheets) > 1 and options.sheet is None:
        notes.append(f"read the sheet {quote(name)}")
    if options.skip_rows:
        notes.append(f"skipped {counted(options.skip_rows, 'row')} at the top")
    with at(f"sheet {quote(name)}"):
        with parsing(".xlsx"):
            rows, formulas = _scan(sheets[name])
            if formulas := [cell for cell in formulas if cell[0] > options.skip_rows]:
                rows = _computed(data, name, formulas)
        return read_table([row for row in rows if row.number > options.skip_rows], options, notes)
