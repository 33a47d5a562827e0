"""Two coordinates as a plane, and three as a surface or points that turn."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np

from ..model import ONE, ZERO
from .geometry import MARGIN, boundary, line, on_level, staircase, unit_direction
from .picture import BLUE, GREEN, GREY, ORANGE, PALE, Picture, Plotly, label

_MOST_CUTS = 100
_MOST_STEMS = 300
SHADE = {"mode": "none", "fill": "toself", "fillcolor": "rgba(31,95,168,0.08)"}
_GAP = float("nan")


class Spatial(Picture):
    def figure(self, layout: Plotly) -> Plotly:
        frame = {
            f"{letter}axis": axis.frame(label(term.name))
            for letter, axis, term in zip("xyz", self.axes, self.certificate.terms)
        }
        has_hull = not self.certificate.has_integers
        if self.size == 2:
            behind = [*self._region(), *self._cuts()] if has_hull else self._staircase()
            return {"data": [*behind, *self._level(), *self._marks()], "layout": layout | frame}
        # Look at the frontier from its good side.
        away = np.sum([unit_direction(self.axes, d) for d in self.scene.directions] or [[1, 1, 1]], axis=0)
        eye = {letter: far if step < 0 else -far for letter, step, far in zip("xyz", away, (1.7, 1.4, 0.75))}
        frame = {name: axis | {"nticks": 6} for name, axis in frame.items()}
        layout["scene"] = frame | {"aspectmode": "cube", "camera": {"eye": eye, "center": {"z": -0.15}}}
        layout["margin"] = {"l": 0, "r": 0, "t": 40, "b": 0}
        behind = self._surface() if has_hull else self._stems()
        return {"data": [*behind, *self._level(), *self._marks()], "layout": layout}

    def _trace(self, name: str, points: Any, **style: Any) -> Plotly:
        columns = np.asarray(points, float).reshape(-1, self.size).T
        coordinates = {letter: axis.drawn(column) for letter, axis, column in zip("xyz", self.axes, columns)}
        kind = "scatter3d" if self.size == 3 else "scatter"
        return {"type": kind, "name": name, "hoverinfo": "skip"} | coordinates | style

    def _lines(self, name: str, pieces: Iterable[Any], **style: Any) -> list[Plotly]:
        points = [point for piece in pieces if len(piece) for point in (*piece, [_GAP] * self.size)]
        return [self._trace(name, points, mode="lines", line=style)] if points else []

    def _directions(self) -> Any:
        return np.array([unit_direction(self.axes, d) for d in self.scene.directions if any(d)])

    def _region(self) -> list[Plotly]:
        points = self.at[: len(self.scene.plans)]
        found = boundary(points, self._directions(), 20) if self.scene.directions else None
        if found is None:
            return []
        outline = found.corners[np.unique(np.vstack([found.nondominated, found.dominated]))]
        traces = []
        if len(outline):
            outline = np.vstack([outline, outline.mean(axis=0) + 20 * self._directions().sum(axis=0)])
            offsets = outline - outline.mean(axis=0)
            outline = outline[np.argsort(np.arctan2(offsets[:, 1], offsets[:, 0]))]
            traces.append(self._trace("dominated", outline, **SHADE))
        unbounded = self._lines("its unbounded edges", found.corners[found.dominated], color=BLUE, width=1)
        return (
            traces
            + self._lines(self.hull_name, found.corners[found.nondominated], color=BLUE, width=3)
            + [trace | {"showlegend": False} for trace in unbounded]
        )

    def _staircase(self) -> list[Plotly]:
        if not self.scene.directions:
            return []
        steps = staircase(self.at[: len(self.plans)], self._directions().sum(axis=0), 20)
        outline = np.vstack([steps, [steps[-1, 0], steps[0, 1]]])
        return [
            self._trace("dominated", outline, **SHADE),
            *self._lines("staircase", [steps], color=BLUE, width=1),
        ]

    def _stems(self) -> list[Plotly]:
        """A line from each point to the floor, without which its depth cannot be seen."""
        points = self.at[: len(self.plans)] if len(self.plans) <= _MOST_STEMS else ()
        stems = ([point, [*point[:2], -float(MARGIN)]] for point in points)
        return [trace | {"showlegend": False} for trace in self._lines("stems", stems, color=GREY, width=1)]

    def _surface(self) -> list[Plotly]:
        points = self.at[: len(self.scene.plans)]
        found = boundary(points, self._directions(), float(MARGIN)) if self.scene.directions else None
        if found is None:
            return []
        traces = []
        for name, faces, colour in (
            (self.hull_name, found.nondominated, "#5b94d6"),
            ("unbounded faces", found.dominated, PALE),
        ):
            if len(faces):
                used, faces = np.unique(faces, return_inverse=True)
                indices = dict(zip("ijk", faces.reshape(-1, 3).T.tolist()))
                look = {
                    "color": colour,
                    "flatshading": True,
                    "lighting": {"ambient": 0.9},
                    "showlegend": True,
                }
                traces.append(self._trace(name, found.corners[used], type="mesh3d", **indices, **look))
        return traces + self._lines(
            "edges", (found.corners[list(edge)] for edge in found.edges), color=BLUE, width=2
        )

    def _cuts(self) -> list[Plotly]:
        pieces = (line(self.axes, *cut) for cut in islice(self.certificate.cuts_around_point(), _MOST_CUTS))
        return self._lines("cuts of the proof", pieces, color=GREY, width=1, dash="dot")

    def _level(self) -> list[Plotly]:
        """Where the objective has the value that it has at the certificate's point."""
        certificate, axes = self.certificate, self.axes
        if certificate.point is None or certificate.claim.status == "unbounded":
            return []
        y, name = certificate.point.y, f"level of the {self.point_name}"
        exponents = [term.exponent for term in certificate.terms]
        is_curved = certificate.claim.problem == "product" and all(y)
        if self.size == 3:
            return self._lines(name, self._level_net() if is_curved else (), color=ORANGE, width=2)
        if is_curved:
            steps = sorted([*np.linspace(-0.5, 1.5, 401), self.at[-1][0]])
            pieces = [[[step, on_level(axes, y, exponents, [step])] for step in steps]]
        elif (weights := certificate.claim.weights) is not None:
            pieces = [line(axes, weights, weights[0] * y[0] + weights[1] * y[1])]
        else:
            pieces = [line(axes, normal, ZERO) for normal in ([ONE, ZERO], [ZERO, ONE])]
        return self._lines(name, pieces, color=ORANGE, width=2, dash="dash")

    def _level_net(self) -> list[list[list[float]]]:
        """A patch of the level surface as a net of curves, which hides no vertex."""
        y, exponents = self.plans[-1].y, [term.exponent for term in self.certificate.terms]
        first, second = (
            np.clip(share + np.linspace(-0.25, 0.25, 25), -0.2, 1.2) for share in self.at[-1][:2]
        )
        curves = [[(a, b) for a in first] for b in second[::4]] + [
            [(a, b) for b in second] for a in first[::4]
        ]
        return [[[*place, on_level(self.axes, y, exponents, place)] for place in curve] for curve in curves]

    def _marks(self) -> list[Plotly]:
        count, large = len(self.scene.plans), 0.55 if self.size == 3 else 1.0
        traces = []
        if self.ray is not None:
            start, end = self.at[-2:]
            traces += self._lines("ray", [[start, start + 3 * (end - start)]], color=ORANGE, width=3)
        others = [
            k
            for k in range(count)
            if not self.certificate.point or self.plans[k].y != self.certificate.point.y
        ]
        groups = [
            (self.plans_name, others, {"color": BLUE, "size": large * (9 if count < 200 else 5)}),
            ("knee", self.knee, {"color": GREEN, "size": large * 12, "symbol": "square"}),
            (
                self.point_name,
                range(count, len(self.plans)),
                {"color": ORANGE, "size": large * 14, "symbol": "diamond"},
            ),
        ]
        return traces + [
            self._trace(name, self.at[list(members)], mode="markers", marker=marker, **self.tips(members))
            for name, members, marker in groups
            if members
        ]
