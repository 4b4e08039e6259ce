"""Branch and bound for the supremum of |e| over the rectangle, and a point that nearly attains it.

The boxes on the heap always cover the rectangle, so the largest of their bounds holds on all of it.
"""

import heapq
from dataclasses import dataclass
from itertools import count, product

from flint import arb, ctx, fmpq

from certify.algorithms.functions.atlas import Atlas
from certify.algorithms.functions.boxes import (
    INFINITY,
    Box,
    Point,
    along,
    coarse,
    halves,
    length,
    longer_axis,
    magnitude,
)
from certify.algorithms.functions.chebyshev import Model, Outline, outline
from certify.algorithms.functions.formula import MAX_BITS
from certify.algorithms.functions.residual import Residual

_GOAL_STEP = 24  # goals are multiples of this, so that a model serves several steps
_TIE = 1 - fmpq(1, 2**50)
_UNDERFLOW = arb(2) ** (1000 - MAX_BITS)
_PROBES = ((fmpq(31, 43), fmpq(-17, 59)), (fmpq(-61, 67), fmpq(-53, 71)), (fmpq(5, 47), fmpq(1)))


@dataclass(frozen=True)
class Peak:
    """|value| ≤ sup |e| ≤ bound, where `value` is e at `point`.

    There is no point if e was nowhere told from 0.
    """

    point: Point | None
    value: arb
    bound: arb


@dataclass(frozen=True)
class _Cell:
    box: Box
    goal: int
    outline: Outline
    shortfall: tuple[arb, arb] | None  # None once the model is inherited from a larger box


def find_peak(
    e: Residual, atlas: Atlas, domain: Box, width: fmpq, expected: arb, negligible: arb
) -> Peak:
    """Enclose sup |e| within a factor 1 + width, or prove that it is at most `negligible`.

    `expected` is a guess at its size, which sets the accuracy of the first models.
    """
    with ctx.workprec(96):
        return _Search(e, atlas, domain, arb(width)).run(expected, max(negligible, _UNDERFLOW))


class _Search:
    def __init__(self, e: Residual, atlas: Atlas, domain: Box, width: arb) -> None:
        self._e, self._atlas, self._domain, self._width = e, atlas, domain, width
        self._heap: list[tuple[arb, int, _Cell]] = []
        self._order = count()
        self._lower = arb(0)
        self._best: Point | None = None

    def run(self, expected: arb, negligible: arb) -> Peak:
        self._model(self._domain, self._goal_for(expected), INFINITY)
        while True:
            key, _, cell = heapq.heappop(self._heap)
            bound = -key
            self._raise_lower_bound(cell)
            if self._best is None and bound <= negligible and not self._probe():
                return Peak(None, arb(0), bound)
            if self._best is not None and bound <= self._lower * (1 + self._width):
                return Peak(*self._canonical(self._best), bound)
            self._refine(cell, bound)

    def _goal_for(self, size: arb) -> int:
        exponent = magnitude((size * self._width).upper()) - 16
        return exponent // _GOAL_STEP * _GOAL_STEP

    def _refine(self, cell: _Cell, bound: arb) -> None:
        """Halve the polynomial if its remainder is small; otherwise get a better model."""
        model, fresh = cell.outline.model, cell.shortfall is not None
        improvable = cell.shortfall is None or max(cell.shortfall) == 0
        margin = 256 if fresh and improvable else 4
        if model.error * margin < bound * self._width:
            axis = cell.outline.axis
            for box, half in zip(halves(cell.box, axis), model.halves(axis), strict=True):
                self._push(box, cell.goal, half, None, bound)
        elif cell.shortfall is None:
            self._model(cell.box, cell.goal, bound)
        elif improvable:
            self._model(cell.box, min(self._goal_for(bound), cell.goal - _GOAL_STEP), bound)
        else:
            s, t = cell.shortfall
            axis = 0 if s > 2 * t else 1 if t > 2 * s else longer_axis(cell.box, self._domain)
            goal = max(cell.goal, self._goal_for(self._lower)) if self._lower > 0 else cell.goal
            for box in halves(cell.box, axis):
                self._model(box, goal, bound)

    def _model(self, box: Box, goal: int, bound: arb) -> None:
        patch = self._e.patch(self._atlas, box, goal)
        self._push(box, goal, patch.model, patch.shortfall, bound)

    def _push(
        self, box: Box, goal: int, model: Model, shortfall: tuple[arb, arb] | None, bound: arb
    ) -> None:
        n, m = model.coefficients.nrows(), model.coefficients.ncols()
        self._atlas.budget.spend(n * m * (1 + (n + m) // 32) + 100)
        found = outline(model, self._lower * self._width / 256)
        key = -coarse(min(bound, found.bound))
        cell = _Cell(box, goal, found, shortfall)
        heapq.heappush(self._heap, (key, -next(self._order), cell))

    def _raise_lower_bound(self, cell: _Cell) -> None:
        model = cell.outline.model
        values = [abs(value) for value in model.on_lattice().entries()]
        for value, (s, t) in zip(values, product((-1, 0, 1), repeat=2), strict=True):
            if (value - model.error) * _TIE > self._lower:
                point = along(cell.box[0], s), along(cell.box[1], t)
                self._offer(point, (value - model.error).lower())

    def _offer(self, point: Point, lower: arb) -> None:
        if lower > max(self._lower, _UNDERFLOW):
            self._best, self._lower = point, lower

    def _probe(self) -> bool:
        """Whether a few precise values show that a very small residual is not 0."""
        for s, t in _PROBES:
            point = along(self._domain[0], s), along(self._domain[1], t)
            self._offer(point, self._e.at(point).abs_lower())
        return self._best is not None

    def _canonical(self, point: Point) -> tuple[Point, arb]:
        """The best of the point, its mirror images, and its shadows on the diagonals and edges.

        Ties go to the main diagonal, then to the lowest x, then to the lowest y.
        """
        X, Y = self._domain
        s, t = (2 * (p - along(I, 0)) / length(I) for p, I in zip(point, (X, Y), strict=True))
        places = sorted(
            product({s, t, -s, -t, fmpq(-1), fmpq(1)}, repeat=2), key=lambda p: (p[0] != p[1], p)
        )
        points = [(along(X, u), along(Y, v)) for u, v in places]
        values = [self._e.at(p, self._lower) for p in points]
        top = max(value.abs_lower() for value in values)
        return next((p, v) for p, v in zip(points, values, strict=True) if not abs(v) < top * _TIE)
