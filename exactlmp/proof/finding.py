"""What a method hands back: a claim, its proof, and the facts that a result shows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..lp.system import Q
from ..outcome.facts import Cut, Empty, Integers, Point, Ray
from . import encode
from .encode import Json


@dataclass(frozen=True)
class Finding:
    method: str
    claim: Json
    proof: Json
    point: Point | None = None
    ray: Ray | None = None
    empty: Empty | None = None
    epsilon: Q | None = None
    # A frontier, with every objective minimised.
    points: Sequence[Point] = ()
    directions: Sequence[Integers] = ()
    facets: Sequence[Cut] = ()

    @classmethod
    def infeasible(cls, method: str, claim: Json, empty: Empty) -> Finding:
        return cls(method, claim | {"status": "infeasible"}, {"empty": encode.cut(empty.cut)}, empty=empty)

    @classmethod
    def along_ray(cls, method: str, claim: Json, point: Point, ray: Ray, **more: Json | None) -> Finding:
        return cls(method, claim, {"point": encode.point(point), "ray": encode.ray(ray), **more}, point, ray)
