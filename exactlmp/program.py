"""A model as one command sees it: a flat list of factors, or of objectives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import prod

from .model import MAX_OBJECTIVES, ONE, Function, Model, Objective, Sense


@dataclass(frozen=True)
class Term:
    """One coordinate of outcome space: a factor of a product, or an objective of a frontier."""

    name: str
    sense: Sense
    function: Function
    exponent: Fraction = ONE
    line: int | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Program:
    model: Model
    terms: tuple[Term, ...]
    coefficient: Fraction = ONE

    @property
    def is_quadratic(self) -> bool:
        return any(part.function.quadratic for part in self.terms) or any(
            row.function.quadratic for row in self.model.rows
        )

    @property
    def is_nonlinear(self) -> bool:
        """Whether it has a negative exponent, or a function that is no polynomial of degree 2 at most."""
        return any(term.exponent < 0 or term.function.nonlinear for term in self.terms) or any(
            row.function.nonlinear for row in self.model.rows
        )


def product_program(model: Model) -> Program:
    """The product of all the model's objective lines."""
    if len({objective.sense for objective in model.objectives}) > 1:
        raise model.error(
            "some objectives are minimised and some maximised, so they form no product; "
            "use frontier or select",
            model.objectives[-1].line,
        )
    parts = [(objective, factor) for objective in model.objectives for factor in objective.factors]
    names = _names([objective.name if len(objective.factors) == 1 else None for objective, _ in parts])
    terms = tuple(
        Term(name, objective.sense, factor.function, factor.exponent, objective.line)
        for name, (objective, factor) in zip(names, parts)
    )
    return Program(model, terms, prod((o.coefficient for o in model.objectives), start=ONE))


def vector_program(model: Model) -> Program:
    """Each objective line whole, or the plain affine factors of a single line."""
    first = model.objectives[0]
    if max(len(model.objectives), len(first.factors)) > MAX_OBJECTIVES:
        raise model.error(f"the model is past the limit of {MAX_OBJECTIVES:,} objectives for a frontier")
    if model.exponent_scale != 1:
        raise model.error(f"an objective of a frontier must be {_for_frontier(model)}", first.line)
    if row := next((row for row in model.rows if row.function.nonlinear), None):
        raise model.error(f"the row {row.name!r} must be {_for_frontier(model)}", row.line)
    if len(model.objectives) == 1 and len(first.factors) > 1:
        if not model.factors_as_written:
            raise model.error(
                "the model has one objective, whose factors and their signs were chosen by the reader or by "
                "sympy; write one named objective on each line, or give the objectives as a list",
                first.line,
            )
        if first.coefficient != 1 or any(f.exponent != 1 or f.function.degree > 1 for f in first.factors):
            raise model.error(
                "a product is split into objectives only if its factors are affine, with no exponent or "
                "coefficient; write one named objective on each line",
                first.line,
            )
        return product_program(model)
    names = _names([objective.name for objective in model.objectives])
    terms = (Term(name, o.sense, _whole(model, o), ONE, o.line) for name, o in zip(names, model.objectives))
    return Program(model, tuple(terms))


def projection_program(model: Model, onto: Sequence[str] | None) -> Program:
    """The named variables as coordinates, or else the objectives. No cone orders them."""
    if model.has_integers:
        raise model.error("project takes continuous variables only; --relax (relax=True) drops integrality")
    if row := next((row for row in model.rows if row.function.degree > 1), None):
        raise model.error(f"project takes linear rows only, and {row.name!r} is not linear", row.line)
    model = replace(model, cone=None) if model.cone else model
    if onto is not None:
        columns = _columns(model, onto)
        return Program(model, tuple(Term(name, "min", Function(((columns[name], ONE),))) for name in onto))
    is_product = len(model.objectives) == 1 and len(model.objectives[0].factors) > 1
    for objective in model.objectives:
        is_split = is_product or len(objective.factors) == 1
        if not is_split or any(f.exponent != 1 or f.function.degree > 1 for f in objective.factors):
            cause = "project takes linear objectives only; --onto (onto=) names variables in their place"
            raise model.error(cause, objective.line)
    return vector_program(model)


def _columns(model: Model, names: Sequence[str]) -> dict[str, int]:
    columns = {variable.name: j for j, variable in enumerate(model.variables)}
    if not 1 <= len(names) <= MAX_OBJECTIVES:
        raise model.error(f"a projection is onto 1 to {MAX_OBJECTIVES:,} variables, not {len(names):,}")
    for k, name in enumerate(names):
        if name not in columns:
            from difflib import get_close_matches

            close = get_close_matches(str(name), columns, 1)
            advice = f"; is {close[0]!r} meant?" if close else ""
            raise model.error(f"the model has no variable {name!r} to project onto{advice}")
        if name in names[:k]:
            raise model.error(f"the projection is onto {name!r} twice")
    return columns


def _whole(model: Model, objective: Objective) -> Function:
    factors = objective.factors
    if any(f.exponent not in (1, 2) for f in factors) or (
        sum(max(f.function.degree, 1) * f.exponent for f in factors) > 2
    ):
        raise model.error(f"an objective of a frontier must be {_for_frontier(model)}", objective.line)
    first, *rest = [f.function for f in factors for _ in range(int(f.exponent))]
    return (first.times(rest[0]) if rest else first).scaled(objective.coefficient)


def _for_frontier(model: Model) -> str:
    quadratic = "quadratic" if model.has_integers else "a convex quadratic"
    return f"affine or {quadratic}; only solve takes denominators, roots and degrees above 2"


def _names(given: list[str | None]) -> list[str]:
    """Call the unnamed ones f1, f2, ... by their position, avoiding names in use."""
    taken = set(given)
    names = []
    for position, name in enumerate(given, 1):
        if name is None:
            name = f"f{position}"
            while name in taken:
                name += "_"
        names.append(name)
    return names
