"""The two ways in which a case closes: an identity reduces to zero, or a sign is evident.

An expression is written as a quotient of polynomials in unknowns. For an identity the numerator
must vanish. For a sign the unknowns are nonnegative, and the coefficients must agree in sign.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from math import isqrt
from operator import add, mul

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx
from sympy.simplify.fu import TR8

from proofs.kernel.linear import Chart, Region, Unproved, charts, shadow

# Each real parameter lies strictly between its two ends; an upper end of None is infinite.
Range = tuple[sp.Expr, sp.Expr | None]
Ranges = Mapping[sp.Symbol, Range]

_RING = fmpq_mpoly_ctx.get(("x", 24))
_UNKNOWNS = _RING.gens()


@dataclass(frozen=True)
class _Quotient:
    top: fmpq_mpoly
    bottom: fmpq_mpoly

    @staticmethod
    def of(value: fmpq_mpoly | fmpq | int) -> _Quotient:
        return _Quotient(_RING.constant(0) + value, _RING.constant(1))

    def _lowest(self) -> _Quotient:
        if self.bottom.is_one():
            return self
        common = self.top.gcd(self.bottom)
        return _Quotient(self.top / common, self.bottom / common)

    def __add__(self, other: _Quotient) -> _Quotient:
        top = self.top * other.bottom + other.top * self.bottom
        return _Quotient(top, self.bottom * other.bottom)._lowest()

    def __sub__(self, other: _Quotient) -> _Quotient:
        return self + _Quotient(-other.top, other.bottom)

    def __mul__(self, other: _Quotient) -> _Quotient:
        return _Quotient(self.top * other.top, self.bottom * other.bottom)._lowest()

    def __pow__(self, exponent: int) -> _Quotient:
        if exponent >= 0:
            return _Quotient(self.top**exponent, self.bottom**exponent)
        if self.top.is_zero():
            raise Unproved("a division by zero")
        return _Quotient(self.bottom, self.top) ** -exponent


_ZERO, _ONE = _Quotient.of(0), _Quotient.of(1)


class _Reading:
    """Expressions as quotients in which every atom is an unknown that may have any value."""

    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        self._places: dict[Hashable, int] = {}
        self._integers: set[int] = set()
        self._radicals: list[fmpq_mpoly] = []

    def _unknown(self, key: Hashable, *, integer: bool = False) -> _Quotient:
        place = self._places.setdefault(key, len(self._places))
        if place >= len(_UNKNOWNS):
            raise Unproved("too many unknowns")
        if integer:
            self._integers.add(place)
        return _Quotient.of(_UNKNOWNS[place])

    def read(self, x: sp.Expr) -> _Quotient:
        if x.is_Rational:
            return _Quotient.of(fmpq(x.p, x.q))
        if x.is_Add or x.is_Mul:
            return reduce(add if x.is_Add else mul, map(self.read, x.args))
        if x.is_Symbol and x.is_integer and x.name in self._chart:
            origin, *steps = map(_Quotient.of, self._chart[x.name])
            slacks = (step * self._unknown(s, integer=True) for s, step in enumerate(steps))
            return sum(slacks, origin)
        if x.is_Pow and x.base.is_Integer and x.base > 0 and x.exp == sp.S.Half:
            return self._square_root(int(x.base))
        if x.is_Pow:
            return self._power(*x.args)
        return self._atom(x)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> _Quotient:
        """base^(a_0 + a_1 s_1 + …) as a product of integer powers of base, base^s_1, …."""
        if exponent.is_Integer:
            return self.read(base) ** int(exponent)
        if base.is_Integer and base > 1 and (perfect := sp.perfect_power(base)):
            base, exponent = sp.Integer(perfect[0]), exponent * perfect[1]
        count, result = self.read(exponent), _ONE
        if not count.bottom.is_constant():
            raise Unproved(f"the exponent {exponent} may not be an integer")
        for powers, times in (count.top / count.bottom).to_dict().items():
            places = [place for place, power in enumerate(powers) for _ in range(power)]
            if times.q != 1 or len(places) > 1 or not self._integers.issuperset(places):
                raise Unproved(f"the exponent {exponent} may not be an integer")
            factor = self._exponential(base, places[0]) if places else self.read(base)
            result *= factor ** int(times.p)
        return result

    def _exponential(self, base: sp.Expr, place: int) -> _Quotient:
        return self._unknown((sp.expand(base), place))

    def _square_root(self, number: int) -> _Quotient:
        root = self._unknown(("root", number))
        self._radicals.append(root.top**2 - number)
        return root

    def _atom(self, x: sp.Expr) -> _Quotient:
        if not (x.is_Symbol or x == sp.pi or isinstance(x, sp.sin | sp.cos)):
            raise Unproved(f"the kernel has no rule for {x}")
        return self._unknown(x, integer=bool(x.is_Symbol and x.is_integer))

    def vanishes(self, x: sp.Expr) -> bool:
        top = self.read(x).top
        for radical in self._radicals:
            top %= radical
        return bool(top.is_zero())


class _SignedReading(_Reading):
    """Expressions as quotients in nonnegative unknowns, some of them known to be positive."""

    def __init__(self, chart: Chart, ranges: Ranges) -> None:
        super().__init__(chart)
        self._ranges = ranges
        self._positive: set[int] = set()

    def _between(self, key: Hashable, low: _Quotient, high: _Quotient | None) -> _Quotient:
        """As the unknown runs through (0, ∞), this runs through the open interval."""
        unknown = self._unknown(key)
        self._positive.add(self._places[key])
        return low + (unknown if high is None else (high - low) * (_ONE + unknown) ** -1)

    def _atom(self, x: sp.Expr) -> _Quotient:
        if x == sp.pi:
            return self._between(x, _Quotient.of(3), _Quotient.of(4))
        if isinstance(x, sp.Abs):
            value = self.read(x.args[0])
            for side in (value, _ZERO - value):
                if self.is_nonnegative(side):
                    return side
        if x not in self._ranges:
            raise Unproved(f"nothing is known of the sign of {x}")
        low, high = self._ranges[x]
        return self._between(x, self.read(low), None if high is None else self.read(high))

    def _square_root(self, number: int) -> _Quotient:
        below = isqrt(number * 10**12)  # sympy leaves only roots that are irrational
        ends = (_Quotient.of(fmpq(end, 10**6)) for end in (below, below + 1))
        return self._between(("root", number), *ends)

    def _exponential(self, base: sp.Expr, place: int) -> _Quotient:
        """base^s for s ≥ 0: at least 1, or in (0, 1], or merely positive."""
        value, key = self.read(base), (sp.expand(base), place)
        if not self.is_nonnegative(value, strictly=True):
            raise Unproved(f"the base {base} may not be positive")
        if self.is_nonnegative(value - _ONE):
            return _ONE + self._unknown(key)
        if self.is_nonnegative(_ONE - value):
            return (_ONE + self._unknown(key)) ** -1
        return self._between(key, _ZERO, None)

    def _never_zero(self, polynomial: fmpq_mpoly) -> bool:
        """Whether some term is a product of positive unknowns alone."""
        return any(
            all(place in self._positive for place, power in enumerate(powers) if power)
            for powers in polynomial.monoms()
        )

    def is_nonnegative(self, value: _Quotient, *, strictly: bool = False) -> bool:
        signs = {c > 0 for c in (*value.top.coeffs(), *value.bottom.coeffs())}
        needed = (value.bottom, value.top) if strictly else (value.bottom,)
        return len(signs) == 1 and all(map(self._never_zero, needed))


def _variables(x: sp.Expr, ranges: Ranges) -> frozenset[str]:
    """The integer variables on which x depends, by itself or through a parameter's range."""
    ends = [end for pair in ranges.values() for end in pair if end is not None]
    return frozenset(symbol.name for symbol in sp.Tuple(x, *ends).free_symbols if symbol.is_integer)


