"""One question about a convex model, and the exact worth of any guess at its answer."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gmpy2 import mpq

from ...arithmetic.rationals import Bound, Range, Rational, binary_size, clip, finite, magnitude, shortened
from ...arithmetic.vectors import Entries, Sparse, Vector, direction_of, dot
from ..facts import Cut, Origin, Point, Tangent
from ..formulation import Form, Formulation


class WrongSide(Exception):
    """The question would maximise this convex outcome, or minimise this concave one."""

    def __init__(self, outcome: int) -> None:
        super().__init__(outcome)
        self.outcome = outcome


class Guess(NamedTuple):
    """x ends with z. A multiplier is positive at a lower bound; tangents touch at x unless listed."""

    x: Sequence[Rational]
    u: Sequence[Rational]
    touching: Mapping[int, Sequence[Rational]] | None = None

    def touch(self, k: int) -> Sequence[Rational]:
        return self.touching.get(k, self.x) if self.touching else self.x


def curve_gradient(form: Form, x: Entries) -> Entries:
    """The gradient of the form's products."""
    gradient: Entries = defaultdict(int)
    for i, j, a in form.products:
        if j in x:
            gradient[i] += a * x[j]
        if i in x:
            gradient[j] += a * x[i]
    return gradient


def hessian_rows(form: Form) -> dict[int, Entries]:
    rows: dict[int, Entries] = defaultdict(dict)
    for i, j, a in form.products:
        rows[i][j] = rows[j][i] = a * (2 if i == j else 1)
    return rows


class Functions:
    """The constraints of a formulation and then its outcomes, each as the integer numerator of its form."""

    def __init__(self, formulation: Formulation) -> None:
        self.formulation, self.width = formulation, len(formulation.bounds)
        # A quadratic factor is proved nonnegative, so a condition on its sign says nothing.
        rows = [c for c in formulation.rows if (c.lower, c.upper) != (None, None)]
        rows += [c for c in formulation.conditions if not c.form.products]
        self.first_outcome = len(rows)
        self.forms = [c.form for c in rows] + list(formulation.objectives)
        self.origins = [c.origin for c in rows] + [Origin("outcome", i) for i in range(formulation.size)]
        self.lower = [c.form.numerator_bound(c.lower) for c in rows] + [None] * formulation.size
        self.upper = [c.form.numerator_bound(c.upper) for c in rows] + [None] * formulation.size
        self.curved = [k for k, form in enumerate(self.forms) if form.products]
        # Powers of two about as large as each function's largest coefficient.
        self.scales = [
            1 << max(map(abs, (1, *form.terms.values(), *(a for _, _, a in form.products)))).bit_length() - 1
            for form in self.forms
        ]
        self.columns: list[list[tuple[int, int]]] = [[] for _ in formulation.bounds]
        for k, form in enumerate(self.forms):
            for j, a in form.terms.items():
                self.columns[j].append((k, a))

    def values(self, x: Sequence[Rational]) -> list[mpq]:
        entries, over = Vector.sparse(x[: self.width])
        sums = [0] * len(self.forms)
        for j, value in entries.items():
            for k, a in self.columns[j]:
                sums[k] += a * value
        values = [mpq(total, over) for total in sums]
        for k in self.curved:
            values[k] += mpq(self.forms[k].quadratic_part(entries), over * over)
        return values

    def point(self, x: Sequence[Rational]) -> Point:
        return self.formulation.point(Vector.sparse(x[: self.width]))


