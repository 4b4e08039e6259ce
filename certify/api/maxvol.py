"""The submatrix, or the set of columns, of maximum volume, with a proof."""

import math
import numbers
import os
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from certify.algorithms.volume.checkpoint import Checkpoint, identity
from certify.algorithms.volume.dispatch import Question, solve
from certify.algorithms.volume.outcome import Outcome, Stop
from certify.api.result import Result, hidden, indices, text
from certify.errors import InputError
from certify.exact.interval import Enclosure, Interval
from certify.exact.matrix import shape
from certify.exact.numbers import Rational, decimal, public
from certify.formats.certificates import envelope, write_certificate
from certify.formats.convert import as_count, as_matrix

PathLike = str | os.PathLike[str]

_MOST_JOBS = 256
_DEFAULT_JOBS_AT_MOST = 8  # each process holds about 100 MB
_SEARCHED = {
    "spsd": "principal submatrices of an SPSD matrix (Theorem 1)",
    "snsd": "principal submatrices of an SNSD matrix (Theorem 1)",
    "dd": "principal submatrices of a DD matrix (Theorem 4)",
    "principal": "principal submatrices only",
    "rows": "all submatrices",
    "cols": "all submatrices",
}


def _summary(lines: dict[str, str], value: Fraction, bound: Fraction, saved: str | None) -> str:
    """The lines of a result, without the bound where it is the value itself."""
    lines = {name: line for name, line in lines.items() if value < bound or "bound" not in name}
    if 0 < value < bound:
        lines["optimal"] += f"; the bound is {decimal(bound / value, 6, 'up')} times the value"
    if saved:
        lines["saved in"] = saved
    width = max(map(len, lines))
    return "\n".join(f"{name:<{width}}  {line}" for name, line in lines.items())


def _proved(optimal: bool) -> str:
    return "yes, proved" if optimal else "undecided"


@dataclass(frozen=True, kw_only=True)
class MaxVolume(Result):
    """The best k×k submatrix found, its exact `volume`, and a proved bound on every other.

    `optimal` is True when the two are equal. False means that the search stopped early, not that
    a better submatrix exists; pass the result as `resume` to carry on.
    """

    rows: tuple[int, ...] = indices()
    cols: tuple[int, ...] = indices()
    volume: Rational
    optimal: bool
    upper_bound: Rational
    nodes: int
    searched: str
    checkpoint: str | None
    _saved: Checkpoint | None = hidden()

    def summary(self, *, one_based: bool = False) -> str:
        shown = self.to_json(one_based=one_based)
        lines = {
            "rows": ", ".join(map(str, shown["rows"])),
            "cols": ", ".join(map(str, shown["cols"])),
            "volume": text(self.volume),
            "upper bound": decimal(self.upper_bound, 10, "up"),
            "optimal": _proved(self.optimal),
            "searched": self.searched,
            "nodes": str(self.nodes),
        }
        return _summary(lines, self.volume, self.upper_bound, self.checkpoint)


@dataclass(frozen=True, kw_only=True)
class ColumnSelection(Result):
    """The best k columns found. Their `volume` is the product of their singular values.

    Its square is rational, so the exact value and the proved bound are given as squares.
    """

    cols: tuple[int, ...] = indices()
    volume: Enclosure
    volume_squared: Rational
    optimal: bool
    upper_bound_squared: Rational
    nodes: int
    checkpoint: str | None
    _saved: Checkpoint | None = hidden()

    def summary(self, *, one_based: bool = False) -> str:
        lines = {
            "cols": ", ".join(str(j + one_based) for j in self.cols),
            "volume": str(self.volume),
            "volume squared": text(self.volume_squared),
            "upper bound squared": decimal(self.upper_bound_squared, 10, "up"),
            "optimal": _proved(self.optimal),
            "nodes": str(self.nodes),
        }
        return _summary(lines, self.volume_squared, self.upper_bound_squared, self.checkpoint)


def _seconds(time_limit: object) -> float:
    if time_limit is None:
        return math.inf
    if isinstance(time_limit, numbers.Real) and not isinstance(time_limit, bool):
        with suppress(OverflowError):
            if (seconds := float(time_limit)) >= 0:
                return seconds
    raise InputError(f"the time limit must be 0 or more seconds, not {time_limit!r}")


def _jobs(jobs: object) -> int:
    if jobs is not None:
        return max(as_count(jobs, "jobs", 0, _MOST_JOBS), 1)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _DEFAULT_JOBS_AT_MOST)


def _writable(path: object, name: str) -> Path | None:
    """Refuse now what could not be written after a long search."""
    if path is None:
        return None
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{name} must be a path, not {path!r}")
    file = Path(path)
    if os.path.isdir(file):
        raise InputError(f"cannot write {file}: it is a folder")
    nearest = next(p for p in (file, *file.absolute().parents) if os.path.exists(p))
    if not os.access(nearest, os.W_OK) or not (nearest == file or nearest.is_dir()):
        raise InputError(f"cannot write {file}: {nearest} does not allow it")
    return file


