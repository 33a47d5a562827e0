"""Weighted sums and separation on a convex model: exact points and cuts, tight to the run's precision."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from gmpy2 import mpq

from ...arithmetic.rationals import Rational, binary_size, closest_fraction, finite, magnitude
from ...arithmetic.vectors import Dense, Integers, dot
from ...run.control import Control, StopReason
from ..facts import Descent, Empty, Support
from ..formulation import Formulation
from ..precision import Precision
from .bracket import Bracket, ConicHints
from .face import Face, NoInterior
from .kelley import falling_ray
from .problem import ConvexProblem, Functions

# In `minimise_below`, what it costs to exceed the target, against weights of 1.
PENALTY = 1 << 14
_SPARE_BITS_IN_A_CUT = 16
# Where rows touch, floating point knows their multipliers to about half of its digits.
_SHORT_DENOMINATOR = 1000


class NoQuickAnswer(Exception):
    """Clarabel's guess did not settle a question that was asked without patience."""


class ConvexSolver:
    def __init__(
        self, formulation: Formulation, control: Control, precision: Precision, patient: bool
    ) -> None:
        self.formulation, self.control, self.precision, self.patient = (
            formulation,
            control,
            precision,
            patient,
        )
        self.functions = Functions(formulation)
        self._hints = ConicHints(self.functions, control)
        self._inner: list[Rational] | None = None

    def minimise(self, weights: Integers) -> Support | Descent:
        problem = ConvexProblem(self.functions, self._padded(weights), self.functions.upper)
        return self._answer(problem, lambda bracket: self._is_tight(bracket, weights), weights)

    def separate(self, direction: Sequence[Rational], target: Dense) -> Support | Descent:
        slopes, none = self._slopes(direction), (0,) * self.formulation.size

        def enough(bracket: Bracket) -> bool:
            """A target far outside needs only a cut that goes most of the way."""
            allowed = min(error / slope for error, slope in zip(self._allowances(bracket), slopes))
            return bracket.width <= max(allowed, mpq(finite(bracket.lower), 16))

        return self._answer(self._capped(none, 1, slopes, target), enough, none)

    def minimise_below(
        self, direction: Sequence[Rational], weights: Integers, target: Dense
    ) -> Support | Descent:
        """The target is a penalty here, not a row, since a curved image may touch it in one point alone.

        So the point is nondominated, but may exceed the target by its gain over PENALTY.
        """
        slopes, scaled = self._slopes(direction), [PENALTY * weight for weight in weights]
        problem = self._capped(weights, dot(scaled, slopes), slopes, target)
        return self._answer(problem, lambda bracket: self._is_tight(bracket, scaled), weights)

    def _padded(self, weights: Sequence[Rational]) -> list[Rational]:
        return [0] * self.functions.first_outcome + list(weights)

    def _slopes(self, direction: Sequence[Rational]) -> list[mpq]:
        """The direction, scaled so that z's column is about as large as the others."""
        scales = self.functions.scales[self.functions.first_outcome :]
        excess = max(binary_size(mpq(d) / scale) for d, scale in zip(direction, scales))
        return [d / mpq(2) ** excess for d in direction]

    def _capped(self, weights: Integers, price: Rational, slopes: list[mpq], target: Dense) -> ConvexProblem:
        first = self.functions.first_outcome
        caps = [form.numerator_bound(y) for form, y in zip(self.formulation.objectives, target.rationals())]
        upper, soft = self.functions.upper[:first] + caps, dict(enumerate(slopes, first))
        return ConvexProblem(self.functions, self._padded(weights), upper, soft, price, (None, None))

    def _allowances(self, bracket: Bracket) -> list[mpq]:
        """The error allowed in the numerator of each outcome."""
        precision, first = self.precision, self.functions.first_outcome
        sizes = (
            precision.unit * form.over if precision.unit else abs(value + form.constant)
            for value, form in zip(bracket.values[first:], self.formulation.objectives)
        )
        return [mpq(size) / (1 << precision.bits) for size in sizes]

    def _is_tight(self, bracket: Bracket, weights: Sequence[Rational]) -> bool:
        return bracket.width <= dot(map(magnitude, weights), self._allowances(bracket))

    def _answer(
        self, problem: ConvexProblem, enough: Callable[[Bracket], bool], weights: Integers
    ) -> Support | Descent:
        """Raises Stopped if there is no bound, or an absolute precision is asked for and out of reach."""
        bracket = Bracket(problem, self._hints, self.precision, enough, self._inner_point)
        bracket.from_clarabel()
        if not bracket.is_closed:
            self._require_patience()
            bracket.offer(self._inner_point())
            if bracket.lower is None and any(weights):
                ray = falling_ray(self.functions, weights, bool(problem.slopes), self.control)
                if ray is not None:
                    return Descent(self.functions.point(self._inner_point()), self.formulation.ray(ray))
            bracket.from_cutting_planes()
        if not bracket.is_closed:
            self.control.count("out_of_precision")
        if bracket.proof is None or (self.precision.unit and not bracket.is_closed):
            raise self.control.halt(StopReason.PRECISION)
        bits = None if bracket.lower == bracket.upper else bracket.bits + _SPARE_BITS_IN_A_CUT
        return Support(self.functions.point(bracket.x), problem.cut(bracket.proof, bits))

    def _inner_point(self) -> list[Rational]:
        """A feasible point with room in the quadratic rows. Raises Empty or NoInterior."""
        if self._inner is None:
            functions = self.functions
            rows = [k for k in functions.curved if k < functions.first_outcome]
            slopes = {k: mpq(functions.forms[k].curvature * functions.scales[k]) for k in rows}
            problem = ConvexProblem(
                functions, [0] * len(functions.forms), functions.upper, slopes, 1, (-1, None)
            )
            bracket = Bracket(problem, self._hints, self.precision, _tells_if_there_is_room)
            bracket.from_clarabel()
            if not bracket.is_closed:
                self._require_patience()
                for k in rows:
                    self._require_room({k: 1})
                if bracket.proof and len(shares := _short_shares(bracket.proof.u, rows)) > 1:
                    self._require_room(shares)
                bracket.from_cutting_planes()
            if bracket.proof and finite(bracket.lower) > 0:
                raise Empty(problem.cut(bracket.proof))
            if bracket.upper is None or bracket.upper > 0:
                raise self.control.halt(StopReason.PRECISION)
            if bracket.proof and bracket.lower == 0:
                raise NoInterior(Face(problem, bracket.proof, bracket.x))
            self._inner = [*bracket.x[:-1], 0]
        return self._inner

    def _require_room(self, shares: Mapping[int, Rational]) -> None:
        """Raises NoInterior if the linear rows leave this sum of quadratic ones none: one exact QP."""
        functions = self.functions
        weights = [form.curvature * shares.get(k, 0) for k, form in enumerate(functions.forms)]
        level = sum(
            weights[k] * finite((functions.upper if weights[k] > 0 else functions.lower)[k]) for k in shares
        )
        problem = ConvexProblem(functions, weights, [])
        problem.lower, problem.upper = (
            [None if form.products else end for form, end in zip(functions.forms, ends)]
            for ends in (functions.lower, functions.upper)
        )
        bracket = Bracket(
            problem, self._hints, self.precision, lambda b: not finite(b.lower) <= level <= finite(b.upper)
        )
        bracket.from_clarabel()
        if bracket.proof and bracket.lower == bracket.upper == level:
            raise NoInterior(Face(problem, bracket.proof, bracket.x))

    def _require_patience(self) -> None:
        if not self.patient:
            raise NoQuickAnswer


def _short_shares(multipliers: Sequence[Rational], rows: list[int]) -> dict[int, Rational]:
    """The sizes of these rows' multipliers as short fractions of the largest, where that is not 0."""
    largest = max(magnitude(multipliers[k]) for k in rows) or 1
    shares = {k: closest_fraction(abs(mpq(multipliers[k]) / largest), _SHORT_DENOMINATOR) for k in rows}
    return {k: share for k, share in shares.items() if share}


def _tells_if_there_is_room(bracket: Bracket) -> bool:
    """The least excess over the quadratic rows is positive, or the point has half the room that any has."""
    lower, upper = finite(bracket.lower), finite(bracket.upper)
    return lower > 0 or 2 * upper <= lower
