"""Proved enclosures of the singular values."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import overload

from certify import progress
from certify.api.result import Result
from certify.exact.interval import Enclosure
from certify.exact.matrix import shape
from certify.exact.numbers import public
from certify.exact.spectrum import Spectrum
from certify.formats.convert import as_count, as_matrix

DIGITS = 15
MAX_DIGITS = 10_000
_GUARD_DIGITS = 2  # so that the ends are still close enough after they are rounded outward


@dataclass(frozen=True)
class SingularValue(Enclosure):
    """An enclosure that prints all the digits that were asked for."""

    digits: int = field(default=DIGITS, repr=False, compare=False)

    def to_json(self, digits: int | None = None) -> dict[str, str]:
        return super().to_json(digits or max(20, self.digits + _GUARD_DIGITS + 1))

    def __str__(self) -> str:
        lo, hi = self.to_json(self.digits + _GUARD_DIGITS).values()
        return lo if lo == hi else f"[{lo}, {hi}]"


@dataclass(frozen=True)
class SingularValues(Result):
    """σ_1 ≥ σ_2 ≥ …, as a sequence of enclosures: item 0 is σ_1."""

    singular_values: tuple[Enclosure, ...]
    digits: int

    def __len__(self) -> int:
        return len(self.singular_values)

    def __iter__(self) -> Iterator[Enclosure]:
        return iter(self.singular_values)

    @overload
    def __getitem__(self, index: int) -> Enclosure: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Enclosure, ...]: ...
    def __getitem__(self, index: int | slice) -> Enclosure | tuple[Enclosure, ...]:
        return self.singular_values[index]

    def summary(self, *, one_based: bool = False) -> str:
        return "\n".join(f"{f'σ_{j}':<7}  {value}" for j, value in enumerate(self, 1))

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>σ<sub>{j}</sub></th><td style='text-align:left'>{value}</td></tr>"
            for j, value in enumerate(self, 1)
        )
        return f"<table><caption>Singular values</caption>{rows}</table>"


def singular_values(A: object, digits: int = DIGITS) -> SingularValues:
    """All min(m, n) singular values, each with `hi − lo ≤ lo / 10**digits`, however small it is.

    A singular value that is 0 is enclosed by exactly [0, 0].

    >>> print(singular_values([[1, 1], [0, 0]], digits=5))
    σ_1      [1.414213, 1.414215]
    σ_2      0
    """
    matrix = as_matrix(A)
    digits = as_count(digits, "digits", 1, MAX_DIGITS)
    bits = (10 ** (digits + _GUARD_DIGITS)).bit_length()
    spectrum, count, values = Spectrum(matrix), min(shape(matrix)), []
    with progress.task("singular values", count) as advance:
        for j in range(1, count + 1):
            interval = spectrum.enclose(j, bits)
            values.append(SingularValue(public(interval.lo), public(interval.hi), digits))
            advance()
    return SingularValues(tuple(values), digits)
