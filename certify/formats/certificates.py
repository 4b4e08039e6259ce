"""Certificates, written in the format that docs/certificates.md specifies."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Protocol

from flint import fmpq, fmpq_mat

from certify.exact.matrix import text_rows
from certify.formats.files import write_atomically

Certificate = dict[str, Any]


class Elimination(Protocol):
    """What a certificate takes from a run of Algorithm 1."""

    @property
    def matrix(self) -> fmpq_mat: ...
    @property
    def rows(self) -> Sequence[int]: ...
    @property
    def cols(self) -> Sequence[int]: ...
    @property
    def pivots(self) -> Sequence[fmpq]: ...
    @property
    def error(self) -> fmpq: ...


def envelope(
    kind: str, A: fmpq_mat, statement: Mapping[str, Any], evidence: Mapping[str, Any]
) -> Certificate:
    """A certificate of any kind. `statement` and `evidence` hold JSON values only."""
    return {
        "format": "maxvol-certify certificate",
        "version": 1,
        "kind": kind,
        "matrix": text_rows(A),
        "statement": dict(statement),
        "evidence": dict(evidence),
    }


def statements_certificate(A: fmpq_mat, statements: Iterable[Mapping[str, Any]]) -> Certificate:
    """Facts about A, each given as its `label`, pivot order `rows` and `cols`, and `fact`."""
    facts = json.loads(json.dumps([dict(statement) for statement in statements]))  # tuples to lists
    return envelope("statements", A, {"facts": facts}, {})


def cross_certificate(run: Elimination, k: int) -> Certificate:
    """The run is k steps of complete pivoting, or as many as the rank allows."""
    statement = {
        "k": k,
        "rows": list(run.rows),
        "cols": list(run.cols),
        "pivots": [str(pivot) for pivot in run.pivots],
        "error": str(run.error),
    }
    return envelope("cross", run.matrix, statement, {})


def certificate_text(certificate: Mapping[str, Any]) -> str:
    """Compact JSON, one top-level field a line."""
    lines = (
        f"{json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}"
        for key, value in certificate.items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def write_certificate(path: str | Path, certificate: Mapping[str, Any]) -> None:
    write_atomically(Path(path), certificate_text(certificate))
