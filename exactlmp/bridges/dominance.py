"""Whether a plan is dominated, by the test of Benson, "Existence of efficient solutions for vector
maximization problems": among the points that are no worse in any objective, find the one that gains most.

That is a model of its own, so `solve` answers it with a verified certificate.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..model import ONE, ZERO, Factor, Function, Model, Objective, Row
from ..polyhedra.cones import OrderingCone
from ..program import Program
from ..results import Result

# `solve` with the caller's options; it takes a model and a gap.
Solver = Callable[[Model, Fraction | None], Result]

_UNDECIDED = "neither a better solution was found, nor a proof that there is none"


class Finding(NamedTuple):
    """`gain` is that of the test's point, which is the better solution if the plan fails for it."""

    passed: bool | None
    reason: str
    test: Result
    gain: Fraction | None = None
    is_dominated: bool = False


class _Criterion(NamedTuple):
    """A function that no better point raises: an objective, or with a cone a generator of its dual."""

    name: str
    function: Function
    level: Fraction
    # What a gain in it is relative to.
    size: Fraction


def judge(
    program: Program, x: Sequence[Fraction], is_feasible: bool, tolerance: Fraction, solve: Solver
) -> Finding:
    model, criteria = program.model, _criteria(program, x)
    finding = _most_gain(model, criteria, tolerance, solve)
    if finding.is_dominated and (resized := _without_noise(criteria, finding.test, tolerance)) != criteria:
        finding = _most_gain(model, resized, tolerance, solve)
    if finding.passed and finding.test.x is None and not is_feasible:
        # A row that is broken by a hair may buy a great deal, as with a big M.
        near = [c._replace(level=c.level + tolerance * max(ONE, c.size)) for c in criteria]
        test = solve(_test(model, near, Function()), None)
        if test.status == "infeasible":
            return Finding(False, "it is better than any feasible point, by more than the tolerance", test)
        if test.x is None:
            return Finding(None, "no feasible point was found that is about as good", test)
    return finding


def _criteria(program: Program, x: Sequence[Fraction]) -> list[_Criterion]:
    terms = program.terms
    signs = [1 if term.sense == "min" else -1 for term in terms]
    values = [term.function.value(x) for term in terms]
    order, criteria = OrderingCone.of(program.model.cone, len(terms)), []
    for k, dual in enumerate(order.duals):
        weights = [Fraction(int(entry) * sign) for entry, sign in zip(dual, signs)]
        function = Function.combine((w, term.function) for w, term in zip(weights, terms) if w)
        parts = [w * value for w, value in zip(weights, values)]
        name = terms[k].name if order.is_orthant else f"direction_{k + 1}"
        criteria.append(_Criterion(name, function, sum(parts, ZERO), sum(map(abs, parts), ZERO) or ONE))
    return criteria


def _without_noise(criteria: list[_Criterion], test: Result, tolerance: Fraction) -> list[_Criterion]:
    """As for an optimum of 0, the tolerance is absolute where the better point has the value 0."""
    x = list((test.x or {}).values())
    return [c._replace(size=ONE) if c.size <= tolerance and not c.function.value(x) else c for c in criteria]


def _most_gain(model: Model, criteria: list[_Criterion], tolerance: Fraction, solve: Solver) -> Finding:
    gain = Function.combine(
        part for c in criteria for part in ((-1 / c.size, c.function), (c.level / c.size, Function((), ONE)))
    )
    # A relative gap on 1 + gain is an absolute one near a gain of 0.
    score = replace(gain, constant=gain.constant + 1)
    is_curved = score.degree > 1 or any(row.function.degree > 1 for row in model.rows)
    test = solve(_test(model, criteria, score), tolerance / 10 if is_curved else None)
    finding = _read(test, gain, tolerance)
    if finding.passed is None and (tolerance or test.status == "unbounded"):
        # Around a nondominated point of a curved model the test has no interior, which its solver needs.
        # Asked for a gain, it is infeasible by a margin. And any point of an unbounded test will do.
        least = tolerance + (test.status == "unbounded")
        wanted = _Criterion("gain", gain.scaled(-ONE), -least, ONE)
        second = _read(solve(_test(model, [*criteria, wanted], Function()), None), gain, tolerance, False)
        return second if second.passed is not None else finding
    return finding


def _read(test: Result, gain: Function, tolerance: Fraction, has_score: bool = True) -> Finding:
    found = None if test.x is None or test.status == "unbounded" else gain.value(list(test.x.values()))
    if found is not None and found > tolerance:
        reason = "it is dominated: another solution is no worse in any objective, and better in some"
        return Finding(False, reason, test, found, is_dominated=True)
    most = test.upper - 1 if has_score and test.upper is not None else None
    if (has_score and test.status == "infeasible") or (most is not None and most <= 0):
        return Finding(True, "it is nondominated: no feasible point is as good and differs", test, found)
    if test.status == "infeasible" or (most is not None and most <= tolerance):
        return Finding(True, "it is nondominated, to within the tolerance", test, found)
    return Finding(None, _UNDECIDED, test, found)


def _test(model: Model, criteria: list[_Criterion], score: Function) -> Model:
    """The model with a row for each criterion, and the score to maximise."""
    rows, taken = list(model.rows), {row.name for row in model.rows}
    for name, function, level, _ in criteria:
        name = f"no_worse_{name}"
        while name in taken:
            name += "_"
        taken.add(name)
        rows.append(Row(name, replace(function, constant=ZERO), None, level - function.constant))
    objective = Objective("one_plus_gain", "max", (Factor(score),))
    return replace(model, rows=tuple(rows), objectives=(objective,), cone=None)
