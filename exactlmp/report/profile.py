"""One point of many coordinates, as a dot for each."""

from __future__ import annotations

from .geometry import Axis
from .picture import ORANGE, Picture, Plotly, equation


class Profile(Picture):
    def figure(self, layout: Plotly) -> Plotly:
        y, terms = self.plans[-1].y, self.certificate.terms
        axis, what = Axis.over(y), "factor" if self.certificate.claim.problem == "product" else "objective"
        dots = {
            "type": "scatter",
            "mode": "markers",
            "name": self.point_name,
            "x": list(range(1, len(y) + 1)),
            "y": axis.drawn([axis.share(value) for value in y]),
            "marker": {"color": ORANGE, "size": 9 if len(y) < 100 else 5},
            "hoverinfo": "text",
            "hovertext": [equation(term.name, value) for term, value in zip(terms, y)],
        }
        frame = {"xaxis": {"title": {"text": f"number of the {what}"}}, "yaxis": axis.frame("its value")}
        return {"data": [dots], "layout": layout | frame | {"height": 380}}
