"""A Pyomo model as one of ours. Its expressions are walked as written, never multiplied out by Pyomo."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, inf, log, log10
from numbers import Number
from typing import Any

import pyomo.environ as pyomo
from pyomo.core import expr
from pyomo.core.base.block import BlockData

from ..arithmetic.numerals import shorten
from ..building.builder import ModelBuilder
from ..errors import ModelError
from ..formats.exports import recognise_product
from ..formats.snapping import simpler
from ..model import MAX_EXPONENT, ONE, ZERO, Factor, Model, Product, Sense
from .building import factored_model, number, raised, within

_LOGARITHMS = {"log": log, "log10": log10}
# Any other active component (SOS, a disjunction, a logical constraint) would change the feasible set.
_UNDERSTOOD = (
    *(pyomo.Block, pyomo.Constraint, pyomo.Objective, pyomo.Var, pyomo.Param, pyomo.Expression),
    *(pyomo.Set, pyomo.SetOf, pyomo.RangeSet, pyomo.Suffix, pyomo.BuildAction, pyomo.BuildCheck),
)


@dataclass(frozen=True)
class _Logarithm:
    """Pyomo's objective is weight * function(our product) + constant."""

    function: str
    weight: Fraction
    constant: Fraction

    def of(self, product: Fraction) -> float:
        if product <= 0:
            return -inf if self.weight > 0 else inf
        logarithm = _LOGARITHMS[self.function]
        return float(self.weight) * (logarithm(product.numerator) - logarithm(product.denominator)) + float(
            self.constant
        )


