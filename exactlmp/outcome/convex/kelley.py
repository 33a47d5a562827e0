"""Kelley, "The cutting-plane method for solving convex programs", on the exact LP.

The products of each quadratic become one more variable, which lies above their tangents.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from ...control import Control
from ...lp.solver import Solver
from ...lp.system import Answer, Entries, Infeasible, Optimal, Q, System, integral
from ..facts import Empty, Integers, binary_size, shortened
from .problem import Functions, Guess, Problem, Scaled, bend, curve_gradient

Row = tuple[Entries, Q, Q]

_MOST_LEAP_BITS = 16
_FAR = 1 << 8


class Relaxation:
    def __init__(self, problem: Problem, seeds: Sequence[list[Q]], bits: int, control: Control) -> None:
        self.problem, self.bits, self.control = problem, bits, control
        functions, self.z = problem.functions, problem.functions.width
        self.curves = {k: self.z + 1 + place for place, k in enumerate(functions.curved)}
        self.rows: list[Row] = []
        self._stretches: list[int] = []
        cost: list[Q] = [0] * self.z + [problem.price] + [0] * len(self.curves)
        for k, form in enumerate(functions.forms):
            terms = form.terms | ({self.curves[k]: bend(form)} if form.products else {})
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
        self.cost, self._cost_over = integral(cost)
        self._tangents: list[tuple[int, Scaled]] = []
        self._solver: Solver | None = None
        self._rays = 0
        self._anchor = seeds[0][: self.z] if seeds else None
        for x in seeds:
            for k in self.curves:
                self._touch(k, Scaled.of(x[: self.z]))

    def guesses(self) -> Iterator[Guess | None]:
        """One for each LP, None while it is unbounded. Ends when no tangent helps. Raises Empty."""
        while True:
            answer, known = self._solve(), len(self.rows)
            if isinstance(answer, Infeasible):
                raise Empty(
                    None if answer.gap is None else self.problem.cut(self._guess({}, 1, answer.duals, 1))
                )
            if isinstance(answer, Optimal):
                yield self._guess(answer.x, answer.over, answer.duals, answer.dual_over * self._cost_over)
                self._cut_point(answer.x, answer.over)
            else:
                yield None
                self._cut_ray(answer.ray)
            if len(self.rows) == known:
                return

    def _solve(self) -> Answer:
        system = System([*self.problem.bounds, *[(0, None)] * len(self.curves)], self.rows)
        last, self._solver = self._solver, Solver(system, self.control)
        self.control.stats["kelley_steps"] += 1
        if last is None:
            return self._solver.minimise(self.cost)
        self._solver.simplex.start_from(last.simplex.basis)
        return self._solver.simplex.minimise(self.cost)

    def _guess(self, x: Entries, over: int, duals: Entries, dual_over: int) -> Guess:
        """Several tangents of one quadratic prove no more than the one at their weighted mean."""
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

    def _cut_point(self, x: Entries, over: int) -> None:
        """Tangents at the point, rounded to a grid on which they still remove most of the error."""
        for k, column in self.curves.items():
            form = self.problem.functions.forms[k]
            error = mpq(abs(form.quadratic_part(x)), over * over) - mpq(x.get(column, 0), over)
            if error > 0 and (
                self.problem.weights[k] or (self.problem.lower[k], self.problem.upper[k]) != (None, None)
            ):
                stiffness = sum(abs(a) for _, _, a in form.products)
                grid = 1 << max(0, binary_size(stiffness / error) // 2 + 5)
                rounded = {j: (2 * value * grid + over) // (2 * over) for j, value in x.items() if j < self.z}
                self._touch(k, Scaled(rounded, grid))
                self._cut_nearer(k, x, over)

    def _cut_nearer(self, k: int, x: Entries, over: int) -> None:
        """A tangent at a far point only halves the distance. This one is where the function has doubled."""
        if self._anchor is None:
            return
        form, anchor = self.problem.functions.forms[k], self._anchor
        step = [mpq(x.get(j, 0), over) - start for j, start in enumerate(anchor)]
        away = Scaled.of(step)
        rise = mpq(abs(form.quadratic_part(away.entries)), away.over**2)
        value, ends = self.problem.functions.values(anchor)[k], (self.problem.lower[k], self.problem.upper[k])
        size = abs(value + form.constant) + sum(abs(value - end) for end in ends if end is not None)
        if size and rise > size * _FAR:
            shrink = 1 << binary_size(rise / size) // 2
            self._touch(
                k, Scaled.of([start + shortened(d, self.bits) / shrink for start, d in zip(anchor, step)])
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
                self._touch(k, Scaled({j: int(value * length * grid) for j, value in along.items()}, grid))

    def _touch(self, k: int, at: Scaled) -> None:
        form = self.problem.functions.forms[k]
        row = {j: -bend(form) * slope for j, slope in curve_gradient(form, at.entries).items() if slope}
        level = mpq(-abs(form.quadratic_part(at.entries)), at.over)
        self.rows.append((row | {self.curves[k]: at.over}, level, None))
        self._tangents.append((k, at))


def falling_ray(functions: Functions, weights: Integers, capped: bool, control: Control) -> Entries | None:
    """A direction along which every quadratic that matters is affine, and the weighted sum falls.

    If `capped`, no outcome rises along it.
    """
    cone = functions.space.recession()
    rows: list[Row] = [(c.form.terms, c.lower, c.upper) for c in cone.rows]
    rows += [(c.form.terms, c.lower, c.upper) for c in cone.conditions if not c.form.products]
    rows += [(form.terms, None, 0) for form in cone.objectives if capped]
    for form in (*(c.form for c in cone.rows), *(f for f, w in zip(cone.objectives, weights) if w or capped)):
        hessian: dict[int, Entries] = {}
        for i, j, a in form.products:
            hessian.setdefault(i, {})[j] = hessian.setdefault(j, {})[i] = a * (2 if i == j else 1)
        rows += [(row, 0, 0) for row in hessian.values()]
    bounds = [(-1 if lower is None else 0, 1 if upper is None else 0) for lower, upper in cone.bounds]
    cost = cone.cost(weights)
    answer = Solver(System(bounds, rows), control).minimise(cost)
    if isinstance(answer, Optimal) and sum(cost[j] * value for j, value in answer.x.items()) < 0:
        return answer.x
    return None
