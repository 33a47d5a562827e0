"""Write a model as an .lmp file that reads back as the same model."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from ..arithmetic.numerals import fraction_text, integer_text
from ..model import ONE, ZERO, Function, Model, Objective, Product, Row, Variable
from .sections import HEADING, INFINITIES

_WIDTH = 100
_MAX_DECIMALS = 20
_PLAIN_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_.]*")
_RESERVED = (*INFINITIES, "nan", "free", "multi", "subject", "such", "lazy", "user", "nonlinear")
_HEADINGS = {"min": "Minimize", "max": "Maximize"}


def model_text(model: Model) -> str:
    if model.cone:
        raise model.error("an .lmp file cannot hold an ordering cone")
    names = [_name(variable.name) for variable in model.variables]
    lines = []
    sense = None
    for position, objective in enumerate(model.objectives):
        if objective.sense != sense or objective.name is None:
            lines.append(_HEADINGS[objective.sense])
        sense = objective.sense
        declare = position == 0 and not _appear_in_order(model)
        lines += _wrapped(objective.name, _objective(objective, names, declare))
    lines.append("Subject To")
    for row in model.rows:
        lines += _wrapped(row.name, _row(model, row, names))
    used = set(_appearances(model))
    bounds = [
        f" {_bound(variable, names[j])}"
        for j, variable in enumerate(model.variables)
        if ((variable.lower, variable.upper) != (ZERO, None) and not variable.is_binary) or j not in used
    ]
    if bounds:
        lines += ["Bounds", *bounds]
    for heading, binary in (("General", False), ("Binary", True)):
        if listed := [n for n, v in zip(names, model.variables) if v.integer and v.is_binary == binary]:
            lines += [heading, *_wrapped(None, listed)]
    return "\n".join([*lines, "End", ""])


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


def _name(name: str) -> str:
    if _PLAIN_NAME.fullmatch(name) and name.lower() not in _RESERVED and not HEADING.fullmatch(name):
        return name
    return json.dumps(name, ensure_ascii=not name.isprintable())


def _number(value: Fraction) -> str:
    """A decimal where there is a short one, and otherwise a fraction."""
    if value.denominator == 1 or 10**_MAX_DECIMALS % value.denominator:
        return fraction_text(value)
    whole, part = divmod(abs(value.numerator) * 10**_MAX_DECIMALS // value.denominator, 10**_MAX_DECIMALS)
    return f"{'-' * (value < 0)}{integer_text(whole)}.{part:0{_MAX_DECIMALS}}".rstrip("0")


def _terms(function: Function, names: list[str], declare: bool = False) -> list[str]:
    linear = dict.fromkeys(range(len(names) if declare else 0), ZERO) | dict(function.linear)
    terms = [(c, names[j]) for j, c in linear.items()]
    terms += [
        (c, f"{names[i]}^2" if i == j else f"{names[i]} * {names[j]}") for i, j, c in function.quadratic
    ]
    if function.constant or not (terms or function.nonlinear):
        terms.append((function.constant, ""))
    plain = [
        f"{_sign(c)} {name if name and abs(c) == 1 else f'{_number(abs(c))} {name}'}".rstrip()
        for c, name in terms
    ]
    products = []
    for coefficient, factors in function.nonlinear:
        head, *rest = _product(Product(abs(coefficient), factors), names, False)
        products += [f"{_sign(coefficient)} {head}", *rest]
    first, *rest = [*plain, *products] if declare else [*products, *plain]
    return [first.removeprefix("+ "), *rest]


def _sign(value: Fraction) -> str:
    return "-" if value < 0 else "+"


def _factor(function: Function, exponent: Fraction, names: list[str], declare: bool) -> list[str]:
    pieces = _terms(function, names, declare)
    # Brackets keep a constant, or a lone x * y, from merging into the product around it.
    count = len(function.linear) + len(function.quadratic) + len(function.nonlinear) + bool(function.constant)
    opening, closing = "[]" if not function.degree or (count == 1 and function.degree > 1) else "()"
    pieces[0] = opening + pieces[0]
    pieces[-1] += closing
    if exponent != 1:
        text = fraction_text(exponent)
        pieces[-1] += f"^({text})" if "/" in text else f"^{text}"
    return pieces


def _product(product: Product, names: list[str], declare: bool) -> list[str]:
    coefficient, factors = product
    pieces = [] if coefficient == 1 else [_number(coefficient)]
    for factor in factors:
        divides = bool(pieces) and factor.exponent == -1 and factor.function.degree > 0
        head, *rest = _factor(factor.function, ONE if divides else factor.exponent, names, declare)
        pieces += [f"{'/' if divides else '*'} {head}" if pieces else head, *rest]
        declare = False
    return pieces


def _objective(objective: Objective, names: list[str], declare: bool) -> list[str]:
    product, function = Product(objective.coefficient, objective.factors), objective.factors[0].function
    is_long_sum = len(function.nonlinear) > 1 and objective.coefficient == 1
    if product.is_sum and (function.degree < 2 or is_long_sum):
        return _terms(function.scaled(objective.coefficient), names, declare)
    return _product(product, names, declare)


def _row(model: Model, row: Row, names: list[str]) -> list[str]:
    rest, root = row.function.apart_from_root()
    if root and rest != Function():
        # A root stands alone on its side.
        if len(ends := {end for end in (row.lower, row.upper) if end is not None}) != 1:
            raise model.error(f"an .lmp file cannot hold the row {row.name!r}: a root in a sum, in a range")
        sense = ">=" if row.upper is None else "<=" if row.lower is None else "="
        other = Function.combine([(-ONE, rest), (ONE, Function(constant=ends.pop()))])
        head, *tail = _factor(other, ONE, names, False)
        return [*_terms(Function(nonlinear=(root,)), names), f"{sense} {head}", *tail]
    pieces = _terms(row.function, names)
    if row.upper is None:
        return [*pieces, f">= {'-inf' if row.lower is None else _number(row.lower)}"]
    if row.lower is None or row.lower == row.upper:
        return [*pieces, f"{'<=' if row.lower is None else '='} {_number(row.upper)}"]
    return [f"{_number(row.lower)} <= {pieces[0]}", *pieces[1:], f"<= {_number(row.upper)}"]


def _bound(variable: Variable, name: str) -> str:
    lower = "-inf" if variable.lower is None else _number(variable.lower)
    if variable.upper is None:
        return f"{name} free" if variable.lower is None else f"{name} >= {lower}"
    if variable.lower == variable.upper:
        return f"{name} = {lower}"
    return f"{lower} <= {name} <= {_number(variable.upper)}"


def _wrapped(label: str | None, pieces: Iterable[str]) -> list[str]:
    first, *rest = pieces
    lines = [f" {first}" if label is None else f" {_name(label)}: {first}"]
    for piece in rest:
        if len(lines[-1]) + len(piece) < _WIDTH:
            lines[-1] += f" {piece}"
        else:
            lines.append(f"   {piece}")
    return lines
