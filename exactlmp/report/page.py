"""One HTML page for a verified certificate. It loads nothing, and the model's names are only ever text."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from fractions import Fraction
from importlib.resources import files
from string import Template

from .. import __version__
from ..analysis.binding import binding_at
from ..analysis.conflict import conflict_of
from ..analysis.directions import projected_directions
from ..arithmetic.numerals import decimal_text, shorten
from ..display import TextTable, html_table, html_text, number, printable, relation
from ..model import Function, Row
from ..proof.reader import Certificate, Plan
from ..proof.values import Data, Nonzeros
from .figure import draw
from .formulas import formula, product_text
from .picture import short_number

_MOST_ROWS = 2000
# Shared among the vertices, so that a large frontier still makes a page of a few megabytes.
_ROWS_IN_ALL = 200_000
_PRODUCTS_IN_ALL = 2_000_000
_OUTCOME_TITLES = {"product": "Factors", "projection": "Coordinates"}
_IN_FULL = "<details><summary>The claim with all its digits</summary><p>{}</p></details>"


def page(verified: Data, statement: str, title: str) -> str:
    from plotly.offline import get_plotlyjs

    certificate = Certificate(verified)
    picture, figure = draw(certificate)
    data = {
        "figure": json.loads(figure.to_json()),
        "plans": _plans(certificate, picture.plans),
    }
    short = re.sub(r"\d{25,}", lambda digits: shorten(digits[0], 20), statement)
    template = Template(files(__package__).joinpath("page.html").read_text("utf-8"))
    return template.substitute(
        title=html_text(title),
        version=__version__,
        statement=html_text(short[0].upper() + short[1:]),
        in_full="" if short == statement else _IN_FULL.format(html_text(statement)),
        summary=html_table(_summary(certificate)),
        marker="a marker" if certificate.has_integers else "a vertex",
        caption=html_text(picture.scene.caption),
        tables="".join(
            f"<section>{html_table(section)}</section>" for section in _sections(certificate, picture.plans)
        ),
        # Without "<", nothing in the data can end its script element.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        plotly=get_plotlyjs() if picture.plans else "",
    )


def _section(title: str, rows: Sequence[Sequence[str]], header: Sequence[str] = ()) -> TextTable:
    more = [[f"... and {len(rows) - _MOST_ROWS:,} more"]] if len(rows) > _MOST_ROWS else []
    shown = [*rows[:_MOST_ROWS], *more]
    return TextTable(title, shown, len(shown), header)


def _summary(certificate: Certificate) -> TextTable:
    rows: list[tuple[str, str]] = [("status", certificate.claim.status)]
    lower, upper = certificate.claim.lower, certificate.claim.upper
    if lower is not None and lower == upper:
        rows.append(("value", number(lower)))
    else:
        ends = (("lower bound", lower), ("upper bound", upper), ("epsilon", certificate.claim.epsilon))
        rows += [(name, number(end)) for name, end in ends if end is not None]
    what = "coordinates" if certificate.claim.problem == "projection" else "objective"
    rows.append((what, shorten(_objective(certificate), 400)))
    variables, integers = len(certificate.variables), sum(v.integer for v in certificate.variables)
    of_them = f" ({integers:,} integer)" if integers else ""
    rows.append(("model", f"variables: {variables:,}{of_them}; rows: {len(certificate.rows):,}"))
    return _section("", rows)


def _objective(certificate: Certificate) -> str:
    if certificate.claim.problem == "product":
        first, *others = certificate.terms
        if not others and first.exponent == certificate.coefficient == 1:
            return f"{first.sense} {first.name} = {formula(first.function, certificate.names)}"
        powers = ((term.name, term.exponent) for term in certificate.terms)
        return f"{first.sense} {product_text(certificate.coefficient, powers)}"
    if certificate.claim.problem == "projection":
        return ", ".join(term.name for term in certificate.terms)
    listed = ", ".join(f"{term.sense} {term.name}" for term in certificate.terms)
    if certificate.claim.weights is not None:
        weights = ", ".join(map(short_number, certificate.claim.weights))
        return f"{listed}; weights {weights}"
    return listed


def _sections(certificate: Certificate, plans: list[Plan]) -> list[TextTable]:
    sections = []
    if certificate.is_empty:
        sections.append(_section("Conflict", [[note] for note in conflict_of(certificate).notes]))
    if certificate.point is not None:
        sections += [_section(*table) for table in _details(certificate, certificate.point, with_rows=True)]
    elif plans:
        rows = [list(map(short_number, plan.y)) for plan in plans]
        title = "Points" if certificate.has_integers else "Vertices"
        sections.append(_section(title, rows, [term.name for term in certificate.terms]))
    if certificate.claim.problem == "projection" and plans:
        sections += _description(certificate)
    if certificate.ray is not None:
        sections.append(_section("Ray from that solution", _nonzero(certificate, certificate.ray.x)))
    elif certificate.curve:
        steps = [
            (name, f"{step} × s^({power})" if power else step)
            for power, vector in certificate.curve
            for name, step in _nonzero(certificate, vector)
        ]
        sections.append(_section("Curve: add these to that solution, for large s", steps))
    formulas = [(term.name, formula(term.function, certificate.names)) for term in certificate.terms]
    if certificate.claim.onto is None:
        sections.append(_section("Definitions", formulas))
    if curved := [row for row in certificate.model.rows if row.function.degree > 1]:
        sections.append(_section("Nonlinear rows", [(row.name, _row(certificate, row)) for row in curved]))
    if certificate.snapped:
        changes = [
            (snap.place, decimal_text(snap.written, 20), number(snap.used)) for snap in certificate.snapped
        ]
        sections.append(_section("Snapped numbers", changes, ("place", "written", "used")))
    return sections


def _description(certificate: Certificate) -> list[TextTable]:
    """Of a projection: what it has besides vertices."""
    names = [term.name for term in certificate.terms]
    directions = [list(map(short_number, map(Fraction, d))) for d in projected_directions(certificate)]
    sections = [_section("Directions", directions, names)] if directions else []
    for title, cuts, sign in (
        ("Equations", certificate.equations(), "="),
        ("Inequalities", certificate.facets(), ">="),
    ):
        if cuts:
            sections.append(_section(title, [[relation(names, *cut, sign)] for cut in cuts]))
    return sections


def _row(certificate: Certificate, row: Row) -> str:
    text = formula(row.function, certificate.names)
    if row.lower is not None and row.upper is not None and row.lower != row.upper:
        return f"{short_number(row.lower)} ≤ {text} ≤ {short_number(row.upper)}"
    if row.upper is not None:
        return f"{text} {'≤' if row.lower is None else '='} {short_number(row.upper)}"
    return text if row.lower is None else f"{text} ≥ {short_number(row.lower)}"


def _nonzero(certificate: Certificate, x: Nonzeros) -> list[tuple[str, ...]]:
    return [(certificate.names[j], number(value)) for j, value in x.items()]


def _details(
    certificate: Certificate, plan: Plan, with_rows: bool
) -> list[tuple[str, list[tuple[str, ...]]]]:
    outcome: list[tuple[str, ...]] = [(term.name, number(y)) for term, y in zip(certificate.terms, plan.y)]
    tables = [
        (_OUTCOME_TITLES.get(certificate.claim.problem, "Objectives"), outcome),
        ("Solution (nonzero variables)", _nonzero(certificate, plan.x)),
    ]
    if with_rows:
        binding = [
            (name, f"{sense} {number(side)}") for name, sense, side in binding_at(certificate.model, plan.x)
        ]
        tables.append(("Binding rows", [*binding]))
    return tables


def _entries(function: Function) -> int:
    inner = sum(_entries(factor.function) for term in function.nonlinear for factor in term.factors)
    return len(function.linear) + len(function.quadratic) + inner


def _plans(certificate: Certificate, plans: list[Plan]) -> list[list[tuple[str, list[list[str]]]]]:
    """The tables that the panel shows when a vertex is pointed at."""
    entries = sum(_entries(row.function) for row in certificate.model.rows)
    with_rows, most = entries * len(plans) <= _PRODUCTS_IN_ALL, _ROWS_IN_ALL // (len(plans) + 1)

    def shown(rows: list[tuple[str, ...]]) -> list[list[str]]:
        more = [[f"... and {len(rows) - most:,} more"]] if len(rows) > most else []
        return [[printable(shorten(text, 200)) for text in row] for row in rows[:most]] + more

    return [
        [(title, shown(rows)) for title, rows in _details(certificate, plan, with_rows)] for plan in plans
    ]
