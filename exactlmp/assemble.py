"""From a method's finding to a result in the model's own names, signs and Fractions."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from .lp.system import Entries, Q
from .model import ZERO
from .numerals import exact
from .outcome.facts import direction_of, dot
from .outcome.power import Power
from .outcome.space import Space
from .program import Program
from .proof.conflict import explain
from .proof.finding import Finding
from .results import Criterion, Facet, Frontier, Result, Values


class Assembler:
    def __init__(self, program: Program, space: Space, finding: Finding) -> None:
        self.program, self.space, self.finding = program, space, finding
        self.names = [variable.name for variable in program.model.variables]
        self.zeros = dict.fromkeys(self.names, ZERO)

    def product(self, **common: Any) -> Result:
        fields: dict[str, Any] = {}
        if (y := self._outcome()) is not None and self.finding.ray is None:
            terms = [(value, term.exponent) for value, term in zip(y, self.program.terms)]
            value = Power(mpq(self.program.coefficient), [(mpq(base), mpq(a)) for base, a in terms])
            fields = self._valued(value) | {"powers": ((self.program.coefficient, Fraction(1)), *terms)}
        return self._result(self.program.terms[0].sense, fields | common)

    def selection(self, weights: Sequence[Fraction], **common: Any) -> Result:
        y = self._outcome()
        valued = (
            self._valued(Power(mpq(dot(weights, y)))) if y is not None and self.finding.ray is None else {}
        )
        return self._result("max", valued | common)

    def frontier(self, **common: Any) -> Frontier:
        finding, terms = self.finding, self.program.terms
        objectives = [Criterion(term.name, term.sense) for term in terms]
        if finding.claim["status"] in ("infeasible", "unbounded"):
            return Frontier(objectives=objectives, **self._shared(), **common)
        signs = [1 if term.sense == "min" else -1 for term in terms]

        def signed(values: Sequence[int], over: int = 1) -> list[Fraction]:
            return [Fraction(sign * value, over) for sign, value in zip(signs, values)]

        points = sorted(finding.points, key=lambda p: [s * y for s, y in zip(signs, p.y.rationals())])
        facets = sorted(
            finding.facets, key=lambda cut: [s * a for s, a in zip(signs, direction_of(cut.normal))]
        )
        return Frontier(
            objectives=objectives,
            vertices=[signed(*point.y) for point in points],
            solutions=[self._named(point.x, point.over) for point in points],
            directions=sorted(signed(direction_of(change)) for change in finding.directions),
            facets=[Facet(signed(cut.normal), Fraction(cut.rhs)) for cut in facets],
            **self._shared(),
            **common,
        )

    def _result(self, sense: str, fields: dict[str, Any]) -> Result:
        point, claim, y = self.finding.point, self.finding.claim, self._outcome()
        if point is not None and y is not None and claim["status"] != "infeasible":
            fields["x"] = self._named(point.x, point.over)
            fields["factors"] = {term.name: value for term, value in zip(self.program.terms, y)}
        lower, upper = (
            None if claim.get(end) is None else exact(mpq(claim[end])) for end in ("lower", "upper")
        )
        return Result(sense=sense, lower=lower, upper=upper, **self._shared(), **fields)

    def _shared(self) -> dict[str, Any]:
        finding = self.finding
        shared: dict[str, Any] = {"status": finding.claim["status"], "method": finding.method, "notes": ()}
        if finding.empty is not None:
            shared["conflict"], shared["notes"] = explain(self.program, self.space, finding.empty.cut)
        elif finding.ray is not None and shared["status"] == "infeasible":
            shared["notes"] = (
                "the model has feasible points, but each is dominated: there is nothing to select",
            )
        elif finding.ray is not None:
            shared["ray"] = self._named(finding.ray.r, 1)
        if finding.epsilon is not None:
            shared["epsilon"] = exact(finding.epsilon)
        return shared

    def _outcome(self) -> list[Fraction] | None:
        point = self.finding.point
        return (
            None if point is None else list(map(exact, self.space.point(point.x, point.over).y.rationals()))
        )

    def _named(self, x: Entries, over: int) -> Values:
        return self.zeros | {self.names[j]: Fraction(value, over) for j, value in x.items()}

    @staticmethod
    def _valued(value: Power) -> dict[str, Any]:
        rational: Q | None = value.exact()
        try:
            approx = float(exact(value.enclose(20)[0] if rational is None else rational))
        except OverflowError:
            approx = None
        return {"value": None if rational is None else exact(rational), "approx": approx}
