"""The numbers, senses and powers of another library, in our terms and without floating point."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from numbers import Rational, Real

from ..arithmetic.numerals import exact, shorten
from ..building.builder import ModelBuilder
from ..errors import ModelError
from ..formats.factoring import with_affine_factors
from ..formats.snapping import simpler, snapped
from ..model import Model, Objective, Product, Sense


def number(value: object) -> Fraction:
    try:
        return exact(value)
    except ValueError as error:
        raise ModelError(str(error)) from None


def exponent(value: object) -> Fraction:
    """Nobody means the exponent 0.3333333333333333, so a float next to a small fraction is that fraction."""
    is_float = isinstance(value, Real) and not isinstance(value, Rational)
    return simpler(number(value)) if is_float else number(value)


def senses(given: object, count: int) -> list[Sense]:
    listed = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given] * count
    if len(listed) != count:
        raise ModelError(f"there are {count} objectives, but {len(listed)} senses")
    for sense in listed:
        if not isinstance(sense, str) or sense not in ("min", "max"):
            raise ModelError(f"a sense is 'min' or 'max', not {shorten(repr(sense))}")
    return ["min" if sense == "min" else "max" for sense in listed]


@contextmanager
def within(place: str) -> Iterator[None]:
    """Say in which part of the caller's model a refusal arose."""
    try:
        yield
    except ModelError as error:
        raise ModelError(f"{place}: {error.cause}") from None
    except ZeroDivisionError:
        raise ModelError(f"{place}: division by zero") from None
    except RecursionError:
        raise ModelError(f"{place}: the expression is nested too deeply") from None


def raised(builder: ModelBuilder, base: Product, power: Product) -> Product:
    if power.factors:
        raise ModelError("an exponent must be a rational number")
    algebra, a = builder.algebra, power.coefficient
    if a.denominator == 1 or base.is_sum or not builder.is_nonnegative(base):
        return algebra.power(base, a)
    # A geometric mean: with no negative factor, the root of the product is the product of the roots.
    return algebra.root_by_factors(base, a)


def factored_model(builder: ModelBuilder, snap: bool) -> Model:
    """The model, with the products taken apart that the other library multiplied out."""
    model = snapped(builder.model()) if snap else builder.model()
    return replace(model, objectives=tuple(map(_split, model.objectives)))


def _split(objective: Objective) -> Objective:
    coefficient, factors = with_affine_factors(Product(objective.coefficient, objective.factors))
    return replace(objective, factors=factors, coefficient=coefficient)
