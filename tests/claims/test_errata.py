import pytest

from certify.checker.verify import verify
from certify.claims.catalogue import matrix_claims
from certify.claims.language.case import Subject
from certify.claims.language.outcome import judge_every_tie_break
from certify.exact.matrix import from_rows
from certify.formats.certificates import statements_certificate
from certify.instances.families import FAMILIES

SWAP, QUADRATIC = FAMILIES["swap"].build, FAMILIES["dd-quadratic"].build
TIED, IDENTITY = from_rows([[1, -1], [0, 1]]), from_rows([[1, 0], [0, 1]])


@pytest.mark.parametrize(
    ("id", "A", "k", "verdict"),
    [
        ("erratum-swap-even", SWAP(2), 1, "certified"),
        ("erratum-swap-even", SWAP(4), 2, "refuted"),
        ("erratum-swap-even", SWAP(6), 3, "certified"),
        ("erratum-swap-even", SWAP(4), 1, "not-applicable"),
        ("erratum-swap-even", IDENTITY, 1, "not-applicable"),
        ("erratum-any-tie", TIED, 1, "refuted"),
        ("erratum-any-tie", IDENTITY, 1, "certified"),
        ("corrected-any-tie", TIED, 1, "certified"),
        ("erratum-pivot-sign", from_rows([[1, 0], [0, -1]]), 1, "refuted"),
        ("erratum-pivot-sign", IDENTITY, 1, "certified"),
        ("erratum-max-norm", IDENTITY, 1, "refuted"),
        ("corrected-max-norm", IDENTITY, 1, "certified"),
        ("erratum-ratio", QUADRATIC(2), 1, "refuted"),
        ("erratum-ratio", from_rows([[1, 0, 0]]), 1, "not-applicable"),
        ("cross-loses-dd", from_rows([[2, 0], [1, 1]]), 1, "certified"),
        ("cross-loses-dd", from_rows([[1, 1], [1, 1]]), 1, "not-applicable"),
    ],
)
def test_each_verdict_with_a_certificate_that_the_checker_accepts(id, A, k, verdict):
    outcome = judge_every_tie_break(matrix_claims()[id], Subject(A), k)
    assert outcome.verdict == verdict
    if verdict != "not-applicable":
        assert verify(statements_certificate(A, [outcome.statement()]))
