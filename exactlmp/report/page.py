"""One HTML page for a verified certificate. It loads nothing, and the model's names are only ever text."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from importlib.resources import files
from string import Template

from .. import __version__
from ..describe import Section, html_table, html_text, number, printable
from ..model import Function
from ..numerals import decimal_text, fraction_text, shorten
from ..same_model import number_of
from .figure import draw
from .picture import short_number
from .proved import Json, Numbers, Plan, Proved

_MOST_ROWS = 2000
# Shared among the vertices, so that a large frontier still makes a page of a few megabytes.
_ROWS_IN_ALL = 200_000
_PRODUCTS_IN_ALL = 2_000_000
_MOST_TERMS = 8
_IN_FULL = "<details><summary>The claim with all its digits</summary><p>{}</p></details>"


def page(certificate: Json, statement: str, title: str) -> str:
    from plotly.offline import get_plotlyjs

    proved = Proved(certificate)
    picture, figure = draw(proved)
    data = {
        "figure": json.loads(figure.to_json()),
        "plans": _plans(proved, picture.plans),
    }
    short = re.sub(r"\d{25,}", lambda digits: shorten(digits[0], 20), statement)
    template = Template(files(__package__).joinpath("page.html").read_text("utf-8"))
    return template.substitute(
        title=html_text(title),
        version=__version__,
        statement=html_text(short[0].upper() + short[1:]),
        in_full="" if short == statement else _IN_FULL.format(html_text(statement)),
        summary=html_table(_summary(proved)),
        caption=html_text(picture.scene.caption),
        tables="".join(
            f"<section>{html_table(section)}</section>" for section in _sections(proved, picture.plans)
        ),
        # Without "<", nothing in the data can end its script element.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        plotly=get_plotlyjs() if picture.plans else "",
    )


def _section(title: str, rows: Sequence[Sequence[str]], header: Sequence[str] = ()) -> Section:
    more = [[f"... and {len(rows) - _MOST_ROWS:,} more"]] if len(rows) > _MOST_ROWS else []
    shown = [*rows[:_MOST_ROWS], *more]
    return Section(title, shown, len(shown), header)


def _summary(proved: Proved) -> Section:
    rows = [("status", proved.status)]
    lower, upper = proved.bound("lower"), proved.bound("upper")
    if lower is not None and lower == upper:
        rows.append(("value", number(lower)))
    else:
        ends = (("lower bound", lower), ("upper bound", upper), ("epsilon", proved.bound("epsilon")))
        rows += [(name, number(end)) for name, end in ends if end is not None]
    rows.append(("objective", shorten(_objective(proved), 400)))
    rows.append(("model", f"variables: {len(proved.model.variables):,}; rows: {len(proved.model.rows):,}"))
    return _section("", rows)


def _objective(proved: Proved) -> str:
    if proved.problem == "product":
        parts = [] if proved.program.coefficient == 1 else [short_number(proved.program.coefficient)]
        parts += [
            t.name + ("" if t.exponent == 1 else f"^({fraction_text(t.exponent)})") for t in proved.terms
        ]
        return f"{proved.terms[0].sense} {' × '.join(parts)}"
    listed = ", ".join(f"{term.sense} {term.name}" for term in proved.terms)
    if proved.problem == "select":
        weights = ", ".join(short_number(number_of(weight)) for weight in proved.claim["weights"])
        return f"{listed}; weights {weights}"
    return listed


def _sections(proved: Proved, plans: list[Plan]) -> list[Section]:
    sections = []
    if "empty" in proved.proof:
        sections.append(_section("Conflict", [[note] for note in proved.conflict()]))
    if proved.point is not None:
        sections += [_section(*table) for table in _details(proved, proved.point, with_rows=True)]
    elif plans:
        rows = [list(map(short_number, plan.y)) for plan in plans]
        sections.append(_section("Vertices", rows, [term.name for term in proved.terms]))
    if proved.ray is not None:
        sections.append(_section("Ray from that solution", _nonzero(proved, proved.ray.x)))
    formulas = [(term.name, _formula(proved, term.function)) for term in proved.terms]
    sections.append(_section("Definitions", formulas))
    if proved.snapped:
        changes = [
            (snap["place"], decimal_text(number_of(snap["written"]), 20), number(number_of(snap["used"])))
            for snap in proved.snapped
        ]
        sections.append(_section("Snapped numbers", changes, ("place", "written", "used")))
    return sections


def _formula(proved: Proved, function: Function) -> str:
    variables = proved.model.variables
    terms = [(c, f"{variables[i].name} × {variables[j].name}") for i, j, c in function.quadratic]
    terms += [(c, variables[j].name) for j, c in function.linear]
    terms += [(function.constant, "")] if function.constant or not terms else []
    text = " ".join(
        f"{'−' if c < 0 else '+'} "
        + (name if name and abs(c) == 1 else f"{short_number(abs(c))} {name}".rstrip())
        for c, name in terms[:_MOST_TERMS]
    )
    more = f" and {len(terms) - _MOST_TERMS:,} more terms" if len(terms) > _MOST_TERMS else ""
    return text.removeprefix("+ ") + more


def _nonzero(proved: Proved, x: Numbers) -> list[tuple[str, ...]]:
    return [(variable.name, number(value)) for variable, value in zip(proved.model.variables, x) if value]


def _details(proved: Proved, plan: Plan, with_rows: bool) -> list[tuple[str, list[tuple[str, ...]]]]:
    outcome: list[tuple[str, ...]] = [(term.name, number(y)) for term, y in zip(proved.terms, plan.y)]
    tables = [
        ("Factors" if proved.problem == "product" else "Objectives", outcome),
        ("Solution (nonzero variables)", _nonzero(proved, plan.x)),
    ]
    if with_rows:
        binding = [(name, f"{relation} {number(side)}") for name, relation, side in proved.binding(plan.x)]
        tables.append(("Binding rows", [*binding]))
    return tables


def _plans(proved: Proved, plans: list[Plan]) -> list[list[tuple[str, list[list[str]]]]]:
    """The tables that the panel shows when a vertex is pointed at."""
    entries = sum(len(row.function.linear) + len(row.function.quadratic) for row in proved.model.rows)
    with_rows, most = entries * len(plans) <= _PRODUCTS_IN_ALL, _ROWS_IN_ALL // (len(plans) + 1)

    def shown(rows: list[tuple[str, ...]]) -> list[list[str]]:
        more = [[f"... and {len(rows) - most:,} more"]] if len(rows) > most else []
        return [[printable(shorten(text, 200)) for text in row] for row in rows[:most]] + more

    return [[(title, shown(rows)) for title, rows in _details(proved, plan, with_rows)] for plan in plans]
