"""The proved error of exp(xy) at k = 8, against mpmath sampling the same residual on a grid."""

from collections.abc import Sequence
from fractions import Fraction

import mpmath

from benchmarks.measure import cpu_seconds, show
from certify.api.function import Pivot, function_cross

STEPS, SIDE, DIGITS = 8, 200, 40


def sampled_maximum(pivots: Sequence[Pivot]) -> Fraction:
    """The factors are tabulated once, so a grid point costs one exp and one dot product."""
    with mpmath.workdps(DIGITS):
        grid = mpmath.linspace(-1, 1, SIDE)
        xs = [mpmath.mpf(p.x.numerator) / p.x.denominator for p in pivots]
        ys = [mpmath.mpf(p.y.numerator) / p.y.denominator for p in pivots]
        inverse = mpmath.matrix([[mpmath.exp(x * y) for y in ys] for x in xs]) ** -1
        columns = [[mpmath.exp(x * y) for y in ys] for x in grid]
        weights = [list(inverse * mpmath.matrix([mpmath.exp(x * y) for x in xs])) for y in grid]
        largest = max(
            abs(mpmath.exp(x * y) - mpmath.fdot(column, weight))
            for x, column in zip(grid, columns, strict=True)
            for y, weight in zip(grid, weights, strict=True)
        )
        return Fraction(str(largest))


def main() -> None:
    proved, result = cpu_seconds(lambda: function_cross("exp(x*y)", STEPS), repeats=1)
    baseline, sample = cpu_seconds(lambda: sampled_maximum(result.pivots))
    if sample > result.error.hi:
        raise SystemExit("a sample exceeds the proved bound")
    ratio = proved / baseline
    show(
        f"exp(xy), k = {STEPS}, against mpmath on {SIDE}×{SIDE} points at {DIGITS} digits",
        f"{proved:.2f} s against {baseline:.2f} s: {ratio:.2f}×",
        "at most 10×",
        ratio <= 10,
    )


if __name__ == "__main__":
    main()