@dataclass
class ConvexProblem:
    """Minimise weights . F(x) + price * z with lower <= F(x) - slopes * z <= upper.

    F is the list of functions. Rows with a slope are soft: any x meets them with z large enough.
    """

    functions: Functions
    weights: list[Rational]
    upper: list[Bound]
    slopes: dict[int, mpq] = field(default_factory=dict)
    price: Rational = 0
    z_bounds: Range = (0, 0)

    def __post_init__(self) -> None:
        self.lower, self.bounds = self.functions.lower, [*self.functions.formulation.bounds, self.z_bounds]
        sizes = [magnitude(weight) * scale for weight, scale in zip(self.weights, self.functions.scales)]
        # A power of two about as large as the objective's largest coefficient.
        self.scale = mpq(2) ** binary_size(mpq(max(*sizes, self.price) or 1))

    def end(self, k: int, multiplier: Rational) -> Bound:
        """The bound of row k that a multiplier of this sign leans on."""
        return self.lower[k] if multiplier > 0 else self.upper[k]

    def clipped(self, guess: Guess) -> Guess:
        """Within the variables' bounds, and with no multiplier on a bound that is not there."""
        x = [clip(value, *bounds) for value, bounds in zip(guess.x, self.bounds)]
        u = [value if value and self.end(k, value) is not None else 0 for k, value in enumerate(guess.u)]
        return Guess(x, u, guess.touching)

    def broken(self, values: Sequence[Rational]) -> dict[int, Rational]:
        """The hard rows that these values break, each with its nearer bound."""
        ends = map(clip, values, self.lower, self.upper)
        return {k: end for k, end in enumerate(ends) if end != values[k] and k not in self.slopes}

    def cost(self, values: Sequence[Rational]) -> Rational:
        """The objective, with z as low as the soft rows allow."""
        needed = [(values[k] - finite(self.end(k, -slope))) / slope for k, slope in self.slopes.items()]
        floor = [] if self.z_bounds[0] is None else [self.z_bounds[0]]
        return dot(self.weights, values) + self.price * max(needed + floor)

    def prices(self, guess: Guess) -> tuple[list[Rational], Rational]:
        """The slopes, z's last, and the constant of the Lagrangian with tangents for its quadratics."""
        functions = self.functions
        shares = [weight - multiplier for weight, multiplier in zip(self.weights, guess.u)]
        whole, over = Vector.sparse(shares)
        sums = [0] * functions.width
        for k, share in whole.items():
            for j, a in functions.forms[k].terms.items():
                sums[j] += share * a
        prices, constant = [mpq(total, over) for total in sums], mpq(0)
        for at, members in self._tangents(guess):
            sums = [0] * functions.width
            for k in members:
                for j, slope in curve_gradient(functions.forms[k], at.values).items():
                    sums[j] += whole[k] * slope
            prices = [price + mpq(total, over * at.over) for price, total in zip(prices, sums)]
            constant -= mpq(sum(sums[j] * value for j, value in at.values.items()), 2 * over * at.over**2)
        return [*prices, self.price + sum(guess.u[k] * slope for k, slope in self.slopes.items())], constant

    def escaping(self, prices: Sequence[Rational]) -> list[int]:
        """The variables along which a function with these slopes falls for ever."""
        return [j for j, price in enumerate(prices) if price and self.bounds[j][price < 0] is None]

    def floor(self, guess: Guess, prices: Sequence[Rational], constant: Rational) -> Rational:
        """The lower bound on the objective that the multipliers prove, if no variable escapes."""
        rows = sum(
            multiplier * finite(self.end(k, multiplier)) for k, multiplier in enumerate(guess.u) if multiplier
        )
        return constant + rows + sum(p * finite(bounds[p < 0]) for p, bounds in zip(prices, self.bounds) if p)

    def cut(self, guess: Guess, bits: int | None = None) -> Cut:
        """What the multipliers prove about outcomes, with the right side rounded down to `bits`."""
        functions, first = self.functions, self.functions.first_outcome
        prices, constant = self.prices(guess)
        shares = [weight - multiplier for weight, multiplier in zip(self.weights[first:], guess.u[first:])]
        rhs = self.floor(Guess(guess.x, guess.u[:first]), prices[:-1], constant)
        rhs += dot(shares, (form.constant for form in functions.forms[first:]))
        normal = direction_of(shares)
        factor = next(
            (mpq(a) / (share * functions.formulation.over) for a, share in zip(normal, shares) if a), 1
        )
        rhs *= factor
        if bits and rhs.denominator.bit_length() > bits // 2:
            rhs = shortened(rhs, bits)
        whole, over = Vector.sparse(
            [u * factor * form.over for u, form in zip(guess.u[:first], functions.forms)]
        )
        tangents = tuple(
            Tangent(tuple(functions.origins[k] for k in members), at) for at, members in self._tangents(guess)
        )
        return Cut.of(
            normal, rhs, Vector({functions.origins[k]: u for k, u in whole.items()}, over), tangents
        )

    def _tangents(self, guess: Guess) -> list[tuple[Sparse, list[int]]]:
        """Each point of tangency, with the quadratics of the Lagrangian that touch there."""
        groups = defaultdict(list)
        for k in self.functions.curved:
            if self.weights[k] != guess.u[k]:
                groups[id(guess.touch(k))].append(k)
        return [(Vector.sparse(guess.touch(ks[0])[: self.functions.width]), ks) for ks in groups.values()]
