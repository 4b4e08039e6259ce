"""The envelope that every certificate shares, and the one way in."""

from certify.checker import facts, order
from certify.checker.fields import Field
from certify.checker.terms import describe
from certify.checker.work import WORK, work_left

FORMAT = "maxvol-certify certificate"
KINDS = {"statements": facts.verify, "cross": order.verify}


def verify(certificate: object, effort: int = 1) -> list[str]:
    """The sentences that parsed JSON proves. Otherwise raises `Malformed` or `Rejected`."""
    if isinstance(certificate, dict) and "version" in certificate:  # before its other fields
        Field(certificate["version"], "certificate.version").integer(1, 1)
    name, _, kind, matrix, statement, evidence = Field(certificate).record(
        "format", "version", "kind", "matrix", "statement", "evidence"
    )
    name.choice(FORMAT)
    check = KINDS[kind.choice(*KINDS)]
    before = work_left.set(WORK * effort)
    try:
        A = matrix.matrix()
        return [f"Let A = {describe(A)}.", *check(A, statement, evidence)]
    finally:
        work_left.reset(before)
