"""The one reader of verified certificates. It uses the standard library, and nothing of the search."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from math import prod
from typing import Any, NamedTuple, TypeAlias

from ..arithmetic.numerals import parse_integer
from ..model import Cone, Factor, Function, Model, Objective, Product, Row, Snap, Variable
from ..program import Term
from .claims import Claim

Data: TypeAlias = Mapping[str, Any]
# The entries of a point or a ray that are not zero, by the position of their variable.
Nonzeros: TypeAlias = Mapping[int, Fraction]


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
        products = [(i, j, _integer(a)) for i, j, a in data["products"]]
        nonlinear = [
            (
                _integer(term["coefficient"]),
                [(cls.of(f["function"]), _number(f["exponent"])) for f in term["factors"]],
            )
            for term in data.get("nonlinear", ())
        ]
        return cls(_numerators(data), products, _integer(data["constant"]), _integer(data["over"]), nonlinear)

    def in_fractions(self) -> Function:
        products: dict[tuple[int, int], Fraction] = {}
        for i, j, a in self.products:
            products[i, j] = products.get((i, j), 0) + Fraction(a, self.over)
        linear = {j: Fraction(a, self.over) for j, a in self.terms.items()}
        nonlinear = (
            Product(Fraction(c, self.over), tuple(Factor(f.in_fractions(), a) for f, a in factors))
            for c, factors in self.nonlinear
        )
        return Function.of(linear, Fraction(self.constant, self.over), products, nonlinear)

    def equals(self, function: Function) -> bool:
        """A row is mostly affine, and is then compared in integers, which is several times as fast."""
        terms, over = self.terms, self.over
        if self.products or self.nonlinear or function.degree > 1 or len(terms) != len(function.linear):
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
        curved = sum(a * x.get(i, 0) * x.get(j, 0) for i, j, a in self.products)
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
            lower=_bound(claim.get("lower")),
            upper=_bound(claim.get("upper")),
            epsilon=_bound(claim.get("epsilon")),
            along=_numbers(claim.get("along")),
            weights=_numbers(claim.get("weights")),
        )
        self.names: list[str] = [variable["name"] for variable in self._model["variables"]]
        self.coefficient = _number(self._model["coefficient"])
        self.has_integers = bool(self._model.get("integers"))

    @cached_property
    def variables(self) -> tuple[Variable, ...]:
        whole = set(self._model.get("integers", ()))
        return tuple(
            Variable(v["name"], _bound(v["lower"]), _bound(v["upper"]), j in whole)
            for j, v in enumerate(self._model["variables"])
        )

    @cached_property
    def rows(self) -> list[StoredRow]:
        return [
            StoredRow(
                row["name"], StoredFunction.of(row["function"]), _bound(row["lower"]), _bound(row["upper"])
            )
            for row in self._model["rows"]
        ]

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        """The factors, or the objectives."""
        return self._terms(self._objectives)

    def renumbered_terms(self, places: Sequence[int]) -> tuple[Term, ...]:
        return self._terms([function.renumbered(places) for function in self._objectives])

    @cached_property
    def cone(self) -> Cone | None:
        cone = self._model["cone"]
        return cone and Cone(
            tuple(tuple(_entries(vector)) for vector in cone["vectors"]), cone["given"] == "dual"
        )

    @cached_property
    def snapped(self) -> tuple[Snap, ...]:
        return tuple(
            Snap(s["place"], _number(s["written"]), _number(s["used"])) for s in self._model["snapped"]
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
        return cut and GradientCut(list(map(_integer, cut["normal"])), _nonzeros(cut["multipliers"]))

    @cached_property
    def ray(self) -> Plan | None:
        """For a curve that is a straight line, `y` has the change of the affine parts alone."""
        if [power for power, _ in self.curve] == [1]:
            return self._direction(self._proof["curve"][0]["vector"])
        return self._direction(self._proof["ray"]) if self._proof.get("ray") else None

    @cached_property
    def curve(self) -> list[tuple[int, Nonzeros]]:
        """Powers and vectors. For large s, the point plus each s ** power * vector is feasible."""
        return [(_integer(term["power"]), _nonzeros(term["vector"])) for term in self._proof.get("curve", ())]

    @property
    def point_count(self) -> int:
        return len(self._proof.get("points", ()))

    def points(self, stride: int = 1) -> list[Plan]:
        """Those that generate an upper image."""
        return list(map(self._plan, self._proof["points"][::stride]))

    def rays(self) -> list[Plan]:
        return list(map(self._direction, self._proof.get("rays", ())))

    def facets(self) -> list[Inequality]:
        """A frontier's cuts. They are exactly its facets if it is complete."""
        return [_inequality(cut, self.signs) for cut in self._proof["cuts"]]

    def facet_multipliers(self) -> list[Nonzeros]:
        """For each of `facets()`, the multipliers of the rows that prove it as it is scaled there."""
        rows = len(self._model["rows"])
        found = (_nonzeros(cut["multipliers"]) for cut in self._proof["cuts"])
        return [{k: u for k, u in multipliers.items() if k < rows} for multipliers in found]

    def cells(self) -> list[list[int]] | None:
        """If a fan is the cover: each cell as the index of a point, and then those of its facets."""
        return (self._proof.get("cover") or {}).get("cells")

    @property
    def has_cover(self) -> bool:
        return self._proof.get("cover") is not None

    @cached_property
    def signs(self) -> list[int]:
        """What a frontier's objectives are multiplied by, so that all are minimised."""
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
        touching = {k: _nonzeros(at) for functions, at in cut["tangents"] for k in functions}
        return Contradiction(_nonzeros(cut["multipliers"]), touching)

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
                node = node["below" if signs[i] * self.point.y[i] <= _number(node["at"]) else "above"]
                continue
            if node["rule"] == "flip":
                signs = [-sign if i in node["factors"] else sign for i, sign in enumerate(signs)]
            for cut in filter(None, [node.get("cut"), *node.get("tree", node).get("cuts", ())]):
                yield _inequality(cut, signs)
            node = node.get("then")

    @cached_property
    def _objectives(self) -> list[StoredFunction]:
        return [StoredFunction.of(objective["function"]) for objective in self._model["objectives"]]

    def _terms(self, functions: Sequence[StoredFunction]) -> tuple[Term, ...]:
        return tuple(
            Term(given["name"], given["sense"], function.in_fractions(), _number(given["exponent"]))
            for given, function in zip(self._model["objectives"], functions)
        )

    def _plan(self, data: Data) -> Plan:
        x, over = _numerators(data), _integer(data["over"])
        return Plan(_over(x, over), [function.value(x, over) for function in self._objectives])

    def _direction(self, data: Data) -> Plan:
        r, over = _numerators(data), _integer(data["over"])
        # The checker has seen to it that the products do not change along a ray.
        return Plan(_over(r, over), [Fraction(f.linear_part(r), over * f.over) for f in self._objectives])


