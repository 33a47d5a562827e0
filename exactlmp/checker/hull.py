"""Claims about the set of all outcomes, with no order on them (SPEC section 21)."""

from __future__ import annotations

from typing import Any

from .branches import check_infeasible
from .facts import Cut, Region
from .image import Image, Order, faces_in_words, rank
from .model import Function
from .reading import choice, each, fields, index, items, require, within
from .replay import Vector
from .wording import counted


class _Thickening(Order):
    """Both ways along the coordinates that equations fix. Adding them gives the image an interior."""

    def __init__(self, size: int, fixed: list[int]) -> None:
        self.is_orthant = False
        self.generators = [[sign * (i == j) for j in range(size)] for i in fixed for sign in (1, -1)]

    def strictly_increases(self, normal: Vector) -> bool:
        """Nothing is claimed to be nondominated, so a cover has nothing to show here."""
        return True


def check_projection(region: Region, claim: Any, proof: Any) -> str:
    model, size = region.model, len(region.signs)
    is_linear = model.is_classic and not model.quadratics and not model.integers
    require(is_linear, "a projection needs a linear model with no integer variable")
    require({model.coefficient, *model.exponents} == {1}, "a coordinate has an exponent or a coefficient")
    status = choice(claim, "status", ("complete", "limit", "infeasible"))
    what = "the image under the objectives"
    if claim.get("onto") is not None:
        units = [Function([(index(j, len(model.bounds)), 1)], [], 0, 1, []) for j in items(claim["onto"])]
        require(units == model.objectives, "the coordinates are not the named variables")
        what = f"the projection onto {counted(size, 'variable')}"
    if status == "infeasible":
        return check_infeasible(region, claim, proof, "onto")

    def equation(data: Any) -> int:
        """Gives the last coordinate that occurs in it."""
        cut, opposite = each("side", items(data, 2), region.cut)
        require(opposite == Cut([-a for a in cut.normal], -cut.rhs), "the two sides are not opposite")
        require(any(cut.normal), "an equation is empty")
        return max(i for i, a in enumerate(cut.normal) if a)

    points, rays, cuts, equations, cover = fields(proof, "points", "rays", "cuts", "equations", "cover")
    facets, fixed = each("cut", cuts, region.cut), each("equation", equations, equation)
    require(len(set(fixed)) == len(fixed), "two equations end in the same coordinate")
    image = Image(region, _Thickening(size, fixed), points, rays)
    if status == "limit":
        fields(claim, "problem", "status", "onto")
        require(cover is None, "a stopped projection has no cover")
        return f"{what} holds the {counted(len(image.points), 'point')} listed, and obeys the cuts listed"

    holds_line = rank([cut.normal for cut in facets], size) < size - len(fixed)
    faces = faces_in_words(claim, ("onto",), len(image.points), len(facets), holds_line)
    within("cover", image.check_cover, facets, cover, [0] * size, True)
    steps = [[*d, 0] for d in (*image.order.generators, *image.directions)]
    spanning = steps + [[*y.values, y.over] for y in image.points]
    require(rank(spanning, size + 1) > size, "the points and rays obey an equation that is not listed")
    return f"{what} has the dimension {size - len(fixed)}, and {faces}"
