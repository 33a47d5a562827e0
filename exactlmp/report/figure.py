"""Outcome space as a plotly figure: a plane, a surface that turns, or parallel coordinates."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from ..errors import MissingPackageError, ModelError
from ..proof.reader import Certificate
from ..results import NO_CERTIFICATE, Answer, Frontier, Projection, Result
from .outline import Outline
from .parallel import Parallel
from .picture import Picture
from .profile import Profile
from .scene import MOST_COMPARED
from .spatial import Spatial

_LAYOUT = {
    "template": "plotly_white",
    "height": 560,
    "margin": {"l": 70, "r": 30, "t": 40, "b": 60},
    "legend": {"orientation": "h", "y": 1, "yanchor": "bottom"},
    "hovermode": "closest",
    "hoverlabel": {"align": "left", "bgcolor": "white"},
}


def require_plotly(purpose: str) -> None:
    try:
        import_module("plotly.graph_objects")
    except ImportError:
        raise MissingPackageError.of("plotly", purpose) from None


def plot(result: Result | Frontier | Projection) -> Any:
    """The result's outcome space as a plotly Figure. Pointing at a marker shows its solution.

    For `solve` and `select`, the frontier around the optimum is solved for as well, for a few seconds
    at most. This needs the package plotly.
    """
    if not isinstance(result, Answer):
        raise TypeError(
            f"expected a result of solve, frontier, project or select, not {type(result).__name__}"
        )
    if not result.certificate:
        raise ModelError(NO_CERTIFICATE)
    require_plotly("exactlmp.plot")
    return draw(Certificate(result.certificate))[1]


def draw(certificate: Certificate) -> tuple[Picture, Any]:
    """The picture's points, and its plotly Figure."""
    from plotly.graph_objects import Figure

    size = len(certificate.terms)
    if certificate.claim.problem == "projection" and size <= 3:
        picture: Spatial | Parallel | Profile = Outline(certificate)
    elif size > MOST_COMPARED and certificate.point and not (certificate.ray or certificate.point_count):
        picture = Profile(certificate)
    else:
        picture = Spatial(certificate) if size in (2, 3) else Parallel(certificate)
    if picture.plans:
        return picture, Figure(picture.figure(dict(_LAYOUT)))
    hidden, note = {"visible": False}, {"text": picture.scene.caption, "showarrow": False}
    return picture, Figure(layout=_LAYOUT | {"xaxis": hidden, "yaxis": hidden, "annotations": [note]})
