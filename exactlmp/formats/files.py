"""Bytes on disk to plain text."""

from __future__ import annotations

import codecs
import io
import os
import sys
from contextlib import suppress

from ..errors import ModelError

MAX_BYTES = 100_000_000
MAX_LINES = 5_000_000
MAX_LINE_LENGTH = 10_000_000

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ARCHIVES = {
    b"PK\x03\x04": "zip",
    b"BZh9": "bzip2",
    b"\xfd7zXZ": "xz",
    b"7z\xbc\xaf": "7z",
    b"(\xb5/\xfd": "zstd",
}
_WORKBOOK_PARTS = (b"xl/workbook.", b"opendocument.spreadsheet")
_OLD_OFFICE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def source_name(path: str | os.PathLike[str]) -> str:
    name = os.fsdecode(path)
    return "standard input" if name == "-" else name


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file or of standard input ("-"), unpacked and decoded."""
    try:
        return _decode(_unpack(read_bytes(path)))
    except ModelError as error:
        cause = error.cause
    except (OSError, ValueError) as error:
        cause = f"cannot read the file: {getattr(error, 'strerror', None) or error}"
    except MemoryError:
        cause = "the file is too large for the memory at hand"
    raise ModelError(cause, None, source_name(path))


def plain_text(text: str) -> str:
    """The text with one kind of line end, and without the marks that editors put around it."""
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise ModelError("this is not a text file: it holds zero bytes")
    if text.count("\n") > MAX_LINES:
        raise ModelError(f"the file is past the limit of {MAX_LINES:,} lines")
    if len(text) > MAX_LINE_LENGTH and max(map(len, text.split("\n"))) > MAX_LINE_LENGTH:
        raise ModelError(f"a line is past the limit of {MAX_LINE_LENGTH:,} characters")
    return text


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    if os.fspath(path) == "-":
        if sys.stdin is None:
            raise ModelError("it is closed")
        if hasattr(sys.stdin, "buffer"):
            return _within_limit(sys.stdin.buffer.read(MAX_BYTES + 1))
        return _within_limit(sys.stdin.read(MAX_BYTES + 1).encode())
    with open(path, "rb") as file:
        return _within_limit(file.read(MAX_BYTES + 1))


def _within_limit(data: bytes) -> bytes:
    if len(data) > MAX_BYTES:
        raise ModelError(f"the file is past the limit of {MAX_BYTES // 10**6} MB, unpacked")
    return data


def _unpack(data: bytes) -> bytes:
    if data.startswith(b"PK\x03\x04") and any(part in data for part in _WORKBOOK_PARTS):
        raise ModelError("this is a workbook, a layout that is not read; save a solution's sheet as CSV")
    if data.startswith(_OLD_OFFICE):
        raise ModelError("this is an .xls or .doc file, a layout that is not read; save it as text or CSV")
    for magic, kind in _ARCHIVES.items():
        if data.startswith(magic):
            raise ModelError(f"this is a {kind} file; unpack it first, since only gzip is read")
    if not data.startswith(b"\x1f\x8b"):
        return data
    import gzip
    import zlib

    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            return _within_limit(file.read(MAX_BYTES + 1))
    except (OSError, EOFError, zlib.error) as error:
        raise ModelError(f"the gzip file is damaged or cut off ({error})") from None


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and data[:2].count(0) == 1:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if encoding:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            raise ModelError(f"the file is damaged or cut off: it is not valid {encoding.upper()}") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    for encoding in ("utf-8", "cp1252"):
        with suppress(UnicodeDecodeError):
            return data.decode(encoding)
    return data.decode("latin-1")
