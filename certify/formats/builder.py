"""Filling a matrix entry by entry, within the limit on its total size."""

import math
import re
from decimal import Decimal

from flint import fmpq, fmpq_mat, fmpz

from certify.errors import InputError
from certify.formats.entries import is_decimal, parse
from certify.formats.limits import MAX_TOTAL_DIGITS, check_shape
from certify.formats.scalars import as_number
from certify.formats.wording import quote

# Nearly every entry of a real file has one of these forms, and takes a short cut.
_DECIMAL = re.compile(r"([+-]?\d{1,40})(?:\.(\d{0,40}))?(?:[eE]([+-]?[0-3]?\d?\d))?", re.ASCII)
_FRACTION = re.compile(r"([+-]?\d{1,100})/([1-9]\d{0,100})", re.ASCII)
_POWERS = [fmpz(10) ** exponent for exponent in range(440)]
_LARGE = 400  # digits


class Owned(fmpq_mat):
    """A matrix that was built here and that nobody changes, so it is shared without a copy."""


class Builder:
    """Large entries are computed last, when the size of the whole is known to be acceptable."""

    def __init__(self, nrows: int, ncols: int, as_double: bool = False) -> None:
        check_shape(nrows, ncols)
        self._matrix = Owned(nrows, ncols)
        self._as_double = as_double
        self._digits = 0
        self._postponed: list[tuple[int, int, str, bool]] = []

    def _count(self, digits: int) -> None:
        self._digits += digits
        if self._digits > MAX_TOTAL_DIGITS:
            raise InputError(
                f"the matrix is too large: the limit is {MAX_TOTAL_DIGITS:,} digits in all, "
                "with exponents written out"
            )

    def put_text(self, i: int, j: int, text: str, negate: bool = False) -> None:
        plain = _DECIMAL.fullmatch(text)
        if self._as_double and (plain or is_decimal(text)):
            value = _finite(float(text) if plain else parse(text).numerator.double(), text)
            self._count(value.height_bits() // 3)
        elif plain:
            whole, places, written = plain.groups("")
            exponent = (int(written) if written else 0) - len(places)
            self._count(len(text) + abs(exponent))
            mantissa, power = int(whole + places), _POWERS[abs(exponent)]
            value = fmpq(mantissa, power) if exponent <= 0 else fmpq(mantissa * power)
        elif fraction := _FRACTION.fullmatch(text):
            self._count(len(text))
            value = fmpq(int(fraction[1]), int(fraction[2]))
        else:
            numeral = parse(text)
            self._count(size := numeral.size())
            if size > _LARGE:
                self._postponed.append((i, j, text, negate))
                return
            value = numeral.value()
        self._matrix[i, j] = -value if negate else value

    def put(self, i: int, j: int, entry: object) -> None:
        if isinstance(entry, str | Decimal):
            self.put_text(i, j, str(entry))
        else:
            self._matrix[i, j] = value = as_number(entry)
            self._count(value.height_bits() // 3)

    def finish(self) -> fmpq_mat:
        while self._postponed:
            i, j, text, negate = self._postponed.pop()
            value = parse(text).value()
            self._matrix[i, j] = -value if negate else value
        return self._matrix


def _finite(double: float, text: str) -> fmpq:
    if math.isinf(double):
        raise InputError(f"{quote(text)} is too large for a double; read it without --as-double")
    return fmpq(*double.as_integer_ratio())
