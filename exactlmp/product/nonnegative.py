"""A greatest product of many factors, without two LPs for the range of each."""

from __future__ import annotations

from dataclasses import replace

from ..arithmetic.rationals import Range, Rational
from ..arithmetic.vectors import Vector
from ..oracles.facts import Cut, Descent, Empty, Origin, Support
from ..oracles.formulation import Form
from ..oracles.linear import LinearOracle
from ..proof.nodes import FactorCut
from ..search.box import Box
from ..search.incumbent import Incumbent
from ..search.node import Node
from ..search.objective import UnboundedObjective
from .monomial import Monomial


def show_nonnegative(node: Node[Monomial]) -> bool:
    """Narrow every factor to y >= 0, if the bounds or the linear rows imply that."""
    formulation, cuts = node.oracle.formulation, []
    rows = tuple(row for row in formulation.rows if row.form.is_affine)
    linear = replace(formulation, rows=rows, conditions=())
    oracle = LinearOracle(linear, node.oracle.control)
    for i in node.box.maybe_negative():
        form, multipliers = formulation.objectives[i], Vector(dict[Origin, int]())
        if not _is_kept_nonnegative(form, formulation.bounds):
            try:
                found = oracle.branch(replace(linear, objectives=(form,))).minimise((1,))
            except Empty:
                return False
            if isinstance(found, Descent) or found.cut.rhs < 0:
                return False
            values, over = found.cut.multipliers
            multipliers = Vector(values, over * found.cut.normal[0])
        cuts.append(FactorCut(i, Cut((1,), 0, multipliers)))
    node.cuts += cuts
    node.box = Box(tuple(max(lower or 0, 0) for lower in node.box.lower), node.box.upper)
    return True


def _is_kept_nonnegative(form: Form, bounds: tuple[Range, ...]) -> bool:
    least: Rational = form.constant
    for j, a in form.terms.items():
        if (end := bounds[j][a < 0]) is None:
            return False
        least += a * end
    return least >= 0


def positive_somewhere(node: Node[Monomial], incumbent: Incumbent) -> list[Support] | None:
    """Answers among whose points each nonnegative factor is positive, if they are all bounded.

    Each LP maximises the sum of the factors that are still 0. If one stays so, its range is narrowed, and
    there is no list. Raises UnboundedObjective.
    """
    formulation, answers = node.oracle.formulation, list[Support | Descent]()
    points, is_zero = [], [True] * formulation.size
    while any(is_zero):
        found = node.oracle.minimise(tuple(-int(zero) for zero in is_zero))
        point = found.point if isinstance(found, Support) else formulation.advanced(*found, 1)
        incumbent.offer(point.x, node.objective.value(point.y))
        if not any(zero and y for zero, y in zip(is_zero, point.y.values)):
            node.extreme(is_zero.index(True), -1, incumbent)
            return None
        is_zero = [zero and not y for zero, y in zip(is_zero, point.y.values)]
        answers.append(found)
        points.append(point)
    if isinstance(answers[0], Descent):
        raise UnboundedObjective(formulation.mix(points, [1] * len(points)), answers[0].ray)
    return [found for found in answers if isinstance(found, Support)]
