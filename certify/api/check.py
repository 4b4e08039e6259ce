"""Checking certificates: one, or every one in a folder."""

import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from certify.api.result import Result
from certify.checker.fields import Malformed, Rejected, parse
from certify.checker.verify import verify
from certify.errors import InputError
from certify.formats.convert import as_count
from certify.progress import task

MAX_BYTES = 2**28
REPORT_FORMATS = ("maxvol-certify report", "maxvol-certify run")  # a folder's check skips these
VERDICTS = ("valid", "rejected", "malformed")  # in the order of their exit statuses

Source = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Check(Result):
    """What was proved, or why not. For a folder, `certificates` has each file's own result, and
    `skipped` names the files of a report that are not certificates."""

    valid: bool
    verdict: str
    statement: str | None = None
    reason: str | None = None
    file: str | None = None
    certificates: tuple["Check", ...] = ()
    skipped: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.valid

    def summary(self, *, one_based: bool = False) -> str:
        """The last line is the verdict, and no other line starts with a verdict."""
        lines = [line for each in self.certificates for line in each._in_folder()]
        lines += [f"skipped {file}: part of a report, not a certificate" for file in self.skipped]
        if self.statement and not self.certificates:
            lines.append(self.statement)
        verdict = self.verdict.upper()
        return "\n".join([*lines, f"{verdict}: {self.reason}" if self.reason else verdict])

    def _in_folder(self) -> list[str]:
        text = self.statement or f"{self.verdict}: {self.reason}"
        return [f"file {self.file}", *(f"    {line}" for line in text.splitlines())]


def _printable(path: Path) -> str:
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(path))


def _read(path: Path) -> bytes:
    try:
        if str(path) == "-":
            text = sys.stdin.buffer.read(MAX_BYTES + 1)
        else:
            with path.open("rb") as file:
                text = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise Malformed(f"cannot read {_printable(path)}: {cause}") from None
    if len(text) > MAX_BYTES:
        raise Malformed(f"{_printable(path)} is larger than {MAX_BYTES >> 20} MB")
    return text


def _check_one(source: Path | dict[str, Any], effort: int) -> Check:
    file = _printable(source) if isinstance(source, Path) else None
    try:
        sentences = verify(parse(_read(source)) if isinstance(source, Path) else source, effort)
    except Malformed as error:
        return Check(False, "malformed", reason=str(error), file=file)
    except Rejected as error:
        return Check(False, "rejected", reason=str(error), file=file)
    except MemoryError:
        return Check(False, "malformed", reason="it does not fit in memory", file=file)
    return Check(True, "valid", statement="\n".join(sentences), file=file)


def _files_in(folder: Path) -> list[Path]:
    """The .json files at any depth. A folder that cannot be listed is kept, and so fails."""
    found: list[Path] = []
    errors: list[OSError] = []
    for parent, _, names in os.walk(folder, onerror=errors.append):
        paths = (Path(parent, name) for name in names if name.lower().endswith(".json"))
        found += [path for path in paths if not os.path.exists(path) or os.path.isfile(path)]
    return sorted(found + [Path(error.filename) for error in errors])


def _is_report(path: Path) -> bool:
    if path.name not in ("report.json", "run.json"):
        return False
    with suppress(Malformed):
        content = parse(_read(path))
        return isinstance(content, dict) and content.get("format") in REPORT_FORMATS
    return False


def _check_folder(folder: Path, effort: int) -> Check:
    files, name = _files_in(folder), _printable(folder)
    reports = list(filter(_is_report, files))
    paths = [path for path in files if path not in reports]
    if not paths:
        return Check(False, "malformed", reason=f"{name} holds no certificate (*.json)", file=name)
    checks = []
    with task("certificates", len(paths)) as advance:
        for path in paths:
            checks.append(_check_one(path, effort))
            advance()
    verdicts = [check.verdict for check in checks]
    worst = max(verdicts, key=VERDICTS.index)
    counts = ", ".join(f"{verdicts.count(v)} {v}" for v in VERDICTS if v in verdicts)
    valid, skipped = worst == "valid", tuple(map(_printable, reports))
    statement = "\n".join(check.statement or "" for check in checks) if valid else None
    return Check(valid, worst, statement, counts, name, tuple(checks), skipped)


def examine(source: Source, effort: int = 1) -> Check:
    """As `check_certificate`, but a malformed certificate is a result like the others."""
    effort = as_count(effort, "effort", low=1)
    if isinstance(source, Mapping):
        return _check_one(dict(source), effort)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a path or a certificate's JSON, not {type(source).__name__}")
    if os.path.isdir(source):
        return _check_folder(Path(source), effort)
    return _check_one(Path(source), effort)


def check_certificate(source: Source, *, effort: int = 1) -> Check:
    """Prove again what a certificate states, without the code that found it.

    `source` is a file, a folder or a certificate's parsed JSON, and `effort` multiplies the limits
    on work and memory. The result is true only if every certificate is valid. A source that is
    neither a certificate nor a folder that holds one raises `InputError`.
    """
    result = examine(source, effort)
    if result.verdict == "malformed" and not result.certificates:
        raise InputError(result.reason)
    return result
