"""A model from sympy's expressions and relations."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from math import isfinite
from operator import add, mul
from random import Random
from sys import float_info
from typing import Any

import sympy
from flint import nmod_poly
from sympy.matrices.expressions.matexpr import MatrixElement

from ..arithmetic.numerals import shorten
from ..building.builder import ModelBuilder
from ..errors import ModelError
from ..model import MAX_EXPONENT, ONE, ZERO, Function, Model, Product
from .building import exponent, factored_model, number, raised, senses, within

_UNKNOWNS = (sympy.Symbol, sympy.Indexed, MatrixElement)
_DOUBLE_BITS = 53
_PRIME = 1_000_000_007


def from_sympy(
    objective: Any,
    constraints: Iterable[Any] | Mapping[str, Any] = (),
    *,
    sense: str | Sequence[str] = "min",
    snap: bool = False,
) -> Model:
    """The model of a sympy expression under relations (<=, >=, Eq), in a list or in a dict by name.

    An expanded product is factored. Several objectives are a list, or a dict by name, with one `sense`
    ("min" or "max") for all or one for each. **Symbols are free by default**, unless they were created
    with an assumption such as nonnegative=True, and continuous unless with integer=True. A float means
    its shortest decimal; `snap` replaces numbers within floating-point noise of a simpler one. Bad input
    is a ModelError.
    """
    if isinstance(objective, Set):
        raise ModelError("a set has no order; give the objectives as a list")
    goals, relations = _named(objective), _named(constraints)
    expressions = [_expression(goal) for _, goal in goals]
    reader = _Reader([*expressions, *(relation for _, relation in relations)])
    for position, (name, relation) in enumerate(relations, 1):
        with within(f"constraint {position if name is None else repr(name)}"):
            reader.constrain(name or f"r{position}", relation, may_be_bound=name is None)
    directions = senses(sense, len(goals))
    for position, ((name, _), expression, direction) in enumerate(zip(goals, expressions, directions), 1):
        with within("the objective" if len(goals) == 1 else f"objective {position}"):
            reader.builder.add_objective(name, direction, reader.product(_factored(_plain(expression))))
    return replace(factored_model(reader.builder, snap), factors_as_written=False)


def _named(given: Any) -> list[tuple[str | None, Any]]:
    if isinstance(given, Mapping):
        if not all(isinstance(name, str) and name for name in given):
            raise ModelError("the keys of a dict of objectives or constraints must be names")
        return list(given.items())
    is_list = isinstance(given, Iterable | sympy.MatrixBase) and not isinstance(given, str)
    return [(None, entry) for entry in (given if is_list else [given])]


def _expression(given: Any) -> Any:
    try:
        # Strict, because sympify would run a string as code.
        expression = sympy.sympify(given, strict=True)
    except sympy.SympifyError:
        expression = None
    if isinstance(expression, sympy.Poly):
        return expression.as_expr()
    if not isinstance(expression, sympy.Expr):
        raise ModelError(f"an objective must be a sympy expression, not {shorten(repr(given))}")
    return expression


def _rational(expression: Any) -> Any:
    """The expression with each float as the rational number that it means, and sums written out."""
    if expression.is_Float:
        return sympy.Rational(number(_written(expression)))
    if isinstance(expression, sympy.Sum | sympy.Product):
        written_out = expression.doit()
        return expression if written_out.has(sympy.Sum, sympy.Product) else _rational(written_out)
    if isinstance(expression, _UNKNOWNS) or not expression.has(sympy.Float, sympy.Sum, sympy.Product):
        return expression
    if expression.is_Pow and expression.exp.is_Float:
        return _rational(expression.base) ** sympy.Rational(exponent(_written(expression.exp)))
    return expression.func(*map(_rational, expression.args))


def _divides(expression: Any) -> bool:
    return any(power.exp.is_negative and power.base.free_symbols for power in expression.atoms(sympy.Pow))


def _has_root(expression: Any) -> bool:
    return any((power.exp % 1).is_zero is False for power in expression.atoms(sympy.Pow))


def _plain(expression: Any) -> Any:
    """As `_rational`, but sympy gets no chance to cancel a denominator, and its poles with it."""
    if not _divides(expression):
        return _rational(expression)
    if expression.is_Pow:
        power = expression.exp
        power = sympy.Rational(exponent(_written(power))) if power.is_Float else _rational(power)
        return sympy.Pow(_plain(expression.base), power, evaluate=False)
    if expression.is_Add or expression.is_Mul:
        return expression.func(*map(_plain, expression.args), evaluate=False)
    return _rational(expression)


def _written(value: Any) -> float | str:
    double = float(value)
    fits = value._prec == _DOUBLE_BITS and isfinite(double) and abs(double) >= float_info.min
    return double if fits else str(value)


def _degree(expression: Any) -> Any:
    if expression.is_Pow and expression.exp.is_Rational:
        return _degree(expression.base) * (expression.exp if expression.exp.is_Integer else 3)
    if expression.is_Add or expression.is_Mul:
        return (max if expression.is_Add else sum)(map(_degree, expression.args))
    return 0 if expression.is_number else 1


def _factored(expression: Any) -> Any:
    """Factor the sums that are more than quadratic; the builder splits quadratics itself, much faster."""
    if expression.is_Mul:
        return sympy.Mul(*map(_factored, expression.args), evaluate=False)
    if expression.is_Pow and expression.exp.is_Integer:
        return sympy.Pow(_factored(expression.base), expression.exp, evaluate=False)
    if not expression.is_Add or _divides(expression) or not 2 < _degree(expression) <= MAX_EXPONENT:
        return expression
    return sympy.factor(expression) if _has_root(expression) or _may_factor(expression) else expression


def _may_factor(polynomial: Any) -> bool:
    """Whether it is a product of quadratics on a random line, modulo a prime. sympy is far slower."""
    random, lines = Random(0), {}

    def along(part: Any) -> Any:
        if part.is_Rational:
            return nmod_poly([part.p * pow(part.q, _PRIME - 2, _PRIME) % _PRIME], _PRIME)
        if part.is_Add or part.is_Mul:
            return reduce(add if part.is_Add else mul, map(along, part.args))
        if part.is_Pow and part.exp.is_Integer and part.exp > 0:
            return along(part.base) ** int(part.exp)
        if part not in lines:
            lines[part] = nmod_poly([random.randrange(1, _PRIME) for _ in range(2)], _PRIME)
        return lines[part]

    line = along(polynomial)
    return line.degree() <= 2 or all(factor.degree() <= 2 for factor, _ in line.factor()[1])


def _unknowns(expression: Any) -> Iterable[Any]:
    if isinstance(expression, _UNKNOWNS):
        yield expression
    elif isinstance(expression, sympy.Sum | sympy.Product):
        if not (written_out := expression.doit()).has(sympy.Sum, sympy.Product):
            yield from _unknowns(written_out)
    elif isinstance(expression, sympy.Basic):
        for argument in expression.args:
            yield from _unknowns(argument)


def _natural_order(unknown: Any) -> list[str]:
    """x2 before x10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", str(unknown))]


