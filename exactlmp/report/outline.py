"""A projection onto one, two or three coordinates, whatever its own dimension."""

from __future__ import annotations

from typing import Any

import numpy as np

from .geometry import MARGIN, outline
from .picture import BLUE, Plotly, label
from .spatial import SHADE, Spatial

# In a plane the window cuts off what is unbounded. A surface that turns must be cut off itself.
_FAR = 20


class Outline(Spatial):
    def figure(self, layout: Plotly) -> Plotly:
        if self.size > 1:
            return super().figure(layout)
        (axis,), (term,) = self.axes, self.certificate.terms
        traces = [trace | {"y": [0] * len(trace["x"])} for trace in (*self._region(), *self._marks())]
        frame = axis.frame(label(term.name))
        return {
            "data": traces,
            "layout": layout | {"xaxis": frame, "yaxis": {"visible": False}, "height": 260},
        }

    def _region(self) -> list[Plotly]:
        found = outline(self.at, self._directions(), _FAR)
        shade = [self._trace("feasible", found.corners[found.polygon], **SHADE)] if found.polygon else []
        return shade + self._edges(found.corners, found.edges)

    def _surface(self) -> list[Plotly]:
        found = outline(self.at, self._directions(), float(MARGIN))
        indices = dict(zip("ijk", np.transpose(found.triangles).tolist()))
        look = {"color": "#5b94d6", "flatshading": True, "lighting": {"ambient": 0.9}, "showlegend": True}
        mesh = [self._trace("feasible", found.corners, type="mesh3d", **indices, **look)] if indices else []
        return mesh + self._edges(found.corners, found.edges)

    def _edges(self, corners: Any, edges: list[tuple[int, int]]) -> list[Plotly]:
        return self._lines("edges", (corners[list(edge)] for edge in edges), color=BLUE, width=3)
