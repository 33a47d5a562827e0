"""A change of origin and units, for quadratics whose centre or size floating point cannot resolve.

Every function keeps its values, so a cut keeps its multipliers; only points need to be taken back.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from gmpy2 import mpq

from ...arithmetic.rationals import Bound, Rational, binary_size, clip, rational
from ...arithmetic.vectors import Sparse, Vector
from ..facts import Cut, Descent, Support, Tangent
from ..formulation import Constraint, Form, Formulation, over_one_denominator
from .problem import Functions
from .repair import solution

# Floats cope with lengths and offsets up to two to this power.
_HARMLESS_BITS = 5
_CENTRE_BITS = 8
_LARGEST_EXACT_CENTRE = 200


class Substitution:
    """x = origin + units * x', where x' are the variables of `formulation`."""

    def __init__(self, functions: Functions) -> None:
        self.original = original = functions.formulation
        centre = _centre(functions)
        self.units = _lengths(functions, centre)
        self.origin = [
            (c / unit * 2**_CENTRE_BITS // 1) * unit / 2**_CENTRE_BITS
            if abs(c) > unit * 2**_HARMLESS_BITS
            else 0
            for c, unit in zip(centre, self.units)
        ]
        bounds = tuple(
            (_moved(lower, origin, unit), _moved(upper, origin, unit))
            for (lower, upper), origin, unit in zip(original.bounds, self.origin, self.units)
        )
        objectives = over_one_denominator(list(map(self._form, original.objectives)))
        self.formulation = Formulation(
            bounds, self._rows(original.rows), objectives, self._rows(original.conditions), original.negated
        )

    @property
    def is_identity(self) -> bool:
        return not any(self.origin) and all(unit == 1 for unit in self.units)

    def answer(self, found: Support | Descent) -> Support | Descent:
        point = self.original.point(self._back(found.point.x))
        if isinstance(found, Support):
            return Support(point, self.cut(found.cut))
        steps, _ = Vector.of(step * self.units[j] for j, step in found.ray.r.items())
        return Descent(point, self.original.ray(dict(zip(found.ray.r, steps))))

    def cut(self, cut: Cut) -> Cut:
        return replace(cut, tangents=tuple(Tangent(origins, self._back(at)) for origins, at in cut.tangents))

    def _back(self, point: Sparse) -> Sparse:
        (x, over), pairs = point, enumerate(zip(self.origin, self.units))
        return Vector.sparse([origin + unit * mpq(x.get(j, 0), over) for j, (origin, unit) in pairs])

    def _rows(self, rows: tuple[Constraint, ...]) -> tuple[Constraint, ...]:
        return tuple(row._replace(form=self._form(row.form)) for row in rows)

    def _form(self, form: Form) -> Form:
        origin, units = self.origin, self.units
        terms: dict[int, Rational] = defaultdict(int, form.terms)
        constant = form.constant + sum(a * origin[j] for j, a in form.terms.items())
        for i, j, a in form.products:
            terms[i] += a * origin[j]
            terms[j] += a * origin[i]
            constant += a * origin[i] * origin[j]
        linear = {j: a * units[j] for j, a in terms.items() if a}
        values, over = Vector.of(
            [*linear.values(), *(a * units[i] * units[j] for i, j, a in form.products), constant]
        )
        products = tuple((i, j, a) for (i, j, _), a in zip(form.products, values[len(linear) :]))
        return Form(dict(zip(linear, values)), values[-1], over * form.over, products)


def _moved(bound: Bound, origin: Rational, unit: mpq) -> Bound:
    return None if bound is None else rational((bound - origin) / unit)


def _centre(functions: Functions) -> list[mpq]:
    """Where the sum of the quadratics is least, or failing that, each coordinate by itself."""
    hessian: dict[int, dict[int, Rational]] = defaultdict(lambda: defaultdict(int))
    slopes: dict[int, Rational] = defaultdict(int)
    for form in (functions.forms[k] for k in functions.curved):
        weight = mpq(form.curvature, 1 << max(abs(a) for _, _, a in form.products).bit_length())
        for i, j, a in form.products:
            hessian[i][j] += weight * a
            hessian[j][i] += weight * a
        for j, a in form.terms.items():
            slopes[j] += weight * a
    is_small = len(hessian) <= _LARGEST_EXACT_CENTRE
    found = solution([(row, -slopes[j]) for j, row in hessian.items()]) if is_small else None
    if found is None:
        found = {j: mpq(-slopes[j], row[j]) for j, row in hessian.items() if row[j]}
    return [mpq(clip(found.get(j, 0), *bounds)) for j, bounds in enumerate(functions.formulation.bounds)]


def _lengths(functions: Functions, centre: list[mpq]) -> list[mpq]:
    """About how far each variable goes before some quadratic doubles, or reaches its bound."""
    values, bits = functions.values(centre), defaultdict(list)
    for k in functions.curved:
        form = functions.forms[k]
        end = next(
            (end for end in (functions.lower[k], functions.upper[k]) if end is not None), -form.constant
        )
        for i, j, a in form.products:
            if i == j and values[k] != end:
                bits[j].append(binary_size((values[k] - end) / a) // 2)
    for j, (lower, upper) in enumerate(functions.formulation.bounds):
        if lower is not None and upper is not None and lower < upper:
            bits[j].append(binary_size(mpq(upper - lower)))
    least = (min(bits[j], default=0) for j in range(functions.width))
    return [mpq(2) ** (size if abs(size) > _HARMLESS_BITS else 0) for size in least]
