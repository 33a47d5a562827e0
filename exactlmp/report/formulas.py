"""Functions as a person would write them, cut short where they are long."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from ..arithmetic.numerals import fraction_text
from ..model import Function, Product
from .picture import short_number

_MOST_TERMS = 8


def formula(function: Function, names: Sequence[str], most: int = _MOST_TERMS) -> str:
    terms = [_term(term, names, max(most // 2, 2)) for term in function.nonlinear[:most]]
    terms += [
        _weighted(c, f"{names[i]}^2" if i == j else f"{names[i]} × {names[j]}")
        for i, j, c in function.quadratic[:most]
    ]
    terms += [_weighted(c, names[j]) for j, c in function.linear[:most]]
    terms += [_weighted(function.constant, "")] if function.constant or not terms else []
    left_out = _count(function) - most
    more = f" and {left_out:,} more {'terms' if left_out > 1 else 'term'}" if left_out > 0 else ""
    return " ".join(terms[:most]).removeprefix("+ ") + more


def product_text(coefficient: Fraction, powers: Iterable[tuple[str, Fraction]]) -> str:
    """Of bases that need no more parentheses."""
    above, below = [] if coefficient == 1 else [short_number(coefficient)], list[str]()
    for base, a in powers:
        size = fraction_text(abs(a))
        power = "" if abs(a) == 1 else f"^{size}" if size.isdigit() else f"^({size})"
        (above if a > 0 else below).append(base + power)
    return " / ".join([" × ".join(above) or "1", *below])


def _count(function: Function) -> int:
    return len(function.nonlinear) + len(function.quadratic) + len(function.linear) + bool(function.constant)


def _weighted(c: Fraction, name: str) -> str:
    return f"{'−' if c < 0 else '+'} " + (
        name if name and abs(c) == 1 else f"{short_number(abs(c))} {name}".rstrip()
    )


def _term(term: Product, names: Sequence[str], most: int) -> str:
    def base(function: Function) -> str:
        text = formula(function, names, most)
        return text if _count(function) == 1 and [c for _, c in function.linear] == [1] else f"({text})"

    powers = ((base(factor.function), factor.exponent) for factor in term.factors)
    return f"{'−' if term.coefficient < 0 else '+'} {product_text(abs(term.coefficient), powers)}"
