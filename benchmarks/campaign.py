"""Two worker processes against one, and the campaign's memory at ten times the cases."""

import resource
import tempfile
import time
from collections.abc import Iterator
from statistics import median

from flint import fmpq

from benchmarks.measure import show
from certify.algorithms.hunt.exact import examine
from certify.exact.matrix import build
from certify.suite.campaign import Failure, Job, Options, run

_PAIRS = 7


def case(seed: int, n: int) -> list[str]:
    """Complete pivoting and the least singular value of a shifted Hilbert matrix."""
    specimen = examine(build(n, n, lambda i, j: fmpq(1, i + j + 1 + seed % 50)), "spsd")
    assert specimen
    return [str(specimen.ratio.lo)] * 20


def campaign(cases: int, n: int, processes: int) -> dict[str, float]:
    """The wall time of a campaign that is saved as it goes, and this process's peak memory."""

    def jobs() -> Iterator[Job]:
        for seed in range(cases):
            yield Job(str(seed), "benchmarks.campaign:case", {"seed": seed, "n": n})

    started = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        options = Options(jobs=processes, checkpoint=folder)
        results = run(jobs(), options, identity={}, total=cases, label="benchmark")
        assert not any(isinstance(result, Failure) for _, result in results)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {"seconds": time.perf_counter() - started, "peak": peak}


def main() -> None:
    # The peak only ever rises, so the memory runs come first, the smaller before the larger.
    few, many = (campaign(cases, 2, 2)["peak"] for cases in (5_000, 50_000))
    show(
        "campaign: peak memory at 50,000 cases, against 5,000",
        f"{many / few:.2f}×",
        "flat (at most 1.2×)",
        many / few <= 1.2,
    )
    # Wall time drifts on a virtual machine, so one pair of runs says little.
    gains = [
        campaign(1000, 20, 1)["seconds"] / campaign(1000, 20, 2)["seconds"] for _ in range(_PAIRS)
    ]
    show(
        "campaign: 1,000 cases on two processes, against one (wall time)",
        f"{median(gains):.2f}× faster; {_PAIRS} pairs gave {min(gains):.2f}× to {max(gains):.2f}×",
        "1.7× faster",
        median(gains) >= 1.7,
    )


if __name__ == "__main__":
    main()
