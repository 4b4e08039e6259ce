"""The replies of a campaign, in an SQLite file that survives a kill at any moment.

A checkpoint folder holds one file for each run, so runs never overwrite each other. A file is
locked while its run lasts, and is removed only when a later run has made it useless.
"""

import hashlib
import json
import secrets
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from certify.errors import InputError
from certify.suite.campaign.jobs import Options
from certify.version import __version__

_FORMAT = 1
_SUFFIX = ".checkpoint"
_SCHEMA = f"""
    PRAGMA user_version = {_FORMAT};
    CREATE TABLE run (label TEXT, identity TEXT, case_timeout REAL, finished INTEGER);
    CREATE TABLE replies (request BLOB PRIMARY KEY, reply TEXT);
"""


def _connect(path: Path | None) -> sqlite3.Connection:
    """Open and lock a file. Without a path, SQLite keeps a temporary one."""
    database = sqlite3.connect(path or "", timeout=0, isolation_level=None, check_same_thread=False)
    try:
        for setting in ("locking_mode = EXCLUSIVE", "journal_mode = WAL", "synchronous = NORMAL"):
            database.execute(f"PRAGMA {setting}")
    except sqlite3.Error:
        database.close()
        raise
    return database


@dataclass(frozen=True)
class _Saved:
    """A run that is on disk and not in progress."""

    path: Path
    label: str
    identity: dict[str, Any]
    finished: bool
    replies: int

    def remove(self) -> None:
        with suppress(OSError):
            self.path.unlink()


def _describe(path: Path) -> _Saved | None:
    """None for a file that was killed before its first reply could be saved."""
    with closing(_connect(path)) as database:
        (version,) = database.execute("PRAGMA user_version").fetchone()
        if version not in (0, _FORMAT):
            raise sqlite3.DatabaseError(
                f"it has format {version}, and this version reads {_FORMAT}"
            )
        row = version and database.execute("SELECT label, identity, finished FROM run").fetchone()
        if not row:
            return None
        (replies,) = database.execute("SELECT count(*) FROM replies").fetchone()
        return _Saved(path, row[0], json.loads(row[1]), bool(row[2]), replies)


def _survey(folder: Path) -> tuple[list[_Saved], list[str]]:
    """The runs in a folder, and what is wrong with each file that cannot be read."""
    runs, problems = [], []
    for path in sorted(folder.glob(f"*{_SUFFIX}")):
        try:
            runs.append(_describe(path))
        except (sqlite3.Error, ValueError) as error:
            busy = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY
            problems.append(f"{path}: {'a run in progress is using it' if busy else error}")
    return [run for run in runs if run], problems


def _differences(saved: dict[str, Any], wanted: dict[str, Any]) -> list[str]:
    return [
        f"{name} {json.dumps(saved.get(name)):.80}, not {json.dumps(wanted.get(name)):.80}"
        for name in {**saved, **wanted}
        if saved.get(name) != wanted.get(name)
    ]


def _to_resume(folder: Path, label: str, identity: dict[str, Any]) -> Path | None:
    """The file to carry on with, or None if this campaign has not begun."""
    runs, problems = _survey(folder)
    if ours := [run for run in runs if run.identity == identity]:
        begun = [run for run in ours if run.label == label]  # else an earlier stage was stopped
        return max(begun, key=lambda run: run.replies).path if begun else None
    if problems:
        raise InputError(f"cannot resume from {problems[0]}")
    if others := [_differences(run.identity, identity) for run in runs if run.label == label]:
        nearest = min(others, key=len)
        raise InputError(
            f"cannot resume: the run saved in {folder} has {'; '.join(nearest)}. "
            "Repeat its arguments, or leave out --resume to start another run beside it"
        )
    return None


def _tidy(folder: Path, label: str, identity: dict[str, Any]) -> None:
    """After a campaign, drop its own earlier attempts and the runs that came to their end."""
    runs, _ = _survey(folder)
    unfinished = [run.identity for run in runs if not run.finished]
    for run in runs:
        complete = run.finished and run.identity not in unfinished
        if run.label == label and (run.identity == identity or complete):
            run.remove()


def _new_file(folder: Path) -> Path:
    if not folder.is_dir():
        folder.mkdir(parents=True, exist_ok=True)
        (folder / ".gitignore").write_text("*\n")
    return folder / f"{secrets.token_hex(8)}{_SUFFIX}"


class Checkpoint:
    """Replies by request, for any thread. They wait here, not in memory, for their turn."""

    def __init__(self, options: Options, label: str, identity: dict[str, Any]) -> None:
        self._folder = None if options.checkpoint is None else Path(options.checkpoint)
        self._label = label
        self._identity = json.loads(json.dumps({"version": __version__, **identity}))
        self._lock = threading.Lock()
        with self._guarded():
            self._open(options)

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            with self._lock:
                yield
        except (OSError, sqlite3.Error) as error:
            place = self._folder or "the temporary folder"
            cause = "it is not a folder" if isinstance(error, FileExistsError) else error
            raise InputError(f"cannot keep a checkpoint in {place}: {cause}") from error

    def _open(self, options: Options) -> None:
        folder, seconds = self._folder, options.case_timeout
        if folder and options.resume and (path := _to_resume(folder, self._label, self._identity)):
            self._database = _connect(path)
            self._database.execute(  # under another time limit, a failed case gets another try
                """DELETE FROM replies WHERE reply LIKE '{"failure"%'
                   AND (SELECT case_timeout FROM run) IS NOT ?""",
                (seconds,),
            )
            self._database.execute("UPDATE run SET case_timeout = ?, finished = 0", (seconds,))
            return
        self._database = _connect(folder and _new_file(folder))
        self._database.executescript(f"BEGIN; {_SCHEMA} COMMIT;")
        row = self._label, json.dumps(self._identity), seconds
        self._database.execute("INSERT INTO run VALUES (?, ?, ?, 0)", row)

    def reply(self, request: str) -> str | None:
        with self._guarded():
            query = "SELECT reply FROM replies WHERE request = ?"
            row = self._database.execute(query, (_digest(request),)).fetchone()
        return row[0] if row else None

    def save(self, request: str, reply: str) -> None:
        with self._guarded():
            row = _digest(request), reply
            self._database.execute("INSERT OR IGNORE INTO replies VALUES (?, ?)", row)

    def finish(self) -> None:
        with self._guarded():
            self._database.execute("UPDATE run SET finished = 1")
            if self._folder:
                _tidy(self._folder, self._label, self._identity)

    def close(self) -> None:
        with self._lock:
            self._database.close()


def _digest(request: str) -> bytes:
    return hashlib.sha256(request.encode()).digest()
