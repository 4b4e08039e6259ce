"""The limits on work and memory. Each step pays its estimated cost before FLINT sees it."""

from contextvars import ContextVar
from math import isqrt

from certify.checker.fields import Malformed

WORK = 2 * 10**8  # a unit is roughly a microsecond
BITS = 2**29  # of any one matrix or polynomial, beyond 16 times those of the certificate's matrix

# `verify` sets both for each certificate. A search that shares this code has limits of its own.
work_left = ContextVar("work_left", default=2**256)
most_bits = ContextVar("most_bits", default=2**256)


def spend(operations: int, bits: int = 0) -> None:
    """Pay for that many operations on numbers of that many bits."""
    work_left.set(work_left.get() - operations * (1 + bits * isqrt(bits) // 200_000))
    if work_left.get() < 0:
        raise Malformed("checking it takes more work than allowed; --effort raises the limit")


def store(entries: int, bits: int) -> None:
    """Pay for making and keeping that many fractions of that many bits."""
    if entries * (bits + 128) > most_bits.get():
        raise Malformed("a value in it takes more memory than allowed; --effort raises the limit")
    spend(entries * (bits // 200))
    spend(entries, bits)
