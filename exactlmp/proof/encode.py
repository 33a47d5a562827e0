"""Numbers, vectors and facts as JSON values."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from gmpy2 import mpz

from ..errors import ModelError
from ..lp.system import Entries, Q
from ..outcome.facts import Cut, Point, Ray, Vector

Json = dict[str, Any]

# Larger integers are strings, because many JSON readers would round them.
_LARGEST_PLAIN = 2**53
_MAX_DIGITS = 300_000


def _digits(value: int) -> str:
    text: str = mpz(value).digits()
    if len(text) > _MAX_DIGITS:
        raise ModelError(f"the answer needs a number past the limit of {_MAX_DIGITS:,} digits")
    return text


def integer(value: int) -> int | str:
    return int(value) if -_LARGEST_PLAIN < value < _LARGEST_PLAIN else _digits(value)


def integers(values: Iterable[int]) -> list[int | str]:
    return [value if -_LARGEST_PLAIN < value < _LARGEST_PLAIN else _digits(value) for value in values]


def number(value: Q | None) -> str | None:
    if value is None:
        return None
    top = _digits(value.numerator)
    return top if value.denominator == 1 else f"{top}/{_digits(value.denominator)}"


def rationals(values: Iterable[Q]) -> list[int | str | None]:
    return [integer(value) if value.denominator == 1 else number(value) for value in values]


def sparse(entries: Entries, over: int = 1) -> Json:
    at = sorted(entries)
    return {"at": at, "values": integers(map(entries.__getitem__, at)), "over": integer(over)}


def dense(vector: Vector) -> Json:
    return {"values": integers(vector.values), "over": integer(vector.over)}


def point(feasible: Point) -> Json:
    return sparse(feasible.x, feasible.over)


def ray(direction: Ray) -> Json:
    return sparse(direction.r)


def cut(valid: Cut | None) -> Json | None:
    if valid is None:
        return None
    return {
        "normal": integers(valid.normal),
        "rhs": integer(valid.rhs),
        "multipliers": sparse(valid.multipliers, valid.over),
        "tangents": [[sorted(functions), sparse(x, over)] for functions, x, over in valid.tangents],
    }


def cuts(valid: Iterable[Cut]) -> list[Json | None]:
    return list(map(cut, valid))


def fan(known: Sequence[Cut], cells: Iterable[tuple[Vector, Sequence[int]]]) -> Json:
    """The fan rule, from cells given as an apex and increasing indices into the known cuts."""
    listed = list(cells)
    used = sorted({k for _, members in listed for k in members})
    position = {k: index for index, k in enumerate(used)}
    apexes: dict[Vector, int] = {}
    rows = [
        [apexes.setdefault(apex, len(apexes)), *map(position.__getitem__, members)]
        for apex, members in listed
    ]
    return {
        "rule": "fan",
        "cuts": cuts(known[k] for k in used),
        "apexes": list(map(dense, apexes)),
        "cells": rows,
    }


def narrowed(by: Sequence[Cut], then: Json) -> Json:
    return {"rule": "narrow", "cuts": cuts(by), "then": then} if by else then
