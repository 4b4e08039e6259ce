"""The numbers of Python and its libraries, as exact rationals."""

import numbers
from decimal import Decimal
from typing import Any

from flint import fmpq, fmpz

from certify.errors import InputError
from certify.exact.numbers import power_of_two
from certify.formats.entries import COMPLEX, parse_entry
from certify.formats.limits import MAX_DIGITS, MAX_EXPONENT
from certify.formats.wording import quote

_MAX_BITS = MAX_DIGITS * 3322 // 1000
_MAX_BINARY_EXPONENT = MAX_EXPONENT * 3322 // 1000


def describe(value: object) -> str:
    """A short name for a value of the wrong kind."""
    if isinstance(value, str):
        return quote(value)
    if value is None or isinstance(value, bool | float | complex):
        return str(value)
    return f"a value of type {type(value).__name__}"


def _ratio(numerator: int, denominator: int) -> fmpq:
    if max(numerator.bit_length(), denominator.bit_length()) > _MAX_BITS:
        raise InputError(f"the number has too many digits: the limit is {MAX_DIGITS:,}")
    return fmpq(numerator, denominator)


def _binary_float(value: Any) -> fmpq:
    try:
        return _ratio(*value.as_integer_ratio())
    except (ValueError, OverflowError):
        return parse_entry(str(value))  # which names the NaN or the infinity


def _multiprecision_float(value: Any) -> fmpq:
    """A float of mpmath or sympy."""
    negative, mantissa, exponent, _ = value._mpf_
    if not mantissa and exponent:
        raise InputError(f"{value} is not a finite number")
    if abs(exponent + int(mantissa).bit_length()) > _MAX_BINARY_EXPONENT:
        raise InputError(f"the exponent is too large: the limit is 10^±{MAX_EXPONENT}")
    return _ratio(int(-mantissa if negative else mantissa), 1) * power_of_two(int(exponent))


def as_number(value: Any) -> fmpq:
    """The exact value of a number or of its text. A float is its binary value."""
    if isinstance(value, float):
        return _binary_float(value)
    if isinstance(value, fmpq | fmpz):
        return fmpq(value)
    if isinstance(value, numbers.Rational) and type(value).__name__ != "timedelta64":
        return _ratio(int(value.numerator), int(value.denominator))
    if isinstance(value, str | Decimal):
        return parse_entry(str(value))
    if type(value).__name__ in ("mpf", "Float"):  # not their constants, such as pi
        return _multiprecision_float(value)
    if str(getattr(value, "dtype", "")) == "bool" and value.ndim == 0:
        return fmpq(int(value))
    if hasattr(value, "as_integer_ratio"):
        return _binary_float(value)
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        raise InputError(f"{value} is complex, and {COMPLEX}")
    raise InputError(f"{describe(value)} is not a rational number")
