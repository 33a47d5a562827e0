"""Any number of coordinates side by side, with a line for each point."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..arithmetic.readable import telling_digits
from .geometry import abbreviated
from .picture import BLUE, GREEN, GREY, ORANGE, Picture, Plotly, label

_MOST_AXES = 60
_MOST_MARKS = 12_000


class Parallel(Picture):
    def figure(self, layout: Plotly) -> Plotly:
        """Plain lines, because plotly's own parallel coordinates cannot be pointed at."""
        shown, count = range(min(self.size, _MOST_AXES)), len(self.scene.plans)

        def lines(name: str, members: Sequence[int], colour: str, width: float, **style: Any) -> Plotly:
            return {
                "type": "scatter",
                "mode": "lines+markers",
                "name": name,
                "x": [i for _ in members for i in (*shown, None)],
                "y": [share for k in members for share in (*self.at[k][: len(shown)].tolist(), None)],
                "line": {"color": colour, "width": width} | style,
                "marker": {"size": 4 + 2 * width},
            }

        def pointable(name: str, members: Sequence[int], colour: str, width: float) -> Plotly:
            tips = self.tips([entry for k in members for entry in (*[k] * len(shown), None)])
            return lines(name, members, colour, width) | tips

        stride = 1 + count * len(shown) // _MOST_MARKS
        is_listed = self.scene.directions or self.certificate.point is None
        name = self.plans_name if is_listed else "best for one alone"
        name += f" (one in {stride})" if stride > 1 else ""
        traces = (
            [pointable(name, range(0, count, stride), BLUE, 1) | {"opacity": 0.6 if count < 100 else 0.3}]
            if count
            else []
        )
        if self.knee:
            traces.append(pointable("knee", self.knee, GREEN, 3))
        if self.ray is not None:
            traces.append(
                lines("one step along the ray", [-1], ORANGE, 1, dash="dash") | {"hoverinfo": "skip"}
            )
        if self.certificate.point is not None:
            traces.append(pointable(self.point_name, [count], ORANGE, 3))
        angle = 0 if len(shown) <= 10 else -90
        digits = [telling_digits((axis.outcome(0), axis.outcome(1)), 4) for axis in self.axes]
        layout["annotations"] = [
            {
                "x": i,
                "y": end,
                "text": abbreviated(self.axes[i].outcome(end), digits[i]),
                "showarrow": False,
                "bgcolor": "white",
                "textangle": angle,
            }
            | {"yanchor": "bottom" if end else "top", "yshift": 6 if end else -6}
            for i in shown
            for end in (0, 1)
        ]
        layout["xaxis"] = {
            "tickvals": list(shown),
            "ticktext": [label(self.certificate.terms[i].name, 24) for i in shown],
            "range": [-0.5, len(shown) - 0.5],
            "gridcolor": GREY,
            "zeroline": False,
            "title": {"text": f"the first {len(shown)} of {self.size}" if len(shown) < self.size else ""},
        }
        layout["yaxis"] = {"visible": False, "range": [-0.2, 1.2]}
        return {"data": traces, "layout": layout | {"showlegend": True}}
