"""Timing and printing, shared by the benchmarks."""

import os
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")


def cpu_seconds(work: Callable[[], T], repeats: int = 3) -> tuple[float, T]:
    """The least processor time that `work` takes in this process, and its result."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def show(work: str, measured: str, target: str, met: bool) -> None:
    """One row of a Markdown table."""
    print(f"| {work} | {measured} | {target} | {'met' if met else 'missed'} |", flush=True)


def outside_data() -> Path:
    """The folder of third-party matrices, which the repository does not hold."""
    folder = os.environ.get("CERTIFY_TEST_DATA")
    if not folder:
        sys.exit("set CERTIFY_TEST_DATA to the folder that holds covariance/ (docs/benchmarks.md)")
    return Path(folder)
