"""Undo `recognise_product` on an answer: `posed` is the model before it, and `model` the one after.

The rescaling of large exponents is undone here too, and the step from a sum of logarithms to a product.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import inf, nextafter, prod

import gmpy2
from gmpy2 import mpfr, mpq

from ..analysis.duals import duals_of, unfolded
from ..arithmetic.numerals import NEAREST, Rounding, exact, nearest_float
from ..arithmetic.powers import Power
from ..building.logarithms import Logarithm
from ..model import ONE, ZERO, Model
from ..proof.reader import Certificate
from ..results import Result

# A power multiplies the relative error by the scale, which can pass 2**70.
_BITS = 192


def point_as_posed(posed: Model, model: Model, x: Mapping[str, Fraction]) -> dict[str, Fraction]:
    """The point, with the variable that only stood for the objective if there was one."""
    if not model.eliminated:
        return dict(x)
    (objective,), point = model.objectives, [x[variable.name] for variable in model.variables]
    # A fractional exponent gives a float, which is all that the variable can hold.
    powers = (Fraction(f.function.value(point) ** f.exponent) for f in objective.factors)
    value, name = prod(powers, start=objective.coefficient), model.eliminated[0]
    goal = posed.objectives[0].factors[0].function.scaled(posed.objectives[0].coefficient)
    at_zero, at_one = (
        goal.value([t if v.name == name else x[v.name] for v in posed.variables]) for t in (ZERO, ONE)
    )
    return {**x, name: (value - at_zero) / (at_one - at_zero)}


def value_as_posed(
    model: Model, logarithm: Logarithm | None, value: Fraction, rounding: Rounding = NEAREST
) -> float:
    """The objective as it was written, where that of `model` has this value."""
    if logarithm is not None:
        return _logarithm_at(logarithm, value, rounding)
    if model.exponent_scale == 1 or not value:
        return _float(value, rounding)
    near = _times_growth(model, value, value)
    return nextafter(near, rounding * inf) if rounding else near


def _logarithm_at(logarithm: Logarithm, product: Fraction, rounding: Rounding) -> float:
    if product <= 0:
        return -inf if logarithm.weight > 0 else inf
    units = Power(10).log_range(_BITS) if logarithm.function == "log10" else (1,)
    sizes = [exact(size / unit) for size in Power(mpq(product)).log_range(_BITS) for unit in units]
    ends = [logarithm.weight * size + logarithm.constant for size in sizes]
    return _float({-1: min(ends), 0: min(ends, key=abs), 1: max(ends)}[rounding], rounding)


def _float(value: Fraction, rounding: Rounding) -> float:
    near = nearest_float(value)
    return nextafter(near, rounding * inf) if rounding == (near < value) - (near > value) != 0 else near


def _times_growth(model: Model, value: Fraction, number: Fraction) -> float:
    """With c its coefficient, the objective as written is value * |value / c| ** (scale - 1)."""
    if model.exponent_scale == 1 or not number:
        return nearest_float(number)
    coefficient = prod(objective.coefficient for objective in model.objectives)
    parts = abs(value / (coefficient or 1)), model.exponent_scale - 1, number
    (size, power, factor), fine = (mpfr(mpq(part), _BITS) for part in parts), gmpy2.context(precision=_BITS)
    return float(fine.mul(factor, fine.exp(fine.mul(power, fine.log(size)))))


def duals_as_posed(model: Model, result: Result, logarithm: Logarithm | None) -> dict[str, float] | None:
    """How the objective as it was written changes with each row's limit."""
    if result.duals is None and result.log_duals is None:
        return None
    # A bound is as good as an irrational optimum for floats.
    value = result.value or result.upper or result.lower or ZERO
    found = duals_of(Certificate(result.certificate), value)
    duals = found.of_logarithm if logarithm else found.of_value
    if duals is None:
        return None
    rates = unfolded(duals, model.folded, 1 / value if logarithm else ONE)
    if logarithm:
        return {name: logarithm.slope * nearest_float(rate) for name, rate in rates.items()}
    return {name: _times_growth(model, value, model.exponent_scale * rate) for name, rate in rates.items()}
