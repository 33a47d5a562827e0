"""A change of origin and units, for quadratics whose centre or size floating point cannot resolve.

Every function keeps its values, so a cut keeps its multipliers; only points need to be taken back.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from math import lcm

from gmpy2 import mpq

from ...lp.system import Entries, Q, integral, rational
from ..facts import Cut, Descent, Support, Tangent, binary_size
from ..space import Constraint, Form, Space
from .problem import Functions, Scaled, bend, clip
from .repair import solution

# Floats cope with lengths and offsets up to two to this power.
_HARMLESS_BITS = 5
_CENTRE_BITS = 8
_LARGEST_EXACT_CENTRE = 200


class Frame:
    """x = origin + units * x', where x' are the variables of `space`."""

    def __init__(self, functions: Functions) -> None:
        self.outer = outer = functions.space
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
            for (lower, upper), origin, unit in zip(outer.bounds, self.origin, self.units)
        )
        forms = list(map(self._form, outer.objectives))
        over = lcm(*(form.over for form in forms))
        objectives = tuple(form.scaled(over // form.over, over) for form in forms)
        self.space = Space(bounds, self._rows(outer.rows), objectives, self._rows(outer.conditions))

    @property
    def is_identity(self) -> bool:
        return not any(self.origin) and all(unit == 1 for unit in self.units)

    def answer(self, found: Support | Descent) -> Support | Descent:
        point = self.outer.point(*self._back(found.point.x, found.point.over))
        if isinstance(found, Support):
            return Support(point, self.cut(found.cut))
        steps, _ = integral(step * self.units[j] for j, step in found.ray.r.items())
        return Descent(point, self.outer.ray(dict(zip(found.ray.r, steps))))

    def cut(self, cut: Cut) -> Cut:
        return replace(cut, tangents=tuple(Tangent(ks, *self._back(x, over)) for ks, x, over in cut.tangents))

    def _back(self, x: Entries, over: int) -> Scaled:
        pairs = enumerate(zip(self.origin, self.units))
        return Scaled.of([origin + unit * mpq(x.get(j, 0), over) for j, (origin, unit) in pairs])

    def _rows(self, rows: tuple[Constraint, ...]) -> tuple[Constraint, ...]:
        return tuple(row._replace(form=self._form(row.form)) for row in rows)

    def _form(self, form: Form) -> Form:
        origin, units = self.origin, self.units
        terms: dict[int, Q] = defaultdict(int, form.terms)
        constant = form.constant + sum(a * origin[j] for j, a in form.terms.items())
        for i, j, a in form.products:
            terms[i] += a * origin[j]
            terms[j] += a * origin[i]
            constant += a * origin[i] * origin[j]
        linear = {j: a * units[j] for j, a in terms.items() if a}
        values, over = integral(
            [*linear.values(), *(a * units[i] * units[j] for i, j, a in form.products), constant]
        )
        products = tuple((i, j, a) for (i, j, _), a in zip(form.products, values[len(linear) :]))
        return Form(dict(zip(linear, values)), values[-1], over * form.over, products)


def _moved(bound: Q, origin: Q, unit: Q) -> Q:
    return None if bound is None else rational((bound - origin) / unit)


def _centre(functions: Functions) -> list[Q]:
    """Where the sum of the quadratics is least, or failing that, each coordinate by itself."""
    hessian: dict[int, dict[int, Q]] = defaultdict(lambda: defaultdict(int))
    slopes: dict[int, Q] = defaultdict(int)
    for form in (functions.forms[k] for k in functions.curved):
        weight = mpq(bend(form), 1 << max(abs(a) for _, _, a in form.products).bit_length())
        for i, j, a in form.products:
            hessian[i][j] += weight * a
            hessian[j][i] += weight * a
        for j, a in form.terms.items():
            slopes[j] += weight * a
    is_small = len(hessian) <= _LARGEST_EXACT_CENTRE
    found = solution([(row, -slopes[j]) for j, row in hessian.items()]) if is_small else None
    if found is None:
        found = {j: -slopes[j] / row[j] for j, row in hessian.items() if row[j]}
    return [mpq(clip(found.get(j, 0), *bounds)) for j, bounds in enumerate(functions.space.bounds)]


def _lengths(functions: Functions, centre: list[Q]) -> list[Q]:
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
    for j, (lower, upper) in enumerate(functions.space.bounds):
        if lower is not None and upper is not None and lower < upper:
            bits[j].append(binary_size(mpq(upper - lower)))
    least = (min(bits[j], default=0) for j in range(functions.width))
    return [mpq(2) ** (size if abs(size) > _HARMLESS_BITS else 0) for size in least]
