"""The oracle of a linear model: every answer is one exact LP."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from weakref import WeakKeyDictionary

from gmpy2 import mpq

from ..control import Control
from ..lp.solver import Solver
from ..lp.system import Answer, Basis, Cost, Entries, Infeasible, Optimal, Q, System, Unbounded
from .facts import Cut, Descent, Empty, Integers, Point, Support, Vector, binary_size, direction_of, dot
from .space import Space


def _rows_of(space: Space) -> list[tuple[Entries, Q, Q]]:
    return [
        (form.terms, form.numerator_bound(lower), form.numerator_bound(upper))
        for _, form, lower, upper in space.constraints
    ]


def _multipliers(space: Space, duals: Entries) -> Entries:
    """The multipliers of the LP's integer rows as multipliers of the space's own."""
    constraints = space.constraints
    return {
        constraints[i].number: u * constraints[i].form.over for i, u in duals.items() if i < len(constraints)
    }


def _interpret(
    space: Space, answer: Answer, weights: Integers, caps: Sequence[Integers] = ()
) -> Support | Descent:
    """The answer of an LP whose last rows bound caps[k] . y, as facts about the space."""
    if isinstance(answer, Infeasible):
        if answer.gap is None:
            raise Empty(None)
        raise Empty(Cut.of([0] * space.size, answer.gap, _multipliers(space, answer.duals)))
    width = len(space.bounds)
    point = space.point({j: value for j, value in answer.x.items() if j < width}, answer.over)
    if isinstance(answer, Unbounded):
        return Descent(point, space.ray({j: value for j, value in answer.ray.items() if j < width}))
    normal = [weight * answer.dual_over for weight in weights]
    for i, cap in enumerate(caps, len(space.constraints)):
        if i in answer.duals:
            normal = [entry - answer.duals[i] * a for entry, a in zip(normal, cap)]
    cut = Cut.of(normal, point.y.weighted(normal), _multipliers(space, answer.duals), space.over)
    return Support(point, cut, answer.unique)


class LinearOracle:
    def __init__(self, space: Space, control: Control) -> None:
        self.space, self.control = space, control
        self._functions = [form.terms for form in space.objectives]
        self._bases: WeakKeyDictionary[Point, Basis] = WeakKeyDictionary()

    @cached_property
    def solver(self) -> Solver:
        return Solver(System(list(self.space.bounds), _rows_of(self.space)), self.control)

    def minimise(self, weights: Integers, near: Point | None = None) -> Support | Descent:
        answer = self.solver.minimise(Cost(weights, self._functions), self._bases.get(near) if near else None)
        found = _interpret(self.space, answer, weights)
        if isinstance(answer, Optimal):
            self._bases[found.point] = answer.basis
        return found

    def likely_minimiser(self, weights: Integers, near: Point) -> Point | None:
        """A vertex other than `near` that is exactly feasible, but only believed to be the one optimum."""
        cost, start = Cost(weights, self._functions), self._bases.get(near)
        basis = start and self.solver.ask(lambda hints: hints.likely_vertex(cost, start))
        if not basis:
            return None
        self.control.stats["lps"] += 1
        point = self.space.point(*self.solver.simplex.point())
        self._bases[point] = basis
        return point

    def minimise_from_basis(self, weights: Integers) -> Support | Descent:
        """The same with no hint, for a method that moves the simplex basis itself."""
        return _interpret(self.space, self.solver.simplex.minimise(self.space.cost(weights)), weights)

    def separator(self, direction: Sequence[Q], duals: Sequence[Integers] | None = None) -> LinearSeparator:
        return LinearSeparator(self.space, self.control, direction, duals or self.space.units())


class LinearSeparator:
    """The model's rows, and dual . (f(x) - z * direction) <= dual . target for each dual vector.

    The direction stays fixed, so only right sides change and the dual simplex starts warm.
    """

    def __init__(
        self, space: Space, control: Control, direction: Sequence[Q], duals: Sequence[Integers]
    ) -> None:
        self.space, self.z = space, len(space.bounds)
        forms = [space.combination(dual) for dual in duals]
        slopes = direction_of(dot(dual, direction) for dual in duals)
        # Scale z so that its column is about as large as the others.
        sizes = [max(map(abs, form.terms.values()), default=1) for form in forms]
        excess = max(binary_size(mpq(slope, size)) for slope, size in zip(slopes, sizes))
        row_scale, z_scale = 1 << max(excess, 0), 1 << max(-excess, 0)
        self.forms = [form.scaled(row_scale, form.over) for form in forms]
        self.caps = [tuple(row_scale * a for a in dual) for dual in duals]
        rows = [(f.terms | {self.z: -slope * z_scale}, None, 0) for f, slope in zip(self.forms, slopes)]
        self.solver = Solver(System([*space.bounds, (None, None)], _rows_of(space) + rows), control)
        self.z_cost = Cost(
            (0,) * space.size + (1,), [*(form.terms for form in space.objectives), {self.z: 1}]
        )

    def aim(self, target: Vector) -> None:
        first = self.z + 1 + len(self.space.constraints)
        for v, (cap, form) in enumerate(zip(self.caps, self.forms), first):
            self.solver.set_bounds(v, None, form.numerator_bound(target.weighted(cap)))

    def separate(self, target: Vector) -> Support:
        self.aim(target)
        self.solver.set_bounds(self.z, None, None)
        found = _interpret(self.space, self.solver.minimise(self.z_cost), (0,) * self.space.size, self.caps)
        if isinstance(found, Descent):
            raise AssertionError("separation is unbounded, although some outcome is nondominated")
        return found

    def guess_multipliers(self, target: Sequence[float]) -> tuple[list[float], dict[int, float]] | None:
        """What HiGHS takes for the separating normal and the integer rows' multipliers. Nothing is exact."""
        first = len(self.space.constraints)
        uppers = [dot(cap, target) * self.space.over - f.constant for cap, f in zip(self.caps, self.forms)]
        self.solver.set_bounds(self.z, None, None)
        duals = self.solver.ask(lambda hints: hints.guess_duals(self.z_cost, first, uppers))
        if duals is None:
            return None
        shares = [-duals.pop(first + k, 0.0) for k in range(len(self.caps))]
        return [dot(shares, entries) for entries in zip(*self.caps)], duals

    def minimise_below(self, weights: Integers, target: Vector) -> Support | Descent:
        self.aim(target)
        self.solver.set_bounds(self.z, 0, 0)
        return _interpret(
            self.space, self.solver.minimise(Cost((*weights, 0), self.z_cost.functions)), weights, self.caps
        )
