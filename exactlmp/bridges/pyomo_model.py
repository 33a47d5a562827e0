"""A Pyomo model as one of ours. Its expressions are walked as written, never multiplied out by Pyomo."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from math import ceil, inf
from numbers import Number
from typing import Any

import pyomo.environ as pyomo
from pyomo.core import expr
from pyomo.core.base.block import BlockData
from pyomo.core.base.var import VarData

from ..arithmetic.numerals import shorten
from ..building.algebra import Sum
from ..building.builder import ModelBuilder
from ..building.logarithms import LOGARITHMS, MISPLACED, Logarithm, LogTerm, add_logarithms
from ..errors import ModelError
from ..formats.snapping import simpler
from ..model import ONE, ZERO, Model, Product, Sense
from .building import factored_model, number, raised, within

# Any other active component (SOS, a disjunction, a logical constraint) would change the feasible set.
_UNDERSTOOD = (
    *(pyomo.Block, pyomo.Constraint, pyomo.Objective, pyomo.Var, pyomo.Param, pyomo.Expression),
    *(pyomo.Set, pyomo.SetOf, pyomo.RangeSet, pyomo.Suffix, pyomo.BuildAction, pyomo.BuildCheck),
)


class Translation:
    """`model` is ours, and `variables` and `constraints` have Pyomo's component for each name."""

    def __init__(self, block: Any, objectives: list[Any], snap: bool, in_order: bool = False) -> None:
        """Variables are numbered as they are met, or `in_order` of their declaration."""
        self._builder = builder = ModelBuilder(multiplies=False)
        self._algebra = builder.algebra
        self._columns: dict[int, int] = {}
        self._number = lru_cache(maxsize=None, typed=True)(number)
        self.objectives = objectives
        self.variables: dict[str, Any] = {}
        self.constraints = {c.name: c for c in block.component_data_objects(pyomo.Constraint, active=True)}
        self.logarithm: Logarithm | None = None
        parts = [*objectives, *self.constraints.values()] if in_order else []
        used = {id(variable) for part in parts for variable in variables_in(part)}
        for variable in block.component_data_objects(pyomo.Var, active=True):
            # Crossed bounds make the model infeasible, even on a variable that nothing uses.
            if id(variable) in used or (not variable.fixed and _has_no_value(variable)):
                self._product(variable)
        for objective in objectives:
            with within(f"objective {objective.name!r}"):
                self._add_objective(objective)
        if not objectives:
            builder.add_objective(None, "min", Product(ZERO))
            builder.note("there is no active objective, so any feasible point is optimal")
        for name, constraint in self.constraints.items():
            with within(f"constraint {name!r}"):
                self._constrain(name, constraint)
        counts = [len(objective.factors) for objective in builder.objectives]
        model = factored_model(builder, snap)
        is_as_written = counts == [len(objective.factors) for objective in model.objectives]
        self.model: Model = replace(model, factors_as_written=is_as_written and self.logarithm is None)

    def _constrain(self, name: str, constraint: Any) -> None:
        lower, body, upper = constraint.to_bounded_expression()
        ends = (self._bound(lower, -inf), self._bound(upper, inf))
        sides = constraint.expr.args
        if len(sides) == 2 and all(map(_is_potentially_variable, sides)):
            # Pyomo has subtracted them, which would put a root into a sum.
            function = self._algebra.difference(*map(self._product, sides))
        else:
            function = self._algebra.difference(self._product(body), Product(ZERO))
        self._builder.add_row(name, function, *ends)

    def _bound(self, given: Any, infinite: float) -> Fraction | None:
        if given is None or pyomo.value(given, exception=False) == infinite:
            return None
        return self._constant(given)

    def _constant(self, node: Any) -> Fraction:
        product = self._product(node)
        if product.factors:
            raise ModelError(f"{shorten(str(node))} must be a rational constant")
        return product.coefficient

    def _add_objective(self, objective: Any) -> None:
        sense: Sense = "min" if objective.is_minimizing() else "max"
        terms = list(self._terms(objective.expr, ONE)) if len(self.objectives) == 1 else []
        logarithms = [
            LogTerm(simpler(weight), node.getname(), self._product(node.arg(0)))
            for weight, node in terms
            if weight and _is_logarithm(node)
        ]
        if not any(_is_logarithm(node) for _, node in terms):
            self._builder.add_objective(objective.name, sense, self._product(objective.expr))
            return
        rest = self._algebra.sum(
            self._algebra.times([Product(weight), self._product(node)])
            for weight, node in terms
            if not _is_logarithm(node)
        )
        self.logarithm = add_logarithms(self._builder, objective.name, sense, logarithms, rest)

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
            return Product(self._number(node))
        if not node.is_expression_type():
            return self._evaluated(node) if node.is_fixed() else Product.of_variable(self._column(node))
        if node.is_named_expression_type():
            return self._product(node.expr)
        if isinstance(node, expr.SumExpression):
            return self._sum(node.args)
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
        if isinstance(node, expr.Expr_ifExpression) and expr.is_fixed(node.arg(0)):
            return self._product(node.arg(1 if pyomo.value(node.arg(0)) else 2))
        if node.is_fixed():
            return self._evaluated(node)
        if isinstance(node, expr.UnaryFunctionExpression) and node.getname() == "sqrt":
            return raised(builder, self._product(node.arg(0)), Product(ONE / 2))
        if _is_logarithm(node):
            raise ModelError(f"{shorten(str(node), 60)} is not supported here; {MISPLACED}")
        raise ModelError(
            f"{shorten(str(node), 60)} is not supported; only sums, products, quotients and powers are, "
            "and an objective that is a weighted sum of logarithms"
        )

    def _sum(self, nodes: Iterable[Any]) -> Product:
        """Most terms are a number times a variable, and those need no algebra."""
        linear, others = Sum(self._builder.numbers), []
        for node in nodes:
            weight, variable = node.args if type(node) is expr.MonomialTermExpression else (1, node)
            if type(weight) in (int, float) and isinstance(variable, VarData) and not variable.fixed:
                linear.add_term(linear.linear, self._column(variable), self._number(weight))
            else:
                others.append(self._product(node))
        return self._algebra.sum([linear.product(), *others])

    def _evaluated(self, node: Any) -> Product:
        value = pyomo.value(node, exception=False)
        if value is None:
            raise ModelError(f"{shorten(str(node))} has no value")
        return Product(number(value))

    def _column(self, variable: Any) -> int:
        if id(variable) not in self._columns:
            name, is_integer = variable.name, _is_integer(variable)
            ends = (self._bound(variable.lower, -inf), self._bound(variable.upper, inf))
            self.variables[name] = variable
            self._columns[id(variable)] = self._builder.add_variable(name, *ends, is_integer)
        return self._columns[id(variable)]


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
        and node.getname() in LOGARITHMS
        and not node.is_fixed()
    )