def _earlier(resume: object, path: Path | None, wanted: dict[str, Any]) -> Checkpoint | None:
    """The search to carry on, if any."""
    if resume is False:
        return None
    if isinstance(resume, MaxVolume | ColumnSelection):
        saved, name = resume._saved, "the result to resume"
        if saved is None:
            raise InputError("the result to resume is already proved optimal")
    elif resume is True and path:
        saved, name = Checkpoint.read(path), str(path)
    else:
        raise InputError("resume takes an earlier result, or True with the path of a checkpoint")
    saved.check(wanted, name)
    return saved


def _certify(path: Path, question: Question, outcome: Outcome) -> None:
    assert outcome.evidence is not None
    statement = {
        "over": question.over,
        "k": question.k,
        "rows": list(outcome.rows),
        "cols": list(outcome.cols),
        "volume": str(outcome.volume),
        "upper_bound": str(outcome.upper_bound),
    }
    write_certificate(path, envelope("maxvol", question.A, statement, outcome.evidence))


def _answer(
    question: Question,
    time_limit: object,
    jobs: object,
    certificate: object,
    checkpoint: object,
    resume: object,
) -> tuple[str, Outcome, str | None, Checkpoint | None]:
    """The route and the outcome; and for an unfinished search, where it is saved, and what."""
    stop, processes = Stop(_seconds(time_limit), catches_interrupt=True), _jobs(jobs)
    proof, path = _writable(certificate, "certificate"), _writable(checkpoint, "checkpoint")
    wanted = identity(question)
    earlier = _earlier(resume, path, wanted)
    on_disk = earlier if resume is True else None
    if path and not on_disk and path.exists():  # never write over what is not ours
        on_disk = _earlier(True, path, wanted)
    state = earlier.state if earlier else None
    with stop.on_interrupt(only_once=True):
        route, outcome = solve(question, stop, saved=state, jobs=processes, evidence=bool(proof))
    saved = Checkpoint(wanted, outcome.state) if outcome.state else None
    with stop.on_interrupt():  # a second Ctrl-C must not cost the work
        if path and saved and (earlier or not on_disk or on_disk.state["nodes"] <= outcome.nodes):
            saved.write(path)
        if proof:
            _certify(proof, question, outcome)
        if path and not saved:
            path.unlink(missing_ok=True)
    return route, outcome, str(path) if path and saved else None, saved


def max_volume(
    A: Any,
    k: int,
    *,
    principal: bool = False,
    exhaustive: bool = False,
    time_limit: float | None = None,
    jobs: int | None = None,
    certificate: PathLike | None = None,
    checkpoint: PathLike | None = None,
    resume: MaxVolume | bool = False,
) -> MaxVolume:
    """The k×k submatrix of A whose determinant is largest in modulus, with a proof.

    `principal` restricts the choice to submatrices on the diagonal. `exhaustive` computes every
    determinant and uses no theorem. `jobs` counts processes, by default one a core.

    After `time_limit` seconds, or at Ctrl-C, the result holds the best submatrix so far and a
    proved upper bound. To carry on, pass it as `resume`; or give a `checkpoint` file, and later
    the same file with `resume=True`.

    `certificate` is a path at which to write a certificate for `check_certificate`.

    >>> best = max_volume([[2, 2], [3, 1], [3, 2]], 2)
    >>> best.rows, best.volume, best.optimal
    ((0, 1), 4, True)
    """
    matrix = as_matrix(A)
    nrows, ncols = shape(matrix)
    if principal and nrows != ncols:
        raise InputError(f"principal submatrices need a square matrix, not {nrows}×{ncols}")
    k = as_count(k, "k", 1, min(nrows, ncols))
    question = Question(matrix, k, "principal" if principal else "submatrix", bool(exhaustive))
    route, found, file, saved = _answer(question, time_limit, jobs, certificate, checkpoint, resume)
    return MaxVolume(
        rows=found.rows,
        cols=found.cols,
        volume=public(found.volume),
        optimal=found.optimal,
        upper_bound=public(found.upper_bound),
        nodes=found.nodes,
        searched=_SEARCHED["principal" if principal else route],
        checkpoint=file,
        _saved=saved,
    )


def select_columns(
    A: Any,
    k: int,
    *,
    exhaustive: bool = False,
    time_limit: float | None = None,
    jobs: int | None = None,
    certificate: PathLike | None = None,
    checkpoint: PathLike | None = None,
    resume: ColumnSelection | bool = False,
) -> ColumnSelection:
    """The k columns of A that span the largest volume, with a proof. Options as in `max_volume`.

    >>> best = select_columns([[1, 0, 1], [0, 1, 2], [0, 0, 2]], 2)
    >>> best.cols, best.volume_squared
    ((0, 2), 8)
    """
    matrix = as_matrix(A)
    question = Question(matrix, as_count(k, "k", 1, matrix.ncols()), "columns", bool(exhaustive))
    _, found, file, saved = _answer(question, time_limit, jobs, certificate, checkpoint, resume)
    return ColumnSelection(
        cols=found.cols,
        volume=Interval.point(found.volume).root(2, 80).public(),
        volume_squared=public(found.volume),
        optimal=found.optimal,
        upper_bound_squared=public(found.upper_bound),
        nodes=found.nodes,
        checkpoint=file,
        _saved=saved,
    )
