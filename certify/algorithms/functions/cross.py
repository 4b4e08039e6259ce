"""Algorithm 2: cross approximation of a function, pivoting on a proved near-maximum."""

from dataclasses import dataclass
from enum import StrEnum

from flint import arb, ctx, fmpq

from certify import progress
from certify.algorithms.functions.atlas import Atlas
from certify.algorithms.functions.boxes import SQUARE, Box, Point, along, outward
from certify.algorithms.functions.budget import Budget
from certify.algorithms.functions.formula import Term
from certify.algorithms.functions.ranges import check_defined, interval_of
from certify.algorithms.functions.residual import Residual
from certify.algorithms.functions.structure import rank_bound
from certify.algorithms.functions.supremum import Peak, find_peak
from certify.errors import BudgetExceeded
from certify.exact.interval import Interval
from certify.exact.numbers import binary_exponent, decimal

DEFAULT_WIDTH = fmpq(1, 100)
_NEGLIGIBLE = fmpq(1, 10**40)  # of the first pivot


class Stop(StrEnum):
    STEPS = "steps"  # as many as were asked for
    TOLERANCE = "tolerance"
    RANK = "rank"  # the residual is proved to be 0
    NEGLIGIBLE = "negligible"  # the residual is tiny, and no value of it was told from 0
    SHORT = "short-of-tolerance"  # the steps ran out first
    BUDGET = "budget"


@dataclass(frozen=True)
class Step:
    """`error` encloses the supremum of the residual before a step, and `value` its pivot."""

    error: Interval
    point: Point | None
    value: Interval


@dataclass(frozen=True)
class FunctionRun:
    """`steps[m]` is about e_m, so there is one more of them than there are pivots."""

    f: Term
    domain: Box
    steps: tuple[Step, ...]
    stop: Stop

    @property
    def pivots(self) -> list[Point]:
        return [step.point for step in self.steps[:-1] if step.point is not None]

    def residual(self, m: int) -> Residual:
        return Residual(self.f, self.pivots[:m], self.steps[m].error.lo)

    def pivot_factor(self, m: int) -> fmpq:
        """Each of the first m pivots is at least this share of its residual's supremum."""
        least = min((s.error.lo / s.error.hi for s in self.steps[:m]), default=fmpq(1))
        digits = 1 if least == 1 else 1 - binary_exponent(1 - least) // 3
        return outward(Interval(least, least), digits).lo


def cross(
    f: Term,
    k: int | None,
    domain: Box = SQUARE,
    *,
    tolerance: fmpq | None = None,
    width: fmpq = DEFAULT_WIDTH,
    effort: int = 1,
) -> FunctionRun:
    """Take k steps, or fewer if the error falls below the tolerance or the budget runs out."""
    atlas = Atlas(f, Budget(effort))
    check_defined(f, domain, atlas.budget)
    rank = rank_bound(f)
    steps: list[Step] = []
    stop = None
    with progress.task("cross approximation", k) as advance, ctx.workprec(128):
        while stop is None:
            if len(steps) == rank:  # each nonzero pivot lowers the rank by one
                zero = Interval.point(0)
                return FunctionRun(f, domain, (*steps, Step(zero, None, zero)), Stop.RANK)
            try:
                steps.append(_next_step(atlas, domain, steps, width, tolerance))
            except BudgetExceeded:
                if not steps:
                    raise
                return FunctionRun(f, domain, tuple(steps), Stop.BUDGET)
            advance(int(len(steps) > 1), f"error ≤ {decimal(steps[-1].error.hi, 3, 'up')}")
            stop = _reason_to_stop(steps, k, tolerance)
    return FunctionRun(f, domain, tuple(steps), stop)


def _reason_to_stop(steps: list[Step], k: int | None, tolerance: fmpq | None) -> Stop | None:
    last = steps[-1]
    if last.point is None:
        return Stop.RANK if last.error.hi == 0 else Stop.NEGLIGIBLE
    if tolerance is not None and last.error.hi < tolerance:
        return Stop.TOLERANCE
    if len(steps) - 1 == k:
        return Stop.STEPS if tolerance is None else Stop.SHORT
    return None


def _next_step(
    atlas: Atlas, domain: Box, steps: list[Step], width: fmpq, tolerance: fmpq | None
) -> Step:
    e = Residual(atlas.f, [step.point for step in steps if step.point is not None])
    if steps:
        scale, expected = steps[0].error.lo, steps[-1].error.lo
    else:
        scale = expected = _first_guess(e, domain)
    negligible = scale * _NEGLIGIBLE
    if tolerance is not None:
        negligible = min(negligible, tolerance / 2)
    peak = find_peak(e, atlas, domain, width * 9 / 10, arb(expected), arb(negligible).lower())
    return _step_of(peak, width)


def _first_guess(f: Residual, domain: Box) -> fmpq:
    """The size of f at a few points; 1 if they all give 0."""
    places = (fmpq(-1), fmpq(-3, 7), fmpq(1, 11), fmpq(1))
    points = [(along(domain[0], s), along(domain[1], t)) for s in places for t in places]
    return max(interval_of(f.at(point).abs_lower()).lo for point in points) or fmpq(1)


def _step_of(peak: Peak, width: fmpq) -> Step:
    """Round outward to a few decimal digits more than the width needs."""
    value = interval_of(peak.value)
    error = Interval(abs(value).lo, interval_of(peak.bound).hi)
    return Step(outward(error, 3 - binary_exponent(width) // 3), peak.point, outward(value, 18))
