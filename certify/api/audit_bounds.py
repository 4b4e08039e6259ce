"""The paper's error bounds, for rows and columns that Algorithm 1 may not have chosen."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import fmpq_mat

from certify.algorithms.audit import largest_at, volume
from certify.algorithms.cross import follow
from certify.api.result import Result
from certify.claims.catalogue import matrix_claims
from certify.claims.language.budget import Budget
from certify.claims.language.case import Case, Elimination, Subject
from certify.claims.language.claim import Claim
from certify.claims.language.facts import Fact, at_most, predicate
from certify.claims.language.hypotheses import Hypothesis
from certify.claims.language.outcome import judge
from certify.claims.language.quantity import Quantity, quantity
from certify.errors import BudgetExceeded
from certify.exact.interval import Enclosure
from certify.exact.norms import max_norm
from certify.exact.numbers import decimal
from certify.exact.verdict import Verdict

BUDGET = 20_000
_BITS = 768
_RIGHT_SIDES = {
    "maxvol-quasi-optimal": "(k+1) σ_{k+1}",
    "cross-general": "4^k ρ_k σ_{k+1}",
    "cross-max-norm": "2^(2k+1) ρ_k γ_k",
    "cross-spsd": "4^k σ_{k+1}",
    "cross-dd": "(k+1) 2^(k+1) σ_{k+1}",
    "cross-doubly-dd": "2 (k+1)² σ_{k+1}",
}


@dataclass(frozen=True)
class Bound(Result):
    """`verdict` is about the theorem with its hypotheses, and `holds` about the bare inequality."""

    claim: str
    inequality: str
    verdict: Verdict
    reason: str | None
    holds: bool | None = None
    rhs: Enclosure | None = None

    def cells(self) -> list[str]:
        """A row of the summary's table, with the end of `rhs` that decides."""
        if self.rhs is None:
            answer = "-"
        elif self.holds:
            answer = f"yes, bound ≥ {decimal(self.rhs.lo, 4, 'down')}"
        else:
            answer = f"no, bound ≤ {decimal(self.rhs.hi, 4, 'up')}"
        verdict = f"{self.verdict}: {self.reason}" if self.reason else str(self.verdict)
        return [self.claim, self.inequality, answer, verdict]


class _Choice(Case):
    """A case whose error is that of the choice. A run serves only to bound ρ, γ and σ."""

    def __init__(
        self, subject: Subject, rows: Sequence[int], cols: Sequence[int], R: fmpq_mat, greedy: bool
    ) -> None:
        self._error, self._greedy, elimination = quantity(max_norm(R)), greedy, None
        if greedy and R[at := largest_at(R)] != 0:  # its own ties decide how much growth it shows
            run = follow(subject.A.value, [*rows, at[0]], [*cols, at[1]])
            elimination = Elimination(subject.A, run, searched=True)
        super().__init__(subject, len(rows), elimination)

    @property
    def error(self) -> Quantity:
        return self._error

    @property
    def complete_pivoting(self) -> Fact:
        return predicate(lambda: self._greedy, None)


def _for_one_cross(quasi_optimal: Claim, optimal: bool | None) -> Claim:
    """The claim on every cross of maximum volume, narrowed to the chosen one."""

    def is_maximal() -> bool:
        if optimal is None:
            raise BudgetExceeded("the volume is not known to be the maximum")
        return optimal

    maximal = Hypothesis("maximum volume", lambda case: predicate(is_maximal, None))
    return replace(
        quasi_optimal,
        requires=(*quasi_optimal.requires, maximal),
        fact=lambda case: at_most(case.error, (case.k + 1) * case.sigma(case.k + 1)),
    )


def _bound(claim: Claim, case: Case) -> Bound:
    inequality = f"error ≤ {_RIGHT_SIDES[claim.id]}"
    theorem, bare = judge(claim, case), judge(replace(claim, requires=()), case)
    if bare.decision and bare.sides:
        holds, rhs = bare.decision.holds, bare.sides.rhs.public()
        return Bound(claim.id, inequality, theorem.verdict, theorem.reason, holds, rhs)
    unsettled = "the proved bounds do not settle the inequality; --budget may sharpen them"
    failed = f"{theorem.reason}; " * (theorem.verdict == Verdict.NOT_APPLICABLE)
    return Bound(claim.id, inequality, theorem.verdict, failed + unsettled)


def paper_bounds(
    A: fmpq_mat,
    rows: Sequence[int],
    cols: Sequence[int],
    residual: fmpq_mat | None,
    complete_pivoting: bool,
    optimal: bool | None,
    budget: int,
) -> tuple[Bound, ...]:
    if residual is None or volume(A, rows, cols) == 0:
        return tuple(
            Bound(name, f"error ≤ {side}", Verdict.NOT_APPLICABLE, "needs a nonsingular choice")
            for name, side in _RIGHT_SIDES.items()
        )
    case = _Choice(Subject(A, Budget(budget, _BITS)), rows, cols, residual, complete_pivoting)
    quasi_optimal, *others = (matrix_claims()[name] for name in _RIGHT_SIDES)
    return tuple(_bound(c, case) for c in (_for_one_cross(quasi_optimal, optimal), *others))