class Translation:
    """`model` is ours, and `variables` has Pyomo's variable for each name in it."""

    def __init__(self, block: Any, snap: bool) -> None:
        self._builder = ModelBuilder(multiplies=True)
        self._algebra = self._builder.algebra
        self._products: dict[int, Product] = {}
        self.variables: dict[str, Any] = {}
        self.logarithm: _Logarithm | None = None
        self.objective = _only_objective(block)
        self.sense: Sense = "min" if self.objective.is_minimizing() else "max"
        for variable in block.component_data_objects(pyomo.Var, active=True):
            # Crossed bounds make the model infeasible, even on a variable that nothing uses.
            if not variable.fixed and _has_no_value(variable):
                self._product(variable)
        with within(f"objective {self.objective.name!r}"):
            self._builder.add_objective(self.objective.name, *self._objective())
        for constraint in block.component_data_objects(pyomo.Constraint, active=True):
            with within(f"constraint {constraint.name!r}"):
                self._constrain(constraint)
        self.model: Model = recognise_product(factored_model(self._builder, snap))

    def with_eliminated(self, x: dict[str, Fraction], value: Fraction | None) -> dict[str, Fraction]:
        """The point, with the variable that only stood for the objective if there was one."""
        if not self.model.eliminated or value is None:
            return x
        (helper,), names = self.model.eliminated, list(self.variables)
        function = self._builder.objectives[0].factors[0].function
        rest = function.value([x.get(name, ZERO) for name in names])
        return x | {helper: (value - rest) / dict(function.linear)[names.index(helper)]}

    def _constrain(self, constraint: Any) -> None:
        lower, body, upper = constraint.to_bounded_expression()
        ends = (self._bound(lower, -inf), self._bound(upper, inf))
        sides = constraint.expr.args
        if len(sides) == 2 and all(map(_is_potentially_variable, sides)):
            # Pyomo has subtracted them, which would put a root into a sum.
            function = self._algebra.difference(*map(self._product, sides))
        else:
            function = self._algebra.difference(self._product(body), Product(ZERO))
        self._builder.add_row(constraint.name, function, *ends)

    def _bound(self, given: Any, infinite: float) -> Fraction | None:
        if given is None or pyomo.value(given, exception=False) == infinite:
            return None
        return self._constant(given)

    def _constant(self, node: Any) -> Fraction:
        product = self._product(node)
        if product.factors:
            raise ModelError(f"{shorten(str(node))} must be a rational constant")
        return product.coefficient

    def _objective(self) -> tuple[Sense, Product]:
        terms = list(self._terms(self.objective.expr, ONE))
        if not any(_is_logarithm(node) for _, node in terms):
            return self.sense, self._product(self.objective.expr)
        logarithms = [(simpler(weight), node) for weight, node in terms if weight and _is_logarithm(node)]
        rest = self._algebra.sum(
            self._algebra.times([Product(weight), self._product(node)])
            for weight, node in terms
            if not _is_logarithm(node)
        )
        if rest.factors or len({(weight > 0, node.getname()) for weight, node in logarithms}) != 1:
            raise ModelError(
                "a sum of logarithms needs one base, weights of one sign, and no other term but a constant"
            )
        parts = [(weight, factor) for weight, node in logarithms for factor in self._arguments(node.arg(0))]
        return self._product_of_logarithms(parts, logarithms[0][1].getname(), rest.coefficient)

    def _arguments(self, node: Any) -> tuple[Factor, ...]:
        """The factors inside one logarithm, each of which must be positive for it to be defined."""
        product = self._product(node)
        if product.is_sum:
            return (Factor(self._algebra.expand(product)),)
        if not self._builder.is_nonnegative(product):
            raise ModelError("a logarithm holds factors that may be negative; give each its own logarithm")
        scale = (
            () if product.coefficient == 1 else (Factor(self._algebra.expand(product._replace(factors=()))),)
        )
        return (*scale, *product.factors)

    def _product_of_logarithms(
        self, parts: list[tuple[Fraction, Factor]], function: str, constant: Fraction
    ) -> tuple[Sense, Product]:
        largest = max(abs(weight * factor.exponent) for weight, factor in parts)
        # Exponents of at most 1/2 stay within the limit, and keep a factor nonnegative without a row.
        rescale = largest > MAX_EXPONENT or any(factor.function.degree > 1 for _, factor in parts)
        scale = (2 * largest if rescale else ONE) * (1 if parts[0][0] > 0 else -1)
        self.logarithm = _Logarithm(function, scale, constant)
        factors = tuple(
            replace(factor, exponent=factor.exponent * weight / scale) for weight, factor in parts
        )
        for position, factor in enumerate(factors, 1):
            argument = Product.of(factor.function)
            if factor.exponent.denominator == 1 and not self._builder.is_nonnegative(argument):
                name = f"domain of logarithm {position}"
                self._builder.add_row(name, factor.function, ZERO, None)
        keeps_sense = (scale > 0) == (self.sense == "min")
        return "min" if keeps_sense else "max", Product(ONE, factors)

    def _terms(self, node: Any, weight: Fraction) -> Iterator[tuple[Fraction, Any]]:
        """The expression as a weighted sum."""
        if isinstance(node, Number) or not node.is_expression_type():
            yield weight, node
        elif node.is_named_expression_type():
            yield from self._terms(node.expr, weight)
        elif isinstance(node, expr.SumExpression):
            for argument in node.args:
                yield from self._terms(argument, weight)
        elif isinstance(node, expr.NegationExpression):
            yield from self._terms(node.arg(0), -weight)
        elif isinstance(node, expr.DivisionExpression) and (divisor := self._scalar(node.arg(1))):
            yield from self._terms(node.arg(0), weight / divisor)
        elif isinstance(node, expr.ProductExpression) and (scalar := self._scalar(node.arg(0))) is not None:
            yield from self._terms(node.arg(1), weight * scalar)
        elif isinstance(node, expr.ProductExpression) and (scalar := self._scalar(node.arg(1))) is not None:
            yield from self._terms(node.arg(0), weight * scalar)
        else:
            yield weight, node

    def _scalar(self, node: Any) -> Fraction | None:
        return self._product(node).coefficient if expr.is_fixed(node) else None

    def _product(self, node: Any) -> Product:
        builder, algebra = self._builder, self._algebra
        if node is None:
            raise ModelError("an expression is empty")
        if isinstance(node, Number):
            return Product(number(node))
        if not node.is_expression_type():
            return self._evaluated(node) if node.is_fixed() else self._variable(node)
        if node.is_named_expression_type():
            return self._product(node.expr)
        if isinstance(node, expr.SumExpression):
            return algebra.sum(map(self._product, node.args))
        if isinstance(node, expr.ProductExpression):
            return algebra.times(map(self._product, node.args))
        if isinstance(node, expr.NegationExpression):
            return algebra.times([Product(-ONE), self._product(node.arg(0))])
        if isinstance(node, expr.DivisionExpression):
            top, bottom = map(self._product, node.args)
            return algebra.times([top, raised(builder, bottom, Product(-ONE))])
        if isinstance(node, expr.PowExpression):
            base, power = self._product(node.arg(0)), simpler(self._constant(node.arg(1)))
            if base.factors or power.denominator == 1:
                one = [Product(ONE), base._replace(coefficient=ZERO)]  # undefined where the base is
                return raised(builder, base, Product(power)) if power else algebra.sum(one)
        if node.is_fixed():
            return self._evaluated(node)
        if isinstance(node, expr.UnaryFunctionExpression) and node.getname() == "sqrt":
            return raised(builder, self._product(node.arg(0)), Product(ONE / 2))
        raise ModelError(
            f"{shorten(str(node), 60)} is not supported; only sums, products, quotients and powers are, "
            "and an objective that is a weighted sum of logarithms"
        )

    def _evaluated(self, node: Any) -> Product:
        value = pyomo.value(node, exception=False)
        if value is None:
            raise ModelError(f"{shorten(str(node))} has no value")
        return Product(number(value))

    def _variable(self, variable: Any) -> Product:
        if id(variable) not in self._products:
            is_integer = _is_integer(variable)
            ends = (self._bound(variable.lower, -inf), self._bound(variable.upper, inf))
            self.variables[variable.name] = variable
            self._products[id(variable)] = Product.of_variable(
                self._builder.add_variable(variable.name, *ends, is_integer)
            )
        return self._products[id(variable)]


