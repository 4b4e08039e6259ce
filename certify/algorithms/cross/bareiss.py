"""Fraction-free elimination down the diagonal, by blocks, so that matrix products do the work.

After j steps each entry is a minor of order j + 1: the residual's entry times the leading minor
of order j. Every division below is therefore exact (Sylvester's identity).
"""

from flint import fmpz, fmpz_mat

Rows = list[list[fmpz]]

_BLOCK = 16


def _row_operations(block: Rows, minor: fmpz) -> tuple[Rows, Rows]:
    """Eliminate in a square block that follows a leading `minor`, as far as a zero pivot.

    Returns the combinations of its rows, times `minor`, that give each pivot row, and those that
    give a multiple of the identity.
    """
    size = len(block)
    rows = [[*row, *(minor * (i == j) for j in range(size))] for i, row in enumerate(block)]
    forward = []
    for t in range(size):
        top = rows[t]
        if (pivot := top[t]) == 0:
            break
        forward.append(top[size:])
        for i, row in enumerate(rows):
            if i != t:
                rows[i] = [(pivot * x - row[t] * y) // minor for x, y in zip(row, top, strict=True)]
        minor = pivot
    return forward, [row[size:] for row in rows]


def pivot_lines(M: fmpz_mat) -> tuple[Rows, Rows]:
    """The pivot columns and pivot rows of each step, from the pivot on, as far as a zero pivot.

    M has no more rows than columns.
    """
    columns: Rows = []
    rows: Rows = []
    minor = fmpz(1)
    while True:
        entries, size = M.tolist(), min(_BLOCK, M.nrows())
        block = [row[:size] for row in entries[:size]]
        forward, adjugate = _row_operations(block, minor)
        if not forward:
            return columns, rows
        sideways, _ = _row_operations(fmpz_mat(block).transpose().tolist(), minor)
        top, left = fmpz_mat(entries[:size]), fmpz_mat([row[:size] for row in entries]).transpose()
        for lines, weights, side in ((rows, forward, top), (columns, sideways, left)):
            product = fmpz_mat(weights) * side / minor
            lines += [line[t:] for t, line in enumerate(product.tolist())]
        if len(forward) < size or size == len(entries):
            return columns, rows
        solved = fmpz_mat(adjugate) * fmpz_mat([row[size:] for row in entries[:size]]) / minor
        below = fmpz_mat([row[:size] for row in entries[size:]])
        rest = fmpz_mat([row[size:] for row in entries[size:]])
        M, minor = (rest * rows[-1][0] - below * solved) / minor, rows[-1][0]
