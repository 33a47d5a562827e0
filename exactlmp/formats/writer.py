"""Write a model as an .lmp file that reads back as the same model."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from ..arithmetic.numerals import fraction_text, integer_text
from ..arithmetic.readable import exact_text
from ..model import ONE, ZERO, Function, Model, Objective, Product, Row, Variable
from .sections import HEADING, INFINITIES

_WIDTH = 100
_MAX_DECIMALS = 20
_PLAIN_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_.]*")
_RESERVED = (*INFINITIES, "nan", "free", "multi", "subject", "such", "lazy", "user", "nonlinear")
_HEADINGS = {"min": "Minimize", "max": "Maximize"}


class Statement(NamedTuple):
    """One objective, row, bound or list of names. A line may be broken between any two of its pieces."""

    label: str | None
    pieces: list[str]


class _Style(NamedTuple):
    names: list[str]
    is_for_a_person: bool

    def number(self, value: Fraction) -> str:
        return (self.is_for_a_person and exact_text(value)) or _number(value)


def model_text(model: Model) -> str:
    if model.cone:
        raise model.error("an .lmp file cannot hold an ordering cone")
    lines = []
    for heading, statements in sections(model):
        lines += [heading, *(line for statement in statements for line in _wrapped(*statement))]
    return "\n".join([*lines, "End", ""])


def sections(model: Model, for_a_person: bool = False) -> list[tuple[str, list[Statement]]]:
    """Each heading with what stands under it.

    A person needs no zero terms to fix the order of the variables, nor brackets around one, and can
    read a root within a range.
    """
    names = [written_name(variable.name) for variable in model.variables]
    style = _Style(names, for_a_person)
    found: list[tuple[str, list[Statement]]] = []
    sense = None
    for position, objective in enumerate(model.objectives):
        if objective.sense != sense or objective.name is None:
            found.append((_HEADINGS[objective.sense], []))
        sense = objective.sense
        declare = position == 0 and not for_a_person and not _appear_in_order(model)
        found[-1][1].append(Statement(objective.name, _objective(objective, style, declare)))
    rows = [Statement(row.name, _row(model, row, style)) for row in model.rows]
    found.append(("Subject To", rows))
    used = set(_appearances(model))
    bounds = [
        Statement(None, [_bound(variable, names[j], style)])
        for j, variable in enumerate(model.variables)
        if ((variable.lower, variable.upper) != (ZERO, None) and not variable.is_binary) or j not in used
    ]
    if bounds:
        found.append(("Bounds", bounds))
    for heading, binary in (("General", False), ("Binary", True)):
        if listed := [n for n, v in zip(names, model.variables) if v.integer and v.is_binary == binary]:
            found.append((heading, [Statement(None, listed)]))
    return found


def _appearances(model: Model) -> Iterator[int]:
    factors = [factor for objective in model.objectives for factor in objective.factors]
    for function in [*(factor.function for factor in factors), *(row.function for row in model.rows)]:
        yield from _written_columns(function)


def _written_columns(function: Function) -> Iterator[int]:
    for term in sorted(function.nonlinear, key=lambda term: not term.has_root):
        for factor in term.factors:
            yield from _written_columns(factor.function)
    yield from (j for j, _ in function.linear)
    yield from (index for i, j, _ in function.quadratic for index in (i, j))


def _appear_in_order(model: Model) -> bool:
    """A reader numbers variables as it meets them; if that is not their order, zero terms must set it."""
    return all(j == position for position, j in enumerate(dict.fromkeys(_appearances(model))))


def written_name(name: str) -> str:
    if _PLAIN_NAME.fullmatch(name) and name.lower() not in _RESERVED and not HEADING.fullmatch(name):
        return name
    return json.dumps(name, ensure_ascii=not name.isprintable())


def _number(value: Fraction) -> str:
    """A decimal where there is a short one, and otherwise a fraction."""
    if value.denominator == 1 or 10**_MAX_DECIMALS % value.denominator:
        return fraction_text(value)
    whole, part = divmod(abs(value.numerator) * 10**_MAX_DECIMALS // value.denominator, 10**_MAX_DECIMALS)
    return f"{'-' * (value < 0)}{integer_text(whole)}.{part:0{_MAX_DECIMALS}}".rstrip("0")


def _terms(function: Function, style: _Style, declare: bool = False) -> list[str]:
    linear = dict.fromkeys(range(len(style.names) if declare else 0), ZERO) | dict(function.linear)
    terms = [(c, style.names[j]) for j, c in linear.items()]
    terms += [
        (c, f"{style.names[i]}^2" if i == j else f"{style.names[i]} * {style.names[j]}")
        for i, j, c in function.quadratic
    ]
    if function.constant or not (terms or function.nonlinear):
        terms.append((function.constant, ""))
    plain = [
        f"{_sign(c)} {name if name and abs(c) == 1 else f'{style.number(abs(c))} {name}'}".rstrip()
        for c, name in terms
    ]
    products = []
    for coefficient, factors in function.nonlinear:
        head, *rest = _product(Product(abs(coefficient), factors), style, False)
        products += [f"{_sign(coefficient)} {head}", *rest]
    first, *rest = [*plain, *products] if declare else [*products, *plain]
    return [first.removeprefix("+ "), *rest]


def _sign(value: Fraction) -> str:
    return "-" if value < 0 else "+"


def _factor(function: Function, exponent: Fraction, style: _Style, declare: bool) -> list[str]:
    pieces = _terms(function, style, declare)
    # Brackets keep a constant, or a lone x * y, from merging into the product around it.
    count = len(function.linear) + len(function.quadratic) + len(function.nonlinear) + bool(function.constant)
    opening, closing = "[]" if not function.degree or (count == 1 and function.degree > 1) else "()"
    if not (style.is_for_a_person and count == 1 and [c for _, c in function.linear] == [1]):
        pieces[0] = opening + pieces[0]
        pieces[-1] += closing
    if exponent != 1:
        text = fraction_text(exponent)
        pieces[-1] += f"^({text})" if "/" in text else f"^{text}"
    return pieces


def _product(product: Product, style: _Style, declare: bool) -> list[str]:
    coefficient, factors = product
    pieces = [] if coefficient == 1 else [style.number(coefficient)]
    for factor in factors:
        divides = bool(pieces) and factor.exponent == -1 and factor.function.degree > 0
        head, *rest = _factor(factor.function, ONE if divides else factor.exponent, style, declare)
        pieces += [f"{'/' if divides else '*'} {head}" if pieces else head, *rest]
        declare = False
    return pieces


def _objective(objective: Objective, style: _Style, declare: bool) -> list[str]:
    product, function = Product(objective.coefficient, objective.factors), objective.factors[0].function
    is_long_sum = len(function.nonlinear) > 1 and objective.coefficient == 1
    if product.is_sum and (function.degree < 2 or is_long_sum):
        return _terms(function.scaled(objective.coefficient), style, declare)
    return _product(product, style, declare)


def _row(model: Model, row: Row, style: _Style) -> list[str]:
    rest, root = row.function.apart_from_root()
    ends = {end for end in (row.lower, row.upper) if end is not None} if root else set()
    if root and rest != Function() and (len(ends) == 1 or not style.is_for_a_person):
        # A root stands alone on its side.
        if len(ends) != 1:
            raise model.error(f"an .lmp file cannot hold the row {row.name!r}: a root in a sum, in a range")
        sense = ">=" if row.upper is None else "<=" if row.lower is None else "="
        other = Function.combine([(-ONE, rest), (ONE, Function(constant=ends.pop()))])
        head, *tail = _factor(other, ONE, style, False)
        return [*_terms(Function(nonlinear=(root,)), style), f"{sense} {head}", *tail]
    pieces = _terms(row.function, style)
    if row.upper is None:
        return [*pieces, f">= {'-inf' if row.lower is None else style.number(row.lower)}"]
    if row.lower is None or row.lower == row.upper:
        return [*pieces, f"{'<=' if row.lower is None else '='} {style.number(row.upper)}"]
    return [f"{style.number(row.lower)} <= {pieces[0]}", *pieces[1:], f"<= {style.number(row.upper)}"]


def _bound(variable: Variable, name: str, style: _Style) -> str:
    lower = "-inf" if variable.lower is None else style.number(variable.lower)
    if variable.upper is None:
        return f"{name} free" if variable.lower is None else f"{name} >= {lower}"
    if variable.lower == variable.upper:
        return f"{name} = {lower}"
    return f"{lower} <= {name} <= {style.number(variable.upper)}"


def _wrapped(label: str | None, pieces: Iterable[str]) -> list[str]:
    first, *rest = pieces
    lines = [f" {first}" if label is None else f" {written_name(label)}: {first}"]
    for piece in rest:
        if len(lines[-1]) + len(piece) < _WIDTH:
            lines[-1] += f" {piece}"
        else:
            lines.append(f"   {piece}")
    return lines
