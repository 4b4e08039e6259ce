"""Analyticity in one variable, proved with complex balls while the other variable stays real.

Every operation takes its principal branch and gives NaN on a ball that meets a pole or a cut.
A finite value thus proves that the formula is analytic on the ball, and finite values on a cover
of an ellipse prove that they join into the analytic extension of the real function.
"""

from dataclasses import dataclass

from flint import acb, arb, fmpq

from certify.algorithms.functions.boxes import UNIT, Box, along, bisect, ceiling, length
from certify.algorithms.functions.elementary import ELEMENTARY, NONNEGATIVE
from certify.algorithms.functions.formula import ARITHMETIC, Term
from certify.algorithms.functions.ranges import Undefined, value_range
from certify.exact.interval import Interval
from certify.exact.numbers import power_of_two

COMPLEX_COST = 10  # units of the budget for one operation
_NAN = acb(arb.nan(), arb.nan())
_SMALLEST = power_of_two(-32)  # the side, in units of [-1, 1], of a tile that is called singular

Tile = tuple[Interval, Interval, Interval]  # Re z, Im z and the real variable, scaled to [-1, 1]


def semi_axes(r: fmpq) -> tuple[fmpq, fmpq]:
    """Of the Bernstein ellipse: its foci are ±1 and its semi-axes add up to r."""
    return (r + 1 / r) / 2, (r - 1 / r) / 2


def is_entire(term: Term) -> bool:
    """Whether the outermost operation can fail only by overflow."""
    if term.operation == "^":
        return bool(term.number.q == 1)
    return term.operation in ("+", "-", "*", "exp", "sin", "cos", "sinc", "sinh", "cosh", "erf")


def _square(t: arb) -> arb:
    """Unlike t * t, this stays tight on a wide ball."""
    lo, hi = t.abs_lower(), t.abs_upper()
    return (lo * lo).union(hi * hi)


def _power(z: acb, p: fmpq) -> acb:
    if p.q != 1:
        if not NONNEGATIVE.off_the_cut(z):
            return _NAN
        return z.sqrt() if 2 * p == 1 else (z.log() * arb(p)).exp()
    result = z
    for bit in bin(int(p))[3:]:
        re, im = result.real, result.imag
        result = acb(_square(re) - _square(im), 2 * re * im)
        if bit == "1":
            result *= z
    return result


def _value(term: Term, z: acb, box: Box, axis: int) -> acb:
    if axis not in term.axes:
        return acb(value_range(term, box).ball())
    if not term.parts:
        return z
    parts = [_value(part, z, box, axis) for part in term.parts]
    if not all(part.is_finite() for part in parts):
        return _NAN
    if term.operation in ARITHMETIC:
        return acb(ARITHMETIC[term.operation](*parts))
    (w,) = parts
    if term.operation == "^":
        return _power(w, term.number)
    if term.operation == "abs":
        return w if w.real > 0 else -w if w.real < 0 else _NAN
    if not ELEMENTARY[term.operation].domain.off_the_cut(w):
        return _NAN
    value = acb(getattr(w, term.operation)())
    return _wide_asinh(w) if term.operation == "asinh" and not value.is_finite() else value


def _wide_asinh(z: acb) -> acb:
    """By the mean value inequality: Arb's own formula fails on wide balls far from the cuts."""
    slope = ((z - acb(0, 1)).abs_lower() * (z + acb(0, 1)).abs_lower()).rsqrt()
    spread = arb(0, ceiling(slope * z.rad()))
    return z.mid().asinh() + acb(spread, spread)


def extension(f: Term, box: Box, axis: int, z: acb, other: Interval) -> acb:
    """f with the variable `axis` at z and the other in `other`, both in units of the box."""
    side, across = box[axis], box[1 - axis]
    real = Interval(along(across, other.lo), along(across, other.hi))
    moved = z * arb(length(side) / 2) + arb(along(side, 0))
    try:
        return _value(f, moved, (real, real), axis)
    except Undefined:
        return _NAN


@dataclass(frozen=True)
class Cover:
    """`bound` holds on the closed ellipse, and is None unless analyticity was proved.

    Then `obstacle` is a tiny tile on which the proof failed, or None if the tiles ran out.
    """

    bound: arb | None
    tiles: int
    obstacle: Tile | None = None


def cover_ellipse(f: Term, box: Box, axis: int, r: fmpq, most: int) -> Cover:
    """Cover the Bernstein ellipse of one side with at most `most` tiles, for all of the other.

    The upper half is enough, since a real formula commutes with conjugation.
    """
    a, b = semi_axes(r)
    varies = 1 - axis in f.axes and not box[1 - axis].is_point
    pending: list[Tile] = [(Interval(-a, a), Interval(fmpq(0), b), UNIT)]
    bound, tiles = arb(0), 0
    while pending:
        tile = re, im, other = pending.pop()
        if (abs(re).lo / a) ** 2 + (im.lo / b) ** 2 > 1:
            continue
        if tiles == most:
            return Cover(None, tiles)
        tiles += 1
        value = extension(f, box, axis, acb(re.ball(), im.ball()), other)
        if value.is_finite():
            bound = max(bound, ceiling(value.abs_upper()))
            continue
        longest = max(range(2 + varies), key=lambda i: length(tile[i]))
        if length(tile[longest]) < _SMALLEST:
            return Cover(None, tiles, tile)
        for half in reversed(bisect(tile[longest])):
            sides = [half if i == longest else side for i, side in enumerate(tile)]
            pending.append((sides[0], sides[1], sides[2]))
    return Cover(bound, tiles)
