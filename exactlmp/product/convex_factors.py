"""Which products of quadratics are within reach."""

from __future__ import annotations

from ..arithmetic.vectors import unit
from ..oracles.facts import Descent
from ..program import Program, Term
from ..proof.convexity import NotConvex, wrong_side
from ..run.control import StopReason
from .subproblem import Subproblem


def require_convex_factors(program: Program, subproblem: Subproblem) -> None:
    """One plain objective may be convex and minimised or concave and maximised, whatever its sign.

    In any other product a quadratic is convex and nonnegative. Raises Empty or Stopped too.
    """
    forms, is_plain = subproblem.oracle.formulation.objectives, subproblem.objective.is_plain
    for i, (term, form) in enumerate(zip(program.terms, forms)):
        if is_plain and form.curvature * subproblem.objective.coefficient < 0:
            raise wrong_side(term, form.curvature)
        if is_plain or not form.products:
            continue
        if form.curvature < 0:
            raise NotConvex(
                f"the factor {term.name} is a concave quadratic; in a product it must be convex", term.line
            )
        least = subproblem.oracle.minimise(unit(subproblem.size, i))
        if isinstance(least, Descent) or least.point.y.values[i] < 0:
            raise NotConvex(
                f"the convex factor {term.name} can be negative; in a product it must not be", term.line
            )
        if least.cut.rhs < 0:
            raise subproblem.control.halt(StopReason.PRECISION)


def maximised(term: Term) -> NotConvex:
    return NotConvex(
        f"the convex factor {term.name} would be maximised (the product is a maximum, or can be negative), "
        "which is a nonconvex problem",
        term.line,
    )
