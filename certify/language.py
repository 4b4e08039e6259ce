"""What you need to write a claim of your own. See docs/claims.md."""

import certify.claims.catalogue  # noqa: F401  (the built-in ids must be taken first)
from certify.claims.language.case import Case
from certify.claims.language.claim import Claim, Control, claim
from certify.claims.language.facts import Fact, all_of, at_most, below, equal
from certify.claims.language.hypotheses import (
    COMPLETE_PIVOTING,
    DD,
    DOUBLY_DD,
    INVERTIBLE,
    K_BELOW_N,
    RANK_ABOVE_K,
    RANK_AT_LEAST_K,
    SNSD,
    SPSD,
    SQUARE,
    STRICTLY_DD,
    SYMMETRIC,
    Hypothesis,
)
from certify.claims.language.quantity import maximum, minimum, sqrt

__all__ = [
    "COMPLETE_PIVOTING", "DD", "DOUBLY_DD", "INVERTIBLE", "K_BELOW_N", "RANK_ABOVE_K",
    "RANK_AT_LEAST_K", "SNSD", "SPSD", "SQUARE", "STRICTLY_DD", "SYMMETRIC", "Case", "Claim",
    "Control", "Fact", "Hypothesis", "all_of", "at_most", "below", "claim", "equal", "maximum",
    "minimum", "sqrt",
]  # fmt: skip
