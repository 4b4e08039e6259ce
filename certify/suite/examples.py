"""Claims on matrices as the report shows them: topics, worked cases, controls and error curves."""

from flint import fmpq_mat

from certify.algorithms.cross import eliminate
from certify.claims.catalogue import matrix_claims
from certify.claims.language.case import Subject
from certify.claims.language.claim import Claim
from certify.claims.language.outcome import Outcome, judge, judge_control
from certify.exact.matrix import from_rows, shape, text_rows
from certify.exact.numbers import decimal
from certify.formats.certificates import statements_certificate
from certify.suite.chapter import Findings, Json, Topic, sides_json

BOUND_OF_CLASS = {
    "general": "cross-general",
    "spsd": "cross-spsd",
    "dd": "cross-dd",
    "doubly-dd": "cross-doubly-dd",
}

_SHOWN_SIDE = 6
_SHOWN_DIGITS = 12


def topic_of(claim: Claim) -> Topic:
    return Topic(claim.id, claim.statement, claim.source, claim.group, claim.latex, claim.expected)


def shown(A: fmpq_mat) -> Json:
    """The shape, and the entries if they are few and short enough to print."""
    small = max(shape(A)) <= _SHOWN_SIDE and all(len(str(a)) <= _SHOWN_DIGITS for a in A.entries())
    return {"shape": list(shape(A)), "matrix": text_rows(A) if small else None}


def worked_case(A: fmpq_mat, outcome: Outcome, findings: Findings, stem: str) -> Json:
    """The matrix and the two sides, with a certificate if the outcome proves something."""
    case = shown(A) | sides_json(outcome.sides)
    if outcome.statement:
        statement = outcome.statement()
        case["certificate"] = findings.keep(stem, statements_certificate(A, [statement]))
        order = [list(place) for place in zip(statement["rows"], statement["cols"], strict=True)]
        usual = eliminate(A, len(order))
        if order != [list(place) for place in zip(usual.rows, usual.cols, strict=True)]:
            case["order"] = order  # only an order that the tie rule would not give is news
    return case


def control_of(claim: Claim, findings: Findings) -> Json | None:
    if claim.control is None:
        return None
    outcome = judge_control(claim, claim.control)
    return {
        "change": claim.control.change,
        "verdict": outcome.verdict.value,
        "k": claim.control.k if claim.uses_k else None,
        **worked_case(from_rows(claim.control.matrix), outcome, findings, f"{claim.id}.control"),
        "replay": f"certify replay {claim.id} --control",
    }


def error_curve(subject: Subject, kind: str, steps: int) -> Json:
    """For each m up to `steps`: the error, and lower bounds on σ_{m+1} and on the class's bound."""
    claim = matrix_claims()[BOUND_OF_CLASS[kind]]
    subject.elimination(steps + 1)
    points = []
    for m in range(1, steps + 1):
        case = subject.case(m)
        if sides := judge(claim, case).sides:
            sigma = case.sigma(m + 1).enclose(subject.budget.precisions()[0])
            values = {"error": sides.lhs.lo, "sigma": sigma.lo, "bound": sides.rhs.lo}
            points.append({"m": m} | {name: decimal(value, 6) for name, value in values.items()})
    return {"class": kind, "claim": claim.id, "source": claim.source, "points": points}
