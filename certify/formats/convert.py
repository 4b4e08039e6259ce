"""What a Python caller passes, as exact numbers and matrices."""

import numbers
from typing import Any

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from certify.errors import InputError
from certify.formats.entries import parse_entry


def as_count(value: object, name: str, low: int = 0, high: int | None = None) -> int:
    """`value` as an int from `low` to `high`. numpy's integers pass; bools and floats do not."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral | fmpz):
        raise InputError(f"{name} must be an integer, not {value!r}")
    count = int(value)
    if count < low or (high is not None and count > high):
        allowed = f"at least {low}" if high is None else f"from {low} to {high}"
        raise InputError(f"{name} must be {allowed}, not {count}")
    return count


def as_number(value: Any) -> fmpq:
    if isinstance(value, fmpq | fmpz):
        return fmpq(value)
    if isinstance(value, str):
        return parse_entry(value)
    try:
        if isinstance(value, numbers.Rational):
            return fmpq(int(value.numerator), int(value.denominator))
        return fmpq(*value.as_integer_ratio())
    except (AttributeError, ValueError, OverflowError):
        raise InputError(f"{value!r} is not a finite real number") from None


def as_matrix(value: Any) -> fmpq_mat:
    if isinstance(value, fmpq_mat | fmpz_mat):
        return fmpq_mat(value)
    if hasattr(value, "toarray"):
        value = value.toarray()
    rows = value.tolist() if hasattr(value, "tolist") else value
    try:
        if not rows or not rows[0] or len({len(row) for row in rows}) != 1:
            raise InputError("the matrix is empty or ragged")
    except TypeError:
        raise InputError("a matrix is a list of rows") from None
    return fmpq_mat([[as_number(entry) for entry in row] for row in rows])