def variables_in(component: Any) -> Iterator[Any]:
    """Those of an objective or a constraint that are not fixed."""
    return expr.identify_variables(component.expr, include_fixed=False)


def require_model(block: Any) -> None:
    if not isinstance(block, BlockData) or not block.parent_component().is_constructed():
        raise ModelError("expected a ConcreteModel, a block, or an instance of an AbstractModel")


def objectives_of(block: Any, chosen: Any = None) -> list[Any]:
    """The active objectives, or those chosen. Raises ModelError unless the block can be translated."""
    require_model(block)
    for component in block.component_objects(active=True):
        if component.ctype not in _UNDERSTOOD and hasattr(component, "deactivate"):
            raise ModelError(f"{component.name} is a {component.ctype.__name__}, which is not supported")
    if chosen is None:
        return list(block.component_data_objects(pyomo.Objective, active=True))
    is_list = isinstance(chosen, Iterable) and not (hasattr(chosen, "ctype") or isinstance(chosen, str))
    objectives: list[Any] = []
    for given in chosen if is_list else [chosen]:
        found = block.find_component(given) if isinstance(given, str) else given
        if getattr(found, "ctype", None) is not pyomo.Objective:
            raise ModelError(f"{shorten(str(given))} is not an objective of the model")
        objectives += found.values() if found.is_indexed() else [found]
    return objectives
