"""Diagonally dominant matrices as weighted graphs, in floating point.

The weights W of a matrix hold −a_ij off the diagonal, and on it the excess a_ii − Σ |a_ij| ≥ 0.
Elimination on the weights of an M-matrix never subtracts, so it stays accurate however strongly
the rows are graded. The moves below change the graph; the optimiser then tunes the weights.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from certify.algorithms.hunt.optimise import MARGIN, STEEPEST, Array


class Elimination(NamedTuple):
    """A batch of unit factors. `diagonals[:, k, j]` is a_jj after k steps, for j ≥ k."""

    L: Array
    pivots: Array
    U: Array
    diagonals: Array


def eliminate(W: Array) -> Elimination:
    """Eliminate a batch of weights in their stored order."""
    n = W.shape[1]
    negative = W.real + W.imag < 0  # a weight of 0 has the sign of its imaginary step
    row_sums = W.diagonal(0, 1, 2) - 2 * (W * negative).sum(axis=2)
    S = np.concatenate([W, row_sums[..., None]], axis=2)
    others = 1 - np.eye(n, n + 1)
    diagonals = np.zeros_like(W)
    for k in range(n):
        diagonals[:, k, k:] = (S[:, k:, k:] * others[k:, k:]).sum(axis=2)
        S[:, k, k + 1 :] /= diagonals[:, k, k, None]
        S[:, k + 1 :, k + 1 :] += S[:, k + 1 :, k, None] * S[:, None, k, k + 1 :]
    pivots, above = diagonals.diagonal(0, 1, 2), 1 - np.tri(n)
    L = np.eye(n) - S[..., :n] * above.T / pivots[:, None]
    return Elimination(L, pivots, np.eye(n) - S[..., :n] * above, diagonals)


def scale_rows(W: Array) -> Array:
    """Give each row the largest scale at which the stored order is complete pivoting."""
    diagonals = eliminate(W[None]).diagonals[0]
    scales = np.full(len(W), 1 / diagonals[0, 0])
    for j in range(1, len(W)):
        scales[j] = (1 - MARGIN) * np.min(scales[:j] * diagonals.diagonal()[:j] / diagonals[:j, j])
    return np.asarray(W * scales[:, None])


def reposition(W: Array, source: int, target: int) -> Array:
    """Move a vertex to another place in the pivot order."""
    order = list(range(len(W)))
    order.insert(target, order.pop(source))
    return W[np.ix_(order, order)]


def contract(W: Array, vertex: int) -> Array:
    """Remove a vertex, and send what entered it on to where it led."""
    V = reposition(W, vertex, 0)
    shares = V[1:, 0] / np.abs(V[0]).sum()
    rest = V[1:, 1:] + np.outer(shares, V[0, 1:])
    np.fill_diagonal(rest, V.diagonal()[1:] + np.abs(shares) * V[0, 0])
    return np.asarray(rest)


def subdivide(W: Array, rng: Generator) -> Array:
    """Put a new vertex in the middle of an edge, or between a vertex and its excess."""
    n, V = len(W), np.pad(W, (0, 1))
    i, j = rng.choice(np.argwhere(np.abs(W) > 1e-3 * np.abs(W).sum(axis=1, keepdims=True)))
    V[i, n], V[i, j], V[n, n if i == j else j] = W[i, j], 0, abs(W[i, j])
    return reposition(V, n, rng.choice([i + 1, rng.integers(n + 1)]))


def lengthen(W: Array) -> Array:
    """Put a new vertex first, and route all that leaves the old first through it."""
    V = np.pad(W, (1, 0))
    V[0, 2:], V[0, 0] = W[0, 1:], W[0, 0]
    V[1] = 0
    V[1, 0] = np.abs(W[0]).sum()
    return V


def _doubled(W: Array, i: int) -> Array:
    order = np.insert(np.arange(len(W)), i, i)
    V = W[np.ix_(order, order)]
    V[i : i + 2] /= 2
    V[:, i : i + 2] /= 2
    V[i : i + 2, i : i + 2] = np.eye(2) * W[i, i] / 2
    return V


def split(W: Array, rng: Generator) -> Array:
    """Replace a vertex by two that share its edges."""
    return _doubled(W, int(rng.integers(len(W))))


def attach(W: Array, rng: Generator) -> Array:
    """Add a leaf: a vertex that is joined to one other, in both directions."""
    n, V = len(W), np.pad(W, (0, 1))
    pivots = eliminate(W[None]).pivots[0]
    i, after = rng.integers(n), rng.integers(n - 1)
    V[i, n], V[n, i] = pivots[min(i, n - 2)] / 3, pivots[after]
    return reposition(V, n, int(after) + 1)


def twist(W: Array, rng: Generator) -> Array:
    """Negate an edge of the last vertex. A cycle of negative sign raises the last pivot."""
    V = W.copy()
    i = rng.choice([len(W) - 2, int(rng.integers(len(W) - 1))])
    V[-1, i] = -(W[-1, i] or W[-1, -1])
    V[-1, -1] = 0
    return V


def inflate(W: Array, rng: Generator) -> Array:
    """Replace an early vertex by a tightly joined pair, pivoted first, that shares its edges."""
    V = reposition(W, int(rng.integers(len(W) // 3 + 1)), 0)
    V = _doubled(V, 0)
    V[0, 1] = V[1, 0] = 2 * np.abs(W[0]).sum()
    return V


def cap(W: Array) -> Array:
    """Append the block [[1, 1], [−1, 1]] times the least pivot. The last pivot is twice that."""
    V = np.pad(W, (0, 2))
    size = (1 - 4 * MARGIN) * eliminate(W[None]).pivots.min()
    V[-2:, -2:] = [[2 * MARGIN * size, -size], [size, 0]]
    return V


def stack(upper: Array, lower: Array) -> Array:
    """Make the last vertex of `upper` the first of `lower`, on a far smaller scale.

    The entries of L⁻¹ in the two parts then multiply.
    """
    m = len(upper)
    V = np.pad(upper - np.diag(upper.diagonal()), (0, len(lower) - 1))
    V[m - 1 :, m - 1 :] += lower * 2 * STEEPEST * eliminate(upper[None]).pivots[0, -2]
    return V