class _Reader:
    def __init__(self, expressions: list[Any]) -> None:
        self.builder = ModelBuilder(multiplies=True)
        with within("the model"):
            unknowns = sorted({u for e in expressions for u in _unknowns(e)}, key=_natural_order)
        self._products = {unknown: self._variable(unknown) for unknown in unknowns}
        if strict := [str(u) for u in unknowns if (u.is_positive or u.is_negative) and not u.is_integer]:
            self.builder.note(f"the sign of {shorten(', '.join(strict), 80)} is kept, but zero is allowed")

    def product(self, expression: Any) -> Product:
        if expression in self._products:
            return self._products[expression]
        if expression.is_Rational:
            return Product(number(expression))
        if expression.is_Add:
            return self.builder.algebra.sum(map(self.product, expression.args))
        if expression.is_Mul:
            return self.builder.algebra.times(map(self.product, expression.args))
        if expression.is_Pow:
            return raised(self.builder, *map(self.product, expression.args))
        raise ModelError(
            f"{shorten(str(expression))} is not supported; "
            "only rational numbers, symbols, sums, products and powers are"
        )

    def constrain(self, name: str, relation: Any, may_be_bound: bool) -> None:
        if isinstance(relation, bool):
            raise ModelError(
                f"Python made this a plain {relation}; write an equation as Eq(a, b), not a == b"
            )
        if relation is sympy.false:
            self.builder.add_row(name, Function(), ONE, None)
        elif isinstance(relation, sympy.And):
            for position, part in enumerate(relation.args, 1):
                self.constrain(f"{name}.{position}", part, may_be_bound)
        elif isinstance(relation, sympy.Eq | sympy.Le | sympy.Ge):
            self._relate(name, relation, may_be_bound)
        elif isinstance(relation, sympy.Lt | sympy.Gt):
            raise ModelError("a strict inequality may leave no optimum; write <= or >=")
        elif relation is not sympy.true:
            raise ModelError(f"expected a relation with <=, >= or Eq, not {shorten(str(relation))}")

    def _relate(self, name: str, relation: Any, may_be_bound: bool) -> None:
        if isinstance(relation, sympy.Le | sympy.Ge) and (
            relation.gts is sympy.oo or relation.lts is -sympy.oo
        ):
            return
        left, right = (_plain(_expression(side)) for side in (relation.lhs, relation.rhs))
        if any(_divides(side) or _has_root(side) for side in (left, right)):
            function = self.builder.algebra.difference(self.product(left), self.product(right))
        else:
            function = self.builder.algebra.expand(self.product(left - right))
        lower, upper = (None if isinstance(relation, kind) else ZERO for kind in (sympy.Le, sympy.Ge))
        if may_be_bound and len(function.linear) == function.degree == 1:
            self._tighten(function, lower, upper)
        else:
            self.builder.add_row(name, function, lower, upper)

    def _tighten(self, function: Function, lower: Fraction | None, upper: Fraction | None) -> None:
        ((j, c),) = function.linear
        ends = [None if end is None else (end - function.constant) / c for end in (lower, upper)]
        lows, highs = zip(self.builder.bounds(j), ends if c > 0 else reversed(ends))
        self.builder.lower[j] = max((end for end in lows if end is not None), default=None)
        self.builder.upper[j] = min((end for end in highs if end is not None), default=None)

    def _variable(self, unknown: Any) -> Product:
        if unknown.is_real is False:
            raise ModelError(f"{unknown} is declared not real; only real variables are supported")
        lower, upper = ZERO if unknown.is_nonnegative else None, ZERO if unknown.is_nonpositive else None
        is_integer = bool(unknown.is_integer and not unknown.is_zero)
        if is_integer:
            _require_no_gaps(unknown)
            lower, upper = ONE if unknown.is_positive else lower, -ONE if unknown.is_negative else upper
        return Product.of_variable(self.builder.add_variable(str(unknown), lower, upper, is_integer))


def _require_no_gaps(integer: Any) -> None:
    kinds = [kind for kind in ("prime", "composite", "even", "odd") if getattr(integer, f"is_{kind}")]
    if integer.is_nonzero and not (integer.is_positive or integer.is_negative):
        kinds.append("nonzero")
    if kinds:
        raise ModelError(f"{integer} is declared {kinds[0]}; an integer variable takes a range with no gaps")
