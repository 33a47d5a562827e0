"""One HTML page for a verified certificate. It loads nothing, and the model's names are only ever text."""

from __future__ import annotations

import gzip
import json
from base64 import b64encode
from collections import Counter
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from string import Template
from typing import Any

from .. import __version__
from ..analysis.conflict import conflict_of
from ..arithmetic.numerals import shorten
from ..checking import SNAPPED
from ..display import html_text, printable
from ..errors import ModelError
from ..model import RELAXED
from ..proof.census import census_of
from ..proof.reader import Certificate
from . import argument, headline, listing, solution
from .figure import draw
from .panel import panel
from .picture import Picture
from .profile import Profile
from .sources import File, Sources
from .tables import Table


class _Tables:
    """Each is on the page as HTML, and whole in the script's data."""

    def __init__(self) -> None:
        self.data: list[dict[str, Any]] = []

    def html(self, tables: Iterable[Table]) -> str:
        parts = []
        for table in tables:
            kind = "table code" if table.is_code else "table"
            parts.append(f'<div class="{kind}" data-table="{len(self.data)}">{table.html()}</div>\n')
            self.data.append(table.data())
        return "".join(parts)


def page(sources: Sources) -> str:
    certificate, tables = Certificate(sources.data), _Tables()
    _require_distinct_names(certificate)
    census, picture, data = census_of(sources.data["proof"]), None, dict[str, Any]()
    # One value makes no picture, and a page without one is small.
    if (certificate.point and len(certificate.terms) > 1) or certificate.point_count:
        picture, figure = draw(certificate)
        data["figure"] = json.loads(figure.to_json())
        data["panel"] = None if isinstance(picture, Profile) else panel(picture)
    size = argument.size(certificate, census)
    parts = {
        "title": html_text(sources.certificate.name),
        "version": __version__,
        "tie": html_text(_tie(sources, certificate)),
        "tied": "tied"
        if sources.is_compared and not (sources.is_relaxed or certificate.snapped)
        else "untied",
        "headline": html_text(headline.headline(certificate, sources.verdict)),
        "question": html_text(listing.question(certificate)),
        "facts": tables.html([headline.facts(certificate)]),
        "solution": _solution(certificate, picture, tables),
        "argument": html_text(" ".join(argument.argument(certificate, census))),
        "size": f"The proof has {size}. " * bool(size)
        + f"The certificate takes {_bytes(sources.certificate)}.",
        "command": " ".join(f"<span>{html_text(word)}</span>" for word in sources.command.split(" ")),
        "verdict": html_text(str(sources.verdict)),
        "files": _files(sources),
        "how_to_read": html_text(listing.how_to_read(certificate)),
        "model": tables.html(listing.listing(certificate)),
        "beside_model": tables.html(listing.beside_listing(certificate, sources.is_compared)),
        "notes": _notes(sources),
    }
    stem = printable(sources.certificate.name).partition(".")[0] or "report"
    data |= {"tables": tables.data, "stem": stem, "is_lmp": certificate.cone is None}
    return Template(_resource("page.html")).substitute(
        parts,
        style=_resource("page.css"),
        script=_resource("tables.js") + _resource("page.js"),
        data=_packed(json.dumps(data, separators=(",", ":"))),
        plotly=_plotly() if picture else "",
    )


def _require_distinct_names(certificate: Certificate) -> None:
    """The checker goes by position and a reader by name, so the page would show another model."""
    for what, names in (("variables", certificate.names), ("rows", [row.name for row in certificate.rows])):
        for name, count in Counter(names).most_common(1):
            if count > 1:
                raise ModelError(
                    f"the certificate holds, but {count} of its {what} are named {shorten(name)!r}, "
                    "and a page could not tell them apart"
                )


def _tie(sources: Sources, certificate: Certificate) -> str:
    if not sources.is_compared:
        return "This page is tied to no model file: it is about the model inside the certificate."
    what = "only the relaxation of the model" if sources.is_relaxed else "the model"
    how = ", once its numbers are snapped, and not as they are written" if certificate.snapped else ""
    if sources.model is None:
        return f"It is about {what} that was given in Python{how}. This page is tied to no model file."
    where = f"in {sources.model.name}" if sources.model.is_on_disk else "that was read from a pipe"
    return f"It is about {what} {where}{how}."


def _notes(sources: Sources) -> str:
    """They stand beside the claim, which may be of a rescaled objective. The tie has told of the others."""
    notes = (note for note in sources.verdict.notes if not note.startswith((RELAXED, SNAPPED)))
    return "".join(f"<p class=aside>Note: {html_text(note)}.</p>" for note in notes)


def _solution(certificate: Certificate, picture: Picture | None, tables: _Tables) -> str:
    def row(listed: Iterable[Table]) -> str:
        return f'<div class="row">{tables.html(listed)}</div>'

    if certificate.is_empty:
        notes = (
            f"<p>{html_text(note[0].upper() + note[1:])}.</p>" for note in conflict_of(certificate).notes
        )
        return "<h2>Conflict</h2>" + "".join(notes) + row(solution.of_conflict(certificate))
    parts = [row(solution.of_point(certificate, certificate.point))] if certificate.point else []
    if picture is not None:
        parts.append(
            '<figure><div id="picture"><noscript>The picture needs JavaScript.</noscript></div>'
            f"<figcaption>{html_text(picture.scene.caption)} The picture is in floating point.</figcaption>"
            '<aside id="panel" hidden></aside></figure><div id="detail" class="row"></div>'
        )
        if picture.scene.vertices is not None:
            parts.append(row(solution.of_vertices(picture.scene.vertices)))
    title = "Solutions" if certificate.point is None and certificate.point_count > 1 else "Solution"
    if certificate.ray is not None or certificate.curve:
        title = "A way to improve without end"
    return f"<h2>{title}</h2>" + (
        "".join(parts) or "<p>The search ended before it found a feasible point.</p>"
    )


def _files(sources: Sources) -> str:
    lines = []
    for kind, file in (("certificate", sources.certificate), ("model", sources.model)):
        if file is not None:
            name = f"<code>{html_text(file.name)}</code>"
            name = name if file.is_on_disk else f"which came from no file, once it is saved as {name}"
            lines.append(f"<dt>SHA-256 of the {kind}, {name}</dt><dd><code>{file.sha256}</code></dd>")
        else:
            lines.append("<dt>To compare it with a model file, add <code>--model FILE</code>.</dt>")
    return "".join(lines)


def _bytes(file: File) -> str:
    if file.size < 10**6:
        return f"{file.size:,} bytes"
    return f"{file.size / 10**6:,.1f} MB"


def _resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


def _packed(text: str) -> str:
    """Browsers unpack gzip themselves. Nothing in base64 can end the element that holds it."""
    return b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()


@cache
def _plotly() -> str:
    from plotly.offline import get_plotlyjs

    return _packed(get_plotlyjs())
