"""Bounds on all the principal minors of a matrix T at once.

Each is a pair (base, gains) with det T(S,S)² ≤ base · ∏ gains[j] over j in S, for every set S
(in `row_norms`, for every S of the given size). Each holds whatever its witness: a poor witness
gives a weak bound, never a false one. docs/certificates-maxvol.md has the proofs.
"""

from collections.abc import Sequence
from math import fsum, prod, sqrt
from operator import mul

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from certify.checker.fields import Rejected

Rows = list[list[int]]
Bound = tuple[fmpq, Sequence[int | fmpz | fmpq]]


def eliminate_first(upper: Rows, margin: int) -> Rows:
    """The Schur complement of a symmetric matrix's first entry, plus `margin` times the identity.

    Each row starts at the diagonal. Rounding moves each entry by less than 1, so a margin of
    ± the order gives a matrix above or below the true complement in the semidefinite order.
    """
    (pivot, *first), rest = upper[0], []
    for i, row in enumerate(upper[1:]):
        x = first[i]
        rest.append([t - x * y // pivot for t, y in zip(row, first[i:], strict=True)])
        rest[i][0] += margin
    return rest


def rounded(M: fmpq_mat, bits: int, margin: int) -> tuple[fmpq, Rows]:
    """A unit near 2^-bits of M's largest diagonal entry, and ⌊M / unit⌋ + margin · I."""
    top = max(M[i, i] for i in range(M.nrows()))
    unit = fmpq(2) ** (top.p.bit_length() - top.q.bit_length() - bits)
    T = [[int(entry.floor()) for entry in row] for row in (M / unit).tolist()]
    for i, row in enumerate(T):
        row[i] += margin
    return unit, T


def is_evidently_definite(M: fmpq_mat) -> bool:
    """True proves that M is symmetric positive definite, and quickly. False proves nothing."""
    if M.transpose() != M:
        return False
    upper = [row[i:] for i, row in enumerate(rounded(M, 56, -M.nrows())[1])]
    while upper and upper[0][0] > 0:
        upper = eliminate_first(upper, -len(upper))
    return not upper


def row_norms(T: fmpq_mat, size: int) -> list[fmpq]:
    """Hadamard's inequality: the largest squared norm of each row in a submatrix of that size."""
    norms = []
    for i, row in enumerate(T.tolist()):
        squares = [entry * entry for entry in row]
        own = squares.pop(i)
        norms.append(own + sum(sorted(squares, reverse=True)[: size - 1]))
    return norms


def factor_bound(T: Rows, support: Sequence[int], Z: Rows, noise: int) -> Bound:
    """For T ⪰ 0: Hadamard's inequality, after eliminating G from [[G, Y], [Yᵀ, T]].

    Y = Z T(support, :) and G = Y(:, support) Zᵀ + noise · I. With no rows in Z it is Hadamard's
    inequality alone.
    """
    base, diagonal = fmpq(1), [row[i] for i, row in enumerate(T)]
    Y = [[int(y) for y in row] for row in _product(Z, [T[i] for i in support])]
    G = _product(Z, [[y[i] for y in Y] for i in support])
    border = [[int(g[i]) + noise, *map(int, g[i + 1 :]), *Y[i]] for i, g in enumerate(G)]
    while border:
        pivot, *first = border[0]
        base *= fmpq(pivot, noise)
        margin = len(border)
        diagonal = [
            t - y * y // pivot + margin for t, y in zip(diagonal, first[-len(T) :], strict=True)
        ]
        border = eliminate_first(border, margin)
    return base * base, [t * t for t in diagonal]


def _product(left: Rows, right: Rows) -> list[list[fmpz]]:
    return (fmpz_mat(left) * fmpz_mat(right)).tolist() if left else []


def linx_bound(T: Rows, weights: Sequence[int]) -> Bound:
    """For any T: Hadamard's inequality for W times the matrix whose column j is T's or I's.

    That matrix has the determinant of T(S,S) when it takes T's columns on S. Any triangular W
    will do, and the weights (d, e) only say which: W (T diag(d) Tᵀ + diag(e)) Wᵀ ≈ I.
    """
    n, exact = len(T), fmpz_mat(T)
    scale = 2 * max(max(max(row), -min(row)) for row in T).bit_length()
    D, E = fmpz_mat(n, n), fmpz_mat(n, n)
    for j in range(n):
        D[j, j], E[j, j] = weights[j], weights[n + j] << scale
    W = _approximate_whitening(exact * D * exact.transpose() + E)
    V = W * exact
    inside, outside = V.transpose() * V, W.transpose() * W
    base = fmpq(prod(outside[j, j] for j in range(n)), prod(W[j, j] for j in range(n)) ** 2)
    return base, [inside[j, j] // outside[j, j] + 1 for j in range(n)]


def _approximate_whitening(K: fmpz_mat) -> fmpz_mat:
    """A multiple of the inverse Cholesky factor, roughly: lower triangular and nonsingular.

    Nothing rests on its accuracy. Every operation is correctly rounded, so all machines agree.
    """
    n = K.nrows()
    top = 1 << max(K[i, i] for i in range(n)).bit_length()
    rows: list[list[float]] = []
    columns: list[list[float]] = []  # of the same matrix, each from the bottom up
    try:
        for i in range(n):
            k = [int(K[i, j]) / top for j in range(i + 1)]
            lower = [fsum(map(mul, row, k)) for row in reversed(rows)]
            last = 1 / sqrt(k[i] - fsum(map(mul, lower, lower)))
            rows.append([-last * fsum(map(mul, column, lower)) for column in columns] + [last])
            columns.append([])
            for column, entry in zip(columns, rows[i], strict=True):
                column.insert(0, entry)
        unit = min(row[-1] for row in rows) / 2**20
        return fmpz_mat([[int(w / unit) for w in row] + [0] * (n - len(row)) for row in rows])
    except (ArithmeticError, ValueError):
        raise Rejected("the weights of a linx step give no Cholesky factor") from None
