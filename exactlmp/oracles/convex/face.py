"""Facial reduction, for quadratic rows that leave no interior.

Some multipliers then prove that no point has room in all of them. So every row and bound that they use
holds with equality, and those quadratics have the same gradient at every feasible point. On that face they
are affine. A cut there may have no multipliers in the model itself, but one that is slightly weaker has:
add that proof M times, and move its tangents by 1/M to stand in for the equations of the gradients.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from gmpy2 import mpq

from ...arithmetic.rationals import Rational, binary_size
from ...arithmetic.vectors import Vector, dot, inner
from ...run.control import Control
from ..facts import Cut, Origin, Support
from ..formulation import Constraint, Form
from ..precision import Precision
from .problem import ConvexProblem, Guess, hessian_rows

_GROWTH = 1 << 16
_SPARE_BITS = 4


class NoInterior(Exception):
    def __init__(self, face: Face) -> None:
        super().__init__()
        self.face = face


class Face:
    def __init__(self, problem: ConvexProblem, proof: Guess, x: Sequence[Rational]) -> None:
        """The proof shows that the least excess over some quadratic rows is 0, which it is at x."""
        self.functions = functions = problem.functions
        self.x, whole = x, functions.formulation
        self.u = [u - weight for u, weight in zip(proof.u, problem.weights)]
        at = Vector.sparse(x[: functions.width])
        changed: dict[Origin, Constraint] = {}
        # For each equation of a gradient: the function, and the variable whose slope it fixes.
        self.slopes: dict[Origin, tuple[int, int]] = {}
        added: list[Constraint] = []
        for k, (origin, form) in enumerate(zip(functions.origins, functions.forms)):
            if not self.u[k]:
                continue
            terms = {j: a * at.over for j, a in form.terms.items()}
            for j, row in hessian_rows(form).items():
                slope, name = inner(row, at.values), Origin("row", len(whole.rows) + len(added))
                terms[j] = terms.get(j, 0) + slope
                self.slopes[name] = k, j
                added.append(Constraint(name, Form(row, 0, 1), mpq(slope, at.over), mpq(slope, at.over)))
            level = mpq(inner(terms, at.values), at.over * at.over * form.over)
            tangent = Form({j: a for j, a in terms.items() if a}, 0, at.over * form.over)
            changed[origin] = Constraint(origin, tangent, level, level)
        prices = problem.prices(proof)[0]
        self.formulation = replace(
            whole,
            bounds=tuple((x[j], x[j]) if prices[j] else ends for j, ends in enumerate(whole.bounds)),
            rows=(*(changed.get(row.origin, row) for row in whole.rows), *added),
            conditions=tuple(changed.get(c.origin, c) for c in whole.conditions),
        )

    def support(self, found: Support, precision: Precision, control: Control) -> Support:
        point, cut, _ = found
        sizes = [precision.unit or abs(y) for y in point.y.rationals()]
        allowed = mpq(dot(map(abs, cut.normal), sizes) or mpq(1, 1 << precision.bits))
        return Support(point, self.lifted(cut, allowed / (1 << precision.bits + _SPARE_BITS), control))

    def lifted(self, cut: Cut, allowed: mpq, control: Control) -> Cut:
        """A cut that holds off the face too, with a right side that is lower by about `allowed` at most."""
        functions = self.functions
        weights = [0] * functions.first_outcome + [mpq(a, functions.formulation.over) for a in cut.normal]
        problem, times = ConvexProblem(functions, weights, functions.upper), 1
        while True:
            control.poll()
            guess, times = self._guess(cut, times), times * _GROWTH
            if not guess or problem.clipped(guess).u != guess.u or problem.escaping(problem.prices(guess)[0]):
                continue
            found = problem.cut(guess)
            if not any(cut.normal):
                if found.rhs > 0:
                    return found
                continue
            scale = next(mpq(a, b) for a, b in zip(cut.normal, found.normal) if b)
            if (loss := cut.rhs - found.rhs * scale) <= allowed:
                # A short right side keeps later numbers short.
                unit = mpq(2) ** binary_size(allowed)
                rhs = cut.rhs - (loss // unit + 1) * unit if loss > 0 else cut.rhs
                return Cut.of(found.normal, rhs / scale, found.multipliers, found.tangents)

    def _guess(self, cut: Cut, times: int) -> Guess | None:
        """None if a quadratic's multiplier does not yet have its sign."""
        functions, (multipliers, over) = self.functions, cut.multipliers
        first, width = functions.first_outcome, functions.width
        u: list[Rational] = [
            mpq(multipliers.get(origin, 0), over * form.over) + times * own
            for origin, form, own in zip(functions.origins[:first], functions.forms, self.u)
        ]
        if any(own and value * own <= 0 for value, own in zip(u, self.u)):
            return None
        given = {origin: at for origins, at in cut.tangents for origin in origins}
        touching: dict[int, list[Rational]] = {}
        for k in functions.curved:
            entries, below = given.get(functions.origins[k], Vector({}))
            touching[k] = list(self.x) if self.u[k] else [mpq(entries.get(j, 0), below) for j in range(width)]
        for origin, (k, j) in self.slopes.items():
            touching[k][j] += mpq(multipliers.get(origin, 0), over) / u[k]
        return Guess(self.x, u + [0] * functions.formulation.size, touching)
