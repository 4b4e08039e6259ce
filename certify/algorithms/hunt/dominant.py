"""The search space of the DD and the doubly DD matrices.

The largest entry of every Schur complement is on its diagonal, so complete pivoting is n(n−1)/2
comparisons of diagonal entries. The best matrices are sparse: each round optimises the edges in
use together with the few absent ones that promise most.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from flint import fmpq, fmpq_mat
from numpy.random import Generator
from scipy.optimize import nnls

from certify.algorithms.hunt import weights
from certify.algorithms.hunt.optimise import (
    MARGIN,
    STEEPEST,
    Array,
    Model,
    climb,
    jacobian,
    log_objective,
)
from certify.algorithms.hunt.rounding import rounded
from certify.exact.matrix import build

_ITERATIONS = 30
_NEGLIGIBLE = 1e-8


@dataclass(frozen=True)
class Dominant:
    doubly: bool
    objective: str

    def _model(self, W: Array, signs: Array, fall: float, shrink: float) -> Model:
        """The model near W whose variables are the moduli of the weights where `signs` is not 0.

        Two more constraints steer it: p_n ≥ `fall` · p_{n−1}, and no other pivot shrinks by more
        than the factor `shrink`, from W for doubly DD and from the pivot before it for DD.
        """
        n, (rows, cols), rivals = len(W), np.nonzero(signs), np.triu_indices(len(W), 1)
        into = (cols[:, None] == np.arange(n)) & (rows != cols)[:, None]
        start = weights.eliminate(W[None])

        def model(sizes: Array) -> Array:
            batch = np.zeros((len(sizes), n, n), sizes.dtype)
            batch[:, rows, cols] = sizes * signs[rows, cols]
            L, pivots, U, diagonals = weights.eliminate(batch)
            shares = diagonals[:, *rivals] / pivots[:, rivals[0]]
            falls = pivots[:, 1:] / pivots[:, :-1]
            if self.doubly:
                columns = (diagonals[:, 0] - sizes @ into) / start.diagonals[:, 0]
                changes = (pivots / start.pivots)[:, :-1]
                rest = [1 - shares - MARGIN, columns, falls[:, -1:] - fall]
                rest += [changes - shrink, 2 - changes[:, :1]]
            else:
                rest = [-np.log(shares) - MARGIN, np.log(falls / [*[shrink] * (n - 2), fall])]
            return np.hstack([log_objective(self.objective, L, pivots, U), *rest])

        return model

    def value(self, W: Array) -> float:
        """The logarithm of the objective, or −∞ if the point is not feasible."""
        found = self._model(W, np.sign(W), STEEPEST**3, STEEPEST**3)(np.abs(W[W != 0])[None])[0]
        return float(found[0]) if found[0] < np.inf and found[1:].min() > -MARGIN / 10 else -np.inf

    def _steering(self, n: int, first: bool) -> tuple[float, float]:
        if not self.doubly:
            return STEEPEST, STEEPEST
        if n <= 3:
            return STEEPEST, 0.2
        # Every nearly singular doubly DD matrix has r_m close to n: a wide plateau to keep off.
        return (0.7, 0.5) if first else (0.25, 0.2)

    def _normalised(self, W: Array) -> Array:
        return W / np.abs(W[0]).sum() if self.doubly else weights.scale_rows(W)

    def _signs(self, W: Array, rng: Generator) -> Array:
        """The sign of each weight, or the sign with which it may enter. M-matrices have all +."""
        negative = 0.5 if self.objective == "growth" else rng.choice([0, 0, 0, 0.3])
        signs = np.where(W == 0, np.where(rng.random(W.shape) < negative, -1, 1), np.sign(W))
        np.fill_diagonal(signs, 1)
        return signs

    def improve(self, W: Array, rng: Generator, first: bool) -> Array:
        """One round of local optimisation, in units in which each weight matters alike."""
        W, steering = self._normalised(W), self._steering(len(W), first)
        signs, sizes = self._signs(W, rng), np.abs(W).ravel()
        whole = self._model(W, signs, *steering)
        slopes = jacobian(whole, sizes)
        if not np.isfinite(slopes).all():
            return W
        units = 1 / np.abs(slopes).max(axis=0).clip(1e-3)
        used = _working_set(sizes > _NEGLIGIBLE * units, whole(sizes[None])[0], slopes * units, rng)
        used[:: len(W) + 1] |= self.doubly  # without the excesses, ties may have no way to part
        model, units = self._model(W, signs * used.reshape(W.shape), *steering), units[used]
        # Column dominance is linear in the weights; without it they move on a logarithmic scale.
        stretch, squeeze = (np.positive, np.positive) if self.doubly else (np.expm1, np.log1p)
        x = climb(
            lambda x: model(units * stretch(x)),
            squeeze(sizes[used] / units),
            (np.zeros_like(units), squeeze(sizes[used] / units + 1 / STEEPEST)),
            _ITERATIONS,
        )
        sizes = np.zeros_like(sizes)
        sizes[used] = units * stretch(x) * (x > _NEGLIGIBLE / 100)
        return self._normalised(signs * sizes.reshape(W.shape))

    def _leaking(self, W: Array) -> Array:
        """Give the last row an excess, without which the matrix may be singular."""
        W = W.copy()
        W[-1, -1] = max(W[-1, -1], 2 * STEEPEST * np.abs(W[-1]).sum())
        return W

    def fresh(self, n: int, rng: Generator) -> Array:
        """A random sum of cycles."""
        W = np.zeros((n, n))
        for weight in (1, *rng.random(2) ** 2):
            order = rng.permutation(n)
            W[order, np.roll(order, 1)] += weight
        return self._leaking(W * self._signs(0 * W, rng))

    def grow(self, W: Array, rng: Generator) -> Array:
        moves = weights.subdivide, weights.split, weights.inflate if self.doubly else weights.attach
        return self._leaking(moves[rng.integers(len(moves))](W, rng))

    def vary(self, W: Array, rng: Generator) -> Array:
        n = len(W)
        source = int(rng.integers(n))
        if rng.random() < 0.1:
            return weights.twist(W, rng)
        if n > 2 and rng.random() < 0.7:
            return self.grow(weights.contract(W, source), rng)
        target = rng.choice([int(rng.integers(n)), (source + 1) % n])
        return self._leaking(weights.reposition(W, source, target))

    def combine(self, n: int, smaller: Mapping[int, Array]) -> list[Array]:
        found = [weights.cap(smaller[n - 2])] if n - 2 in smaller else []
        if self.doubly:
            return found + ([weights.lengthen(smaller[n - 1])] if n - 1 in smaller else [])
        pairs = [(smaller[m], smaller[n + 1 - m]) for m in smaller if n + 1 - m in smaller]
        return found + [weights.scale_rows(weights.stack(*pair)) for pair in pairs]

    def point(self, A: fmpq_mat) -> Array:
        rows = (A / abs(A[0, 0])).tolist()
        for i, row in enumerate(rows):
            excess, sign = 2 * abs(row[i]) - sum(map(abs, row)), 1 if row[i] < 0 else -1
            rows[i] = [excess if i == j else sign * entry for j, entry in enumerate(row)]
        return self._normalised(np.array([[float(entry) for entry in row] for row in rows]))

    def matrix(self, W: Array, digits: int) -> fmpq_mat:
        """Round the weights; the diagonal then takes up whatever dominance needs."""
        n = len(W)
        A = build(n, n, lambda i, j: -rounded(W[i, j], digits))
        for i in range(n):
            row = sum((abs(A[i, j]) for j in range(n)), fmpq(0))
            column = sum((abs(A[j, i]) for j in range(n) if j != i), fmpq(0))
            A[i, i] = max(row, column) if self.doubly else row
        return A


def _working_set(used: Array, values: Array, slopes: Array, rng: Generator) -> Array:
    """The variables in use, and n more with the largest gradients of the Lagrangian."""
    gradient, active = slopes[0], slopes[1:][values[1:] < 1e-4]
    if len(active):
        with suppress(RuntimeError):  # without multipliers, the plain gradient has to do
            gradient = gradient + nnls(active[:, used].T, -gradient[used], maxiter=5000)[0] @ active
    promise = np.where(used, -np.inf, gradient + 0.01 * rng.random(len(used)))
    chosen = used.copy()
    chosen[np.argsort(-promise)[: round(len(used) ** 0.5)]] = True
    return chosen
