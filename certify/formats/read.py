"""A matrix file to an exact matrix."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path

from flint import fmpq_mat

from certify.errors import InputError
from certify.formats.convert import as_matrix
from certify.formats.entries import parse_entry


@dataclass(frozen=True)
class Source:
    matrix: fmpq_mat
    name: str
    notes: tuple[str, ...] = ()


def read(path: str | os.PathLike[str]) -> fmpq_mat:
    try:
        lines = (sys.stdin.read() if path == "-" else Path(path).read_text()).splitlines()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    rows = [line.replace(",", " ").split() for line in lines if line.strip() and line[0] != "%"]
    if not lines or "coordinate" not in lines[0]:
        return as_matrix(rows)
    A = fmpq_mat(int(rows[0][0]), int(rows[0][1]))
    for i, j, *value in rows[1:]:
        A[int(i) - 1, int(j) - 1] = entry = parse_entry(value[0] if value else "1")
        if "symmetric" in lines[0]:
            A[int(j) - 1, int(i) - 1] = -entry if "skew" in lines[0] else entry
    return A
