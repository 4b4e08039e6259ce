"""Every 3×3 matrix over {−1, 0, 1}, up to the symmetries that the claims cannot see.

Permuting rows and columns alike and changing the sign of any row or column keeps all volumes,
singular values, moduli of pivots and dominance. It does not keep semidefiniteness, so the
semidefinite matrices are listed as well, up to permutation alone.
"""

from functools import cache
from itertools import permutations, product

from flint import fmpq_mat

from certify.exact.classes import is_snsd, is_spsd

COUNT = 3**9

_DIGITS = (0, 1, -1)
_PLACES = list(product(range(3), repeat=2))
_ORDERS = list(permutations(range(3)))
_SIGNS = list(product((1, -1), repeat=3))


def _entries(number: int) -> list[int]:
    return [_DIGITS[number // 3**place % 3] for place in range(9)]


def ternary(number: int) -> fmpq_mat:
    """The matrix whose entries, row by row, are the digits of `number` in base 3, with 2 for −1."""
    return fmpq_mat(3, 3, _entries(number))


def _orbit(number: int, signs: list[tuple[int, ...]]) -> set[int]:
    a = _entries(number)
    return {
        sum(r[i] * c[j] * a[3 * p[i] + p[j]] % 3 * 3 ** (3 * i + j) for i, j in _PLACES)
        for p, r, c in product(_ORDERS, signs, signs)
    }


def _least_of_each_orbit(numbers: list[int], signs: list[tuple[int, ...]]) -> set[int]:
    least, seen = set(), set[int]()
    for number in numbers:
        if number not in seen:
            least.add(number)
            seen |= _orbit(number, signs)
    return least


def _is_semidefinite(number: int) -> bool:
    a = _entries(number)
    symmetric = (a[1], a[2], a[5]) == (a[3], a[6], a[7])
    return symmetric and (is_spsd(ternary(number)) or is_snsd(ternary(number)))


@cache
def representatives() -> list[int]:
    numbers = list(range(COUNT))
    semidefinite = [number for number in numbers if _is_semidefinite(number)]
    return sorted(
        _least_of_each_orbit(numbers, _SIGNS) | _least_of_each_orbit(semidefinite, _SIGNS[:1])
    )
