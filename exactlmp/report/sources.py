"""A certificate and perhaps a model, verified together, with the hashes of the very bytes that were read."""

from __future__ import annotations

import hashlib
import os
import shlex
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, TypeVar

from .. import checker
from ..api import check
from ..checker.reading import MAX_BYTES
from ..checking import read_for
from ..errors import ModelError
from ..formats.files import read_bytes, source_name
from ..model import RELAXED, Model
from ..proof.values import Data
from ..results import NO_CERTIFICATE, Answer, Verdict, certificate_bytes

T = TypeVar("T")
FilePath = str | os.PathLike[str]
_UNNAMED = {"certificate": "certificate.json", "model": "model"}


class File(NamedTuple):
    name: str
    sha256: str
    size: int
    # False for what came from a pipe or from Python; `name` is then one to save it under.
    is_on_disk: bool = True


@dataclass(frozen=True)
class Sources:
    data: Data
    verdict: Verdict
    certificate: File
    # A model may have been compared that came from no file.
    is_compared: bool = False
    model: File | None = None
    format: str | None = None

    @property
    def is_relaxed(self) -> bool:
        return any(note.startswith(RELAXED) for note in self.verdict.notes)

    @property
    def command(self) -> str:
        """For a folder that holds the files."""
        words = ["exactlmp", "check", _as_argument(self.certificate.name)]
        if self.model is not None:
            words += ["--model", _as_argument(self.model.name), *["--relax"] * self.is_relaxed]
            words += ["--format", self.format] if self.format else []
        return shlex.join(words)


def verified(
    certificate: Answer | Mapping[str, Any] | FilePath,
    model: Model | FilePath | None = None,
    relax: bool = False,
    format: str | None = None,
) -> Sources | Verdict:
    """The verdict alone, if it is a rejection."""
    if format is not None and model is None:
        raise ModelError("--format (format=) is for the file of a model, and none is given")
    data, stored = _certificate(certificate)
    if stored is None:
        return data
    file = None
    if isinstance(model, str | os.PathLike):
        model, file = _model(data, model, format)
    if not (verdict := check(data, model=model, relax=relax)):
        return verdict
    if model is not None and file is None and model.source and os.path.isfile(model.source):
        # The model, or its file, may have been changed since it was read.
        with suppress(ModelError):
            again, file = _model(data, model.source, format)
            file = file if again == model else None
    return Sources(data, verdict, stored, model is not None, file, format)


def _certificate(given: Answer | Mapping[str, Any] | FilePath) -> tuple[Any, File | None]:
    """Its data and file; or a rejection and no file."""
    if isinstance(given, str | os.PathLike):
        try:
            data, file = _hashed(given, checker.load, _piped_certificate, "certificate")
        except checker.Rejected as rejection:
            return Verdict(verified=False, claim=None, reason=str(rejection), seconds=0.0), None
        # A JSON string must not be taken for a path.
        return data if isinstance(data, dict) else {}, file
    if not isinstance(given, Answer | Mapping):
        raise TypeError(f"expected a result, a certificate or its path, not {type(given).__name__}")
    if isinstance(given, Answer) and not given.certificate:
        raise ModelError(NO_CERTIFICATE)
    data = given.certificate if isinstance(given, Answer) else dict(given)
    try:
        return data, _file(_UNNAMED["certificate"], certificate_bytes(data), False)
    except (TypeError, ValueError, RecursionError):
        raise ModelError("the certificate is not a JSON value") from None


def _model(data: Any, path: FilePath, format: str | None) -> tuple[Model, File]:
    try:
        return _hashed(path, lambda at: read_for(data, at, format), read_bytes, "model")
    except OSError as error:
        raise ModelError(
            f"cannot read the file: {error.strerror or error}", None, source_name(path)
        ) from None
    except ModelError as error:
        if _is_regular(path, "model"):
            raise
        raise ModelError(error.cause, error.line, source_name(path)) from None


def _hashed(
    path: FilePath, read: Callable[[FilePath], T], drain: Callable[[FilePath], bytes], kind: str
) -> tuple[T, File]:
    if not _is_regular(path, kind):
        # A pipe can be read only once.
        content = drain(path)
        with TemporaryDirectory() as folder:
            (copy := Path(folder, _UNNAMED[kind] + Path(path).suffix)).write_bytes(content)
            return read(copy), _file(copy.name, content, False)
    before = os.stat(path)
    value = read(path)
    with open(path, "rb") as stream:
        digest, after = hashlib.file_digest(stream, "sha256").hexdigest(), os.stat(path)
    if any(getattr(before, key) != getattr(after, key) for key in ("st_ino", "st_size", "st_ctime_ns")):
        raise ModelError("the file was changed while it was read", None, os.fsdecode(path))
    return value, File(os.path.basename(os.fsdecode(path)), digest, after.st_size)


def _is_regular(path: FilePath, kind: str) -> bool:
    return os.path.isfile(path) and not (kind == "model" and os.fspath(path) == "-")


def _piped_certificate(path: FilePath) -> bytes:
    """No more than the checker needs to reject it for its size."""
    content = bytearray()
    with open(path, "rb") as stream:
        while len(content) <= MAX_BYTES and (piece := stream.read(1 << 20)):
            content += piece
    return bytes(content)


def _file(name: str, content: bytes, is_on_disk: bool) -> File:
    return File(name, hashlib.sha256(content).hexdigest(), len(content), is_on_disk)


def _as_argument(name: str) -> str:
    return f"./{name}" if name.startswith("-") else name
