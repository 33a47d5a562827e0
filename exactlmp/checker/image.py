"""Proofs that listed points and rays generate all outcomes (SPEC section 9)."""

from __future__ import annotations

from math import lcm
from typing import Any

from .facts import Cut, Region, dot
from .fan import check_fan, is_below
from .model import Model
from .reading import Dense, Rational, choice, each, fields, indices, integer, integers, require, within
from .replay import DualCone, Vector, primitive
from .steps import outcomes
from .wording import counted

MAX_SPARE_INEQUALITIES = 20_000


class Order:
    """The ordering cone C, by its generators and by those of its dual cone."""

    def __init__(self, model: Model) -> None:
        size = len(model.signs)
        self.is_orthant = model.cone is None
        self.generators = self.duals = [[int(i == j) for j in range(size)] for i in range(size)]
        if model.cone is not None:
            given, vectors = model.cone
            vectors = [vector for vector in vectors if any(vector)]
            rays = list(DualCone(size, vectors, MAX_SPARE_INEQUALITIES).rays.values())
            # If the other cone holds a line, its rays span less than the whole space too.
            require(rank(rays, size) == size, "the ordering cone holds a line or has no interior")
            self.generators, self.duals = (rays, vectors) if given == "dual" else (vectors, rays)

    def strictly_increases(self, normal: Vector) -> bool:
        return all(dot(normal, generator) > 0 for generator in self.generators)

    def check_all_dominated(self, region: Region, point: Any, ray: Any) -> None:
        within("point", region.point, point)
        change = within("ray", region.ray, ray)
        improves = any(change) and all(dot(dual, change) <= 0 for dual in self.duals)
        require(improves, "the ray does not lead to points that dominate")


class Image:
    """Outcomes and directions that, with the ordering cone, generate all that obeys the cuts."""

    def __init__(self, region: Region, order: Order, points: Any, rays: Any) -> None:
        self.order, self.size = order, len(region.signs)
        self.points = outcomes(region, points)
        self.directions = each("ray", rays, region.ray)

    def check_cover(self, cuts: list[Cut], cover: Any, shift: list[Rational], irredundant: bool) -> None:
        """Verify the cover, with each point moved down by the shift."""
        require(self.points, "there is no point")
        points = [_lowered(point, shift) for point in self.points] if any(shift) else self.points
        if choice(cover, "rule", ("fan", "replay")) == "fan":
            require(self.order.is_orthant, "a fan allows no cone")
            pairs = check_fan(cuts, points, fields(cover, "rule", "cells")[1], self.size)
            if irredundant:
                self._check_ranks(cuts, pairs)
        else:
            self._replay(cuts, points, fields(cover, "rule", "order")[1], irredundant)
        if irredundant:
            inner = [sum(cut.normal[i] for cut in cuts) for i in range(self.size)]
            require(self.order.strictly_increases(inner), "every point is dominated")

    def _check_ranks(self, cuts: list[Cut], pairs: set[tuple[int, int]]) -> None:
        """A vertex lies on `size` independent cuts, and a facet holds `size` independent generators."""
        lifted = [[*point.values, point.over] for point in self.points]
        require(len({tuple(primitive(point)) for point in lifted}) == len(lifted), "a vertex is listed twice")
        require(len({tuple(primitive(cut.normal)) for cut in cuts}) == len(cuts), "a facet is listed twice")
        normals: list[list[Vector]] = [[] for _ in lifted]
        spans = [
            [[*g, 0] for g, entry in zip(self.order.generators, cut.normal) if not entry] for cut in cuts
        ]
        for point, cut in pairs:
            normals[point].append(cuts[cut].normal)
            spans[cut].append(lifted[point])
        for k, rows in enumerate(normals):
            require(rank(rows, self.size) == self.size, f"point {k} is no vertex")
        for k, rows in enumerate(spans):
            require(rank(rows, self.size) == self.size, f"cut {k} is no facet")

    def _replay(self, cuts: list[Cut], points: list[Dense], sequence: Any, irredundant: bool) -> None:
        listed = [[*p.values, p.over] for p in points] + [[*d, 0] for d in self.directions]
        order = integers(sequence, len(listed))
        indices(sorted(order), len(listed))
        generators = [[*g, 0] for g in self.order.generators] + [listed[k] for k in order]
        hull = DualCone(self.size + 1, generators, MAX_SPARE_INEQUALITIES + 100 * (len(cuts) + len(listed)))
        by_normal = {tuple(primitive(cut.normal)): cut for cut in cuts}
        facets = {slot: ray for slot, ray in hull.rays.items() if any(ray[:-1])}
        for *normal, offset in facets.values():
            cut = by_normal.get(tuple(primitive(normal)))
            # The point -offset * normal / |normal|^2 lies on the facet.
            on_facet = Dense([-offset * entry for entry in normal], dot(normal, normal))
            require(cut and is_below(on_facet, cut), "the hull of the points has a facet that no cut proves")
        if irredundant:
            require(len(facets) == len(cuts), "a cut is not among the facets")
            masks = [mask for mask, generator in zip(hull.masks, generators) if generator[-1]]
            for mask in masks:
                require(sum(mask & other == mask for other in masks) == 1, "a point is no vertex of its own")


def faces_in_words(claim: Any, keys: tuple[str, ...], vertices: int, facets: int, holds_line: bool) -> str:
    """The claim has these keys, and then the counts."""
    counts = list(map(integer, fields(claim, "problem", "status", *keys, "vertices", "facets")[-2:]))
    require(counts == [vertices, facets], "the claimed counts are not those of the proof")
    faces = counted(vertices, "minimal face") if holds_line else counted(vertices, "vertex", "vertices")
    return f"exactly {faces} and {counted(facets, 'facet')}"


def _lowered(point: Dense, shift: list[Rational]) -> Dense:
    over = lcm(*(entry.denominator for entry in shift))
    values = [value * over - int(entry * over) * point.over for value, entry in zip(point.values, shift)]
    return Dense(values, point.over * over)


def rank(rows: list[Vector], enough: int) -> int:
    """The rank by Bareiss's elimination, which stops when it reaches `enough`."""
    pivots: list[tuple[int, Vector]] = []
    for row in rows:
        previous = 1
        for column, pivot in pivots:
            head, entry = pivot[column], row[column]
            row, previous = [(head * a - entry * b) // previous for a, b in zip(row, pivot)], head
        if any(row):
            pivots.append((next(j for j, entry in enumerate(row) if entry), row))
            if len(pivots) == enough:
                break
    return len(pivots)
