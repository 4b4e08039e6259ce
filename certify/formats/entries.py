"""One entry's text to its exact value."""

from fractions import Fraction

from flint import fmpq

from certify.errors import InputError
from certify.exact.numbers import exact


def parse_entry(text: str) -> fmpq:
    try:
        return exact(Fraction(text))
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{text!r} is not a number") from None
