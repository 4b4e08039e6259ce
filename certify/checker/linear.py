"""Exact linear algebra, within the limits on work."""

from collections.abc import Callable, Sequence

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_poly

from certify.checker.fields import require
from certify.checker.work import spend, store


def shape(M: fmpq_mat) -> tuple[int, int]:
    return M.nrows(), M.ncols()


def height(M: fmpq_mat) -> int:
    """A bound on the bits of M's entries, written over their common denominator."""
    entries, common = M.entries(), fmpz(1)
    for denominator in {entry.q for entry in entries}:
        spend(1, common.bit_length())
        common = common.lcm(denominator)
    bits = common.bit_length() + max((entry.p.bit_length() for entry in entries), default=0)
    store(len(entries), bits)
    return int(bits)


def submatrix(M: fmpq_mat, rows: Sequence[int], cols: Sequence[int]) -> fmpq_mat:
    inside = all(i < M.nrows() for i in rows) and all(j < M.ncols() for j in cols)
    require(inside, "an index lies outside its matrix")
    spend(10 + len(rows) * len(cols))
    return fmpq_mat(len(rows), len(cols), [M[i, j] for i in rows for j in cols])


def _pay_for_elimination(M: fmpq_mat) -> int:
    """Returns a bound on the bits of M's minors."""
    n, long_side = sorted(shape(M))
    bits = n * (height(M) + n.bit_length())
    spend(1 + n * n * long_side // 30, bits)
    return bits


def det(M: fmpq_mat) -> fmpq:
    require(M.nrows() == M.ncols(), "a matrix that must be square is not")
    _pay_for_elimination(M)
    return M.det()


def rank(M: fmpq_mat) -> int:
    _pay_for_elimination(M)
    return int(M.rank())


def inverse(M: fmpq_mat) -> fmpq_mat:
    require(det(M) != 0, "a singular matrix is inverted")
    store(M.nrows() ** 2, 3 * _pay_for_elimination(M))
    return M.inv()


def times(M: fmpq_mat, N: fmpq_mat) -> fmpq_mat:
    require(M.ncols() == N.nrows(), "the shapes in a product do not match")
    entries, bits = M.nrows() * N.ncols(), height(M) + height(N)
    store(entries, bits)
    spend(entries * M.ncols() // 30, bits)
    return M * N


def minus(M: fmpq_mat, N: fmpq_mat) -> fmpq_mat:
    require(shape(M) == shape(N), "the shapes in a difference do not match")
    store(M.nrows() * M.ncols(), height(M) + height(N))
    return M - N


class Residual:
    """A matrix under elimination, held as `scale * integers` with a positive scale."""

    def __init__(self, M: fmpq_mat) -> None:
        height(M)
        integers, denominator = M.numer_denom()
        self._hold(integers, fmpq(1, denominator))

    def _hold(self, integers: fmpz_mat, scale: fmpq) -> None:
        entries = integers.entries()
        content = fmpz_poly(entries).content() or fmpz(1)
        self.integers, self.scale = integers / content, scale * content
        self.largest = max(map(abs, entries), default=0) * scale
        self._bits = (self.largest / self.scale).height_bits()
        self._nonzeros = sum(map(bool, entries))

    def __getitem__(self, at: tuple[int, int]) -> fmpq:
        return fmpq(self.integers[at] * self.scale)

    def eliminate(self, i: int, j: int) -> None:
        """R ← R − R(:,j) R(i,:) / R(i,j)."""
        N, pivot = self.integers, self.integers[i, j]
        require(pivot != 0, f"the pivot in row {i} and column {j} is 0")
        column, row = [N[r, j] for r in range(N.nrows())], [N[i, c] for c in range(N.ncols())]
        spend(len(column) * len(row))
        store(max(self._nonzeros, sum(map(bool, column)) * sum(map(bool, row))), 2 * self._bits)
        update = fmpz_mat([column]).transpose() * fmpz_mat([row])
        self._hold(N * pivot - update if pivot > 0 else update - N * pivot, self.scale / abs(pivot))


def _dominant(M: fmpq_mat, strictly: bool = False) -> bool:
    margins = [2 * abs(row[i]) - sum(map(abs, row)) for i, row in enumerate(M.tolist())]
    return all(margin > 0 if strictly else margin >= 0 for margin in margins)


def _semidefinite(M: fmpq_mat) -> bool:
    """A step on a positive diagonal pivot is a congruence. SPSD is what such steps reduce to 0."""
    if M.transpose() != M:
        return False
    if all(M[i, i] >= 0 for i in range(M.nrows())) and _dominant(M):  # Gershgorin's discs
        return True
    R = Residual(M)
    for i in range(M.nrows()):
        if R[i, i] > 0:
            R.eliminate(i, i)
    return bool(R.largest == 0)


CLASSES: dict[str, Callable[[fmpq_mat], bool]] = {
    "square": lambda M: True,
    "symmetric": lambda M: bool(M.transpose() == M),
    "upper-triangular": lambda M: all(M[i, j] == 0 for i in range(M.nrows()) for j in range(i)),
    "spsd": _semidefinite,
    "snsd": lambda M: _semidefinite(-M),
    "dd": _dominant,
    "strictly-dd": lambda M: _dominant(M, strictly=True),
    "doubly-dd": lambda M: _dominant(M) and _dominant(M.transpose()),
}


def is_class(name: str, M: fmpq_mat) -> bool:
    height(M)
    return M.nrows() == M.ncols() and CLASSES[name](M)
