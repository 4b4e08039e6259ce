"""How the time and memory of ten steps, from a file, grow from n = 100 to n = 1000.

Each size runs in a fresh process, and the cost of importing the libraries is left out.
"""

import importlib
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.cross import random_integers
from benchmarks.measure import cpu_seconds, show
from certify.api.cross import cross_approximation
from certify.formats.read import read
from certify.formats.write import write_matrix


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def write(n: int, path: Path) -> None:
    write_matrix(random_integers(n, n), path)


def cost(path: Path) -> tuple[float, float]:
    """Processor seconds, and the rise of the peak resident memory."""
    importlib.import_module("numpy")
    before = peak_megabytes()
    seconds, _ = cpu_seconds(lambda: cross_approximation(read(path), 10))
    return seconds, peak_megabytes() - before


def main() -> None:
    costs = []
    with (
        TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        for n in (100, 1000):
            path = Path(folder, f"{n}.csv")
            pool.submit(write, n, path).result()  # a child inherits this process's peak
            costs.append(pool.submit(cost, path).result())
    for what, unit, small, large in zip(("time", "memory"), ("s", "MB"), *costs, strict=True):
        show(
            f"{what} of k = 10 from a file, n = 1000 against n = 100",
            f"{large:.3g} {unit} against {small:.3g} {unit}, {large / small:.0f}×",
            "at most 100×",
            large <= 100 * small,
        )


if __name__ == "__main__":
    main()