def _is_potentially_variable(node: Any) -> bool:
    return hasattr(node, "is_potentially_variable") and bool(node.is_potentially_variable())


def _has_no_value(variable: Any) -> bool:
    lower, upper = variable.bounds
    return None not in (lower, upper) and (ceil(lower) if variable.is_integer() else lower) > upper


def _is_integer(variable: Any) -> bool:
    """Raises ModelError unless the domain is an interval, or the whole numbers in one."""
    if not variable.is_variable_type() or not hasattr(variable, "is_continuous"):
        raise ModelError(f"{variable.name} is not a numeric variable")
    if variable.is_continuous():
        return False
    *ends, step = variable.domain.get_interval()
    if step != 1 or any(end is not None and end % 1 for end in ends):
        raise ModelError(
            f"the domain of {variable.name} is neither an interval nor the whole numbers in one; "
            "semi-continuous variables and other domains with gaps are not supported"
        )
    return True


def _is_logarithm(node: Any) -> bool:
    return (
        isinstance(node, expr.UnaryFunctionExpression)
        and node.getname() in _LOGARITHMS
        and not node.is_fixed()
    )


def _only_objective(block: Any) -> Any:
    if not isinstance(block, BlockData) or not block.parent_component().is_constructed():
        raise ModelError("expected a ConcreteModel, a block, or an instance of an AbstractModel")
    for component in block.component_objects(active=True):
        if component.ctype not in _UNDERSTOOD and hasattr(component, "deactivate"):
            raise ModelError(f"{component.name} is a {component.ctype.__name__}, which is not supported")
    objectives = list(block.component_data_objects(pyomo.Objective, active=True))
    if len(objectives) != 1:
        raise ModelError(f"the model needs exactly one active objective, and has {len(objectives)}")
    return objectives[0]
