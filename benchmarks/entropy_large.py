"""What can be proved about data90 and data124 in a given time, and the proved gap of the rest.

python -m benchmarks.entropy_large [--time-limit SECONDS] [--jobs N] [--check] [124:60 ...]
"""

import argparse
import resource
import tempfile
import time
from pathlib import Path

from benchmarks.measure import outside_data, show
from certify.algorithms.volume.approx import log
from certify.api.check import check_certificate
from certify.api.maxvol import max_volume
from certify.exact.numbers import exact
from certify.formats.read import read

CASES = "90:10 90:20 90:60 90:80 124:10 124:20 124:60 124:80 124:110"
LOCAL_SEARCH = {
    "90:10": 58.531530, "90:20": 111.481965, "90:80": 389.997376, "124:10": 43.917850,
    "124:20": 77.826469, "124:60": 164.012461, "124:110": 147.933361,
}  # fmt: skip


def _peak_megabytes(jobs: int) -> int:
    """This process's peak so far, plus the largest worker's for each of them (on Linux)."""
    own = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return (own + (jobs - 1) * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss) // 1024


def measure(case: str, time_limit: float, jobs: int, check: bool, proof: Path) -> None:
    n, k = map(int, case.split(":"))
    A = read(outside_data() / "covariance" / f"data{n}.csv")
    start = time.monotonic()
    best = max_volume(A, k, time_limit=time_limit, jobs=jobs, certificate=proof)
    seconds, value = time.monotonic() - start, log(exact(best.volume))
    gap = "optimal" if best.optimal else f"gap {log(exact(best.upper_bound)) - value:.4f}"
    measured = (
        f"log det {value:.6f}, {gap}; {best.nodes} nodes, {seconds:.1f} s, "
        f"{_peak_megabytes(jobs)} MB; certificate {proof.stat().st_size / 1e6:.1f} MB"
    )
    met = value > LOCAL_SEARCH.get(case, value) - 1e-6
    if check:
        start = time.monotonic()
        met &= bool(check_certificate(proof).valid)
        measured += f", checked in {time.monotonic() - start:.1f} s"
    target = f"at least {LOCAL_SEARCH[case]:.6f}, " if case in LOCAL_SEARCH else ""
    show(f"data{n}, k = {k}", measured, target + "a proof or a proved gap", met)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=CASES.split(), metavar="N:K")
    parser.add_argument("--time-limit", type=float, default=600, help="seconds for each case")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--check", action="store_true", help="also check each certificate")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for case in options.cases:
            proof = Path(folder, "proof.json")
            measure(case, options.time_limit, options.jobs, options.check, proof)


if __name__ == "__main__":
    main()
