"""Reading large files, and refusing ones past the limits, under a 1 GB cap on memory."""

import gzip
import os
import random
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

from benchmarks.measure import cpu_seconds, show
from certify.api.read import read_matrix

_CAP = 10**9
_CAPPED = f"""
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, ({_CAP}, {_CAP}))
from certify.api.read import read_matrix
from certify.errors import InputError
try:
    read_matrix(sys.argv[1])
except InputError:
    sys.exit(2)
"""


def _write_decimals(path: Path, n: int) -> None:
    rng = random.Random(0)
    with path.open("w") as file:
        for _ in range(n):
            print(",".join(f"{rng.gauss(0, 1):.17g}" for _ in range(n)), file=file)


def _with_fractions(path: Path) -> list[list[Fraction]]:
    return [list(map(Fraction, line.split(","))) for line in path.read_text().split()]


def _read_under_cap(path: Path) -> tuple[int, float, float]:
    """The exit status, processor seconds and peak megabytes of a process that reads the file."""
    child = subprocess.Popen([sys.executable, "-c", _CAPPED, path])
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    return child.returncode, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def _past_the_limits() -> dict[str, bytes]:
    return {
        "a header that claims 10⁹ rows": b"%%MatrixMarket matrix array real general\n1000000000 2",
        "1e99999999999": b"1e99999999999",
        "200×200 entries 1e99999": (b"1e99999," * 200 + b"\n") * 200,
        "4 GB in gzip, in parts that state no total": gzip.compress(b"1," * 2**23) * 256,
    }


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "matrix")
        for name, content in _past_the_limits().items():
            path.write_bytes(content)
            status, seconds, _ = _read_under_cap(path)
            met = status == 2 and seconds < 1
            show(f"refuse {name}", f"exit {status} after {seconds:.2f} s", "exit 2 in 1 s", met)
        _write_decimals(path, 2000)
        status, seconds, peak = _read_under_cap(path)
        measured = f"{peak:.0f} MB, {seconds:.1f} s"
        show("read 2000×2000 decimals of 17 digits", measured, "under 1 GB", status == 0)
        _write_decimals(path, 1000)
        ours, _ = cpu_seconds(lambda: read_matrix(path), repeats=1)
        plain, _ = cpu_seconds(lambda: _with_fractions(path), repeats=1)
        measured = f"{ours:.1f} s, {ours / plain:.2f}× `Fraction` on each entry ({plain:.1f} s)"
        show("read 1000×1000 decimals of 17 digits", measured, "at most 1×", ours <= plain)


if __name__ == "__main__":
    main()
