"""Kelley, "The cutting-plane method for solving convex programs", on the exact LP.

The products of each quadratic become one more variable, which lies above their tangents.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from ...arithmetic.rationals import Rational, binary_size, shortened
from ...arithmetic.vectors import Entries, Integers, Sparse, Vector
from ...lp.solver import LpSolver
from ...lp.system import Infeasible, LpRow, LpSolution, Optimal, System
from ...run.control import Control
from ..facts import Empty
from .problem import ConvexProblem, Functions, Guess, curve_gradient, hessian_rows

_MOST_LEAP_BITS = 16
_FAR = 1 << 8


class Relaxation:
    def __init__(
        self, problem: ConvexProblem, seeds: Sequence[Sequence[Rational]], bits: int, control: Control
    ) -> None:
        self.problem, self.bits, self.control = problem, bits, control
        functions, self.z = problem.functions, problem.functions.width
        self.curves = {k: self.z + 1 + place for place, k in enumerate(functions.curved)}
        self.rows: list[LpRow] = []
        self._stretches: list[int] = []
        cost: list[Rational] = [0] * self.z + [problem.price] + [0] * len(self.curves)
        for k, form in enumerate(functions.forms):
            terms = form.terms | ({self.curves[k]: form.curvature} if form.products else {})
            if problem.weights[k]:
                for j, a in terms.items():
                    cost[j] += problem.weights[k] * a
            slope = mpq(problem.slopes.get(k, 0))
            stretch = int(slope.denominator)
            row = {j: a * stretch for j, a in terms.items()} | (
                {self.z: -int(slope.numerator)} if slope else {}
            )
            lower, upper = (
                None if end is None else end * stretch for end in (problem.lower[k], problem.upper[k])
            )
            self.rows.append((row, lower, upper))
            self._stretches.append(stretch)
        whole, self._cost_over = Vector.of(cost)
        self.cost = list(whole)
        self._tangents: list[tuple[int, Sparse]] = []
        self._solver: LpSolver | None = None
        self._rays = 0
        self._anchor = seeds[0][: self.z] if seeds else None
        for x in seeds:
            for k in self.curves:
                self._touch(k, Vector.sparse(x[: self.z]))

    def guesses(self) -> Iterator[Guess | None]:
        """One for each LP, None while it is unbounded. Ends when no tangent helps. Raises Empty."""
        while True:
            answer, known = self._solve(), len(self.rows)
            if isinstance(answer, Infeasible):
                raise Empty(
                    None
                    if answer.gap is None
                    else self.problem.cut(self._guess(Vector({}), Vector(answer.duals)))
                )
            if isinstance(answer, Optimal):
                yield self._guess(answer.x, Vector(answer.duals.values, answer.duals.over * self._cost_over))
                self._cut_point(answer.x)
            else:
                yield None
                self._cut_ray(answer.ray)
            if len(self.rows) == known:
                return

    def _solve(self) -> LpSolution:
        system = System([*self.problem.bounds, *[(0, None)] * len(self.curves)], self.rows)
        last, self._solver = self._solver, LpSolver(system, self.control)
        self.control.count("kelley_steps")
        if last is None:
            return self._solver.minimise(self.cost)
        self._solver.simplex.start_from(last.simplex.basis)
        return self._solver.simplex.minimise(self.cost)

    def _guess(self, point: Sparse, multipliers: Sparse) -> Guess:
        """Several tangents of one quadratic prove no more than the one at their weighted mean."""
        (x, over), (duals, dual_over) = point, multipliers
        problem, first = self.problem, len(self._stretches)
        u = [mpq(duals.get(k, 0) * stretch, dual_over) for k, stretch in enumerate(self._stretches)]
        touching = {k: [mpq(0)] * self.z for k in self.curves}
        for row, dual in duals.items():
            if row >= first:
                k, (at, _) = self._tangents[row - first]
                share = mpq(dual, dual_over) / abs(problem.weights[k] - u[k])
                for j, value in at.items():
                    touching[k][j] += share * value
        return Guess([mpq(x.get(j, 0), over) for j in range(self.z + 1)], u, touching)

    def _cut_point(self, point: Sparse) -> None:
        """Tangents at the point, rounded to a grid on which they still remove most of the error."""
        x, over = point
        for k, column in self.curves.items():
            form = self.problem.functions.forms[k]
            error = mpq(abs(form.quadratic_part(x)), over * over) - mpq(x.get(column, 0), over)
            if error > 0 and (
                self.problem.weights[k] or (self.problem.lower[k], self.problem.upper[k]) != (None, None)
            ):
                stiffness = sum(abs(a) for _, _, a in form.products)
                grid = 1 << max(0, binary_size(stiffness / error) // 2 + 5)
                rounded = {j: (2 * value * grid + over) // (2 * over) for j, value in x.items() if j < self.z}
                self._touch(k, Vector(rounded, grid))
                self._cut_nearer(k, point)

    def _cut_nearer(self, k: int, point: Sparse) -> None:
        """A tangent at a far point only halves the distance. This one is where the function has doubled."""
        if self._anchor is None:
            return
        form, anchor = self.problem.functions.forms[k], self._anchor
        step = [mpq(point.values.get(j, 0), point.over) - start for j, start in enumerate(anchor)]
        away = Vector.sparse(step)
        rise = mpq(abs(form.quadratic_part(away.values)), away.over**2)
        value, ends = self.problem.functions.values(anchor)[k], (self.problem.lower[k], self.problem.upper[k])
        size = abs(value + form.constant) + sum(abs(value - end) for end in ends if end is not None)
        if size and rise > size * _FAR:
            shrink = 1 << binary_size(rise / size) // 2
            self._touch(
                k, Vector.sparse([start + shortened(d, self.bits) / shrink for start, d in zip(anchor, step)])
            )

    def _cut_ray(self, ray: Entries) -> None:
        """Tangents so far along the ray that they rise faster than it does."""
        self._rays += 1
        along = {j: value for j, value in ray.items() if j < self.z}
        for k, column in self.curves.items():
            if rise := abs(self.problem.functions.forms[k].quadratic_part(along)):
                length = max(mpq(2 * ray.get(column, 0), rise), mpq(1, max(map(abs, along.values()))))
                # Ever further, so that a far minimum is soon passed.
                length *= 1 << min(self._rays * self._rays // 16, _MOST_LEAP_BITS)
                top = max(map(abs, along.values())) * length
                grid = 1 << max(0, self.bits - binary_size(top))
                self._touch(k, Vector({j: int(value * length * grid) for j, value in along.items()}, grid))

    def _touch(self, k: int, at: Sparse) -> None:
        form = self.problem.functions.forms[k]
        row = {j: -form.curvature * slope for j, slope in curve_gradient(form, at.values).items() if slope}
        level = mpq(-abs(form.quadratic_part(at.values)), at.over)
        self.rows.append((row | {self.curves[k]: at.over}, level, None))
        self._tangents.append((k, at))


def falling_ray(functions: Functions, weights: Integers, capped: bool, control: Control) -> Entries | None:
    """A direction along which every quadratic that matters is affine, and the weighted sum falls.

    If `capped`, no outcome rises along it.
    """
    cone = functions.formulation.recession()
    rows: list[LpRow] = [(c.form.terms, c.lower, c.upper) for c in cone.rows]
    rows += [(c.form.terms, c.lower, c.upper) for c in cone.conditions if not c.form.products]
    rows += [(form.terms, None, 0) for form in cone.objectives if capped]
    for form in (*(c.form for c in cone.rows), *(f for f, w in zip(cone.objectives, weights) if w or capped)):
        rows += [(row, 0, 0) for row in hessian_rows(form).values()]
    bounds = [(-1 if lower is None else 0, 1 if upper is None else 0) for lower, upper in cone.bounds]
    cost = cone.cost(weights)
    answer = LpSolver(System(bounds, rows), control).minimise(cost)
    if isinstance(answer, Optimal) and sum(cost[j] * value for j, value in answer.x.values.items()) < 0:
        return answer.x.values
    return None
