"""Audit teneva's maxvol (pip install teneva), which picks rows of a tall matrix.

It stops once no swap gains more than the factor e, so with its default e = 1.05 a better swap may
remain. With e = 1 none does, yet on this matrix the volume is still below the maximum.
"""

import numpy as np
import teneva

import certify

A = np.random.default_rng(21).standard_normal((14, 4))


def audit_maxvol(A, e):
    rows, _ = teneva.maxvol(A, e=e)
    return certify.audit(A, rows, bounds=False)


if __name__ == "__main__":
    for e in (1.05, 1):
        print(f"e = {e}", audit_maxvol(A, e), sep="\n", end="\n\n")
