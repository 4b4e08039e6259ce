"""Limits on work. They count steps and bits, never seconds, so verdicts are the same everywhere."""

from dataclasses import dataclass

from certify.errors import BudgetExceeded

FIRST_BITS = 48


@dataclass(frozen=True)
class Budget:
    """`work` is the size of one search, in determinants of order 6; `bits` the top precision."""

    work: int = 250_000
    bits: int = 12_288

    def spend(self, work: int, what: str) -> None:
        if work > self.work:
            size = f"{work:,}" if work < 10**15 else f"over 2^{work.bit_length() - 1}"
            raise BudgetExceeded(
                f"{what} would take {size} units of work, and --budget is {self.work:,}"
            )

    def spend_on_minors(self, count: int, order: int) -> None:
        self.spend(count * max(216, order**3) // 216, f"the minors of order {order}")

    def precisions(self) -> list[int]:
        ladder = [FIRST_BITS]
        while ladder[-1] < self.bits:
            ladder.append(min(4 * ladder[-1], self.bits))
        return ladder
