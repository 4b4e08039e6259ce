"""The residual e(x, y) = f(x, y) - f(x, Y) f(X, Y)⁻¹ f(X, y) of the pivots (X, Y)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flint import arb, arb_mat, ctx, fmpq

from certify.algorithms.functions.atlas import Atlas
from certify.algorithms.functions.boxes import INFINITY, Box, Point, ceiling, magnitude
from certify.algorithms.functions.budget import cost_of
from certify.algorithms.functions.chebyshev import Model, entry_sum, radius_sum
from certify.algorithms.functions.formula import Term
from certify.algorithms.functions.samples import sample
from certify.errors import BudgetExceeded
from certify.exact.interval import Interval

_ACCURATE_BITS = 70
_EXTRA_BITS = 2048  # a value that these cannot tell from 0 is returned as a ball around 0
_MOST_BITS = 1 << 18


@dataclass(frozen=True)
class Patch:
    """A model of the residual on a box.

    `shortfall` is, for each axis, the error that only a smaller box can remove; 0 if none.
    """

    model: Model
    shortfall: tuple[arb, arb]


class Residual:
    """The pivots' matrix f(X, Y) must be invertible, as it is when no pivot is 0.

    `size` is a value that |e| reaches, or 0 if none is known. No value is given up before it has
    20 digits of that.
    """

    def __init__(self, f: Term, pivots: Sequence[Point], size: fmpq | int = 0) -> None:
        self._size = size
        self.f, self.pivots = f, tuple(pivots)
        self.xs, self.ys = [x for x, _ in pivots], [y for _, y in pivots]
        self._inverses: dict[int, arb_mat] = {}
        self._bits = 256

    def _inverse(self, bits: int) -> arb_mat:
        """f(X, Y)⁻¹, as NaN where the precision is too low."""
        if bits not in self._inverses:
            k = len(self.pivots)
            identity = arb_mat(k, k, [int(i == j) for i in range(k) for j in range(k)])
            with ctx.workprec(bits):
                A = sample(self.f, self.xs, self.ys)
                self._inverses[bits] = A.solve(identity, nonstop=True, algorithm="precond")
        return self._inverses[bits]

    def _cross(self, xs: Sequence[fmpq], ys: Sequence[fmpq], bits: int) -> arb_mat:
        if not self.pivots:
            return arb_mat(len(xs), len(ys))
        with ctx.workprec(bits):
            weights = self._inverse(bits) * sample(self.f, self.xs, ys)
            return sample(self.f, xs, self.ys) * weights

    def on_grid(self, xs: Sequence[fmpq], ys: Sequence[fmpq], bits: int) -> arb_mat:
        with ctx.workprec(bits):
            return sample(self.f, xs, ys) - self._cross(xs, ys, bits)

    def at(self, point: Point, scale: arb | None = None) -> arb:
        """e(x, y) to 20 digits of itself or of `scale`. Without one, 0 comes as a tiny ball."""
        x, y = point
        if x in self.xs or y in self.ys:
            return arb(0)
        return self._accurately(lambda bits: self.on_grid([x], [y], bits)[0, 0], scale)

    def approximation(self, point: Point) -> arb:
        """f(x, y) - e(x, y), likewise."""
        return self._accurately(lambda bits: self._cross([point[0]], [point[1]], bits)[0, 0])

    def _accurately(self, compute: Callable[[int], arb], scale: arb | None = None) -> arb:
        bits, wasted = self._bits, 0
        while True:
            value = compute(bits)
            if value.is_finite():
                if scale is None:
                    sharp = not self._size or value.rad() * 2**_ACCURATE_BITS < self._size
                    enough = sharp and wasted >= _EXTRA_BITS
                else:
                    enough = value.rad() * 2**_ACCURATE_BITS < scale
                if enough or value.rel_accuracy_bits() >= _ACCURATE_BITS:
                    return value
                wasted += bits
            bits = _doubled(bits)

    def patch(self, atlas: Atlas, box: Box, goal: int) -> Patch:
        """Model e on the box, aiming at 2^goal for f and for each of its slices."""
        columns = [(box[0], Interval(y, y)) for y in self.ys]
        rows = [(Interval(x, x), box[1]) for x in self.xs]
        atlas.budget.spend(100 * len(self.pivots) + 100)
        charts = [atlas.chart(part) for part in (box, *columns, *rows)]
        errors = (max(chart.nodes(goal)[axis].error for chart in charts) for axis in (0, 1))
        s, t = (error if error > arb(2) ** goal else arb(0) for error in errors)
        if not max(s, t).is_finite():
            return Patch(Model(arb_mat(1, 1), INFINITY), (s, t))
        reach = magnitude(max(s, t)) - 8 if max(s, t) > arb(2) ** (goal + 8) else goal
        whole, *slices = (chart.model(goal, reach) for chart in charts)
        k = len(self.pivots)
        model = self._combine(whole, slices[:k], slices[k:], atlas, goal) if k else whole
        return Patch(model, (s, t))

    def _combine(
        self, whole: Model, columns: list[Model], rows: list[Model], atlas: Atlas, goal: int
    ) -> Model:
        """F - C G R, where the cancellation happens in the coefficients.

        With true slices C + c and R + r, the product changes by c (G R) + (C G) r + c G r. G is
        huge, but G R and C G are the interpolation's cardinal functions, which are moderate.
        """
        n = max(model.coefficients.nrows() for model in (whole, *columns))
        m = max(model.coefficients.ncols() for model in (whole, *rows))
        F = _stacked(whole.coefficients.tolist(), n, m)
        C = _stacked([model.coefficients.entries() for model in columns], len(columns), n)
        R = _stacked([model.coefficients.entries() for model in rows], len(rows), m)
        C, k = C.transpose(), len(rows)
        while True:
            atlas.budget.spend((n + k) * (m + k) * (1 + k // 8) * cost_of(self._bits))
            G = self._inverse(self._bits)
            with ctx.workprec(self._bits):
                GR, CG = G * R, C * G
                E = F - C * GR
            if radius_sum(E) <= arb(2) ** (goal - 20):
                break
            self._bits = _doubled(self._bits)
        c, r = (max(model.error for model in models) for models in (columns, rows))
        spread = c * entry_sum(GR) + r * entry_sum(CG) + c * r * entry_sum(G)
        return Model(E, ceiling(whole.error + spread))


def _doubled(bits: int) -> int:
    if bits >= _MOST_BITS:
        raise BudgetExceeded(f"the formula loses more than {_MOST_BITS} bits to cancellation")
    return 2 * bits


def _stacked(rows: list[list[arb]], nrows: int, ncols: int) -> arb_mat:
    """The rows as a matrix of the given shape, filled up with zeros."""
    zero = arb(0)
    entries = [entry for row in rows for entry in row + [zero] * (ncols - len(row))]
    return arb_mat(nrows, ncols, entries + [zero] * (nrows * ncols - len(entries)))
