"""Singular values, enclosed by counting the eigenvalues of AᵀA that lie above a rational."""

from functools import cached_property
from itertools import pairwise

from flint import fmpq, fmpq_mat, fmpq_poly

from certify.exact.interval import Interval
from certify.exact.matrix import shape
from certify.exact.numbers import binary_exponent, power_of_two


class Spectrum:
    """The singular values σ_1 ≥ σ_2 ≥ … of one matrix; those past its size are 0."""

    def __init__(self, A: fmpq_mat) -> None:
        self._matrix = A
        self._inertia: dict[fmpq, tuple[int, int]] = {}

    @cached_property
    def squares(self) -> fmpq_poly:
        """The polynomial whose roots are the nonzero σ_j², with their multiplicities."""
        A = self._matrix
        nrows, ncols = shape(A)
        gram = A.transpose() * A if ncols <= nrows else A * A.transpose()
        coefficients = gram.charpoly().coeffs()
        zeros = next(i for i, c in enumerate(coefficients) if c != 0)
        return fmpq_poly(coefficients[zeros:])

    def _count(self, t: fmpq) -> tuple[int, int]:
        """How many σ_j exceed t > 0, and how many reach it: the inertia of AᵀA − t²I.

        Descartes' rule of signs is exact here, because every root is real.
        """
        if t not in self._inertia:
            shifted = self.squares(fmpq_poly([t * t, 1])).numer().coeffs()
            above = sum(a != b for a, b in pairwise(c > 0 for c in shifted if c != 0))
            equal = next(i for i, c in enumerate(shifted) if c != 0)
            self._inertia[t] = above, above + equal
        return self._inertia[t]

    def compare(self, j: int, t: fmpq) -> int:
        """The sign of σ_j − t, exactly."""
        if t <= 0:
            return int(t < 0 or j <= self.squares.degree())
        above, reach = self._count(t)
        return 1 if j <= above else 0 if j <= reach else -1

    def _binade(self, j: int) -> fmpq:
        """The power of two with 2^e ≤ σ_j < 2^(e+1)."""
        c = self.squares.coeffs()
        high = binary_exponent(c[-2] / c[-1]) // 2 + 1  # the roots' sum bounds each of them
        low = binary_exponent(c[0] / c[1]) // 2  # and so does the sum of their reciprocals
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (
                (middle, high) if self.compare(j, power_of_two(middle)) >= 0 else (low, middle)
            )
        return power_of_two(low)

    def enclose(self, j: int, bits: int) -> Interval:
        """σ_j itself if it has at most `bits` binary places after its leading one, and else its
        two neighbours that have. The answer depends on σ_j alone, not on how it was found."""
        if j > self.squares.degree():
            return Interval.point(0)
        lo = self._binade(j)
        if self.compare(j, lo) == 0:
            return Interval.point(lo)
        hi, isolated = 2 * lo, False
        for _ in range(bits):
            middle = (lo + hi) / 2
            isolated = isolated or (self._count(lo)[0] == j and self._count(hi)[1] == j - 1)
            if isolated:  # one simple root is left, so the polynomial's sign tells the side
                value = self.squares(middle * middle) * (-1) ** j
                side = (value > 0) - (value < 0)
            else:
                side = self.compare(j, middle)
            if side == 0:
                return Interval.point(middle)
            lo, hi = (middle, hi) if side > 0 else (lo, middle)
        return Interval(lo, hi)
