"""Chebyshev models of f on boxes, built on demand and kept for the later steps.

A goal is an exponent: the model should be within 2^goal of f.
"""

from dataclasses import dataclass
from itertools import count

from flint import acb, arb, ctx, fmpq

from certify.algorithms.functions import chebyshev
from certify.algorithms.functions.analytic import COMPLEX_COST, cover_ellipse, extension
from certify.algorithms.functions.boxes import (
    INFINITY,
    UNIT,
    Box,
    along,
    bits_to_locate,
    ceiling,
    length,
    magnitude,
)
from certify.algorithms.functions.budget import Budget, cost_of
from certify.algorithms.functions.chebyshev import Model
from certify.algorithms.functions.formula import Term
from certify.algorithms.functions.ranges import RANGE_COST, Undefined, restricted, variation
from certify.algorithms.functions.samples import Coordinate, sample
from certify.exact.interval import Interval

_RADIUS_BITS = (1, 2, 3, 5, 8, 16, 48)  # the ellipses tried have radii 2 to these powers
_TILES = 32  # an ellipse that needs more is given up: halving the box is cheaper
_FEW_NODES = 12  # so few that a larger ellipse is not worth its cover
_MOST_NODES = 256


@dataclass(frozen=True)
class Nodes:
    """Interpolation along one axis at `count` nodes misses f by at most `error`."""

    count: int
    error: arb


class Chart:
    """What is proved of f on one box."""

    def __init__(self, f: Term, box: Box, budget: Budget) -> None:
        self._box, self._budget = box, budget
        self._precision = 96 + bits_to_locate(box)
        self._size = INFINITY  # a bound on |f|
        budget.spend(3 * RANGE_COST * f.size + 100)
        with ctx.workprec(self._precision):
            self._f = restricted(f, box)
            self._variations = [self._variation(axis) for axis in (0, 1)]
        self._bounds: dict[tuple[int, int], arb | None] = {}
        self._nodes: dict[int, list[Nodes]] = {}
        self._model: Model | None = None

    def nodes(self, goal: int) -> list[Nodes]:
        """For each axis, few nodes that meet the goal; one node if too many would be needed."""
        if goal not in self._nodes:
            self._nodes[goal] = [self._choose(axis, goal) for axis in (0, 1)]
        return self._nodes[goal]

    def model(self, goal: int, reach: int) -> Model:
        """The model that `nodes(goal)` describes, or a cheaper one within about 2^reach."""
        enough = arb(2) ** reach
        if self._model is not None and self._model.error <= 16 * enough:
            return self._model
        pairs = zip(self.nodes(goal), self.nodes(reach), strict=True)
        s, t = (loose if loose.error <= enough else tight for tight, loose in pairs)
        if self._model is None or not self._model.error < 2 * (_remainder(s, t) + enough):
            self._model = self._interpolate(s, t, reach)
        return self._model

    def _variation(self, axis: int) -> arb:
        if axis not in self._f.axes:
            return arb(0)
        try:
            image, change = variation(self._f, self._box, axis)
        except Undefined:
            return INFINITY
        self._size = ceiling(arb(abs(image).hi))
        return change

    def _bound(self, axis: int, bits: int) -> arb | None:
        """A bound on the ellipse of radius 2^bits, if f is proved analytic there."""
        if (axis, bits) not in self._bounds:
            bound, tiles = None, 1
            with ctx.workprec(self._precision):
                side = acb(UNIT.ball())
                if bits > 1 or extension(self._f, self._box, axis, side, UNIT).is_finite():
                    cover = cover_ellipse(self._f, self._box, axis, fmpq(2**bits), _TILES)
                    bound, tiles = cover.bound, cover.tiles + 1
            self._budget.spend(tiles * (COMPLEX_COST * self._f.size + 40))
            self._bounds[axis, bits] = bound
        return self._bounds[axis, bits]

    def _choose(self, axis: int, goal: int) -> Nodes:
        best = single = Nodes(1, self._variations[axis])
        if single.error <= arb(2) ** goal:
            return single
        for bits in _RADIUS_BITS:
            bound = self._bound(axis, bits)
            if bound is None:
                break
            self._size = min(self._size, bound)
            n = max(1, -(-(_bits_above(bound, goal) + 3) // bits))
            if best is not single and n >= best.count:
                break
            best = Nodes(n, chebyshev.interpolation_error(n, fmpq(2**bits), bound))
            if n <= _FEW_NODES:
                break
        affordable = min(48 + _bits_above(self._size, goal) // 3, _MOST_NODES)
        return best if best.count <= affordable else single

    def _interpolate(self, s: Nodes, t: Nodes, goal: int) -> Model:
        first = (_bits_above(self._size, goal) + self._precision) // 64 * 64 + 64
        for doublings in count():
            bits = first << doublings
            each = (self._f.size + (s.count + t.count) // 16 + 2) * cost_of(bits)
            self._budget.spend((s.count * t.count + 30) * each)
            with ctx.workprec(bits):
                xs, ys = _points(self._box[0], s.count), _points(self._box[1], t.count)
                coefficients = chebyshev.interpolate(sample(self._f, xs, ys))
            rounding = chebyshev.radius_sum(coefficients)
            if rounding <= arb(2) ** goal:
                break
        return Model(coefficients.mid(), ceiling(_remainder(s, t) + rounding))


class Atlas:
    def __init__(self, f: Term, budget: Budget) -> None:
        self.f, self.budget = f, budget
        self._charts: dict[str, Chart] = {}

    def chart(self, box: Box) -> Chart:
        key = f"{box[0].lo} {box[0].hi} {box[1].lo} {box[1].hi}"  # an fmpq is slow to hash
        if key not in self._charts:
            self._charts[key] = Chart(self.f, box, self.budget)
        return self._charts[key]


def _remainder(s: Nodes, t: Nodes) -> arb:
    """f - I_s I_t f = (f - I_s f) + I_s (f - I_t f)."""
    return s.error + chebyshev.lebesgue_bound(s.count) * t.error


def _bits_above(bound: arb, goal: int) -> int:
    return max(0, magnitude(bound) - goal) if bound.is_finite() and bound > 0 else 0


def _points(side: Interval, n: int) -> list[Coordinate]:
    if n == 1:
        return [along(side, 0)]
    middle, radius = arb(along(side, 0)), arb(length(side) / 2)
    return [middle + radius * node for node in chebyshev.nodes(n)]
