"""The closed forms in `proofs` against the exact engine, one member at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from typing import Any

from flint import arb, ctx, fmpq, fmpq_mat

from certify.algorithms.cross import Run
from certify.algorithms.cross.stepwise import eliminate
from certify.algorithms.volume import exhaustive
from certify.exact.classes import CLASSES
from certify.exact.interval import Interval
from certify.exact.matrix import build, submatrix
from certify.instances.families.inverse_norm import BITS, norm
from certify.instances.families.members import FAMILIES
from proofs import letters
from proofs.derivation import Derivation, Finding
from proofs.evaluate import Evaluator, Value

# A closed form by name, its arguments, and the engine's value for it.
Comparison = tuple[str, tuple[Value, ...], Value]

_ALL_RESIDUALS_UP_TO = 16
_ALL_MINORS_UP_TO = 8


class _Member:
    """What the engine finds for one matrix."""

    def __init__(self, A: fmpq_mat, parameters: dict[str, fmpq]) -> None:
        self.A, self.n, self.parameters = A, A.nrows(), parameters
        self.run: Run = eliminate(A, self.n)
        self.h = self.n // 2
        self.t = int(parameters.get("t", fmpq(1)).p)

    @cached_property
    def constants(self) -> dict[str, Value]:
        sizes = {"n": self.n, "m": self.n - 1, "h": self.h, "L": (self.n - 1) // self.t}
        return {**sizes, **self.parameters, "t": self.t}

    @cached_property
    def unit_lower(self) -> fmpq_mat:
        return build(self.n, self.n, lambda i, j: self.run.lower[i, j] / self.run.pivots[j])

    @cached_property
    def inverse(self) -> fmpq_mat:
        return self.A.inv()

    @cached_property
    def ratio(self) -> Interval:
        return norm(self.inverse * self.run.pivots[-1])

    @cached_property
    def residuals(self) -> dict[int, fmpq_mat]:
        """All of them for a small matrix, and else two in the middle and the last."""
        n, h = self.n, self.h
        steps = range(n) if n <= _ALL_RESIDUALS_UP_TO else (h - 1, h, n - 1)
        return {k: self.run.residual(k) for k in steps}

    def block(self, size: int) -> fmpq_mat:
        """The leading part of the second diagonal block."""
        return submatrix(self.A, *2 * [range(self.h, self.h + size)])

    def quantity(self, symbol: Any) -> Interval:
        def volume(rows: Any, cols: Any) -> Interval:
            return Interval.point(abs(submatrix(self.A, rows, cols).det()))

        quantities: dict[Any, Callable[[], Interval]] = {
            letters.RATIO: lambda: self.ratio,
            letters.INVERSE_NORM: lambda: norm(self.inverse),
            letters.L_INVERSE_NORM: lambda: norm(self.unit_lower.inv()),
            letters.U_INVERSE_NORM: lambda: norm(self.run.upper.inv()),
            letters.GREEDY_VOLUME: lambda: volume(self.run.rows[: self.h], self.run.cols[: self.h]),
            letters.BLOCK_VOLUME: lambda: Interval.point(self.block(self.h).det()),
        }
        return quantities[symbol]()


def _entries(name: str, M: fmpq_mat, *first: Value, start: int = 0) -> Iterator[Comparison]:
    for i, j in product(range(start, M.nrows()), repeat=2):
        yield name, (*first, i, j), M[i, j]


def _elimination(member: _Member, steps: int) -> Iterator[Comparison]:
    yield from _entries("A", member.A)
    yield from (("p", (k + 1,), member.run.pivots[k]) for k in range(steps))
    for k, R in member.residuals.items():
        if k <= steps:
            yield from _entries("R", R, k, start=k)


def _swap(member: _Member) -> Iterator[Comparison]:
    """All minors of a small member; of a larger one, a submatrix of each order and kind."""
    A, n, h = member.A, member.n, member.h
    yield from _entries("A", A)
    for k in range(1, n + 1):
        if n <= _ALL_MINORS_UP_TO:
            yield "V", (k,), exhaustive.largest(exhaustive.all_minors(A, k))[0]
            yield "P", (k,), exhaustive.largest(exhaustive.principal_minors(A, k))[0]
        else:
            paired = [*range((k + 1) // 2), *range(h, h + k // 2)]
            yield "V", (k,), abs(submatrix(A, range(k), [(i + h) % n for i in range(k)]).det())
            yield "P", (k,), abs(submatrix(A, paired, paired).det())


def _volume_gap(member: _Member) -> Iterator[Comparison]:
    h = member.h
    yield from _elimination(member, h)
    yield from _entries("B", member.block(h))
    yield from (("D", (k,), member.block(k).det()) for k in range(h + 1))
    # Both limits are approached faster than 4^-h.
    last, before, slack = member.block(h).det(), member.block(h - 1).det(), arb(0, arb(4) ** -h)
    yield "λ", (), last / before + slack
    yield "κ", (), last / ((1 + arb(2).sqrt()) / 2) ** h + slack


def _factors_and_inverse(member: _Member) -> Iterator[Comparison]:
    yield from _elimination(member, member.n)
    yield from _entries("L", member.unit_lower)
    yield from _entries("U", member.run.upper)
    yield from _entries("A⁻¹", member.inverse)


def _dd_quadratic(member: _Member) -> Iterator[Comparison]:
    yield from _factors_and_inverse(member)
    yield from _entries("L⁻¹", member.unit_lower.inv())
    yield from _entries("U⁻¹", member.run.upper.inv())


def _kahan(member: _Member) -> Iterator[Comparison]:
    n, inverse = member.n, member.unit_lower.inv()
    yield from _elimination(member, n)
    yield from _entries("L", member.unit_lower)
    yield from _entries("L⁻¹", inverse)
    for k, row in enumerate(inverse.tolist()):
        yield "w", (k, member.parameters["c"]), sum(entry**2 for entry in row)
    at_the_limit = build(n, n, lambda i, j: (i == j) - (i > j)).inv()
    yield "F", (n - 1,), sum(entry**2 for entry in at_the_limit.tolist()[-1])


def _stars(member: _Member, *, strict: bool = False) -> Iterator[Comparison]:
    A, n, t, d = member.A, member.n, member.t, member.parameters["d"]
    places = [((index - 1) // t + 1, (index - 1) % t + 1) for index in range(n)]
    excess = [pivot / d ** (2 * level) - 1 for level, pivot in enumerate(member.run.pivots[::t])]

    def entries(name: str, M: fmpq_mat, *first: Value, start: int = 0) -> Iterator[Comparison]:
        for i, j in product(range(start, n), repeat=2):
            yield name, (*first, *places[i], *places[j]), M[i, j]

    yield from entries("A", A)
    for k, R in member.residuals.items():
        level, leaf = places[k]
        if leaf == t:
            yield from entries("H", R, level, *[excess[level]] * strict, start=k)
        if level > 0:
            yield from entries("S", R, level, leaf - 1, *[excess[level - 1]] * strict, start=k)
    plain = FAMILIES["dd-exponential"].build(n, **member.parameters)
    row = plain.transpose().solve(build(n, 1, lambda i, j: int(i == n - 1)))
    yield from (("y", place, row[i, 0] / row[n - 1, 0]) for i, place in enumerate(places))
    yield "g", (), row[0, 0] / row[t, 0]
    if strict:
        yield "ε", (), excess[0]
        yield from (("ν", (x,), following) for x, following in pairwise(excess))


@dataclass(frozen=True)
class _Expected:
    comparisons: Callable[[_Member], Iterator[Comparison]]
    kind: str
    no_ties: bool = False


_EXPECTED = {
    "swap": _Expected(_swap, "symmetric"),
    "volume-gap": _Expected(_volume_gap, "doubly-dd"),
    "dd-quadratic": _Expected(_dd_quadratic, "dd"),
    "bidiagonal": _Expected(_factors_and_inverse, "doubly-dd"),
    "kahan": _Expected(_kahan, "symmetric"),  # its positive pivots then show that it is SPSD
    "dd-exponential": _Expected(_stars, "dd"),
    "dd-exponential-strict": _Expected(lambda M: _stars(M, strict=True), "dd", no_ties=True),
    "capped-cycle": _Expected(_factors_and_inverse, "doubly-dd"),
}


def _enclosed(value: Value) -> Interval:
    return Interval.of_ball(value) if isinstance(value, arb) else Interval.point(value)


def _agree(first: Interval, second: Interval) -> bool:
    return bool(first.lo <= second.hi and second.lo <= first.hi)


def _bears_out(finding: Finding, forms: Evaluator, found: Interval) -> bool:
    """An equation must agree with the engine, and an inequality must be proved by it."""
    lower = _enclosed(forms.value(finding.lower))
    if finding.upper == finding.lower:
        return _agree(lower, found)
    if finding.upper is not None and found.hi > _enclosed(forms.value(finding.upper)).lo:
        return False
    return bool(lower.hi <= found.lo)


def _structural_faults(name: str, member: _Member) -> Iterator[str]:
    expected, order = _EXPECTED[name], tuple(range(member.n))
    if not CLASSES[expected.kind](member.A):
        yield f"the matrix is not {expected.kind}"
    if FAMILIES[name].natural_order and not member.run.rows == member.run.cols == order:
        yield "complete pivoting leaves the natural order"
    for k, R in member.residuals.items() if expected.no_ties else ():
        if sum(abs(entry) >= R[k, k] for entry in R.entries()) > 1:
            yield f"pivot {k + 1} is not strictly the largest entry"


@dataclass(frozen=True)
class CrossCheck:
    """How many values were compared, and the first disagreement.

    Where the derivation bounds r_m, `ratio` is the engine's value and `least_ratio` the bound.
    """

    compared: int
    fault: str | None
    ratio: Interval | None = None
    least_ratio: fmpq | None = None


def cross_check(name: str, proof: Derivation, n: int, **parameters: fmpq) -> CrossCheck:
    """Compare each closed form and each finding of the derivation with the member of size n.

    Rational values must be equal, and irrational ones must have enclosures that overlap.
    """
    family, expected = FAMILIES[name], _EXPECTED[name]
    member = _Member(family.build(n, **parameters), family.parameters(**parameters))
    forms, compared = Evaluator(proof.forms, member.constants), 0

    def faults() -> Iterator[str]:
        nonlocal compared
        yield from _structural_faults(name, member)
        for form, arguments, found in expected.comparisons(member):
            stated = forms.function(form)(*arguments)
            compared += 1
            inexact = isinstance(stated, arb) or isinstance(found, arb)
            if not (_agree(_enclosed(stated), _enclosed(found)) if inexact else stated == found):
                yield f"{form}({', '.join(map(str, arguments))}) differs from the engine's value"
        for finding in proof.findings:
            compared += 1
            if not _bears_out(finding, forms, member.quantity(finding.quantity)):
                yield f"the engine does not confirm the finding on {finding.quantity}"

    with ctx.workprec(2 * BITS):
        fault = next(faults(), None)
        for finding in proof.findings:
            if finding.quantity == letters.RATIO:
                least = _enclosed(forms.value(finding.lower)).lo
                return CrossCheck(compared, fault, member.ratio, least)
    return CrossCheck(compared, fault)
