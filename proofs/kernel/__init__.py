"""Decides statements about closed forms for every value of their indices at once.

A statement in the kernel's `language` is split into cases of its integer variables (`cases`), each
a polyhedron (`linear`). In each case it must reduce to 0 = 0 or have an evident sign (`algebra`).
The kernel is incomplete: where it raises `Unproved`, the statement may still be true.
"""

from proofs.kernel.cases import Goal, Theory
from proofs.kernel.forms import Case, Form
from proofs.kernel.linear import Unproved

__all__ = ["Case", "Form", "Goal", "Theory", "Unproved"]
