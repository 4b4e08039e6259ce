"""Reports: written to a folder, and read back."""

import json
import os
import platform
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

from certify.api.result import Result, hidden, table
from certify.errors import InputError
from certify.formats.certificates import write_certificate
from certify.formats.files import write_atomically
from certify.suite.assemble import FORMAT, VERSION
from certify.version import __version__

Json = dict[str, Any]

_LIBRARIES = ("python-flint", "sympy", "numpy", "scipy", "matplotlib")


@dataclass(frozen=True)
class ClaimSummary(Result):
    id: str
    source: str
    evidence: str
    expected: str
    verdict: str
    counts: Mapping[str, int]


@dataclass(frozen=True)
class Report(Result):
    """A report's verdicts. `data` is the whole of `report.json`; `out` is its folder, if any.
    `proofs` says whether this run's machine rebuilt the Coq proofs or took them from their record.
    """

    claims: tuple[ClaimSummary, ...]
    unexpected: tuple[str, ...]
    out: str | None
    proofs: str | None
    data: Json = hidden()

    def summary(self, *, one_based: bool = False) -> str:
        rows = [("claim", "verdict", "cases", "evidence")]
        for claim in self.claims:
            cases = sum(claim.counts.values()) - claim.counts["not-applicable"]
            note = " (expected)" * (claim.verdict == claim.expected == "refuted")
            note += " (UNEXPECTED)" * (claim.id in self.unexpected)
            rows.append((claim.id, claim.verdict + note, str(cases), claim.evidence))
        lines = [table(rows), ""]
        lines.append(
            f"{len(self.claims) - len(self.unexpected)} of {len(self.claims)} as expected."
        )
        if self.proofs:
            lines.append(f"Coq proofs: {self.proofs}.")
        if self.out:
            lines.append(f"Report: {Path(self.out) / 'report.html'}")
        return "\n".join(lines)


def report_of(data: Json, out: str | os.PathLike[str] | None, proofs: str | None = None) -> Report:
    names = ("id", "source", "evidence", "expected", "verdict", "counts")
    claims = tuple(ClaimSummary(*(claim[name] for name in names)) for claim in data["claims"])
    return Report(
        claims,
        tuple(data.get("unexpected", ())),
        None if out is None else os.fspath(out),
        proofs,
        data,
    )


def prepare_folder(out: str | os.PathLike[str]) -> None:
    """Fail before the work, not after it, if the report cannot be written."""
    try:
        Path(out).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write the report to {out}: {error.strerror}") from error
    if not os.access(out, os.W_OK):
        raise InputError(f"cannot write the report to {out}: permission denied")


def write_report(
    out: str | os.PathLike[str], data: Json, certificates: Mapping[str, Json], run: Json
) -> None:
    """Write the report, and beside it `run.json` with all that differs between runs."""
    from certify.report.render import files

    folder, texts = Path(out), files(data)
    for stem, certificate in certificates.items():
        write_certificate(folder / "certificates" / f"{stem}.json", certificate)
    for name, text in texts.items():
        write_atomically(folder / name, text)
    side = {
        "format": "maxvol-certify run",
        "version": 1,
        **run,
        "maxvol-certify": __version__,
        "python": platform.python_version(),
        "libraries": {name: metadata.version(name) for name in _LIBRARIES},
        "machine": f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores",
    }
    write_atomically(folder / "run.json", json.dumps(side, indent=1) + "\n")


def read_report(path: str | os.PathLike[str]) -> Report:
    """Open a stored `report.json`, or the folder that holds one. This does not verify it:
    `check_certificate` does that for its certificates."""
    file = Path(path) / "report.json" if Path(path).is_dir() else Path(path)
    try:
        data = json.loads(file.read_bytes())
        if data["format"] != FORMAT:
            raise InputError(f"{file} is not a report")
        if data["version"] != VERSION:
            raise InputError(f"{file} has format version {data['version']}; upgrade to open it")
        return report_of(data, file.parent)
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}") from error
    except (KeyError, TypeError, RecursionError, json.JSONDecodeError, UnicodeError) as error:
        raise InputError(f"{file} is not a whole report: {error!r}") from error
