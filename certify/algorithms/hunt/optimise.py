"""Local optimisation in floating point. Nothing here is proved.

A model maps a batch of points to one row each: the logarithm of the objective, then constraints
that must not be negative. Models use analytic operations only, so one pass over points with a
tiny imaginary step in each variable gives every derivative to working precision.
"""

import warnings
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

Array = NDArray[Any]
Model = Callable[[Array], Array]

MARGIN = 1e-7  # by which a pivot beats its rivals, so that it still does after rounding
STEEPEST = 1e-4  # the least ratio of two successive pivots: the suprema lie at 0
_STEP = 1e-100


def jacobian(model: Model, x: Array) -> Array:
    """One row for each output of the model, and one column for each variable."""
    return np.asarray(model(x + 1j * _STEP * np.eye(len(x))).imag.T / _STEP, order="C")


def climb(model: Model, start: Array, bounds: tuple[Array, Array], iterations: int) -> Array:
    """A point near a local maximum, or wherever SLSQP stopped: the caller must judge it."""

    @lru_cache(maxsize=1)
    def values(point: bytes) -> Array:
        found = model(np.frombuffer(point)[None])[0]
        return np.where(np.isfinite(found), found, -1e3)

    @lru_cache(maxsize=1)
    def slopes(point: bytes) -> Array:
        return np.nan_to_num(jacobian(model, np.frombuffer(point)), posinf=0, neginf=0)

    with warnings.catch_warnings(action="ignore"):
        found = minimize(
            lambda x: -values(x.tobytes())[0],
            np.clip(start, *bounds),
            jac=lambda x: -slopes(x.tobytes())[0],
            bounds=np.transpose(bounds),
            constraints={
                "type": "ineq",
                "fun": lambda x: values(x.tobytes())[1:],
                "jac": lambda x: slopes(x.tobytes())[1:],
            },
            method="SLSQP",
            options={"maxiter": iterations, "ftol": MARGIN / 100},
        )
    return np.asarray(np.clip(found.x, *bounds))


def log_objective(objective: str, L: Array, pivots: Array, U: Array) -> Array:
    """log |p_n / p_1| or log r_m, for a batch of unit factors that share their real part."""
    weights = pivots[:, -1:] / pivots
    if objective == "growth":
        return np.asarray(np.log(weights[:, :1]))
    try:
        inverse = np.linalg.inv(U[0].real) * weights[0].real @ np.linalg.inv(L[0].real)
        left, sizes, right = np.linalg.svd(np.nan_to_num(inverse, posinf=0, neginf=0))
        if np.isrealobj(pivots):
            return np.asarray(np.log(sizes[None, :1]))
        # To first order, ‖p_n A⁻¹‖ is the bilinear form at its singular vectors.
        x = np.linalg.solve(U.transpose(0, 2, 1), left[None, :, :1])[..., 0]
        y = np.linalg.solve(L, right.T[None, :, :1])[..., 0]
    except np.linalg.LinAlgError:
        return np.full((len(L), 1), np.nan)
    return np.asarray(np.log((x * weights * y).sum(axis=1, keepdims=True)))
