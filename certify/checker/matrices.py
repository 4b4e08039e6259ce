"""The terms that stand for matrices."""

from collections.abc import Sequence

from flint import fmpq, fmpq_mat

from certify.checker.fields import require
from certify.checker.linear import height, inverse, minus, submatrix, times
from certify.checker.terms import POWER, PRODUCT, SUM, Scope, rule
from certify.checker.work import store

rule("matrix", "entries", "rows", "{}")(lambda scope, M: M)
rule("matrix", "inverse", "matrix", "{:3}⁻¹", POWER)(lambda scope, M: inverse(M))
rule("matrix", "times", "matrix matrix", "{:1}·{:1}", PRODUCT)(lambda scope, M, N: times(M, N))
rule("matrix", "minus", "matrix matrix", "{} − {:1}", SUM)(lambda scope, M, N: minus(M, N))


@rule("matrix", "transpose", "matrix", "{:3}ᵀ", POWER)
def _transpose(scope: Scope, M: fmpq_mat) -> fmpq_mat:
    height(M)
    return M.transpose()


@rule("matrix", "scaled", "rational matrix", "{:2}·{:1}", PRODUCT)
def _scaled(scope: Scope, factor: fmpq, M: fmpq_mat) -> fmpq_mat:
    store(M.nrows() * M.ncols(), factor.height_bits() + height(M))
    return M * factor


@rule("matrix", "part", "matrix indices indices", "{:3}({}, {})")
def _part(scope: Scope, M: fmpq_mat, rows: Sequence[int], cols: Sequence[int]) -> fmpq_mat:
    part = submatrix(M, rows, cols)
    height(part)
    return part


@rule("matrix", "residual", "count", "R_{}")
def _residual(scope: Scope, m: int) -> fmpq_mat:
    return minus(scope.A, times(*scope.order.factors(m)))


def _triangles(scope: Scope, r: int) -> tuple[fmpq_mat, fmpq_mat]:
    order = scope.order
    require(r <= len(order.rows), f"the pivot order has fewer than {r} steps")
    L, U = order.factors(r)
    return submatrix(L, order.rows[:r], range(r)), submatrix(U, range(r), order.cols[:r])


rule("matrix", "L", "count", "L_{}")(lambda scope, r: _triangles(scope, r)[0])
rule("matrix", "U", "count", "U_{}")(lambda scope, r: _triangles(scope, r)[1])


@rule("matrix", "unit-L", "count", "unitL_{}")
def _unit_lower(scope: Scope, r: int) -> fmpq_mat:
    L = _triangles(scope, r)[0]
    return fmpq_mat(r, r, [L[i, j] / L[j, j] for i in range(r) for j in range(r)])