def _integer(data: int | str) -> int:
    if isinstance(data, int):
        return data
    return -parse_integer(data[1:]) if data.startswith("-") else parse_integer(data)


@lru_cache(maxsize=256)  # most bounds are one of a few numbers
def _number(data: int | str) -> Fraction:
    return Fraction(data) if isinstance(data, int) else Fraction(*map(_integer, data.split("/")))


def _bound(data: int | str | None) -> Fraction | None:
    return None if data is None else _number(data)


def _numbers(data: list[int | str] | None) -> list[Fraction] | None:
    return None if data is None else list(map(_number, data))


def _entries(dense: Data) -> list[Fraction]:
    over = _integer(dense["over"])
    return [Fraction(_integer(value), over) for value in dense["values"]]


def _numerators(sparse: Data) -> dict[int, int]:
    values = sparse["values"]
    return dict(zip(sparse["at"], map(_integer, values) if str in set(map(type, values)) else values))


def _over(numerators: Mapping[int, int], over: int) -> Nonzeros:
    return {j: Fraction(value, over) for j, value in numerators.items() if value}


def _nonzeros(sparse: Data) -> Nonzeros:
    return _over(_numerators(sparse), _integer(sparse["over"]))


def _inequality(cut: Data, signs: Sequence[int]) -> Inequality:
    return Inequality([sign * _integer(a) for sign, a in zip(signs, cut["normal"])], _integer(cut["rhs"]))
