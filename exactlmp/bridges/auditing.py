"""Another solver's answer, held against the model and against the proven optimum."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from math import log
from os import PathLike
from threading import Event
from typing import Any

from gmpy2 import mpq

from ..api import solve
from ..arithmetic.numerals import Number, exact
from ..arithmetic.powers import Power
from ..arithmetic.readable import brief
from ..control import Progress
from ..errors import ModelError
from ..formats.solutions import Solution
from ..model import ONE, ZERO, Model, relaxed
from ..program import product_program, vector_program
from ..results import Audit, Result, Violation
from ..run import clock
from ..run.limit import LONGEST_SECONDS
from ..run.options import Options
from . import dominance
from .building import number, within
from .points import listed, point_of, solution_of
from .rounding import by_digits, last_place, near_misses
from .violations import examined, violations_of

_DIGITS = 40
_MOST_VALUE_DIGITS = 300_000

_Range = tuple[Fraction, Fraction]


def audit(
    model: Model,
    x: Mapping[Any, Number] | Iterable[Number] | str | PathLike[str] | Solution | None = None,
    *,
    value: Number | None = None,
    tolerance: Number = 1e-5,
    rounded: bool = False,
    nondominated: bool = False,
    product: bool = False,
    relax: bool = False,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
) -> Audit:
    """Judge a point `x`, or a bare objective `value`, against the model's proven optimum.

    `x` is a dict by name, a list in the order of the variables, or the path of a solution file. It
    passes if it breaks no row or bound by more than tolerance * max(1, |bound|), each integer variable is
    within tolerance of a whole number, and its value is within tolerance * |optimum| of the optimum
    (within tolerance, if that is 0). With `rounded`, the `value` is text such as "0.8902", and passes if
    it is the optimum rounded to those digits. With `nondominated`, several objectives stay apart, and `x`
    passes if no feasible point dominates it by more than the tolerance. The rest is as in `solve`.
    """
    if not isinstance(model, Model):
        raise TypeError(f"expected a Model from read, from_arrays or from_sympy, not {type(model).__name__}")
    if (x is None) == (value is None):
        raise ModelError("give either a solution or a value to audit, and not both")
    if rounded and value is None:
        raise ModelError("--rounded (rounded=True) is for a bare value, not for a solution")
    if nondominated and (x is None or product):
        raise ModelError("--nondominated (nondominated=True) needs a solution, and takes no --product")
    with within("the tolerance"):
        allowed = number(tolerance)
    if allowed < 0:
        raise ModelError("the tolerance must not be negative")
    with within("the value"):
        stated = None if value is None else number(value)
    place = last_place(value) if rounded else None
    run = _Runs(Options(time_limit=time_limit, progress=progress, stop=stop), product)
    model = relaxed(model) if relax else model
    solution = None if x is None else solution_of(model, x)
    if solution and nondominated:
        return _of_dominance(model, solution, allowed, run)

    notes: list[str] = []
    judge = _Judge(model, allowed if place is None else place / 2, notes, place)
    if solution and solution.claim == "point":
        judge.take_point(*point_of(model, solution, notes), solution.objective)
    elif stated is not None:
        judge.value = Power(mpq(stated))
    claim = solution.claim if solution else "point"
    verdict = judge.against(run(model, None), claim)
    relative = allowed if place is None else place / (abs(stated or ZERO) or ONE)
    if verdict.passed is None and verdict.optimum.status == "bounded" and relative:
        closer = judge.against(run(model, _narrower(verdict.optimum, relative)), claim)
        return closer if closer.optimum.certificate else verdict
    return verdict


class _Runs:
    """Calls of `solve` that share one time limit."""

    def __init__(self, options: Options, product: bool) -> None:
        self._options, self._product, self._started = options, product, clock.now()

    def __call__(self, model: Model, gap: Fraction | None) -> Result:
        options, left = self._options, self._options.time_limit
        if left is not None and left <= LONGEST_SECONDS:
            left = max(left - (clock.now() - self._started), 0)
        return solve(
            model,
            gap=gap,
            product=self._product,
            time_limit=left,
            progress=options.progress,
            stop=options.stop,
        )


def _of_dominance(model: Model, solution: Solution, tolerance: Fraction, run: _Runs) -> Audit:
    if solution.claim != "point":
        cause = f"the file holds no plan to judge; it says that the model is {solution.claim}"
        raise ModelError(cause, source=solution.source)
    program, notes = vector_program(model), list(model.notes)
    x, limits = point_of(model, solution, notes)
    violations = violations_of(limits, x, tolerance)
    passed, reason, test, gain, is_dominated = dominance.judge(program, x, not violations, tolerance, run)
    if broken := [v for v in violations if not v.tolerated]:
        passed, reason = False, _breaches(broken)
    better = test.x if is_dominated else None
    points = [x] if better is None else [x, list(better.values())]
    return Audit(
        passed=passed,
        reason=reason,
        tolerance=tolerance,
        feasible=not violations,
        violations=violations,
        value=None,
        approx=None,
        gap=None,
        relative_gap=gain,
        optimum=test,
        better=better,
        _outcomes=[{term.name: term.function.value(point) for term in program.terms} for point in points],
        # Those of a test that is infeasible would tell of a conflict with rows that the user never wrote.
        notes=(*notes, *(test.notes[len(model.notes) :] if passed is None else ())),
    )


def _narrower(optimum: Result, tolerance: Fraction) -> Fraction:
    lower, upper = optimum.lower or ZERO, optimum.upper or ZERO
    return min(tolerance, (upper - lower) / (max(abs(lower), abs(upper)) or ONE) or ONE) / 100


def _breaches(violations: list[Violation]) -> str:
    def names(*kinds: str) -> list[str]:
        return list(dict.fromkeys(v.name for v in violations if v.kind in kinds))

    if poles := names("denominator"):
        return f"it makes a denominator zero in {listed(poles)}"
    parts = (("", names("row", "bound", "factor")), ("the integrality of ", names("integrality")))
    broken = " and ".join(what + listed(some) for what, some in parts if some)
    return f"it breaks {broken} by more than the tolerance"


class _Judge:
    def __init__(self, model: Model, tolerance: Fraction, notes: list[str], place: Fraction | None) -> None:
        """`place` is that of a value's last digit, if it is to be judged by that."""
        self.model, self.tolerance, self.notes, self.place = model, tolerance, notes, place
        self.violations: list[Violation] | None = None
        self.value: Power | None = None

    def take_point(self, x: list[Fraction], limits: Model, stated: Fraction | None) -> None:
        self.violations, self.value = examined(product_program(self.model), limits, x, self.tolerance)
        if self.value is None:
            return
        if abs(float(self.value.log_range(64)[0])) > _MOST_VALUE_DIGITS * log(10):
            raise ModelError(f"the value of the solution is past the limit of {_MOST_VALUE_DIGITS:,} digits")
        at_x = _enclosure(self.value)[0]
        if stated is not None and abs(stated - at_x) > max(self.tolerance, Fraction(1, 10**9)) * (
            abs(at_x) or 1
        ):
            self.notes.append(f"the file states the objective {brief(stated)}, which is not its point's")

    def against(self, optimum: Result, claim: str) -> Audit:
        gap = relative = None
        if self.value is None or optimum.status in ("infeasible", "unbounded"):
            passed, reason = _compare_statuses(claim, optimum)
        else:
            gap, relative, passed, reason = self._compare_values(self.value, optimum)
            if self.place is not None:
                passed, reason = by_digits(_enclosure(self.value)[0], self.place, optimum)
        if broken := [v for v in self.violations or () if not v.tolerated]:
            passed, reason = False, _breaches(broken)
        rational = None if self.value is None else self.value.exact()
        notes = [*self.model.notes, *self.notes]
        if self.violations is None and rational is not None and gap and not passed:
            notes += near_misses(exact(rational), self.place, optimum)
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
            _near=None if self.value is None or rational is not None else _enclosure(self.value)[0],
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
        # While the optimum may be 0, the tolerance may be absolute.
        may_be_zero = (lower is None or lower <= 0) and (upper is None or upper >= 0)
        if abs(gap if may_be_zero else relative) > self.tolerance and abs(relative) > self.tolerance:
            how = "worse than the optimum" if gap > 0 else "better than any feasible point's"
            return gap, relative, False, f"its value is {how}, by more than the tolerance"
        if lower is not None and upper is not None:
            farthest = max(high - lower, upper - low)
            scale = ONE if lower <= 0 <= upper else min(abs(lower), abs(upper))
            if farthest <= self.tolerance * scale:
                return gap, relative, True, "its value is within the tolerance of the optimum"
        return gap, relative, None, "the proven bounds on the optimum are too far apart to judge its value"


def _compare_statuses(claim: str, optimum: Result) -> tuple[bool | None, str]:
    status, claimed = optimum.status, claim.split(" or ")
    if status in ("infeasible", "unbounded"):
        return status in claimed, f"the model is {status}" + (
            ", as the file says" if status in claimed else ""
        )
    bound = optimum.lower if optimum.sense == "min" else optimum.upper
    if all((optimum.x if said == "infeasible" else bound) is not None for said in claimed):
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
