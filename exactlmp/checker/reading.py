"""Strict reading of a certificate's JSON values (SPEC section 1)."""

from __future__ import annotations

import gzip
import json
import re
import zlib
from collections.abc import Callable
from fractions import Fraction
from io import BufferedIOBase, BytesIO
from operator import lt
from os import PathLike, fstat
from typing import Any, NamedTuple, NoReturn, TypeVar

MAX_BYTES = 1 << 29
MAX_COMPRESSION = 200
MAX_DIGITS = 300_000
_INTEGER = re.compile(r"-?[0-9]+")

T = TypeVar("T")
Rational = int | Fraction


class Rejected(Exception):
    """The certificate does not prove its claim. The text names the step that fails."""


class Sparse(NamedTuple):
    """Entry at[k] is values[k] / over, and all others are zero."""

    at: list[int]
    values: list[int]
    over: int

    def entries(self) -> dict[int, Fraction]:
        return {j: Fraction(value, self.over) for j, value in zip(self.at, self.values)}


class Dense(NamedTuple):
    values: list[int]
    over: int


def size_of(number: Rational) -> Rational:
    return -number if number < 0 else number


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


def within(step: str, function: Callable[..., T], *arguments: Any) -> T:
    """Call the function, and name the step in any rejection."""
    try:
        return function(*arguments)
    except Rejected as error:
        raise Rejected(f"{step}: {error}") from None


def each(step: str, data: object, function: Callable[[Any], T]) -> list[T]:
    """Apply the function to each member of a list, and name the member in any rejection."""
    results: list[T] = []
    members = within(step, items, data)
    try:
        for member in members:
            results.append(function(member))
    except Rejected as error:
        raise Rejected(f"{step} {len(results)}: {error}") from None
    return results


def load(path: str | PathLike[str]) -> Any:
    """The JSON value in a file, which may be gzipped."""
    try:
        with open(path, "rb") as file:
            _fits(fstat(file.fileno()).st_size, MAX_BYTES)
            content = _read(file, MAX_BYTES)
        if content.startswith(b"\x1f\x8b"):
            limit = min(MAX_BYTES, max(1 << 25, MAX_COMPRESSION * len(content)))
            content = _read(gzip.GzipFile(fileobj=BytesIO(content)), limit)
        return json.loads(content, object_pairs_hook=_object, parse_float=_no_float, parse_constant=_no_float)
    except (ValueError, RecursionError, EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise Rejected(f"the file is not a whole JSON document: {error}") from None
    except MemoryError:
        raise Rejected("there is not enough memory to read this file") from None


def _read(file: BufferedIOBase, limit: int) -> bytearray:
    """In pieces, because read(limit) would reserve that much memory for any file."""
    content = bytearray()
    while piece := file.read(1 << 20):
        content += piece
        _fits(len(content), limit)
    return content


def _fits(size: int, limit: int) -> None:
    require(size <= limit, f"the file is past the size limit of {limit:,} bytes")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    require(len(result) == len(pairs), "a JSON object repeats a key")
    return result


def _no_float(_: str) -> NoReturn:
    raise Rejected("a floating-point number is not exact; write a fraction as a string")


def fields(data: Any, *keys: str) -> list[Any]:
    """The values of an object that has exactly these keys."""
    if type(data) is not dict or data.keys() != set(keys):
        raise Rejected(f"expected an object with exactly the keys {', '.join(keys)}")
    return [data[key] for key in keys]


def has(data: Any, key: str, *words: str) -> bool:
    """Whether this is an object with that key; and, if words are given, with one of them under it."""
    return (
        type(data) is dict and key in data and (not words or (type(data[key]) is str and data[key] in words))
    )


def choice(data: Any, key: str, options: tuple[str, ...]) -> str:
    """The value under the key that tells what kind of object this is."""
    if not has(data, key, *options):
        raise Rejected(f"expected an object whose {key} is one of {', '.join(options)}")
    return data[key]


def items(data: Any, length: int | None = None) -> list[Any]:
    require(type(data) is list, "expected a list")
    require(length in (None, len(data)), "a list has the wrong length")
    return data


def text(data: Any) -> str:
    require(type(data) is str, "expected a string")
    return data


def integer(data: Any) -> int:
    if type(data) is int:
        return data
    if type(data) is not str or not _INTEGER.fullmatch(data):
        raise Rejected("expected an integer")
    if len(data) < 600:
        return int(data)
    require(len(data) <= MAX_DIGITS, "a number is past the limit on digits")
    # In halves, because int() refuses long texts.
    half = len(data) // 2
    high, low = abs(integer(data[:-half])) * 10**half, integer(data[-half:])
    return -high - low if data[0] == "-" else high + low


def integers(data: Any, length: int | None = None) -> list[int]:
    return data if set(map(type, items(data, length))) <= {int} else list(map(integer, data))


def positive(data: Any) -> int:
    value = integer(data)
    require(value > 0, "a denominator is not positive")
    return value


def rational(data: Any) -> Rational:
    if type(data) is str and "/" in data:
        top, _, bottom = data.partition("/")
        return Fraction(integer(top), positive(bottom))
    return integer(data)


def optional(data: Any) -> Rational | None:
    return None if data is None else rational(data)


def index(data: Any, size: int) -> int:
    if type(data) is not int or not 0 <= data < size:
        raise Rejected("an index is out of range")
    return data


def indices(data: Any, size: int) -> list[int]:
    """A strictly increasing list of indices."""
    require(set(map(type, items(data))) <= {int}, "an index is not a JSON integer")
    require(all(map(lt, [-1, *data], [*data, size])), "indices are out of range or do not increase")
    return data


def sparse(data: Any, size: int) -> Sparse:
    at, values, over = fields(data, "at", "values", "over")
    return Sparse(indices(at, size), integers(values, len(at)), positive(over))


def dense(data: Any, size: int | None) -> Dense:
    values, over = fields(data, "values", "over")
    return Dense(integers(values, size), positive(over))
