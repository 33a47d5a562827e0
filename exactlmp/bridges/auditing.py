"""Another solver's answer, held against the model and against the proven optimum."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import partial
from math import log
from os import PathLike
from threading import Event
from typing import Any

from gmpy2 import mpq

from ..api import solve
from ..control import Progress
from ..errors import ModelError
from ..formats.draft import quoted
from ..formats.solutions import Solution, read_solution
from ..model import ONE, ZERO, Model
from ..numerals import Number, decimal_text, exact
from ..outcome.power import Power
from ..program import product_program
from ..results import Audit, Result, Violation
from .building import number, within

# What SCIP, Gurobi and Pyomo add to a model to hold its quadratic objective or its constant.
_SOLVERS_OWN = ("quadobjvar", "qmatrixvar", "Constant", "ONE_VAR_CONSTANT")
_DIGITS = 40
_MOST_VALUE_DIGITS = 300_000
_MOST_NAMES = 5

_Range = tuple[Fraction, Fraction]


def audit(
    model: Model,
    x: Mapping[Any, Number] | Iterable[Number] | str | PathLike[str] | None = None,
    *,
    value: Number | None = None,
    tolerance: Number = 1e-5,
    product: bool = False,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
) -> Audit:
    """Judge a point `x`, or a bare objective `value`, against the model's proven optimum.

    `x` is a dict by name, a list in the order of the variables, or the path of a solution file. It
    passes if it breaks no row or bound by more than tolerance * max(1, |bound|), and its value is within
    tolerance * |optimum| of the optimum (within tolerance, if that is 0). The rest is as in `solve`.
    """
    if not isinstance(model, Model):
        raise TypeError(f"expected a Model from read, from_arrays or from_sympy, not {type(model).__name__}")
    if (x is None) == (value is None):
        raise ModelError("give either a solution or a value to audit, and not both")
    with within("the tolerance"):
        allowed = number(tolerance)
    if allowed < 0:
        raise ModelError("the tolerance must not be negative")
    with within("the value"):
        stated = None if value is None else number(value)
    solution = None if x is None else _solution(model, x)
    notes: list[str] = []
    point = _point(model, solution, notes) if solution and solution.claim == "point" else None

    run = partial(solve, model, product=product, time_limit=time_limit, progress=progress, stop=stop)
    judge = _Judge(model, allowed, notes)
    if point is not None:
        judge.take_point(point, solution.objective if solution else None)
    elif stated is not None:
        judge.value = Power(mpq(stated))
    claim = solution.claim if solution else "point"
    verdict = judge.against(run(), claim)
    if verdict.passed is None and verdict.optimum.status == "bounded" and allowed:
        verdict = judge.against(run(gap=_narrower(verdict.optimum, allowed)), claim)
    return verdict


def _narrower(optimum: Result, tolerance: Fraction) -> Fraction:
    lower, upper = optimum.lower or ZERO, optimum.upper or ZERO
    return min(tolerance, (upper - lower) / (max(abs(lower), abs(upper)) or ONE) or ONE) / 100


def _solution(model: Model, x: Any) -> Solution:
    if isinstance(x, str | PathLike):
        solution = read_solution(x)
        if solution.claim == "none":
            raise ModelError(
                "the file holds no solution, and claims no status that could be judged", source=str(x)
            )
        return solution
    if hasattr(x, "items"):
        pairs = [(str(name), entry) for name, entry in x.items()]
    elif isinstance(x, Iterable) and len(listed := list(x)) == len(model.variables):
        pairs = [(variable.name, entry) for variable, entry in zip(model.variables, listed)]
    else:
        raise ModelError(f"a solution is a dict, a path, or a list of {len(model.variables)} numbers")
    values = {}
    for name, entry in pairs:
        with within(f"the value of {quoted(name)}"):
            if name in values:
                raise ModelError("it is given twice")
            values[name] = number(entry)
    return Solution(values)


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(map(quoted, names[:_MOST_NAMES])) + more


def _point(model: Model, solution: Solution, notes: list[str]) -> list[Fraction]:
    known = {variable.name for variable in model.variables}
    strangers = [name for name in solution.values if name not in known]
    if unknown := [name for name in strangers if name not in (*model.eliminated, *_SOLVERS_OWN)]:
        raise ModelError(f"the solution names {_listed(unknown)}, which the model does not have")
    if strangers:
        notes.append(
            f"not used, because it only stands for the objective or a constant: {_listed(strangers)}"
        )
    absent = [variable for variable in model.variables if variable.name not in solution.values]
    if solution.omits_zeros:
        absent = [variable for variable in absent if variable.name in _SOLVERS_OWN]
    fixed = {v.name: v.lower for v in absent if v.lower is not None and v.lower == v.upper}
    if (missing := [v.name for v in absent if v.name not in fixed]) and not solution.omits_zeros:
        raise ModelError(f"the solution gives no value to {_listed(missing)}")
    if fixed:
        notes.append(
            f"not in the solution, so taken at the value that the model fixes: {_listed(list(fixed))}"
        )
    values = {**solution.values, **fixed}
    return [values.get(variable.name, ZERO) for variable in model.variables]


class _Judge:
    def __init__(self, model: Model, tolerance: Fraction, notes: list[str]) -> None:
        self.model, self.tolerance, self.notes = model, tolerance, notes
        self.violations: list[Violation] | None = None
        self.value: Power | None = None

    def take_point(self, x: list[Fraction], stated: Fraction | None) -> None:
        program, found = product_program(self.model), list[Violation]()
        for variable, entry in zip(self.model.variables, x):
            found += self._broken(variable.name, "bound", entry, variable.lower, variable.upper)
        for row in self.model.rows:
            found += self._broken(row.name, "row", row.function.value(x), row.lower, row.upper)
        powers = []
        for term in program.terms:
            y = term.function.value(x)
            if term.exponent.denominator > 1:
                found += self._broken(term.name, "factor", y, ZERO, None)
                y = max(y, ZERO)
            powers.append((mpq(y), mpq(term.exponent)))
        self.violations = sorted(found, key=lambda v: -v.amount / max(ONE, abs(v.limit)))
        self.value = Power(mpq(program.coefficient), powers)
        if abs(self.value.log_range(64)[0]) > _MOST_VALUE_DIGITS * log(10):
            raise ModelError(f"the value of the solution is past the limit of {_MOST_VALUE_DIGITS:,} digits")
        at_x = _enclosure(self.value)[0]
        if stated is not None and abs(stated - at_x) > max(self.tolerance, Fraction(1, 10**9)) * (
            abs(at_x) or 1
        ):
            self.notes.append(
                f"the file states the objective {decimal_text(stated)}, which is not its point's"
            )

    def _broken(
        self, name: str, kind: str, entry: Fraction, lower: Fraction | None, upper: Fraction | None
    ) -> Iterator[Violation]:
        for side, limit, sign in (("lower", lower, -1), ("upper", upper, 1)):
            if limit is not None and (amount := sign * (entry - limit)) > 0:
                tolerated = amount <= self.tolerance * max(ONE, abs(limit))
                yield Violation(name, kind, side, limit, amount, tolerated)

    def against(self, optimum: Result, claim: str) -> Audit:
        gap = relative = None
        if self.value is None or optimum.status in ("infeasible", "unbounded"):
            passed, reason = _compare_statuses(claim, optimum)
        else:
            gap, relative, passed, reason = self._compare_values(self.value, optimum)
        if broken := [v.name for v in self.violations or () if not v.tolerated]:
            passed, reason = False, f"it breaks {_listed(broken)} by more than the tolerance"
        rational = None if self.value is None else self.value.exact()
        notes = [*self.model.notes, *self.notes]
        if self.violations is None and rational is not None and gap and not passed:
            notes += _rounding(exact(rational), optimum)
        return Audit(
            passed=passed,
            reason=reason,
            tolerance=self.tolerance,
            feasible=None if self.violations is None else not self.violations,
            violations=self.violations,
            value=None if rational is None else exact(rational),
            approx=None if self.value is None else _approximation(self.value),
            gap=gap,
            relative_gap=relative,
            optimum=optimum,
            notes=(*notes, *optimum.notes[len(self.model.notes) :]),
        )

    def _compare_values(self, value: Power, optimum: Result) -> tuple[Fraction, Fraction, bool | None, str]:
        (low, high), lower, upper = _enclosure(value), optimum.lower, optimum.upper
        if optimum.status == "optimal" and optimum.powers is not None:
            best = Power(1, [(mpq(base), mpq(a)) for base, a in optimum.powers])
            if best == value:
                return ZERO, ZERO, True, "its value is exactly the optimum"
        # How far the value is at least from the optimum: to the nearer end of the bracket.
        above, nearest = ZERO, low
        if upper is not None and low > upper:
            above, nearest = low - upper, upper
        elif lower is not None and high < lower:
            above, nearest = high - lower, lower
        gap = above if optimum.sense == "min" else -above
        relative = gap / (abs(nearest) or ONE)
        if abs(relative) > self.tolerance and (nearest or lower == upper or abs(gap) > self.tolerance):
            how = "worse than the optimum" if gap > 0 else "better than any feasible point's"
            return gap, relative, False, f"its value is {how}, by more than the tolerance"
        if lower is not None and upper is not None:
            farthest = max(high - lower, upper - low)
            scale = ONE if lower <= 0 <= upper else min(abs(lower), abs(upper))
            if farthest <= self.tolerance * scale:
                return gap, relative, True, "its value is within the tolerance of the optimum"
        return gap, relative, None, "the proven bounds on the optimum are too far apart to judge its value"


def _compare_statuses(claim: str, optimum: Result) -> tuple[bool | None, str]:
    status = optimum.status
    if status in ("infeasible", "unbounded"):
        return claim == status, f"the model is {status}" + (", as the file says" if claim == status else "")
    bound = optimum.lower if optimum.sense == "min" else optimum.upper
    if (optimum.x if claim == "infeasible" else bound) is not None:
        return False, f"the file says that the model is {claim}, and it is not"
    return None, f"the search stopped before it could tell whether the model is {claim}"


def _enclosure(value: Power) -> _Range:
    rational = value.exact()
    low, high = value.enclose(_DIGITS) if rational is None else (rational, rational)
    return exact(low), exact(high)


def _approximation(value: Power) -> float | None:
    try:
        return float(_enclosure(value)[0])
    except OverflowError:
        return None


def _rounding(value: Fraction, optimum: Result) -> list[str]:
    """A number printed in a paper is often right as far as it goes."""
    places = next((k for k in range(1, _DIGITS) if (value * 10**k).denominator == 1), None)
    ends = (optimum.lower, optimum.upper)
    if places is None or any(end is None or 2 * abs(end - value) * 10**places > 1 for end in ends):
        return []
    return [f"it is the optimum rounded to {places} decimals; a wider tolerance would pass it"]
