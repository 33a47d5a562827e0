"""What every kind of picture starts from: the points, their axes, and what pointing at one shows."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from html import escape
from typing import Any

from ..arithmetic.numerals import shorten
from ..display import printable
from ..proof.reader import Certificate, Plan
from .geometry import Axis, shares
from .scene import scene_of
from .tables import short_number

BLUE, PALE, ORANGE, GREEN, GREY = "#1f5fa8", "#c5d8ee", "#d9540f", "#17894a", "#8a929c"
_MOST_IN_TIP = 10

Plotly = dict[str, Any]


def label(name: str, width: int = 40) -> str:
    """Plotly reads tags and entities in a label, and mathematics between dollar signs."""
    return escape(shorten(printable(name), width), quote=False).replace("$", "&#36;")


def equation(name: str, value: Fraction) -> str:
    text = short_number(value)
    return f"{label(name)} {text if text.startswith('≈') else '= ' + text}"


class Picture:
    """A marker's `customdata` is its index in `plans`, of which the certificate's point is the last."""

    def __init__(self, certificate: Certificate) -> None:
        self.certificate, self.scene = certificate, scene_of(certificate)
        self.plans = [*self.scene.plans, *([certificate.point] if certificate.point else [])]
        self.size = len(certificate.terms)
        outcomes = [plan.y for plan in self.plans]
        # Along a curve, even a straight one, the outcomes need not move on a line.
        self.ray = None if certificate.curve else certificate.ray
        if certificate.point and self.ray:
            outcomes.append([y + step for y, step in zip(certificate.point.y, self.ray.y)])
        self.axes = [Axis.over(values) for values in zip(*outcomes)]
        self.at = shares(self.axes, outcomes)
        vertices = self.scene.vertices
        is_exact = vertices.is_exact_hull if vertices else not certificate.has_integers
        self.plans_name = "vertices" if is_exact else "points"
        is_stopped = vertices is not None and certificate.claim.status == "limit"
        self.hull_name = "hull of the points" if is_stopped else "frontier"
        # Its index, if it has one.
        self.knee = [] if vertices is None or vertices.knee is None else [vertices.drawn.index(vertices.knee)]
        self.point_name = {"optimal": "optimum", "bounded": "best point"}.get(
            certificate.claim.status, "point"
        )

    def tips(self, members: Sequence[int | None]) -> dict[str, Any]:
        tips = {k: self._tip(self.plans[k]) for k in set(members) if k is not None}
        texts = ["" if k is None else tips[k] for k in members]
        return {"hoverinfo": "text", "hovertext": texts, "customdata": list(members)}

    def _tip(self, plan: Plan) -> str:
        def listing(pairs: list[tuple[str, Any]]) -> list[str]:
            more = [f"and {len(pairs) - _MOST_IN_TIP} more"] if len(pairs) > _MOST_IN_TIP else []
            return [equation(name, value) for name, value in pairs[:_MOST_IN_TIP]] + more

        outcome = listing([(term.name, y) for term, y in zip(self.certificate.terms, plan.y)])
        solution = listing([(self.certificate.names[j], plan.x[j]) for j in sorted(plan.x)])
        return "<br>".join([*(f"<b>{entry}</b>" for entry in outcome), *solution])
