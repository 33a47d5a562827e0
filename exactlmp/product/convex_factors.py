"""Which products of quadratics are within reach."""

from __future__ import annotations

from ..control import Stopped
from ..errors import ModelError
from ..outcome.convex.problem import bend
from ..outcome.facts import Descent, unit
from ..program import Program, Term
from ..proof.convexity import wrong_side
from .search import Part


def require_convex_factors(program: Program, part: Part) -> None:
    """One plain objective may be convex and minimised or concave and maximised, whatever its sign.

    In any other product a quadratic is convex and nonnegative. Raises Empty or Stopped too.
    """
    forms, is_plain = part.oracle.space.objectives, list(part.exponents) == [1] and part.coefficient
    for i, (term, form) in enumerate(zip(program.terms, forms)):
        if is_plain and bend(form) * part.coefficient < 0:
            raise wrong_side(term, bend(form))
        if is_plain or not form.products:
            continue
        if bend(form) < 0:
            raise ModelError(
                f"the factor {term.name} is a concave quadratic; in a product it must be convex", term.line
            )
        least = part.oracle.minimise(unit(part.size, i))
        if isinstance(least, Descent) or least.point.y.values[i] < 0:
            raise ModelError(
                f"the convex factor {term.name} can be negative; in a product it must not be", term.line
            )
        if least.cut.rhs < 0:
            raise Stopped


def maximised(term: Term) -> ModelError:
    return ModelError(
        f"the convex factor {term.name} would be maximised (the product is a maximum, or can be negative), "
        "which is a nonconvex problem",
        term.line,
    )
