"""The model inside a certificate, and which of its quadratics are proved convex (SPEC sections 2, 3.4)."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from .reading import (
    Rational,
    Sparse,
    dense,
    each,
    fields,
    has,
    index,
    indices,
    integer,
    integers,
    items,
    optional,
    positive,
    rational,
    require,
    size_of,
    sparse,
    text,
    within,
)
from .squares import require_dominant_rest

MAX_OBJECTIVES = 1000
MAX_FACTORS = 10_000
MAX_EXPONENT = 1000
MAX_EXPONENT_DENOMINATOR = 10**30

Range = tuple[Rational | None, Rational | None]
Factors = Sequence[tuple["Function", Rational]]


class Function(NamedTuple):
    """(constant + sum of a x_j over the terms + sum of a x_i x_j over the products + nonlinear) / over."""

    terms: list[tuple[int, int]]
    products: list[tuple[int, int, int]]
    constant: int
    over: int
    # Each is a coefficient times a product of powers.
    nonlinear: Sequence[tuple[int, Factors]] = ()

    def numerator_range(self, bounds: Range) -> Range:
        """Bounds on the function as bounds on its numerator less the constant."""
        ends = [None if end is None else end * self.over - self.constant for end in bounds]
        # Whole numbers as ints, for speed.
        lower, upper = (end if end is None or end.denominator > 1 else end.numerator for end in ends)
        return lower, upper


class Model:
    """Functions are numbered: first the rows, then the objectives."""

    def __init__(self, data: Any, version: int = 1, is_product: bool = True) -> None:
        keys = ("variables", "rows", "objectives", "coefficient", "cone", "snapped")
        added = ("integers",) if version > 1 else ()
        variables, rows, objectives, coefficient, cone, snapped, *whole = fields(data, *keys, *added)
        self.version = version
        self.functions: list[Function] = []
        self.bounds = each("variable", variables, self._variable)
        self.integers = set(within("integers", indices, whole[0], len(self.bounds)) if whole else ())
        self.row_ranges = each("row", rows, self._row)
        described = each("objective", objectives, self._objective)
        most = MAX_FACTORS if version > 1 and is_product else MAX_OBJECTIVES
        require(1 <= len(described) <= most, "the number of objectives is out of range")
        self.signs = [sign for sign, _ in described]
        self.exponents = [exponent for _, exponent in described]
        self.coefficient = within("coefficient", rational, coefficient)
        self.cone = None if cone is None else within("cone", self._cone, cone)
        self.snapped = len(each("snapped number", snapped, self._snap))
        self.columns: list[list[tuple[int, int]]] = [[] for _ in self.bounds]
        for k, function in enumerate(self.functions):
            for j, a in function.terms:
                self.columns[j].append((k, a))
        self.quadratics = [k for k, function in enumerate(self.functions) if function.products]
        # Whether the rules of version 1, which know polynomials of degree 2 and positive powers, apply.
        self.is_classic = min(self.exponents) > 0 and not any(f.nonlinear for f in self.functions)
        self.never_zero = {j for j, bounds in enumerate(self.bounds) if not contains(bounds, 0, 1)}
        # Pairs (k, sign) for which sign * function k is proved convex.
        self.convex: set[tuple[int, int]] = set()
        # How far a shifted function's numerator can be from the model's own (SPEC section 18).
        self.losses: dict[int, Rational] = {}

    @property
    def objectives(self) -> list[Function]:
        return self.functions[len(self.row_ranges) :]

    def _variable(self, data: Any) -> Range:
        name, lower, upper = fields(data, "name", "lower", "upper")
        text(name)
        return optional(lower), optional(upper)

    def _row(self, data: Any) -> Range:
        name, function, lower, upper = fields(data, "name", "function", "lower", "upper")
        text(name)
        self.functions.append(self._function(function, roots=1))
        return self.functions[-1].numerator_range((optional(lower), optional(upper)))

    def _objective(self, data: Any) -> tuple[int, Rational]:
        name, sense, exponent, function = fields(data, "name", "sense", "exponent", "function")
        text(name)
        require(text(sense) in ("min", "max"), "the sense is neither min nor max")
        self.functions.append(self._function(function))
        return (1 if sense == "min" else -1), self._exponent(exponent)

    def _exponent(self, data: Any) -> Rational:
        power = rational(data)
        size = size_of(power) if self.version > 1 else power
        require(0 < size <= MAX_EXPONENT, "the exponent is not positive, or past the limit")
        require(power.denominator <= MAX_EXPONENT_DENOMINATOR, "the exponent is past the limit on digits")
        return power

    def _function(self, data: Any, roots: int = 0) -> Function:
        """That many of its nonlinear terms may have fractional exponents."""
        more = ("nonlinear",) if self.version > 1 and has(data, "nonlinear") else ()
        keys = ("at", "values", "products", "constant", "over", *more)
        at, values, products, constant, over, *given = fields(data, *keys)
        size = len(self.bounds)
        terms = list(zip(indices(at, size), integers(values, len(at))))
        triples = [items(triple, 3) for triple in items(products)]
        quadratic = [(index(i, size), index(j, size), integer(a)) for i, j, a in triples]
        nonlinear = each("term", given[0], self._nonlinear) if given else []
        require(sum(has_root(factors) for _, factors in nonlinear) <= roots, "a root stands inside a sum")
        return Function(terms, quadratic, integer(constant), positive(over), nonlinear)

    def _nonlinear(self, data: Any) -> tuple[int, Factors]:
        coefficient, factors = fields(data, "coefficient", "factors")
        pairs = [fields(factor, "function", "exponent") for factor in items(factors)]
        return integer(coefficient), [(self._function(f), self._exponent(a)) for f, a in pairs]

    def _cone(self, data: Any) -> tuple[str, list[list[int]]]:
        given, vectors = fields(data, "given", "vectors")
        require(text(given) in ("generators", "dual"), "a cone is given by generators or dual")
        return given, each("vector", vectors, lambda vector: dense(vector, len(self.signs)).values)

    @staticmethod
    def _snap(data: Any) -> None:
        place, written, used = fields(data, "place", "written", "used")
        text(place), rational(written), rational(used)

    def prove_convex(self, data: Any) -> None:
        """sign * the function's numerator is the given squares plus a diagonally dominant rest."""
        function, sign, squares = fields(data, "function", "sign", "squares")
        k, side = index(function, len(self.functions)), integer(sign)
        require(side in (1, -1), "the sign is neither 1 nor -1")
        signed = [(i, j, side * a) for i, j, a in self.functions[k].products]
        require_dominant_rest(signed, list(map(self._square, items(squares))))
        self.convex.add((k, side))

    def _square(self, data: Any) -> tuple[Fraction, Sparse]:
        given_weight, given_base = fields(data, "weight", "base")
        base, weight = sparse(given_base, len(self.bounds)), rational(given_weight)
        require(weight >= 0, "a square has a negative weight")
        return Fraction(weight, base.over**2), base


def has_root(factors: Factors) -> bool:
    return any(exponent.denominator > 1 for _, exponent in factors)


def contains(bounds: Range, value: Rational, over: int) -> bool:
    """Whether value / over lies within the bounds."""
    lower, upper = bounds
    if lower is not None and value * lower.denominator < lower.numerator * over:
        return False
    return upper is None or value * upper.denominator <= upper.numerator * over
