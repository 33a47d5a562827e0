"""What a verified certificate says, in the model's own names and signs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from ..model import ZERO
from ..outcome.facts import Cut, Tangent
from ..outcome.space import Space
from ..proof.conflict import explain
from ..same_model import number_of, program_of, vector_of

Json = Mapping[str, Any]
Numbers = Sequence[Fraction]


@dataclass(frozen=True)
class Plan:
    """A feasible point x with its outcome y, or a ray x with the change y along it."""

    x: Numbers
    y: Numbers


class Proved:
    def __init__(self, certificate: Json) -> None:
        self.program = program_of(certificate)
        self.model, self.terms = self.program.model, self.program.terms
        self.claim: Json = certificate["claim"]
        self.proof: Json = certificate["proof"]
        self.snapped: list[Json] = certificate["model"]["snapped"]
        self.problem: str = self.claim["problem"]
        self.status: str = self.claim["status"]

    def plan(self, x: Numbers) -> Plan:
        return Plan(x, [term.function.value(x) for term in self.terms])

    def listed_plan(self, data: Json) -> Plan:
        return self.plan(self._dense(data))

    def listed_ray(self, data: Json) -> Plan:
        r = self._dense(data)
        # The checker has seen to it that every quadratic is affine along a ray.
        return Plan(r, [sum((c * r[j] for j, c in term.function.linear), ZERO) for term in self.terms])

    @cached_property
    def point(self) -> Plan | None:
        """The optimum, the best point so far, or the start of the ray."""
        return self.listed_plan(self.proof["point"]) if self.proof.get("point") else None

    @cached_property
    def ray(self) -> Plan | None:
        return self.listed_ray(self.proof["ray"]) if self.proof.get("ray") else None

    def bound(self, end: str) -> Fraction | None:
        return None if self.claim.get(end) is None else number_of(self.claim[end])

    def binding(self, x: Numbers) -> list[tuple[str, str, Fraction]]:
        """The rows, and the bounds other than 0, that hold with equality: name, relation and right side."""
        sides = [(row.name, row.function.value(x), row.lower, row.upper) for row in self.model.rows]
        sides += [(f"{v.name} (bound)", at, v.lower, v.upper) for v, at in zip(self.model.variables, x) if at]
        return [
            (name, "=" if lower == upper else "≥" if value == lower else "≤", value)
            for name, value, lower, upper in sides
            if value in (lower, upper)
        ]

    def conflict(self) -> tuple[str, ...]:
        """Why the model is infeasible, in words."""
        data = self.proof["empty"]
        cut = None
        if data is not None:
            tangents = tuple(Tangent(tuple(listed), *_entries(x)) for listed, x in data["tangents"])
            cut = Cut(
                (0,) * len(self.terms), int(number_of(data["rhs"])), *_entries(data["multipliers"]), tangents
            )
        return explain(self.program, Space.of(self.program), cut)[1]

    def cuts(self) -> Iterator[tuple[list[Fraction], Fraction]]:
        """The cuts normal . y >= rhs of a product's proof, in the branch of it that holds the point."""
        node, signs = self.proof.get("bound"), [1] * len(self.terms)
        while node and self.point:
            if node["rule"] == "split":
                i = int(node["factor"])
                node = node["below" if signs[i] * self.point.y[i] <= number_of(node["at"]) else "above"]
                continue
            if node["rule"] == "flip":
                signs = [-sign if i in map(int, node["factors"]) else sign for i, sign in enumerate(signs)]
            for cut in filter(None, [node.get("cut"), *node.get("tree", node).get("cuts", ())]):
                yield [sign * number_of(a) for sign, a in zip(signs, cut["normal"])], number_of(cut["rhs"])
            node = node.get("then")

    def _dense(self, data: Json) -> list[Fraction]:
        x = [ZERO] * len(self.model.variables)
        for j, value in zip(data["at"], vector_of(data)):
            x[int(j)] = value
        return x


def _entries(data: Json) -> tuple[dict[int, int], int]:
    values = {
        int(j): int(number_of(value)) for j, value in zip(data["at"], data["values"]) if number_of(value)
    }
    return values, int(number_of(data["over"]))
