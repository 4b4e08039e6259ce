"""‖A⁻¹‖ and r_m for matrices whose entries span hundreds of orders of magnitude."""

from flint import fmpq, fmpq_mat

from certify.exact.interval import Interval
from certify.exact.norms import max_norm
from certify.exact.numbers import binary_exponent, power_of_two
from certify.exact.spectrum import Spectrum

BITS = 100


def norm(X: fmpq_mat) -> Interval:
    """‖X‖, from X rounded to short entries. Errors below 1 in each entry have a norm below n."""
    n = X.nrows()
    unit = power_of_two(binary_exponent(max_norm(X)) - BITS - n.bit_length())
    rounded = fmpq_mat(n, n, [(entry / unit).floor() for entry in X.entries()])
    error = fmpq(0 if rounded * unit == X else n)
    return (Spectrum(rounded).enclose(1, BITS) + Interval(-error, error)) * Interval.point(unit)


def natural_ratio(A: fmpq_mat) -> Interval:
    """r_m = |p_n| ‖A⁻¹‖ in the natural order, in which 1/p_n is the last entry of A⁻¹."""
    inverse, last = A.inv(), A.nrows() - 1
    return norm(inverse / inverse[last, last])