def _linearised(x: sp.Expr) -> sp.Expr:
    """Products of sines and cosines as sums, with their arguments in lowest terms."""
    if not x.has(sp.sin, sp.cos):
        return x
    for _ in range(2):  # a square of a sine, then its product with a cosine
        x = TR8(sp.expand_mul(x))
    return x.replace(
        lambda part: isinstance(part, sp.sin | sp.cos),
        lambda part: part.func(sp.cancel(part.args[0])),
    )


def vanishes(x: sp.Expr, region: Region = frozenset()) -> bool:
    """True only if x = 0 wherever it is defined in the region."""
    if x == 0 or _Reading({}).vanishes(_linearised(x)):
        return True
    # One chart will do: they differ only in their choice of unknowns.
    for chart in charts(region, _variables(x, {}))[:1]:
        if x.has(sp.sin, sp.cos):
            return _Reading({}).vanishes(_linearised(x.xreplace(_substitution(chart))))
        return _Reading(chart).vanishes(x)
    return False


def _substitution(chart: Chart) -> dict[sp.Symbol, sp.Expr]:
    def value(coefficients: tuple[fmpq, ...]) -> sp.Expr:
        origin, *steps = (sp.Rational(int(c.p), int(c.q)) for c in coefficients)
        return origin + sum(c * sp.Symbol(f"_s{s}", integer=True) for s, c in enumerate(steps))

    return {sp.Symbol(name, integer=True): value(row) for name, row in chart.items()}


@lru_cache(maxsize=4096)
def _is_evident(
    x: sp.Expr, region: Region, ranges: tuple[tuple[sp.Symbol, Range], ...], strictly: bool
) -> bool:
    for chart in charts(region, _variables(x, dict(ranges))):
        reading = _SignedReading(chart, dict(ranges))
        if reading.is_nonnegative(reading.read(x), strictly=strictly):
            return True
    return False


def is_nonnegative(x: sp.Expr, region: Region, ranges: Ranges, *, strictly: bool = False) -> bool:
    """True only if x ≥ 0, or x > 0, wherever it is defined in the region."""
    if x.is_Rational:
        return bool(x.p > 0 if strictly else x.p >= 0)
    if _is_evident(x, shadow(region, _variables(x, ranges)), tuple(ranges.items()), strictly):
        return True
    return not strictly and vanishes(x, region)


def is_nonzero(x: sp.Expr, region: Region, ranges: Ranges) -> bool:
    return any(is_nonnegative(side, region, ranges, strictly=True) for side in (x, -x))
