"""The best matrices that hunts have found: one file for each class and objective.

A record holds its matrix and the value that it claims. Nothing here is trusted: the suite proves
each claim again.
"""

import json
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

from flint import fmpq, fmpq_mat

from certify.algorithms.hunt.exact import Specimen
from certify.algorithms.hunt.packing import pack, unpack
from certify.errors import InputError
from certify.exact.matrix import from_rows
from certify.exact.numbers import decimal, exact
from certify.formats.files import write_atomically

FOLDER = Path(__file__).parent
_HEADER = {"format": "maxvol-certify records", "version": 1}
_CLAIMED_DIGITS = 7


@dataclass(frozen=True)
class Record:
    """`rows` spells out the entries, or with `packed` the factors, separated by spaces."""

    at_least: str
    packed: bool
    rows: list[str]

    @property
    def claimed(self) -> fmpq:
        return exact(Fraction(self.at_least))

    def matrix(self) -> fmpq_mat:
        stored = from_rows([[Fraction(word) for word in row.split()] for row in self.rows])
        return unpack(stored) if self.packed else stored


def _path(kind: str, objective: str, folder: Path) -> Path:
    return folder / f"{kind}.{objective}.json"


@cache
def records(kind: str, objective: str, folder: Path = FOLDER) -> dict[int, Record]:
    """The records by size, which may be none."""
    path = _path(kind, objective, folder)
    if not path.exists():
        return {}
    content: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
    if any(content.get(name) != value for name, value in _HEADER.items()):
        raise InputError(f"{path} does not hold records of format version {_HEADER['version']}")
    return {len(record["rows"]): Record(**record) for record in content["records"]}


def _spelled(A: fmpq_mat) -> list[str]:
    def word(entry: fmpq) -> str:
        text = decimal(entry, len(str(entry)))
        return min(str(entry), text, key=len) if exact(Fraction(text)) == entry else str(entry)

    return [" ".join(map(word, row)) for row in A.tolist()]


def submit(specimen: Specimen, objective: str, folder: Path = FOLDER) -> bool:
    """Store the specimen if it beats the record of its size."""
    A, table = specimen.matrix, dict(records(specimen.kind, objective, folder))
    at_least = decimal(specimen.value(objective), _CLAIMED_DIGITS, "down")
    forms = Record(at_least, False, _spelled(A)), Record(at_least, True, _spelled(pack(A)))
    new = min(forms, key=lambda form: sum(map(len, form.rows)))
    if A.nrows() in table and table[A.nrows()].claimed >= new.claimed:
        return False
    table[A.nrows()] = new
    content = {**_HEADER, "records": [vars(table[n]) for n in sorted(table)]}
    write_atomically(_path(specimen.kind, objective, folder), json.dumps(content, indent=1) + "\n")
    records.cache_clear()
    return True
