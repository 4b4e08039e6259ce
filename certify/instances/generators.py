"""Seeded matrices of each class, the hard cases beside the easy ones.

A generator takes a size and a source of random numbers. No verdict trusts a generator's class:
each claim checks its own hypotheses.
"""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from flint import fmpq, fmpq_mat

from certify.exact.matrix import build

Make = Callable[[int, Random], fmpq_mat]


@dataclass(frozen=True)
class Generator:
    make: Make
    kind: str  # "general", "spsd", "snsd", "dd" or "doubly-dd"
    description: str


GENERATORS: dict[str, Generator] = {}


def _generator(kind: str) -> Callable[[Make], Make]:
    def register(make: Make) -> Make:
        GENERATORS[make.__name__.replace("_", "-")] = Generator(make, kind, make.__doc__ or "")
        return make

    return register


def _integers(nrows: int, ncols: int, rng: Random, size: int = 9) -> fmpq_mat:
    return build(nrows, ncols, lambda i, j: rng.randint(-size, size))


def _grades(n: int, rng: Random) -> fmpq_mat:
    """A diagonal of powers of ten that span 200 orders of magnitude, in random order."""
    exponents = [100 - 200 * i // max(n - 1, 1) for i in range(n)]
    rng.shuffle(exponents)
    return build(n, n, lambda i, j: fmpq(10) ** exponents[i] if i == j else 0)


def _signs(n: int, rng: Random) -> fmpq_mat:
    return build(n, n, lambda i, j: rng.choice((-1, 1)) if i == j else 0)


def _with_diagonal(A: fmpq_mat, slack: Callable[[], int]) -> fmpq_mat:
    """A with each diagonal entry set to the sum of the other moduli in its row, plus some slack."""
    A = fmpq_mat(A)
    for i, row in enumerate(A.tolist()):
        A[i, i] = sum(map(abs, row)) - abs(row[i]) + slack()
    return A


@_generator("general")
def integers(n: int, rng: Random) -> fmpq_mat:
    """Integers from −9 to 9."""
    return _integers(n, n, rng)


@_generator("general")
def low_rank(n: int, rng: Random) -> fmpq_mat:
    """A product of two integer matrices, of rank about n/2."""
    return _integers(n, (n + 1) // 2, rng, 3) * _integers((n + 1) // 2, n, rng, 3)


@_generator("general")
def wide(n: int, rng: Random) -> fmpq_mat:
    """Fractions, with fewer rows than columns."""
    return build(max(1, 2 * n // 3), n, lambda i, j: fmpq(rng.randint(-9, 9), rng.randint(1, 6)))


@_generator("general")
def tall(n: int, rng: Random) -> fmpq_mat:
    """Integers, with fewer columns than rows."""
    return _integers(n, max(1, 2 * n // 3), rng)


@_generator("general")
def hadamard(n: int, rng: Random) -> fmpq_mat:
    """A leading block of Sylvester's Hadamard matrix, rows shuffled: every entry ties."""
    order = rng.sample(range(n), n)
    return build(n, n, lambda i, j: (-1) ** (order[i] & j).bit_count())


@_generator("general")
def cauchy(n: int, rng: Random) -> fmpq_mat:
    """1 / (x_i + y_j) at random distinct integers: singular values that fall fast."""
    x, y = rng.sample(range(1, 3 * n + 1), n), rng.sample(range(3 * n), n)
    return build(n, n, lambda i, j: fmpq(1, x[i] + y[j]))


@_generator("general")
def graded(n: int, rng: Random) -> fmpq_mat:
    """Integers, with rows scaled over 200 orders of magnitude."""
    return _grades(n, rng) * _integers(n, n, rng)


@_generator("spsd")
def gram(n: int, rng: Random) -> fmpq_mat:
    """BᵀB for an integer B."""
    B = _integers(n + 1, n, rng, 4)
    return B.transpose() * B


@_generator("spsd")
def singular_gram(n: int, rng: Random) -> fmpq_mat:
    """BᵀB for a wide B with entries −1, 0, 1: rank-deficient, with ties."""
    B = _integers((n + 1) // 2, n, rng, 1)
    return B.transpose() * B


@_generator("spsd")
def hilbert(n: int, rng: Random) -> fmpq_mat:
    """Hilbert's matrix, 1 / (i + j + 1)."""
    return build(n, n, lambda i, j: fmpq(1, i + j + 1))


@_generator("spsd")
def rational_kernel(n: int, rng: Random) -> fmpq_mat:
    """The kernel 1 / (1 + (x − y)²) at random points of a grid on [0, 1]."""
    x = [fmpq(point, n + 2) for point in rng.sample(range(n + 3), n)]
    return build(n, n, lambda i, j: 1 / (1 + (x[i] - x[j]) ** 2))


@_generator("spsd")
def graded_gram(n: int, rng: Random) -> fmpq_mat:
    """DBᵀBD, whose entries span 400 orders of magnitude."""
    D = _grades(n, rng)
    return D * gram(n, rng) * D


@_generator("spsd")
def laplacian(n: int, rng: Random) -> fmpq_mat:
    """The Laplacian of a random weighted graph: singular, SPSD and weakly doubly DD."""
    W = build(n, n, lambda i, j: -rng.choice((0, 0, 1, 1, 2)) if i < j else 0)
    return _with_diagonal(W + W.transpose(), lambda: 0)


@_generator("snsd")
def negative_gram(n: int, rng: Random) -> fmpq_mat:
    """−BᵀB for an integer B."""
    return -gram(n, rng)


@_generator("snsd")
def negative_laplacian(n: int, rng: Random) -> fmpq_mat:
    """A graph Laplacian with the sign of a diffusion operator."""
    return -laplacian(n, rng)


@_generator("snsd")
def negative_singular_gram(n: int, rng: Random) -> fmpq_mat:
    """−BᵀB, rank-deficient and with ties."""
    return -singular_gram(n, rng)


@_generator("dd")
def strictly_dominant(n: int, rng: Random) -> fmpq_mat:
    """Strictly DD integers, with diagonal entries of both signs."""
    return _signs(n, rng) * _with_diagonal(_integers(n, n, rng), lambda: rng.randint(1, 4))


@_generator("dd")
def weakly_dominant(n: int, rng: Random) -> fmpq_mat:
    """DD with equality in every row, with diagonal entries of both signs."""
    return _signs(n, rng) * _with_diagonal(_integers(n, n, rng, 3), lambda: 0)


@_generator("dd")
def tied_dominant(n: int, rng: Random) -> fmpq_mat:
    """Ones on the diagonal and one more entry ±1 in each row, so off-diagonal entries tie."""
    others = [rng.randrange(n) for _ in range(n)]
    return build(n, n, lambda i, j: 1 if i == j else rng.choice((-1, 1)) * (j == others[i]))


@_generator("dd")
def m_matrix(n: int, rng: Random) -> fmpq_mat:
    """A nearly singular DD M-matrix, whose rows shrink by a factor of 4 each."""
    A = _with_diagonal(build(n, n, lambda i, j: -rng.choice((0, 0, 1, 5))), lambda: 0)
    A[n - 1, n - 1] += 1
    return build(n, n, lambda i, j: A[i, j] / 4**i)


@_generator("dd")
def graded_dominant(n: int, rng: Random) -> fmpq_mat:
    """DD, with rows scaled over 200 orders of magnitude."""
    return _grades(n, rng) * _with_diagonal(_integers(n, n, rng, 3), lambda: rng.randint(0, 1))


@_generator("dd")
def triangular(n: int, rng: Random) -> fmpq_mat:
    """Strictly DD and upper triangular, with diagonal entries of both signs."""
    T = build(n, n, lambda i, j: rng.randint(-9, 9) * (i < j))
    return _signs(n, rng) * _with_diagonal(T, lambda: rng.randint(1, 3))


@_generator("dd")
def barely_triangular(n: int, rng: Random) -> fmpq_mat:
    """Upper triangular, sparse, and strictly DD by one part in a million."""
    T = build(n, n, lambda i, j: 10**6 * rng.choice((-1, 0, 0, 1)) * (i < j))
    return _with_diagonal(T, lambda: 1)


@_generator("doubly-dd")
def doubly_dominant(n: int, rng: Random) -> fmpq_mat:
    """Doubly DD and not symmetric, each diagonal entry as small as that allows, of either sign."""
    A = _integers(n, n, rng, 3)
    by_rows, by_columns = (_with_diagonal(M, lambda: 0) for M in (A, A.transpose()))
    larger = build(n, n, lambda i, j: max(by_rows[i, i], by_columns[i, i]) if i == j else A[i, j])
    return _signs(n, rng) * larger


@_generator("doubly-dd")
def graded_chain(n: int, rng: Random) -> fmpq_mat:
    """A weakly doubly DD path whose weights shrink by a factor of 3 each, with random signs."""
    W = build(n, n, lambda i, j: fmpq(rng.choice((-1, 1)), 3 ** min(i, j)) * (abs(i - j) == 1))
    A = _with_diagonal(W, lambda: 0)
    A[0, 0] += 1
    return A
