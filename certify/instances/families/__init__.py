"""Named families of matrices, and their comparison with the closed forms in `proofs`."""

from certify.instances.families.members import FAMILIES, Family

__all__ = ["FAMILIES", "Family"]
