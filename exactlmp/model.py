"""An immutable, validated model in Fractions, as the user wrote it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Literal, NamedTuple

from .errors import ModelError

Sense = Literal["min", "max"]

MAX_EXPONENT = 1000
MAX_EXPONENT_DENOMINATOR = 10**30
MAX_FACTORS = 10_000
# Of a frontier; and the factors that a certificate of version 1 can hold.
MAX_OBJECTIVES = 1000
# Of a term in a sum or a row. Its exact value has about so many times the digits of the point.
MAX_DEGREE = 10_000
MAX_DEPTH = 40
ZERO, ONE = Fraction(0), Fraction(1)
RELAXED = "integrality is dropped"


@dataclass(frozen=True)
class Function:
    """constant + sum of c x_j + sum of c x_i x_j, sorted by index, with i <= j and no zero c; plus products.

    Those are the terms of higher degree or with a denominator, as they were written. A point at which one
    is undefined is not feasible. Only a row may have a term with a fractional exponent, and only one.
    """

    linear: tuple[tuple[int, Fraction], ...] = ()
    constant: Fraction = ZERO
    quadratic: tuple[tuple[int, int, Fraction], ...] = ()
    nonlinear: tuple[Product, ...] = ()

    @classmethod
    def of(
        cls,
        linear: Mapping[int, Fraction],
        constant: Fraction = ZERO,
        quadratic: Mapping[tuple[int, int], Fraction] | None = None,
        nonlinear: Iterable[Product] = (),
    ) -> Function:
        """Build the normal form from coefficients in any order."""
        pairs: dict[tuple[int, int], Fraction] = {}
        for (i, j), c in (quadratic or {}).items():
            key = (i, j) if i < j else (j, i)
            pairs[key] = pairs[key] + c if key in pairs else c
        terms = linear.items() if all(linear.values()) else [term for term in linear.items() if term[1]]
        return cls(
            tuple(sorted(terms)),
            constant,
            tuple(sorted((i, j, c) for (i, j), c in pairs.items() if c)) if pairs else (),
            tuple(nonlinear),
        )

    @classmethod
    def combine(cls, terms: Iterable[tuple[Fraction, Function]]) -> Function:
        """The sum of weight * function."""
        linear: dict[int, Fraction] = {}
        quadratic: dict[tuple[int, int], Fraction] = {}
        constant, nonlinear = ZERO, list[Product]()
        for weight, function in terms:
            nonlinear += [Product(weight * c, factors) for c, factors in function.nonlinear]
            constant += weight * function.constant
            for j, c in function.linear:
                linear[j] = linear.get(j, ZERO) + weight * c
            for i, j, c in function.quadratic:
                quadratic[i, j] = quadratic.get((i, j), ZERO) + weight * c
        return cls.of(linear, constant, quadratic, nonlinear)

    def scaled(self, weight: Fraction) -> Function:
        return self if weight == 1 else Function.combine([(weight, self)])

    def times(self, other: Function) -> Function:
        """The product of two affine functions."""
        cross = Function.combine([(other.constant, self), (self.constant, other)])
        pairs = {(i, j): a * b for i, a in self.linear for j, b in other.linear}
        return Function.of(dict(cross.linear), self.constant * other.constant, pairs)

    @property
    def degree(self) -> int:
        """3 stands for all that is not a quadratic."""
        return 3 if self.nonlinear else 2 if self.quadratic else 1 if self.linear else 0

    @property
    def columns(self) -> set[int]:
        """The variables that occur in it."""
        inner = (j for term in self.nonlinear for factor in term.factors for j in factor.function.columns)
        return {*(j for j, _ in self.linear), *(k for i, j, _ in self.quadratic for k in (i, j)), *inner}

    @property
    def has_denominator(self) -> bool:
        return any(term.has_denominator for term in self.nonlinear)

    @cached_property
    def _extent(self) -> tuple[Fraction, int]:
        degrees, depths = zip(*(term.extent for term in self.nonlinear))
        return max(degrees), max(depths)

    def apart_from_root(self) -> tuple[Function, Product | None]:
        """The function without its term that has a fractional exponent, and that term."""
        root = next((term for term in self.nonlinear if term.has_root), None)
        if root is None:
            return self, None
        return replace(self, nonlinear=tuple(term for term in self.nonlinear if term is not root)), root

    def value(self, x: Sequence[Fraction]) -> Fraction:
        """Raises ZeroDivisionError at a pole, and ValueError if it has a root."""
        total = sum((c * x[j] for j, c in self.linear if x[j]), self.constant)
        for term in self.nonlinear:
            if term.has_root:
                raise ValueError("a root has no exact value")
            total += prod(
                (f.function.value(x) ** int(f.exponent) for f in term.factors), start=term.coefficient
            )
        return sum((c * x[i] * x[j] for i, j, c in self.quadratic), total)


@dataclass(frozen=True)
class Variable:
    """A bound of None is infinite. A binary variable is an integer one within [0, 1]."""

    name: str
    lower: Fraction | None = ZERO
    upper: Fraction | None = None
    integer: bool = False

    @property
    def is_binary(self) -> bool:
        return self.integer and (self.lower, self.upper) == (ZERO, ONE)


@dataclass(frozen=True)
class Row:
    """lower <= function <= upper; readers move a constant across to the bounds."""

    name: str
    function: Function
    lower: Fraction | None = None
    upper: Fraction | None = None
    line: int | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Factor:
    function: Function
    exponent: Fraction = ONE


class Product(NamedTuple):
    """A coefficient times factors. A constant has no factor, and a sum has one."""

    coefficient: Fraction
    factors: tuple[Factor, ...] = ()

    @classmethod
    def of(cls, function: Function) -> Product:
        return cls(ONE, (Factor(function),))

    @classmethod
    def of_variable(cls, column: int) -> Product:
        return cls.of(Function(((column, ONE),)))

    @property
    def is_sum(self) -> bool:
        return not self.factors or (len(self.factors) == 1 and self.factors[0].exponent == 1)

    @property
    def has_root(self) -> bool:
        return any(factor.exponent.denominator > 1 for factor in self.factors)

    @property
    def has_denominator(self) -> bool:
        return any(factor.exponent < 0 or factor.function.has_denominator for factor in self.factors)

    @property
    def extent(self) -> tuple[Fraction, int]:
        """Its degree, with denominators counting as numerators do, and how deep its products nest."""
        degree, depth = ZERO, 0
        for factor in self.factors:
            function = factor.function
            inner, levels = function._extent if function.nonlinear else (max(function.degree, 1), 0)
            degree, depth = degree + inner * max(abs(factor.exponent), ONE), max(depth, levels)
        return degree, depth + 1

    @property
    def past_limit(self) -> str | None:
        """Why it is too large to be a term, if it is."""
        degree, depth = self.extent
        if depth > MAX_DEPTH:
            return f"sums and products are nested past the limit of {MAX_DEPTH} levels"
        return f"a term's degree is past the limit of {MAX_DEGREE:,}" if degree > MAX_DEGREE else None

    @property
    def is_quadratic(self) -> bool:
        """Whether it multiplies out to a polynomial of degree 2 at most."""
        degree = sum(max(factor.function.degree, 1) * factor.exponent for factor in self.factors)
        return degree <= 2 and all(factor.exponent in (1, 2) for factor in self.factors)


@dataclass(frozen=True)
class Objective:
    """One objective line: coefficient * the product of its factors. A plain sum is one factor."""

    name: str | None
    sense: Sense
    factors: tuple[Factor, ...]
    coefficient: Fraction = ONE
    line: int | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Cone:
    """An ordering cone, by its generators or, if dual, by vectors z with z.y >= 0 on it."""

    vectors: tuple[tuple[Fraction, ...], ...]
    dual: bool = False
    # The duality parameter of a .vlp file, as written. It does not change the image; epsilon runs along it.
    along: tuple[Fraction, ...] | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Snap:
    """A number of the file that was replaced by a simpler one within floating-point noise."""

    place: str
    written: Fraction
    used: Fraction


class FoldedRow(NamedTuple):
    """A row of the file whose limit became a constant of the objective, which changes with it at `rate`.

    Its dual is that rate, plus `share` times the multiplier of the model's row of that name, if there is one.
    """

    name: str
    rate: Fraction
    share: Fraction = ONE


@dataclass(frozen=True, repr=False)
class Model:
    """Variables, rows and objectives. Make one with `read` or a function such as `from_arrays`."""

    variables: tuple[Variable, ...]
    rows: tuple[Row, ...]
    objectives: tuple[Objective, ...]
    cone: Cone | None = None
    # Whether several objectives are the factors of one product unless the user says so.
    multiplies: bool = field(default=True, compare=False)
    # Whether a product's factors have the user's order and signs, so that they can serve as objectives.
    factors_as_written: bool = field(default=True, compare=False)
    snapped: tuple[Snap, ...] = field(default=(), compare=False)
    # Variables of the file that only stood for the objective, and were substituted out.
    eliminated: tuple[str, ...] = field(default=(), compare=False)
    # What the reader has to tell the user about how it understood the file.
    notes: tuple[str, ...] = field(default=(), compare=False)
    source: str | None = field(default=None, compare=False)
    # What the objectives' exponents, as written, were divided by.
    exponent_scale: Fraction = field(default=ONE, compare=False)
    # The names that stand for pandas labels of another type, each with its label.
    labels: tuple[tuple[str, Hashable], ...] = field(default=(), compare=False)
    folded: tuple[FoldedRow, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        if not self.objectives:
            raise self.error("the model has no objective")
        self._check_names("variables", [variable.name for variable in self.variables])
        self._check_names("rows", [row.name for row in self.rows])
        self._check_names("objectives", [o.name for o in self.objectives if o.name is not None])
        if sum(len(objective.factors) for objective in self.objectives) > MAX_FACTORS:
            raise self.error(f"the model is past the limit of {MAX_FACTORS:,} factors or objectives")
        for row in self.rows:
            self._check_function(row.function, row.line, roots=1)
        for objective in self.objectives:
            self._check_objective(objective)
        if self.cone and any(len(vector) != len(self.objectives) for vector in self.cone.vectors):
            raise self.error("each vector of the ordering cone needs one entry for each objective")

    def __repr__(self) -> str:
        factors = sum(len(objective.factors) for objective in self.objectives)
        return (
            f"<Model: {len(self.variables)} variables, {len(self.rows)} rows, "
            f"{len(self.objectives)} objectives with {factors} factors>"
        )

    @property
    def has_integers(self) -> bool:
        return any(variable.integer for variable in self.variables)

    def error(self, cause: str, line: int | None = None) -> ModelError:
        return ModelError(cause, line, self.source)

    def _check_names(self, kind: str, names: list[str]) -> None:
        for name, count in Counter(names).items():
            if count > 1:
                raise self.error(f"two {kind} are named {name!r}")

    def _check_function(self, function: Function, line: int | None, roots: int = 0) -> None:
        if function.nonlinear and sum(term.has_root for term in function.nonlinear) > roots:
            raise self.error("roots inside a sum are not supported", line)
        for term in function.nonlinear:
            if cause := term.past_limit:
                raise self.error(cause, line)
            self._check_factors(term.factors, line)
        used = [function.linear[0][0], function.linear[-1][0]] if function.linear else []
        for i, j, _ in function.quadratic:
            used += i, j
        if used and not 0 <= min(used) <= max(used) < len(self.variables):
            raise self.error("a coefficient belongs to no variable", line)

    def _check_objective(self, objective: Objective) -> None:
        if objective.sense not in ("min", "max"):
            raise self.error(f"a sense is 'min' or 'max', not {objective.sense!r}", objective.line)
        if not objective.factors:
            raise self.error("an objective has no factor", objective.line)
        self._check_factors(objective.factors, objective.line)

    def _check_factors(self, factors: Iterable[Factor], line: int | None) -> None:
        for factor in factors:
            self._check_function(factor.function, line)
            if not factor.exponent:
                raise self.error("zero exponents are not supported", line)
            if abs(factor.exponent) > MAX_EXPONENT or factor.exponent.denominator > MAX_EXPONENT_DENOMINATOR:
                raise self.error(
                    f"an exponent is past the limit: at most {MAX_EXPONENT:,}, with at most 30 decimals", line
                )


def relaxed(model: Model) -> Model:
    """The model with every variable continuous, and a note that says so."""
    count = sum(variable.integer for variable in model.variables)
    if not count:
        return model
    note = (
        f"{RELAXED} for {count:,} variable{'s' * (count > 1)}: "
        "this is about the relaxation, not about the integer model"
    )
    variables = tuple(replace(variable, integer=False) for variable in model.variables)
    return replace(model, variables=variables, notes=(*model.notes, note))
