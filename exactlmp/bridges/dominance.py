"""Whether a plan is dominated, by the test of Benson, "Existence of efficient solutions for vector
maximization problems": among the points that are no worse in any objective, find the one that gains most.

That is a model of its own, so `solve` answers it with a verified certificate.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from ..model import ONE, ZERO, Factor, Function, Model, Objective, Row, Variable
from ..polyhedra.cones import OrderingCone
from ..program import Program
from ..results import Result

# `solve` with the caller's options; it takes a model and a gap.
Solver = Callable[[Model, Fraction | None], Result]

# Past a million, floating point no longer finds the interior that a penalty gives.
_FIRST_PRICE, _MOST_PRICE_STEP, _HIGHEST_PRICE = 1000, 30, 10**6

_NONDOMINATED = "it is nondominated: no feasible point is better"
_NEARLY = "it is nondominated, to within the tolerance"
_DOMINATED = "it is dominated: another solution is no worse in any objective, and better in some"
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
    if finding.passed and finding.gain is None and not is_feasible:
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
    if is_curved and tolerance and not model.has_integers:
        test = _elastic_proof(model, criteria, score, tolerance, solve)
        if test is not None:
            return Finding(True, _NEARLY, test)
    test = solve(_test(model, criteria, score), tolerance / 10 if is_curved else None)
    if test.status == "unbounded":
        # Its point is only the start of a ray, so one with a gain is asked for.
        wanted = _Criterion("gain", gain.scaled(-ONE), -1 - tolerance, ONE)
        test = solve(_test(model, [*criteria, wanted], Function()), None)
        most = None
    else:
        most = ZERO if test.status == "infeasible" else None if test.upper is None else test.upper - 1
    found = None if test.x is None else gain.value(list(test.x.values()))
    if found is not None and found > tolerance:
        return Finding(False, _DOMINATED, test, found, is_dominated=True)
    if most is not None and most <= tolerance:
        return Finding(True, _NEARLY if most > 0 else _NONDOMINATED, test, found)
    return Finding(None, _UNDECIDED, test, found)


def _elastic_proof(
    model: Model, criteria: list[_Criterion], score: Function, tolerance: Fraction, solve: Solver
) -> Result | None:
    """A proof that no gain is above the tolerance, if this finds one.

    Around a nondominated point of a curved model the test has no interior, which its solver needs. So each
    criterion may get worse by a penalty over a price, and the score pays that penalty. This only raises it.
    """
    name = _unused("penalty", {variable.name for variable in model.variables})
    penalty = Function(((len(model.variables), ONE),))
    wider = replace(model, variables=(*model.variables, Variable(name, ZERO, ONE)))
    price = _FIRST_PRICE
    while price <= _HIGHEST_PRICE:
        loose = [
            c._replace(function=Function.combine([(ONE, c.function), (-c.size / price, penalty)]))
            for c in criteria
        ]
        test = solve(_test(wider, loose, Function.combine([(ONE, score), (-ONE, penalty)])), tolerance / 10)
        if test.upper is not None and test.upper - 1 <= tolerance:
            return test
        if test.upper is None or test.x is None or 10 * test.x[name] < test.upper - 1:
            break  # a gain that is not bought with a penalty
        # At an end of a frontier, the bought gain falls in proportion to the price.
        price *= min(ceil(2 * (test.upper - 1) / tolerance), _MOST_PRICE_STEP)
    return None


def _test(model: Model, criteria: list[_Criterion], score: Function) -> Model:
    """The model with a row for each criterion, and the score to maximise."""
    rows, taken = list(model.rows), {row.name for row in model.rows}
    for name, function, level, _ in criteria:
        name = _unused(f"no_worse_{name}", taken)
        taken.add(name)
        rows.append(Row(name, replace(function, constant=ZERO), None, level - function.constant))
    objective = Objective("one_plus_gain", "max", (Factor(score),))
    return replace(model, rows=tuple(rows), objectives=(objective,), cone=None)


def _unused(name: str, taken: set[str]) -> str:
    return _unused(f"{name}_", taken) if name in taken else name
