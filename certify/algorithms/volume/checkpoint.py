"""An unfinished search on disk: gzipped JSON, tied to its question. gzip's checksum guards it."""

import gzip
import json
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from certify.algorithms.volume.dispatch import Question, State
from certify.errors import InputError
from certify.exact.matrix import sha256
from certify.formats.files import write_atomically

_FORMAT, _VERSION = "maxvol-certify search", 1
_DIFFERENCES = {
    "sha256": "another matrix",
    "k": "k = {}",
    "over": "another kind of submatrix ({})",
    "exhaustive": "the other choice of --exhaustive",
}


def identity(question: Question) -> dict[str, Any]:
    values = sha256(question.A), question.k, question.over, question.exhaustive
    return dict(zip(_DIFFERENCES, values, strict=True))


@dataclass(frozen=True)
class Checkpoint:
    identity: dict[str, Any]
    state: State

    def check(self, wanted: dict[str, Any], name: str) -> None:
        for key, difference in _DIFFERENCES.items():
            if self.identity[key] != wanted[key]:
                raise InputError(
                    f"{name} holds a search for {difference.format(self.identity[key])}"
                )

    def write(self, path: Path) -> None:
        text = json.dumps({"format": _FORMAT, "version": _VERSION, **vars(self)})
        write_atomically(path, gzip.compress(text.encode(), compresslevel=1, mtime=0))

    @staticmethod
    def read(path: Path) -> "Checkpoint":
        try:
            record = json.loads(gzip.decompress(path.read_bytes()))
            stamp = record.pop("format"), record.pop("version")
            if stamp == (_FORMAT, _VERSION):
                return Checkpoint(**record)
        except FileNotFoundError:
            raise InputError(
                f"no search of this matrix and k is saved: there is no {path}"
            ) from None
        except (
            gzip.BadGzipFile,
            zlib.error,
            EOFError,
            ValueError,
            LookupError,
            TypeError,
            AttributeError,
        ):
            raise InputError(f"{path} is damaged, or is not a saved search") from None
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        raise InputError(f"{path} is not a search saved by this version of maxvol-certify")
