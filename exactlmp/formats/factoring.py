"""Split a quadratic into two affine functions with rational coefficients, where that is possible."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from math import gcd, isqrt, lcm

from ..model import ONE, ZERO, Factor, Function, Product

# The constant is treated as the coefficient of one more variable, which equals 1.
_UNIT = -1
# Past this, clearing the denominators of a factor would only make it longer.
_MAX_COMMON_BITS = 10_000
_Form = dict[int, Fraction]


def factored(quadratic: Function) -> Product | None:
    """The quadratic as a product of two affine functions or as a square, or None if it is neither."""
    forms = _candidates(quadratic) if quadratic.degree == 2 else None
    if forms is None:
        return None
    first, second = sorted((_primitive(form) for form in forms), key=lambda f: [j for j, _ in f.linear])
    # At most half the terms of a true product cancel, so a sparse sum is never multiplied out.
    if len(first.linear) * len(second.linear) > 4 * len(quadratic.quadratic):
        return None
    product = first.times(second)
    if not product.quadratic:
        return None
    scale = quadratic.quadratic[0][2] / product.quadratic[0][2]
    return _tidy(scale, first, second) if product.scaled(scale) == quadratic else None


def with_affine_factors(product: Product) -> Product:
    """The product, with each quadratic factor that is a product of affine ones written as that."""
    coefficient, factors = product.coefficient, list[Factor]()
    for factor in product.factors:
        parts = factored(factor.function) if factor.exponent.denominator == 1 else None
        if parts is None:
            factors.append(factor)
        else:
            coefficient *= parts.coefficient**factor.exponent.numerator
            factors += (Factor(part.function, part.exponent * factor.exponent) for part in parts.factors)
    return Product(coefficient, tuple(factors))


def _candidates(quadratic: Function) -> tuple[_Form, _Form] | None:
    """The only forms, up to scale, whose product the quadratic can be."""
    terms: dict[int, _Form] = defaultdict(dict)
    lower_terms = [(j, _UNIT, c) for j, c in (*quadratic.linear, (_UNIT, quadratic.constant)) if c]
    for i, j, c in (*quadratic.quadratic, *lower_terms):
        terms[i][j] = terms[j][i] = c
    k = next((j for j in terms if j in terms[j]), None)
    if k is None:
        # With no square the factors share no variable, so each variable multiplies the other factor.
        i, j, _ = quadratic.quadratic[0]
        return terms[i], terms[j]
    # As a z^2 + B z + C in the variable z = x_k, the factors are 2 a z + B +- sqrt(B^2 - 4 a C).
    a, others = terms[k][k], [j for j in terms if j != k]
    b = {j: terms[k].get(j, ZERO) for j in others}
    root = dict.fromkeys(others, ZERO)
    for m in others:
        if square := b[m] ** 2 - 4 * a * terms[m].get(m, ZERO):
            pivot = _square_root(square)
            if pivot is None:
                return None
            root = {j: (b[m] * b[j] - 2 * a * terms[m].get(j, ZERO)) / pivot for j in others} | {m: pivot}
            break
    plus, minus = ({k: 2 * a} | {j: b[j] + sign * root[j] for j in others} for sign in (1, -1))
    return plus, minus


def _square_root(value: Fraction) -> Fraction | None:
    root = Fraction(isqrt(abs(value.numerator)), isqrt(value.denominator))
    return root if root * root == value else None


def _primitive(form: _Form) -> Function:
    """The multiple of the form with coprime integer coefficients, most of them positive."""
    denominators = {c.denominator for c in form.values()}
    scale = 1 / abs(next(c for _, c in sorted(form.items()) if c))
    if sum(d.bit_length() for d in denominators) <= _MAX_COMMON_BITS:
        scale = Fraction(lcm(*denominators), gcd(*(c.numerator for c in form.values())))
    function = Function.of({j: c for j, c in form.items() if j != _UNIT}, form.get(_UNIT, ZERO))
    balance = _positive_share(function) - Fraction(1, 2)
    return function.scaled(scale if (balance or _coefficients(function)[0]) > 0 else -scale)


def _coefficients(function: Function) -> list[Fraction]:
    return [c for _, c in (*function.linear, (_UNIT, function.constant)) if c]


def _positive_share(function: Function) -> Fraction:
    coefficients = _coefficients(function)
    return Fraction(sum(c > 0 for c in coefficients), len(coefficients))


def _tidy(scale: Fraction, first: Function, second: Function) -> Product:
    """Spread the scale over the factors, as someone would who wrote them down."""
    sign, size = (ONE, scale) if scale > 0 else (-ONE, -scale)
    if first == second:
        root = _square_root(size)
        return Product(sign if root else scale, (Factor(first.scaled(root or ONE), Fraction(2)),))
    if sign < 0 and min(_positive_share(first), _positive_share(second)) < 1:
        sign = ONE
        if _positive_share(first) < _positive_share(second):
            first = first.scaled(-ONE)
        else:
            second = second.scaled(-ONE)
    ratio = size * max(map(abs, _coefficients(first))) / max(map(abs, _coefficients(second)))
    # Of the ways to share out the decimal places, take the one that leaves the factors most alike in size.
    divisors = [gcd(size.denominator, 10**places) for places in range(10)]
    divisor = min(divisors, key=lambda d: max(ratio * d * d, 1 / (ratio * d * d)))
    return Product(sign, (Factor(first.scaled(size * divisor)), Factor(second.scaled(ONE / divisor))))
