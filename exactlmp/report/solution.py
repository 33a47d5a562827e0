"""The tables of what a certificate has found: a solution, the points of a frontier, a ray or a conflict."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ..analysis.binding import binding_at
from ..analysis.directions import extreme_directions, projected_directions
from ..analysis.duals import duals_of
from ..analysis.value import value_at_point
from ..arithmetic.numerals import fraction_text
from ..arithmetic.readable import telling_digits
from ..display import relation
from ..proof.reader import Certificate, Inequality, Plan
from ..proof.values import Nonzeros
from .listing import row_lines
from .panel import term_noun
from .tables import Abridged, Cell, Table, exact_cell, values_table
from .vertices import Vertices


def of_point(certificate: Certificate, point: Plan) -> list[Table]:
    is_start = certificate.ray is not None or bool(certificate.curve)
    tables = [_nonzeros("Starting point" if is_start else "Variables", certificate, point.x)]
    if certificate.ray is not None:
        tables.append(_nonzeros("Ray from there", certificate, certificate.ray.x))
    elif certificate.curve:
        steps: list[list[Cell]] = [
            [certificate.names[j], exact_cell(step), f"s^({power})" if power else "1"]
            for power, vector in certificate.curve
            for j, step in vector.items()
        ]
        tables.append(Table("Curve from there, for large s", ("variable", "add", "times"), steps))
    noun = term_noun(certificate)
    outcome = zip((term.name for term in certificate.terms), point.y)
    tables.append(values_table(noun.capitalize() + "s" * (len(point.y) > 1), (noun, "value"), outcome))
    if not is_start:
        binding = binding_at(certificate.model, point.x)
        rows: list[list[Cell]] = [[name, sign, exact_cell(side)] for name, sign, side in binding]
        tables.append(Table("Binding rows", ("row", "is", "limit"), rows))
    return tables + _duals(certificate)


def of_vertices(vertices: Vertices) -> list[Table]:
    certificate = vertices.certificate
    names = [term.name for term in certificate.terms]
    digits = [telling_digits(column, 8) for column in zip(*vertices.outcomes)]
    rows: list[list[Cell]] = [
        [f"{k + 1}{' (knee)' if k == vertices.knee else ''}", *map(exact_cell, y, digits)]
        for k, y in enumerate(vertices.outcomes)
    ]
    places = {k: place for place, k in enumerate(vertices.drawn)}
    points = [places.get(k) for k in range(len(rows))]
    tables = [Table(vertices.plural.capitalize(), (vertices.noun, *names), rows, points=points)]
    if certificate.claim.problem == "projection":
        tables += _vectors("Directions", names, projected_directions(certificate))
        tables += _relations("Equations", names, certificate.equations(), "=")
        tables += _relations("Inequalities", names, certificate.facets(), ">=")
    elif certificate.claim.problem == "frontier":
        tables += _landmarks(vertices, names)
        if certificate.has_cover and (certificate.rays() or certificate.cone):
            tables += _vectors("Directions", names, extreme_directions(certificate))
    return tables


def of_conflict(certificate: Certificate) -> list[Table]:
    """The rows that add up to a contradiction, so that a small one can be followed by hand."""
    found = None if certificate.is_empty_by_branching else certificate.contradiction()
    rows = certificate.model.rows
    used = sorted(k for k, u in found.multipliers.items() if u and k < len(rows)) if found else []
    if found is None or not used:
        return []
    lines = row_lines(certificate, [rows[k] for k in used])
    unit = min(abs(found.multipliers[k]) for k in used)
    cells: list[list[Cell]] = [
        [exact_cell(found.multipliers[k] / unit), line] for k, line in zip(used, lines)
    ]
    return [Table("Rows of the conflict", ("multiple", "row"), cells)]


def _nonzeros(title: str, certificate: Certificate, x: Nonzeros) -> Table:
    rows: list[list[Cell]] = [[certificate.names[j], exact_cell(x[j])] for j in sorted(x) if x[j]]
    others = " (all others are 0)" if 0 < len(rows) < len(certificate.names) else ""
    return Table(title + others, ("variable", "value"), rows, "all are 0")


def _duals(certificate: Certificate) -> list[Table]:
    if certificate.duals is None:
        return []
    duals = duals_of(certificate, value_at_point(certificate).exact)
    given = {"dual": duals.of_value, "log dual": duals.of_logarithm}
    columns = {name: values for name, values in given.items() if values is not None}
    rows: list[list[Cell]] = [
        [row.name, *(exact_cell(values[row.name]) for values in columns.values())]
        for row in certificate.rows
        if any(values[row.name] for values in columns.values())
    ]
    return [Table("Nonzero duals", ("row", *columns), rows)]


def _landmarks(vertices: Vertices, names: list[str]) -> list[Table]:
    if vertices.survey is None:
        return []
    missing = "unbounded" if vertices.certificate.claim.status == "complete" else "not proved"
    ideal, nadir = vertices.survey.extent
    marks: dict[str, Sequence[Fraction | None]] = {"ideal": ideal, "nadir": nadir}
    if vertices.knee is not None:
        marks["knee"] = vertices.outcomes[vertices.knee]
    rows: list[list[Cell]] = [
        [name, *(missing if y is None else exact_cell(y) for y in ys)]
        for name, *ys in zip(names, *marks.values())
    ]
    is_known = missing == "unbounded" or any(y is not None for y in (*ideal, *nadir))
    return [Table("Landmarks", ("objective", *marks), rows)] if is_known else []


def _vectors(title: str, names: list[str], vectors: Sequence[Sequence[int]]) -> list[Table]:
    rows = [[exact_cell(Fraction(entry)) for entry in vector] for vector in vectors]
    return [Table(title, names, rows)] if rows else []


def _relations(title: str, names: list[str], cuts: Sequence[Inequality], sign: str) -> list[Table]:
    def cell(cut: Inequality) -> Cell:
        shown = relation(names, *cut, sign)
        if "~" not in shown and "..." not in shown:
            return shown
        terms = (
            f"{'-' if a < 0 else '+'} {fraction_text(abs(a))} {n}" for a, n in zip(cut.normal, names) if a
        )
        full = f"{' '.join(terms).removeprefix('+ ')} {sign} {fraction_text(cut.rhs)}"
        return Abridged(shown.replace("~", "≈ "), full)

    return [Table(title, (), [[cell(cut)] for cut in cuts])] if cuts else []
