"""The one reader of verified certificates. It uses the standard library, and nothing of the search."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import NamedTuple

from ..model import ZERO, Cone, Factor, Function, Model, Objective, Product, Row, Snap, Variable
from ..program import Term
from .claims import Claim
from .listed import ListedPoints
from .swept import SweptFrontier
from .values import (
    Data,
    Nonzeros,
    as_bound,
    as_integer,
    as_number,
    as_numbers,
    divided,
    entries_of,
    nonzeros_of,
    numerators_of,
)


@dataclass(frozen=True)
class Plan:
    """A feasible point x with its outcome y, or a ray x with the change y along it; in the model's signs."""

    x: Nonzeros
    y: Sequence[Fraction]


class Inequality(NamedTuple):
    """normal . y >= rhs, in the model's signs."""

    normal: list[int]
    rhs: int


class Contradiction(NamedTuple):
    """The multipliers, and the points of tangency, that prove 0 >= 1. Rows are numbered before objectives."""

    multipliers: Nonzeros
    touching: Mapping[int, Nonzeros]


class GradientCut(NamedTuple):
    """A multiple of the objective's gradient in outcome space, and the rows' multipliers for it."""

    normal: list[int]
    multipliers: Nonzeros


class StoredFunction(NamedTuple):
    """(constant + terms + products + nonlinear) / over, in the certificate's own integers."""

    terms: dict[int, int]
    products: list[tuple[int, int, int]]
    constant: int
    over: int
    nonlinear: list[tuple[int, list[tuple[StoredFunction, Fraction]]]]

    @classmethod
    def of(cls, data: Data) -> StoredFunction:
        products = [(i, j, as_integer(a)) for i, j, a in data["products"]]
        nonlinear = [
            (
                as_integer(term["coefficient"]),
                [(cls.of(f["function"]), as_number(f["exponent"])) for f in term["factors"]],
            )
            for term in data.get("nonlinear", ())
        ]
        return cls(
            numerators_of(data), products, as_integer(data["constant"]), as_integer(data["over"]), nonlinear
        )

    def in_fractions(self) -> Function:
        sums: dict[tuple[int, int], int] = {}
        for i, j, a in self.products:
            sums[i, j] = sums.get((i, j), 0) + a
        products = {pair: Fraction(a, self.over) for pair, a in sums.items()}
        linear = {j: Fraction(a, self.over) for j, a in self.terms.items()}
        nonlinear = (
            Product(Fraction(c, self.over), tuple(Factor(f.in_fractions(), a) for f, a in factors))
            for c, factors in self.nonlinear
        )
        return Function.of(linear, Fraction(self.constant, self.over), products, nonlinear)

    def equals(self, function: Function) -> bool:
        """With the same terms as a writer gives them, it is compared in integers, which is much faster."""
        terms, over = self.terms, self.over
        is_alike = (len(terms), len(self.products)) == (len(function.linear), len(function.quadratic))
        if self.nonlinear or function.nonlinear or not is_alike:
            return self.in_fractions() == function
        for (i, j, a), (own_i, own_j, c) in zip(self.products, function.quadratic):
            top, bottom = c.as_integer_ratio()
            if i != own_i or j != own_j or a * bottom != top * over:
                return self.in_fractions() == function
        for j, c in function.linear:
            top, bottom = c.as_integer_ratio()
            if terms.get(j, 0) * bottom != top * over:
                return False
        top, bottom = function.constant.as_integer_ratio()
        return top * over == self.constant * bottom

    def renumbered(self, places: Sequence[int]) -> StoredFunction:
        """With variable j as variable places[j]."""
        products = [(places[i], places[j], a) for i, j, a in self.products]
        nonlinear = [(c, [(f.renumbered(places), a) for f, a in factors]) for c, factors in self.nonlinear]
        terms = {places[j]: a for j, a in self.terms.items()}
        return self._replace(terms=terms, products=products, nonlinear=nonlinear)

    def linear_part(self, x: Mapping[int, int]) -> int:
        terms = self.terms
        return sum([terms[j] * value for j, value in x.items() if j in terms])

    def value(self, x: Mapping[int, int], over: int) -> Fraction:
        affine = self.linear_part(x) + self.constant * over
        if not (self.products or self.nonlinear):
            return Fraction(affine, over * self.over)
        rows: dict[int, int] = {}
        for i, j, a in self.products:
            if i in x and j in x:
                rows[i] = rows.get(i, 0) + a * x[j]
        curved = sum(x[i] * total for i, total in rows.items())
        rest = sum(c * prod(f.value(x, over) ** int(a) for f, a in factors) for c, factors in self.nonlinear)
        return (Fraction(affine * over + curved, over * over) + rest) / self.over


class StoredRow(NamedTuple):
    name: str
    function: StoredFunction
    lower: Fraction | None
    upper: Fraction | None


