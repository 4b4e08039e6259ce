"""Putting an edited matrix back into its class, and rounding its entries."""

from flint import fmpq

from certify.exact.numbers import binary_exponent, power_of_two

Rows = list[list[fmpq]]

SYMMETRIC_CLASSES = ("symmetric", "spsd", "snsd")
DOMINANT_CLASSES = ("dd", "strictly-dd", "doubly-dd")


def nearest_integer(value: fmpq) -> fmpq:
    size = fmpq((abs(value) + fmpq(1, 2)).floor())
    return size if value > 0 else -size


def rounded(value: fmpq, bits: int) -> fmpq:
    """The nearest number with that many significant bits."""
    if value == 0:
        return value
    unit = power_of_two(binary_exponent(value) + 1 - bits)
    return nearest_integer(value / unit) * unit


def with_entry(rows: Rows, i: int, j: int, value: fmpq, matrix_class: str) -> Rows:
    """A copy with one entry changed, and its mirror image too if the class is symmetric."""
    changed = [list(row) for row in rows]
    changed[i][j] = value
    if matrix_class in SYMMETRIC_CLASSES:
        changed[j][i] = value
    return changed


def repaired(rows: Rows, matrix_class: str) -> Rows:
    """The matrix with its diagonal raised as far as dominance needs. Semidefiniteness is not
    repaired: the claim's hypotheses turn away an edit that loses it."""
    if matrix_class not in DOMINANT_CLASSES:
        return rows
    mended = [list(row) for row in rows]
    for i, row in enumerate(rows):
        lines = [row, [other[i] for other in rows]] if matrix_class == "doubly-dd" else [row]
        needed = max(sum(map(abs, line), fmpq(0)) for line in lines) - abs(row[i])
        if matrix_class == "strictly-dd" and abs(row[i]) <= needed:
            needed += 1 if needed.q == 1 and needed < 1024 else rounded(needed, 1) / 1024
        if abs(row[i]) < needed:
            mended[i][i] = -needed if row[i] < 0 else needed
    return mended
