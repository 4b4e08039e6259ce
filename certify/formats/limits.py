"""The largest input that is accepted. FLINT aborts when memory runs out, so these come first."""

from certify.errors import InputError

MAX_SIDE = 100_000
MAX_ENTRIES = 5_000_000
MAX_DIGITS = 1_000_000
MAX_EXPONENT = 100_000
MAX_TOTAL_DIGITS = 400_000_000
MAX_BYTES = 256 * 2**20
MAX_LINES = 6_000_000
MAX_NESTING = 100


def check_shape(nrows: int, ncols: int) -> None:
    if min(nrows, ncols) < 1:
        raise InputError(f"the matrix is empty: its shape is {nrows}×{ncols}")
    if max(nrows, ncols) > MAX_SIDE or nrows * ncols > MAX_ENTRIES:
        raise InputError(
            f"a {nrows}×{ncols} matrix is too large: the limit is {MAX_SIDE:,} rows or columns "
            f"and {MAX_ENTRIES:,} entries, zeros included"
        )


def check_bytes(size: int, what: str = "the unpacked content") -> None:
    if size > MAX_BYTES:
        raise InputError(f"{what} is too large: the limit is {MAX_BYTES >> 20} MiB")