class Certificate:
    """Each part is read when it is first wanted. The checker must have verified the data."""

    def __init__(self, data: Data) -> None:
        self._model, self._proof, claim = data["model"], data["proof"], data["claim"]
        self.claim = Claim(
            claim["problem"],
            claim["status"],
            lower=as_bound(claim.get("lower")),
            upper=as_bound(claim.get("upper")),
            epsilon=as_bound(claim.get("epsilon")),
            along=as_numbers(claim.get("along")),
            weights=as_numbers(claim.get("weights")),
            onto=claim.get("onto"),
        )
        self.names: list[str] = [variable["name"] for variable in self._model["variables"]]
        self.coefficient = as_number(self._model["coefficient"])
        self.has_integers = bool(self._model.get("integers"))

    @cached_property
    def variables(self) -> tuple[Variable, ...]:
        whole = set(self._model.get("integers", ()))
        return tuple(
            Variable(v["name"], as_bound(v["lower"]), as_bound(v["upper"]), j in whole)
            for j, v in enumerate(self._model["variables"])
        )

    @cached_property
    def rows(self) -> list[StoredRow]:
        return [
            StoredRow(
                row["name"],
                StoredFunction.of(row["function"]),
                as_bound(row["lower"]),
                as_bound(row["upper"]),
            )
            for row in self._model["rows"]
        ]

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        """The factors, or the objectives."""
        return self._terms([function.in_fractions() for function in self._objectives])

    def terms_like(self, given: Sequence[Term]) -> tuple[Term, ...]:
        """The same as `terms`. Where the given functions are equal to them, they need not be built."""
        stored = self._objectives
        if len(given) == len(stored) and all(f.equals(term.function) for f, term in zip(stored, given)):
            self.terms = self._terms([term.function for term in given])
        return self.terms

    def renumbered_terms(self, places: Sequence[int]) -> tuple[Term, ...]:
        return self._terms([function.renumbered(places).in_fractions() for function in self._objectives])

    @cached_property
    def cone(self) -> Cone | None:
        cone = self._model["cone"]
        return cone and Cone(
            tuple(tuple(entries_of(vector)) for vector in cone["vectors"]), cone["given"] == "dual"
        )

    @cached_property
    def snapped(self) -> tuple[Snap, ...]:
        return tuple(
            Snap(s["place"], as_number(s["written"]), as_number(s["used"])) for s in self._model["snapped"]
        )

    @cached_property
    def model(self) -> Model:
        """With one objective line for each term."""
        rows = tuple(
            Row(name, function.in_fractions(), lower, upper) for name, function, lower, upper in self.rows
        )
        lines = tuple(Objective(t.name, t.sense, (Factor(t.function, t.exponent),)) for t in self.terms)
        return Model(self.variables, rows, lines, self.cone, snapped=self.snapped)

    @cached_property
    def point(self) -> Plan | None:
        """The optimum, the best point so far, or the start of the ray."""
        return self._plan(self._proof["point"]) if self._proof.get("point") else None

    @property
    def duals(self) -> GradientCut | None:
        cut = self._proof.get("duals")
        return cut and GradientCut(list(map(as_integer, cut["normal"])), nonzeros_of(cut["multipliers"]))

    @cached_property
    def ray(self) -> Plan | None:
        """For a curve that is a straight line, `y` has the change of the affine parts alone."""
        if [power for power, _ in self.curve] == [1]:
            return self._direction(self._proof["curve"][0]["vector"])
        return self._direction(self._proof["ray"]) if self._proof.get("ray") else None

    @cached_property
    def curve(self) -> list[tuple[int, Nonzeros]]:
        """Powers and vectors. For large s, the point plus each s ** power * vector is feasible."""
        return [
            (as_integer(term["power"]), nonzeros_of(term["vector"])) for term in self._proof.get("curve", ())
        ]

    @property
    def point_count(self) -> int:
        return len(self._sweep.outcomes if self._sweep else self._proof.get("points", ()))

    def points(self, stride: int = 1) -> list[Plan]:
        """Those that generate an upper image."""
        order = range(0, self.point_count, stride)
        return list(map(Plan, map(self.solution, order), self.outcomes()[::stride]))

    def outcomes(self) -> list[list[Fraction]]:
        """Those of `points()`, without the work of spelling out each x."""
        if self._sweep:
            return self._sweep.outcomes
        return self._listed.outcomes(lambda x, over: [f.value(x, over) for f in self._objectives])

    def solution(self, k: int) -> Nonzeros:
        """The x of one of the points."""
        if self._sweep:
            return {j: value for j, value in self._sweep.solution(k).items() if value}
        return self._listed.x(k)

    def changes(self, order: Iterable[int]) -> Iterator[Mapping[int, Fraction]]:
        """For each of these points, the entries of x that may differ from the last one's, or from 0."""
        if self._sweep:
            yield from self._sweep.changes(order)
            return
        last: Nonzeros = {}
        for k in order:
            x = self.solution(k)
            yield dict.fromkeys(last, ZERO) | dict(x)
            last = x

    def rays(self) -> list[Plan]:
        return list(map(self._direction, filter(None, self._proof.get("rays", ()))))

    def facets(self) -> list[Inequality]:
        """A frontier's cuts. They are exactly its facets if it is complete."""
        if self._sweep:
            return [Inequality(*facet) for facet in self._sweep.facets()]
        return [_inequality(cut, self.signs) for cut in self._proof["cuts"]]

    def equations(self) -> list[Inequality]:
        """Of a projection: those that hold with equality on all of it."""
        return [_inequality(cut, self.signs) for cut, _ in self._proof["equations"]]

    def facet_multipliers(self) -> list[Nonzeros]:
        """For each of `facets()`, the multipliers of the rows that prove it as it is scaled there."""
        if self._sweep:
            return list(self._sweep.multipliers([row.function for row in self.rows]))
        rows = len(self._model["rows"])
        found = (nonzeros_of(cut["multipliers"]) for cut in self._proof["cuts"])
        return [{k: u for k, u in multipliers.items() if k < rows} for multipliers in found]

    def cells(self) -> list[list[int]] | None:
        """If a fan is the cover: each cell as the index of a point, and then those of its facets."""
        return (self._proof.get("cover") or {}).get("cells")

    @property
    def has_cover(self) -> bool:
        """Whether it proves how far the rest of the frontier can lie from its points."""
        return "events" in self._proof or self._proof.get("cover") is not None

    @cached_property
    def signs(self) -> list[int]:
        """What a frontier's objectives are multiplied by, so that all are minimised."""
        if self.claim.problem == "projection":
            return [1] * len(self._model["objectives"])
        return [1 if objective["sense"] == "min" else -1 for objective in self._model["objectives"]]

    @property
    def is_empty(self) -> bool:
        """Whether it proves that no point is feasible."""
        return "empty" in self._proof

    @property
    def is_empty_by_branching(self) -> bool:
        """Whether that proof is a tree, in which no one set of rows conflicts."""
        return "rule" in (self._proof.get("empty") or ())

    def contradiction(self) -> Contradiction | None:
        """Why no point is feasible. None if two bounds cross."""
        cut = self._proof["empty"]
        if cut is None:
            return None
        touching = {k: nonzeros_of(at) for functions, at in cut["tangents"] for k in functions}
        return Contradiction(nonzeros_of(cut["multipliers"]), touching)

    def rows_behind_shifts(self, functions: Collection[int]) -> set[int]:
        """Those of the functions that are shifted, and the rows that give their variables' ranges."""
        used = [entry for entry in self._proof.get("shifted", ()) if entry["function"] in functions]
        return {entry["function"] for entry in used} | {k for e in used for u in e["sums"] for k in u["at"]}

    def cuts_around_point(self) -> Iterator[Inequality]:
        """The cuts of a product's proof, in the branch of it that holds the point."""
        node, signs = self._proof.get("bound"), [1] * len(self.terms)
        while node and self.point:
            if node["rule"] == "split":
                i = node["factor"]
                node = node["below" if signs[i] * self.point.y[i] <= as_number(node["at"]) else "above"]
                continue
            if node["rule"] == "flip":
                signs = [-sign if i in node["factors"] else sign for i, sign in enumerate(signs)]
            for cut in filter(None, [node.get("cut"), *node.get("tree", node).get("cuts", ())]):
                if "factor" in cut:
                    cut = cut | {"normal": [0] * cut["factor"] + cut["normal"]}
                    cut["normal"] += [0] * (len(signs) - len(cut["normal"]))
                yield _inequality(cut, signs)
            node = node.get("then")

    @cached_property
    def _listed(self) -> ListedPoints:
        return ListedPoints(self._proof["points"])

    @cached_property
    def _sweep(self) -> SweptFrontier | None:
        return SweptFrontier(self._proof, self._objectives, self.signs) if "events" in self._proof else None

    @cached_property
    def _objectives(self) -> list[StoredFunction]:
        return [StoredFunction.of(objective["function"]) for objective in self._model["objectives"]]

    def _terms(self, functions: Sequence[Function]) -> tuple[Term, ...]:
        return tuple(
            Term(given["name"], given["sense"], function, as_number(given["exponent"]))
            for given, function in zip(self._model["objectives"], functions)
        )

    def _plan(self, data: Data) -> Plan:
        x, over = numerators_of(data), as_integer(data["over"])
        return Plan(divided(x, over), [function.value(x, over) for function in self._objectives])

    def _direction(self, data: Data) -> Plan:
        r, over = numerators_of(data), as_integer(data["over"])
        # The checker has seen to it that the products do not change along a ray.
        return Plan(divided(r, over), [Fraction(f.linear_part(r), over * f.over) for f in self._objectives])


def _inequality(cut: Data, signs: Sequence[int]) -> Inequality:
    return Inequality([sign * as_integer(a) for sign, a in zip(signs, cut["normal"])], as_integer(cut["rhs"]))
