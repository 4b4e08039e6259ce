"""A hunt as a campaign: one job for each start, and the best of their matrices."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from flint import fmpq, fmpq_mat

from certify.algorithms.hunt.exact import Specimen, examine
from certify.exact.matrix import text_rows
from certify.instances.families import FAMILIES
from certify.instances.records import records
from certify.suite import campaign

_SEED_FAMILIES = {
    "dd": ("bidiagonal", "dd-quadratic", "dd-exponential"),
    "doubly-dd": ("bidiagonal", "capped-cycle"),
    "spsd": ("kahan",),
    "general": ("kahan",),
}


@dataclass(frozen=True)
class Quarry:
    """What is hunted. The field names show in the message of a refused `--resume`."""

    matrix_class: str
    objective: str
    n: int
    seed: int
    from_records: bool

    def known(self, size: int) -> Specimen:
        """The best matrix of this size to start from."""
        families = [FAMILIES[name] for name in _SEED_FAMILIES[self.matrix_class]]
        matrices = [family.build(size) for family in families if family.has_size(size)]
        if self.from_records and (record := records(self.matrix_class, self.objective).get(size)):
            matrices.append(record.matrix())
        specimens = filter(None, (examine(A, self.matrix_class) for A in matrices))
        return max(specimens, key=lambda specimen: specimen.value(self.objective))

    def first_size(self) -> int:
        """Where a lineage begins: sizes below it are taken from the records as they stand."""
        recorded = records(self.matrix_class, self.objective) if self.from_records else {}
        return min(self.n, max(recorded, default=1) + 1)


def one_start(quarry: dict[str, Any], start: int) -> list[list[str]] | None:
    """The job: a lineage with its own random numbers, and the matrix that it ends with."""
    from numpy.random import default_rng

    from certify.algorithms.hunt.search import search

    wanted = Quarry(**quarry)
    seeds = [wanted.known(size).matrix for size in range(2, wanted.n + 1)]
    rng = default_rng([wanted.seed, start])
    found = search(wanted.matrix_class, wanted.objective, wanted.n, seeds, wanted.first_size(), rng)
    return text_rows(found.matrix) if found else None


def run_hunt(quarry: Quarry, starts: int, options: campaign.Options) -> tuple[Specimen, list[str]]:
    """The best matrix, and why each start that gave none failed. No worker's word is taken."""

    def jobs() -> Iterator[campaign.Job]:
        for start in range(starts):
            arguments = {"quarry": asdict(quarry), "start": start}
            yield campaign.Job(f"start {start}", f"{__name__}:one_start", arguments)

    best, undecided = quarry.known(quarry.n), []
    # The number of starts is no part of the identity, so a resumed hunt may ask for more.
    for job, rows in campaign.run(
        jobs(), options, identity=asdict(quarry), total=starts, label="hunt"
    ):
        if isinstance(rows, campaign.Failure):
            undecided.append(f"{job.key}: {rows.reason}")
        elif rows:
            A = fmpq_mat([[fmpq(entry) for entry in row] for row in rows])
            found = examine(A, quarry.matrix_class)
            if found and found.value(quarry.objective) > best.value(quarry.objective):
                best = found
    return best, undecided
