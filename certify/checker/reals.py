"""Enclosures of real numbers and of singular values.

A number x is enclosed through its signed square x·|x|. That map keeps order, products and
quotients, so a number whose square is rational stays exact under them, and equality is decided.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from flint import arb, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz

from certify.checker.fields import require
from certify.checker.linear import Residual, height, times
from certify.checker.work import spend, store


class Imprecise(Exception):
    """At this precision it is not known that the term is defined."""


def _log2(x: fmpq) -> int:
    """Within 1 of the logarithm."""
    return int(x.p.bit_length() - x.q.bit_length())


def _root(x: fmpq, degree: int, bits: int) -> tuple[fmpq, fmpq]:
    """Bounds on the root of |x|, with the sign of x; both are the root if that is rational."""
    if x < 0:
        lo, hi = _root(-x, degree, bits)
        return -hi, -lo
    store(4, x.height_bits() + degree * bits)
    exact = fmpq(x.p.root(degree), x.q.root(degree))
    if exact**degree == x:
        return exact, exact
    unit = fmpq(2) ** (_log2(x) // degree - bits)
    below = (x / unit**degree).floor().root(degree)
    return below * unit, (below + 1) * unit


@dataclass(frozen=True)
class Real:
    """lo ≤ x·|x| ≤ hi."""

    lo: fmpq
    hi: fmpq

    def __post_init__(self) -> None:
        store(10, self.size)

    @property
    def size(self) -> int:
        return int(max(self.lo.height_bits(), self.hi.height_bits()))

    @staticmethod
    def between(lo: fmpq, hi: fmpq) -> Real:
        return Real(lo * abs(lo), hi * abs(hi))

    @staticmethod
    def exactly(x: fmpq | int) -> Real:
        return Real.between(fmpq(x), fmpq(x))

    def ends(self, bits: int) -> tuple[fmpq, fmpq]:
        """Bounds on x itself."""
        return _root(self.lo, 2, bits)[0], _root(self.hi, 2, bits)[1]

    def __neg__(self) -> Real:
        return Real(-self.hi, -self.lo)

    def __abs__(self) -> Real:
        return Real(max(self.lo, -self.hi, fmpq(0)), max(-self.lo, self.hi))

    def __mul__(self, other: Real) -> Real:
        corners = [a * b for a in (self.lo, self.hi) for b in (other.lo, other.hi)]
        return Real(min(corners), max(corners))

    def __truediv__(self, other: Real) -> Real:
        require(not other.lo == other.hi == 0, "it divides by 0")
        if other.lo <= 0 <= other.hi:
            raise Imprecise
        return self * Real(1 / other.hi, 1 / other.lo)

    def plus(self, other: Real, bits: int) -> Real:
        if other.lo == other.hi == 0:
            return self
        if self.lo == self.hi and other.lo == other.hi:  # x + y = (x/y + 1) y may be exact
            lo, hi = (self / other).ends(bits)
            return Real.between(lo + 1, hi + 1) * other
        (a, b), (c, d) = self.ends(bits), other.ends(bits)
        return Real.between(a + c, b + d)

    def power(self, n: int) -> Real:
        base = self if n % 2 else abs(self)
        store(10, n * base.size)
        return Real(base.lo**n, base.hi**n)

    def root(self, degree: int, bits: int) -> Real:
        require(self.hi >= 0, "it takes the root of a negative number")
        if self.lo < 0:
            raise Imprecise
        return Real(_root(self.lo, degree, bits)[0], _root(self.hi, degree, bits)[1])

    def log(self, bits: int) -> Real:
        require(self.hi > 0, "it takes the logarithm of a number that is not positive")
        if self.lo <= 0:
            raise Imprecise
        return self._increasing(arb.log, bits)

    def exp(self, bits: int) -> Real:
        store(10, 3 * int(abs(self).ends(bits)[1].ceil()))
        return self._increasing(arb.exp, bits)

    def _increasing(self, function: Callable[[arb], arb], bits: int) -> Real:
        spend(100, bits)
        with ctx.workprec(bits + 32):
            lo, hi = (function(arb(end)) for end in self.ends(bits + 32))
            return Real.between(lo.lower().fmpq(), hi.upper().fmpq())


class Spectrum:
    """The singular values of M = scale·N, from the eigenvalues of the integer matrix NᵀN."""

    def __init__(self, M: fmpq_mat) -> None:
        R = Residual(M)
        N = fmpq_mat(R.integers if M.ncols() <= M.nrows() else R.integers.transpose())
        gram, n = times(N.transpose(), N), N.ncols()
        spend(1 + n**3 // 10, n * height(gram))
        coefficients = gram.charpoly().coeffs()
        while coefficients[0] == 0:
            del coefficients[0]
        self.polynomial, self.unit = fmpq_poly(coefficients), R.scale**2
        self._bits = max(c.height_bits() for c in coefficients)
        self._brackets: dict[int, tuple[fmpq, fmpq]] = {}

    def cut(self, j: int, t: fmpq) -> None:
        """Narrow the bracket of the j-th largest root at t, wherever t came from.

        All roots are real, so Descartes' rule of signs counts those above t exactly.
        """
        lo, hi = self._brackets[j]
        if lo < t < hi:
            n = self.polynomial.degree()
            store(n + 2, self._bits + n * t.height_bits())
            shifted = self.polynomial(fmpq_poly([t, 1])).numer().coeffs()
            above = sum(a != b for a, b in pairwise(c > 0 for c in shifted if c != 0))
            equal = next(i for i, c in enumerate(shifted) if c != 0)
            self._brackets[j] = (t if j <= above + equal else lo), (t if j > above else hi)

    def enclose(self, j: int, bits: int) -> Real:
        n = self.polynomial.degree()
        if j > n:
            return Real.exactly(0)
        limit = fmpq(2) ** (self._bits + 1)  # Cauchy's bound on the roots and their reciprocals
        lo, hi = self._brackets.setdefault(j, (1 / limit, limit))
        while (hi - lo) * (fmpz(1) << min(bits, 32 + 30_000 // n)) > lo:
            if hi > 16 * lo:
                self.cut(j, fmpq(2) ** ((_log2(lo) + _log2(hi)) // 2))
            else:  # near the middle, at a number with few bits
                unit = fmpq(2) ** (_log2(hi - lo) - 3)
                self.cut(j, ((lo + hi) / 2 / unit).floor() * unit)
            lo, hi = self._brackets[j]
        self.cut(j, fmpq(hi.floor()))  # a rational root is an integer
        lo, hi = self._brackets[j]
        return Real(lo * self.unit, hi * self.unit)

    def probe(self, j: int, ratio: fmpq) -> None:
        """Cut where a multiple of σ_j, or of 1/σ_j, would close a gap of this ratio exactly."""
        if j in self._brackets:
            lo, hi = self._brackets[j]
            self.cut(j, lo * ratio)
            self.cut(j, hi / ratio)
