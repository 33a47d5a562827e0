"""The oracle of a linear model: every answer is one exact LP."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import mul
from weakref import WeakKeyDictionary

from gmpy2 import mpq

from ..arithmetic.rationals import Rational, binary_size
from ..arithmetic.vectors import Dense, Entries, Integers, Vector, direction_of, dot
from ..lp.solver import LpSolver
from ..lp.system import Basis, Cost, Infeasible, LpSolution, Optimal, System, Unbounded
from ..run.control import Control
from .facts import Cut, Descent, Empty, Origin, Point, Support
from .formulation import Formulation
from .shared_lp import SharedLp, multipliers_of


def _interpret(
    formulation: Formulation,
    answer: LpSolution,
    weights: Integers,
    multipliers: Callable[[Formulation, Entries], dict[Origin, int]],
    caps: Sequence[Integers] = (),
) -> Support | Descent:
    """The answer of an LP whose last rows bound caps[k] . y, as facts about the formulation."""
    if isinstance(answer, Infeasible):
        if answer.gap is None:
            raise Empty(None)
        raise Empty(
            Cut.of([0] * formulation.size, answer.gap, Vector(multipliers(formulation, answer.duals)))
        )
    width, (x, over) = len(formulation.bounds), answer.x
    point = formulation.point(Vector({j: value for j, value in x.items() if j < width}, over))
    if isinstance(answer, Unbounded):
        return Descent(point, formulation.ray({j: value for j, value in answer.ray.items() if j < width}))
    duals, dual_over = answer.duals
    normal = [weight * dual_over for weight in weights]
    for i, cap in enumerate(caps, len(formulation.constraints)):
        if i in duals:
            normal = [entry - duals[i] * a for entry, a in zip(normal, cap)]
    proof = Vector(multipliers(formulation, duals), formulation.over)
    return Support(point, Cut.of(normal, point.y.weighted(normal), proof), answer.unique)


class LinearOracle:
    precision = None

    def __init__(self, formulation: Formulation, control: Control, lp: SharedLp | None = None) -> None:
        self.formulation, self.control = formulation, control
        self._lp = lp or SharedLp(formulation, control)
        self._functions = [form.terms for form in formulation.objectives]
        self._bases: WeakKeyDictionary[Point, Basis] = WeakKeyDictionary()

    @property
    def solver(self) -> LpSolver:
        return self._lp.solver_for(self.formulation)

    def branch(self, formulation: Formulation) -> LinearOracle:
        return LinearOracle(formulation, self.control, self._lp.serving(formulation))

    def minimise(self, weights: Integers, near: Point | None = None) -> Support | Descent:
        answer = self.solver.minimise(Cost(weights, self._functions), self._bases.get(near) if near else None)
        found = _interpret(self.formulation, answer, weights, self._lp.multipliers)
        if isinstance(answer, Optimal):
            self._bases[found.point] = answer.basis
        return found

    def basis_at(self, point: Point) -> Basis | None:
        """That of an earlier answer."""
        return self._bases.get(point)

    def remember(self, point: Point, basis: Basis | None) -> None:
        """The answer of another oracle of the same formulation."""
        if basis is not None:
            self._bases[point] = basis

    def likely_minimiser(self, weights: Integers, near: Point) -> Point | None:
        """A vertex other than `near` that is exactly feasible, but only believed to be the one optimum."""
        cost, start, solver = Cost(weights, self._functions), self._bases.get(near), self.solver
        basis = None if start is None else solver.ask(lambda hints: hints.likely_vertex(cost, start))
        if basis is None:
            return None
        self.control.count("lps")
        point = self.formulation.point(solver.simplex.point())
        self._bases[point] = basis
        return point

    def minimise_from_basis(self, weights: Integers) -> Support | Descent:
        """The same with no hint, for a method that moves the simplex basis itself."""
        answer = self.solver.simplex.minimise(self.formulation.cost(weights))
        return _interpret(self.formulation, answer, weights, self._lp.multipliers)

    def separator(
        self, direction: Sequence[Rational], duals: Sequence[Integers] | None = None
    ) -> LinearSeparator:
        return LinearSeparator(self.formulation, self.control, direction, duals or self.formulation.units())


class LinearSeparator:
    """The model's rows, and dual . (f(x) - z * direction) <= dual . target for each dual vector.

    The direction stays fixed, so only right sides change and the dual simplex starts warm.
    """

    def __init__(
        self,
        formulation: Formulation,
        control: Control,
        direction: Sequence[Rational],
        duals: Sequence[Integers],
    ) -> None:
        self.formulation, self.z = formulation, len(formulation.bounds)
        forms = [formulation.combination(dual) for dual in duals]
        slopes = direction_of(dot(dual, direction) for dual in duals)
        # Scale z so that its column is about as large as the others.
        sizes = [max(map(abs, form.terms.values()), default=1) for form in forms]
        excess = max(binary_size(mpq(slope, size)) for slope, size in zip(slopes, sizes))
        row_scale, z_scale = 1 << max(excess, 0), 1 << max(-excess, 0)
        self.forms = [form.scaled(row_scale, form.over) for form in forms]
        self.caps = [tuple(row_scale * a for a in dual) for dual in duals]
        rows = [(f.terms | {self.z: -slope * z_scale}, None, 0) for f, slope in zip(self.forms, slopes)]
        self.solver = LpSolver(
            System(
                [*formulation.bounds, (None, None)], [*(c.lp_row() for c in formulation.constraints), *rows]
            ),
            control,
        )
        self.z_cost = Cost(
            (0,) * formulation.size + (1,), [*(form.terms for form in formulation.objectives), {self.z: 1}]
        )

    def aim(self, target: Dense) -> None:
        first = self.z + 1 + len(self.formulation.constraints)
        for v, (cap, form) in enumerate(zip(self.caps, self.forms), first):
            self.solver.set_bounds(v, None, form.numerator_bound(target.weighted(cap)))

    def separate(self, target: Dense) -> Support:
        self.aim(target)
        self.solver.set_bounds(self.z, None, None)
        found = _interpret(
            self.formulation,
            self.solver.minimise(self.z_cost),
            (0,) * self.formulation.size,
            multipliers_of,
            self.caps,
        )
        if isinstance(found, Descent):
            raise AssertionError("separation is unbounded, although some outcome is nondominated")
        return found

    def guess_multipliers(self, target: Sequence[float]) -> tuple[list[float], dict[int, float]] | None:
        """What HiGHS takes for the separating normal and the integer rows' multipliers. Nothing is exact."""
        first = len(self.formulation.constraints)
        uppers = [
            sum(map(mul, cap, target)) * self.formulation.over - f.constant
            for cap, f in zip(self.caps, self.forms)
        ]
        self.solver.set_bounds(self.z, None, None)
        duals = self.solver.ask(lambda hints: hints.guess_duals(self.z_cost, first, uppers))
        if duals is None:
            return None
        shares = [-duals.pop(first + k, 0.0) for k in range(len(self.caps))]
        return [sum(map(mul, shares, entries)) for entries in zip(*self.caps)], duals

    def minimise_below(self, weights: Integers, target: Dense) -> Support | Descent:
        self.aim(target)
        self.solver.set_bounds(self.z, 0, 0)
        return _interpret(
            self.formulation,
            self.solver.minimise(Cost((*weights, 0), self.z_cost.functions)),
            weights,
            multipliers_of,
            self.caps,
        )
