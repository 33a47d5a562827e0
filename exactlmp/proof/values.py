"""The numbers and vectors of a verified certificate (SPEC section 1)."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

from ..arithmetic.numerals import parse_integer

Data: TypeAlias = Mapping[str, Any]
# The entries of a point or a ray that are not zero, by the position of their variable.
Nonzeros: TypeAlias = Mapping[int, Fraction]


def as_integer(data: int | str) -> int:
    if isinstance(data, int):
        return data
    return -parse_integer(data[1:]) if data.startswith("-") else parse_integer(data)


@lru_cache(maxsize=256)  # most bounds are one of a few numbers
def as_number(data: int | str) -> Fraction:
    return Fraction(data) if isinstance(data, int) else Fraction(*map(as_integer, data.split("/")))


def as_bound(data: int | str | None) -> Fraction | None:
    return None if data is None else as_number(data)


def as_numbers(data: list[int | str] | None) -> list[Fraction] | None:
    return None if data is None else list(map(as_number, data))


def entries_of(dense: Data) -> list[Fraction]:
    over = as_integer(dense["over"])
    return [Fraction(as_integer(value), over) for value in dense["values"]]


def numerators_of(sparse: Data) -> dict[int, int]:
    values = sparse["values"]
    return dict(zip(sparse["at"], map(as_integer, values) if str in set(map(type, values)) else values))


def divided(numerators: Mapping[int, int], over: int) -> Nonzeros:
    return {j: Fraction(value, over) for j, value in numerators.items() if value}


def nonzeros_of(sparse: Data) -> Nonzeros:
    return divided(numerators_of(sparse), as_integer(sparse["over"]))
