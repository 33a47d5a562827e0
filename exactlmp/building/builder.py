"""A model under construction."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from fractions import Fraction

from ..arithmetic.readable import brief
from ..errors import ModelError
from ..model import MAX_FACTORS, ONE, ZERO, Cone, Function, Model, Objective, Product, Row, Sense, Variable
from .algebra import Algebra
from .domains import least_affine_value, with_domains
from .exponents import exponent_scale, rescaled
from .numbers import Numbers
from .refusals import repeated_name

MAX_NOTES_OF_A_KIND = 10


class ModelBuilder:
    """Variables are numbered as they are met, and are nonnegative until `lower` or `upper` says otherwise."""

    def __init__(self, *, multiplies: bool) -> None:
        self.numbers = Numbers()
        self.algebra = Algebra(self.numbers)
        self.columns: dict[str, int] = {}
        self.lower: dict[int, Fraction | None] = {}
        self.upper: dict[int, Fraction | None] = {}
        self.integers: set[int] = set()
        self.rows: list[Row] = []
        self.objectives: list[Objective] = []
        self.cone: Cone | None = None
        # Whether several objectives are the factors of one product.
        self.multiplies = multiplies
        self.factors_as_written = True
        # Where a reader has put 0 for a missing objective: the error for any use that needs one.
        self.lacks_objective: ModelError | None = None
        self._unnamed: list[int] = []
        self._claimed: dict[tuple[str, str], int | None] = {}
        self._notes: dict[str, None] = {}
        self._kinds: Counter[str] = Counter()

    def column(self, name: str) -> int:
        """The number of the variable, which is made if it is new."""
        return self.columns.setdefault(name, len(self.columns))

    def add_variable(
        self, name: str, lower: Fraction | None, upper: Fraction | None, integer: bool = False
    ) -> int:
        if name in self.columns:
            raise repeated_name("variable", name, None, None)
        column = self.column(name)
        self.lower[column], self.upper[column] = lower, upper
        if integer:
            self.integers.add(column)
        return column

    def bounds(self, column: int) -> tuple[Fraction | None, Fraction | None]:
        return self.lower.get(column, ZERO), self.upper.get(column)

    def add_row(
        self,
        name: str | None,
        function: Function,
        lower: Fraction | None,
        upper: Fraction | None,
        line: int | None = None,
    ) -> None:
        """The function's constant moves across. A row with no name is called after its position."""
        if name is None:
            self._unnamed.append(len(self.rows))
        else:
            self._claim("row", name, line)
        if function.constant:
            lower, upper = (None if side is None else side - function.constant for side in (lower, upper))
            function = replace(function, constant=ZERO)
        self.rows.append(Row(name or "", function, lower, upper, line))

    def add_objective(
        self, name: str | None, sense: Sense, product: Product, line: int | None = None
    ) -> None:
        """A product keeps its factors, and a sum becomes one factor with no coefficient."""
        if product.is_sum:
            product = Product.of(self.algebra.expand(product))
        if len(self.objectives) == MAX_FACTORS:
            raise ModelError(f"the model is past the limit of {MAX_FACTORS:,} objectives", line)
        if name is not None:
            self._claim("objective", name, line)
        self.objectives.append(Objective(name, sense, product.factors, product.coefficient, line))

    def note(self, text: str, kind: str | None = None) -> None:
        """Of the notes of one kind, only the first few are kept."""
        if kind and text not in self._notes:
            self._kinds[kind] += 1
        if not kind or self._kinds[kind] <= MAX_NOTES_OF_A_KIND:
            self._notes[text] = None

    def used_columns(self) -> set[int]:
        functions = [row.function for row in self.rows]
        functions += [factor.function for objective in self.objectives for factor in objective.factors]
        return {j for function in functions for j in function.columns}

    def is_nonnegative(self, product: Product) -> bool:
        """Whether the bounds of the variables alone keep the coefficient and every factor from below zero."""
        if product.coefficient < 0 or any(factor.function.degree > 1 for factor in product.factors):
            return False
        least = (least_affine_value(factor.function, self.bounds) for factor in product.factors)
        return all(value is not None and value >= 0 for value in least)

    def has_row(self, name: str) -> bool:
        return ("row", name) in self._claimed

    def model(self) -> Model:
        if self.algebra.under_roots:
            self._take_roots_apart()
        for position in self._unnamed:
            name = f"r{position + 1}"
            while ("row", name) in self._claimed:
                name += "_"
            self.rows[position] = replace(self.rows[position], name=name)
        variables = tuple(
            Variable(name, *self.bounds(j), j in self.integers) for name, j in self.columns.items()
        )
        if (scale := exponent_scale(self.objectives, self.rows, self.bounds)) != 1:
            self.objectives = [rescaled(objective, scale) for objective in self.objectives]
            self.note(
                f"the exponents are large, so each is divided by {brief(scale)}: the best points "
                "stay the same, but the value, the bounds and the gap are those of the rescaled product"
            )
        counts = [(kind, count - MAX_NOTES_OF_A_KIND) for kind, count in self._kinds.items()]
        left_out = [f"{count:,} more notes on {kind} are left out" for kind, count in counts if count > 0]
        model = Model(
            variables,
            tuple(self.rows),
            tuple(self.objectives),
            self.cone,
            multiplies=self.multiplies or len(self.objectives) == 1,
            factors_as_written=self.factors_as_written,
            notes=(*self._notes, *left_out),
            exponent_scale=scale,
        )
        return with_domains(model, self.algebra.root_bases, self.bounds)

    def _take_roots_apart(self) -> None:
        """Now that the bounds are known, a geometric mean of nonnegative factors is a product of roots."""
        for position, objective in enumerate(self.objectives):
            coefficient, factors = self._apart(Product(objective.coefficient, objective.factors))
            self.objectives[position] = replace(objective, coefficient=coefficient, factors=factors)
        for position, row in enumerate(self.rows):
            if row.function.nonlinear:
                terms = tuple(map(self._apart, row.function.nonlinear))
                self.rows[position] = replace(row, function=replace(row.function, nonlinear=terms))

    def _apart(self, product: Product) -> Product:
        algebra, parts = self.algebra, [Product(product.coefficient)]
        for factor in product.factors:
            base = algebra.under_roots.get(factor.function) if factor.exponent.denominator > 1 else None
            if base and base.coefficient and self.is_nonnegative(base):
                parts.append(algebra.root_by_factors(base, factor.exponent))
            else:
                parts.append(Product(ONE, (factor,)))
        apart = algebra.times(parts)
        # As (x^2)^(1/2) shows, no root may be left, and then it is no term of a row as it stands.
        return apart if apart.has_root else product

    def _claim(self, kind: str, name: str, line: int | None) -> None:
        if (kind, name) in self._claimed:
            raise repeated_name(kind, name, self._claimed[kind, name], line)
        self._claimed[kind, name] = line
