"""The four verdicts and the three levels of evidence."""

from collections.abc import Iterable
from enum import StrEnum


class Verdict(StrEnum):
    CERTIFIED = "certified"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    NOT_APPLICABLE = "not-applicable"


class Evidence(StrEnum):
    INSTANCES = "on these instances"
    SYMBOLIC = "symbolic, for all sizes of a family"
    MACHINE_CHECKED = "machine-checked, for all matrices"


def overall(verdicts: Iterable[str]) -> Verdict:
    """One verdict for many cases: certified only if one is, and none is refuted or undecided."""
    seen = set(verdicts)
    order = (Verdict.REFUTED, Verdict.UNDECIDED, Verdict.CERTIFIED)
    return next((verdict for verdict in order if verdict in seen), Verdict.NOT_APPLICABLE)
