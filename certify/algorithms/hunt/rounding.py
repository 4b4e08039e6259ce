"""From a float to a rational that a person can read."""

from fractions import Fraction

from flint import fmpq

from certify.exact.numbers import exact

_SIMPLE_DENOMINATOR = 16


def rounded(value: float, digits: int) -> fmpq:
    """A simple fraction if one agrees with `value` to so many digits, and else a decimal."""
    simple = Fraction(value).limit_denominator(_SIMPLE_DENOMINATOR)
    if abs(simple - value) <= abs(value) * 10.0**-digits:
        return exact(simple)
    return exact(Fraction(f"{value:.{digits - 1}e}"))
