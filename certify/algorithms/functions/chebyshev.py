"""Chebyshev models: polynomials on [-1, 1]² with ball coefficients and a proved remainder."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, lru_cache

from flint import arb, arb_mat, ctx, fmpq, fmpq_mat

from certify.algorithms.functions.boxes import ceiling


@dataclass(frozen=True)
class Model:
    """A function that lies within `error` of Σ coefficients[i, j] T_i(s) T_j(t)."""

    coefficients: arb_mat
    error: arb

    def halves(self, axis: int) -> list[Model]:
        """The same function on the lower and on the upper half of one side."""
        C = self.coefficients
        if axis:
            return [Model(C * S.transpose(), self.error) for S in _halving(C.ncols(), ctx.prec)]
        return [Model(S * C, self.error) for S in _halving(C.nrows(), ctx.prec)]

    def on_lattice(self) -> arb_mat:
        """The polynomial at s, t = -1, 0, 1."""
        C = self.coefficients
        return _lattice(C.nrows()) * C * _lattice(C.ncols()).transpose()


@dataclass(frozen=True)
class Outline:
    """A bound on a model's modulus, and the axis to halve in order to improve it."""

    model: Model
    bound: arb
    axis: int


def outline(model: Model, negligible: arb) -> Outline:
    """Bound the model by the sum of its coefficients, and move its tail into the remainder."""
    rows = model.coefficients.tolist()
    sizes = [list(map(abs, row)) for row in rows]
    by_row = [sum(row, arb(0)) for row in sizes]
    n, dropped_rows = _head(by_row, negligible)
    by_column = [sum(column, arb(0)) for column in zip(*sizes[:n], strict=True)]
    m, dropped_columns = _head(by_column, negligible)
    if (n, m) != (len(by_row), len(by_column)):
        error = ceiling(model.error + dropped_rows + dropped_columns)
        bound = ceiling(sum(by_column[:m], error))
        model = Model(arb_mat([row[:m] for row in rows[:n]]), error)
    else:
        bound = ceiling(sum(by_column, model.error))
    # The sum is exact for a bilinear polynomial up to signs, so curvature weighs most.
    bends = [sum(sums[2:], arb(0)) + sum(sums[1:2], arb(0)) / 16 for sums in (by_row, by_column)]
    return Outline(model, bound, int(bends[1] > bends[0] * _CLEARLY))


_CLEARLY = fmpq(1025, 1024)  # so that rounding never settles a tie between the axes


def _head(sizes: list[arb], negligible: arb) -> tuple[int, arb]:
    """How many terms to keep, and the sum of the others."""
    keep, tail = len(sizes), arb(0)
    while keep > 1 and tail + sizes[keep - 1] < negligible:
        keep -= 1
        tail += sizes[keep]
    return keep, tail


def entry_sum(A: arb_mat) -> arb:
    return sum(map(abs, A.entries()), arb(0))


def radius_sum(A: arb_mat) -> arb:
    return ceiling(sum(map(arb.rad, A.entries()), arb(0)))


def nodes(n: int) -> list[arb]:
    """The zeros of T_n."""
    return [arb.cos_pi_fmpq(fmpq(2 * i + 1, 2 * n)) for i in range(n)]


def interpolate(values: arb_mat) -> arb_mat:
    """The coefficients of the polynomial with these values at the nodes."""
    left, right = _transform(values.nrows(), ctx.prec), _transform(values.ncols(), ctx.prec)
    return left * values * right.transpose()


def lebesgue_bound(n: int) -> int:
    """At least 1 + (2/π) ln n, which bounds the norm of interpolation at n nodes."""
    return 1 + (n - 1).bit_length()


def interpolation_error(n: int, r: fmpq, bound: arb) -> arb:
    """At n nodes, for a function that is analytic and within `bound` on the ellipse of radius r.

    Coefficient j is at most 2 bound / r^j, and aliasing counts each one from n on at most twice.
    """
    return ceiling(4 * bound * arb(r) ** -n / arb(1 - 1 / r))


@lru_cache(maxsize=128)
def _transform(n: int, precision: int) -> arb_mat:
    with ctx.workprec(precision):
        cosines = [2 * arb.cos_pi_fmpq(fmpq(i, 2 * n)) / n for i in range(4 * n)]
        rows = [[cosines[j * (2 * i + 1) % (4 * n)] for i in range(n)] for j in range(1, n)]
        return arb_mat([[arb(1) / n] * n, *rows])


@cache
def _lattice(n: int) -> arb_mat:
    cycles = ((1, -1, 1, -1), (1, 0, -1, 0), (1, 1, 1, 1))
    return arb_mat([[cycle[j % 4] for j in range(n)] for cycle in cycles])


@lru_cache(maxsize=256)
def _halving(n: int, precision: int) -> tuple[arb_mat, arb_mat]:
    """Column j holds the Chebyshev coefficients of T_j((s - 1)/2), and of T_j((s + 1)/2)."""
    columns = [_upper_half(j) + [fmpq(0)] * (n - 1 - j) for j in range(n)]
    mirrored = [[c * (-1) ** (i + j) for i, c in enumerate(cs)] for j, cs in enumerate(columns)]
    with ctx.workprec(precision):
        return arb_mat(fmpq_mat(mirrored).transpose()), arb_mat(fmpq_mat(columns).transpose())


@cache
def _upper_half(j: int) -> list[fmpq]:
    """T_j((s + 1)/2), by T_j = (s + 1) T_{j-1} - T_{j-2} and 2 s T_i = T_{i+1} + T_{|i-1|}."""
    if j < 2:
        return [fmpq(1, j + 1)] * (j + 1)
    result = [-c for c in _upper_half(j - 2)] + [fmpq(0)] * 2
    for i, c in enumerate(_upper_half(j - 1)):
        result[i] += c
        result[i + 1] += c / 2
        result[abs(i - 1)] += c / 2
    return result
