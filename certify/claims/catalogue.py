"""The register of claims on matrices, with the built-in ones loaded in the paper's order."""

import importlib
import importlib.util

from certify.claims.language.claim import REGISTER, Claim

_GROUPS = ("volume", "elimination", "general", "structured", "errata", "user")

for _module in _GROUPS[:-1]:
    if importlib.util.find_spec(f"certify.claims.{_module}"):
        importlib.import_module(f"certify.claims.{_module}")


def matrix_claims() -> dict[str, Claim]:
    ordered = sorted(REGISTER.values(), key=lambda claim: _GROUPS.index(claim.group))
    return {claim.id: claim for claim in ordered}
