"""The limits on work and memory. Each step pays its estimated cost before FLINT sees it."""

from contextvars import ContextVar
from math import isqrt

from certify.checker.fields import Malformed

WORK = 10**8  # at effort 1; a unit is roughly a microsecond
MAX_BITS = 2**32  # of any one matrix or polynomial

work_left: ContextVar[int] = ContextVar("work_left", default=WORK)


def spend(operations: int, bits: int = 0) -> None:
    """Pay for that many operations on numbers of that many bits."""
    work_left.set(work_left.get() - operations * (1 + bits * isqrt(bits) // 200_000))
    if work_left.get() < 0:
        raise Malformed("checking it takes more work than allowed; --effort raises the limit")


def store(entries: int, bits: int) -> None:
    """Pay for making and keeping that many fractions of that many bits."""
    if entries * (bits + 128) > MAX_BITS:
        raise Malformed("a value in it would take more than 512 MB")
    spend(entries * (1 + bits // 200))
    spend(entries, bits)
