"""Exact numbers: `fmpq` inside the package, `Rational` in results, and their decimal forms."""

from fractions import Fraction

from flint import fmpq, fmpz

Number = int | Fraction | fmpz | fmpq


def exact(value: Number) -> fmpq:
    """The number as an `fmpq`, which accepts no `Fraction` by itself."""
    if isinstance(value, Fraction):
        return fmpq(value.numerator, value.denominator)
    return fmpq(value)


class Rational(Fraction):
    """A `Fraction` that prints at any length; Python's own stops at 4,300 digits."""

    __slots__ = ()

    def __str__(self) -> str:
        return str(exact(self))

    def __repr__(self) -> str:
        return str(self)


def public(value: Number) -> Rational:
    """The number as results hold it: equal to the matching `int` or `Fraction`."""
    q = exact(value)
    return Rational(int(q.p), int(q.q))


def power_of_two(exponent: int) -> fmpq:
    return fmpq(fmpz(1) << exponent) if exponent >= 0 else fmpq(1, fmpz(1) << -exponent)


def binary_exponent(value: fmpq) -> int:
    """The e with 2^e ≤ |value| < 2^(e+1), for a value that is not 0."""
    guess = int(value.p.bit_length() - value.q.bit_length())
    return guess if abs(value) >= power_of_two(guess) else guess - 1


def _decimal_exponent(size: fmpq) -> int:
    exponent = binary_exponent(size) * 30103 // 100000
    while size < fmpq(10) ** exponent:
        exponent -= 1
    while size >= fmpq(10) ** (exponent + 1):
        exponent += 1
    return exponent


def _decimal_text(mantissa: fmpz, exponent: int) -> str:
    """The text of mantissa · 10^exponent."""
    sign, digits = "-" * (mantissa < 0), str(abs(mantissa))
    point = len(digits) + exponent
    digits = digits.rstrip("0")
    if not -4 < point <= 9:
        return f"{sign}{digits[0]}.{digits[1:]}".rstrip(".") + f"e{point - 1}"
    if point <= 0:
        return f"{sign}0.{'0' * -point}{digits}"
    return f"{sign}{digits[:point].ljust(point, '0')}.{digits[point:]}".rstrip(".")


def decimal(value: Number, digits: int = 17, rounding: str = "nearest") -> str:
    """The value to `digits` significant digits, rounded "down", "up" or to the "nearest"."""
    q = exact(value)
    if q == 0:
        return "0"
    exponent = _decimal_exponent(abs(q)) - digits + 1
    scaled = q / fmpq(10) ** exponent
    if rounding == "nearest":
        return _decimal_text((scaled + fmpq(1, 2)).floor(), exponent)
    return _decimal_text({"down": scaled.floor, "up": scaled.ceil}[rounding](), exponent)


def short(value: Number) -> str:
    """The exact value where it is short enough to read, and else "≈" and ten digits."""
    q = exact(value)
    if q.p.bit_length() + q.q.bit_length() <= 64:
        return str(q)
    return f"≈ {decimal(q, 10)}"
