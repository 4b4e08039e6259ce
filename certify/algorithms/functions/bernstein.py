"""The hypothesis and the constant of Corollary 13, for f(·, y) on a Bernstein ellipse in x."""

import heapq
from bisect import bisect_left
from dataclasses import dataclass
from itertools import count

from flint import acb, arb, ctx, fmpq

from certify.algorithms.functions.analytic import (
    Cover,
    Tile,
    cover_ellipse,
    extension,
    is_entire,
    semi_axes,
)
from certify.algorithms.functions.boxes import (
    INFINITY,
    SQUARE,
    UNIT,
    Box,
    along,
    bits_to_locate,
    ceiling,
    coarse,
    halves,
    longer_axis,
    outward,
    simplest,
)
from certify.algorithms.functions.formula import Term
from certify.algorithms.functions.ranges import interval_of
from certify.exact.interval import Interval
from certify.exact.numbers import decimal

_HUNDREDTHS = (
    101, 102, 105, 110, 115, 120, 130, 140, 150, 175, 200, 225, 250, 275, 300, 350, 400, 425, 450,
    500, 550, 600, 700, 800, 1000, 1200, 1600, 2000, 2500, 3200, 4000, 5000, 7000, 10_000, 100_000,
)  # fmt: skip
RADII = tuple(fmpq(n, 100) for n in _HUNDREDTHS)
_WORK = 100_000  # operations on complex balls, for one cover or one maximum, at effort 1
_WIDTH = fmpq(101, 100)


@dataclass(frozen=True)
class Ellipse:
    """`M` is there if f(·, y) is proved analytic on the closed ellipse for every y.

    If not, `reason` says why, and `singular` whether a singularity or a budget was in the way.
    """

    r: fmpq
    M: Interval | None
    reason: str = ""
    singular: bool = False


def _tiles(f: Term, effort: int) -> int:
    return effort * max(_WORK // (f.size + 4), 1000)


def _precision(domain: Box) -> int:
    return 128 + bits_to_locate(domain)


def _cover(f: Term, domain: Box, r: fmpq, effort: int) -> Cover:
    with ctx.workprec(_precision(domain)):
        return cover_ellipse(f, domain, 0, r, _tiles(f, effort))


def examine(f: Term, domain: Box, r: fmpq, effort: int = 1) -> Ellipse:
    """Prove analyticity inside the ellipse and on it, and then enclose M."""
    cover, name = _cover(f, domain, r, effort), f"the ellipse of radius {decimal(r, 12)}"
    too_large = Ellipse(r, None, f"f is too large to bound on {name}; take a smaller -r")
    if cover.obstacle:
        with ctx.workprec(_precision(domain)):
            term = _culprit(f, cover.obstacle, domain)
        if is_entire(term):
            return too_large
        place = _place(term, cover.obstacle, domain)
        reason = f"{name} meets a pole or a branch cut of the formula, at or next to {place}"
        return Ellipse(r, None, reason, singular=True)
    if cover.bound is None:
        return Ellipse(r, None, f"the budget ran out on {name}; --effort raises it")
    try:
        return Ellipse(r, boundary_maximum(f, domain, r, effort, cover.bound))
    except OverflowError:
        return too_large


def _culprit(term: Term, tile: Tile, domain: Box) -> Term:
    """An innermost term that is not finite on the tile."""
    z = acb(tile[0].ball(), tile[1].ball())
    for part in term.parts:
        if not extension(part, domain, 0, z, tile[2]).is_finite():
            return _culprit(part, tile, domain)
    return term


def _place(f: Term, tile: Tile, domain: Box) -> str:
    slack = Interval(fmpq(-1, 10**8), fmpq(1, 10**8))
    re, im, other = (simplest(side + slack) for side in tile)
    height = along(domain[0], im) - along(domain[0], 0)
    place = f"x = {decimal(along(domain[0], re), 6)}" + f" ± {decimal(height, 6)}i" * (im != 0)
    if 1 in f.axes:
        place += f", y = {decimal(along(domain[1], other), 6)}"
    return place


def _on_boundary(f: Term, domain: Box, r: fmpq, box: Box) -> acb:
    """f on a box whose first side runs along the upper half of the ellipse; the second is y."""
    a, b = semi_axes(r)
    sine, cosine = ((box[0].ball() + 1) / 2).sin_cos_pi()
    return extension(f, domain, 0, acb(arb(a) * cosine, arb(b) * sine), box[1])


def _least(f: Term, domain: Box, r: fmpq, s: fmpq, t: fmpq) -> arb:
    value = _on_boundary(f, domain, r, (Interval(s, s), Interval(t, t)))
    return value.abs_lower() if value.is_finite() else arb(0)


def boundary_maximum(
    f: Term, domain: Box, r: fmpq, effort: int = 1, known: arb = INFINITY
) -> Interval:
    """Enclose the supremum of |f| on the ellipse's boundary: to 1%, if the budget allows."""
    order, lower = count(), arb(0)
    with ctx.workprec(_precision(domain)):
        heap = [(-coarse(known), 0, SQUARE)]
        for _ in range(_tiles(f, effort) // 4):
            key, _, box = heap[0]
            middle = along(box[0], 0)
            lower = max(lower, *(_least(f, domain, r, middle, t) for t in (box[1].lo, box[1].hi)))
            if -key <= lower * _WIDTH:
                break
            heapq.heappop(heap)
            for half in halves(box, longer_axis(box, SQUARE) if 1 in f.axes else 0):
                bound = coarse(min(-key, ceiling(_on_boundary(f, domain, r, half).abs_upper())))
                heapq.heappush(heap, (-bound, next(order), half))
        return outward(Interval(interval_of(lower).lo, interval_of(-heap[0][0]).hi), 6)


def choose_radius(f: Term, domain: Box, m: int, effort: int = 1) -> fmpq:
    """Of the radii that are proved analytic, the one whose sampled bound at step m is least."""
    proved = bisect_left(RADII, True, key=lambda r: _cover(f, domain, r, effort).bound is None)
    angles, heights = [fmpq(i, 4) for i in range(-4, 5)], (UNIT.lo, fmpq(1, 7), UNIT.hi)

    def estimate(r: fmpq) -> arb:
        M = max(_least(f, domain, r, s, t) for s in angles for t in heights)
        return coarse(M * arb(r) ** -m / arb(1 - 1 / r))

    with ctx.workprec(_precision(domain)):
        return min(RADII[: max(1, proved)], key=estimate)
