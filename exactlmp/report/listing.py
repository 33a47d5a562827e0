"""The certificate's whole model, as its author would write it in an .lmp file."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby

from ..arithmetic.numerals import fraction_text, shorten
from ..arithmetic.readable import brief
from ..formats.writer import Statement, sections, written_name
from ..model import ONE, Factor, Function, Objective, Row
from ..program import Term
from ..proof.reader import Certificate
from .tables import Abridged, Cell, Table, exact_cell
from .wording import counted, enumeration

# A longer line shows its first and last terms, until it is clicked.
_MOST_TERMS, _FIRST_TERMS, _LAST_TERMS = 24, 9, 2
_NAMES_ON_A_LINE = 8
_MOST_FACTORS_ON_A_LINE = 6
_MOST_NAMED = 8
_WIDEST_FORMULA = 100
_NO_OBJECTIVE = (Objective(None, "min", (Factor(Function()),)),)


def listing(certificate: Certificate) -> list[Table]:
    """One table for each heading of the file."""
    found = sections(replace(certificate.model, objectives=_objectives(certificate), cone=None), True)
    tables = []
    for heading, statements in found[certificate.claim.onto is not None :]:
        if heading in ("General", "Binary"):
            names = statements[0].pieces
            starts = range(0, len(names), _NAMES_ON_A_LINE)
            statements = [Statement(None, names[k : k + _NAMES_ON_A_LINE]) for k in starts]
        tables.append(Table(heading, (), [[_line(*s)] for s in statements], "no rows", is_code=True))
    return tables


def row_lines(certificate: Certificate, rows: Sequence[Row]) -> list[Cell]:
    return [_line(*statement) for statement in _statements(certificate, rows)]


def beside_listing(certificate: Certificate, is_compared: bool) -> list[Table]:
    """What belongs to the model, and has no place in such a file."""
    tables = []
    if cone := certificate.cone:
        title = (
            "Generators of the dual of the ordering cone" if cone.dual else "Generators of the ordering cone"
        )
        rows = [list(map(exact_cell, vector)) for vector in cone.vectors]
        tables.append(Table(title, [term.name for term in certificate.terms], rows))
    if certificate.snapped:
        changes: list[list[Cell]] = [
            [snap.place, exact_cell(snap.written, 20), exact_cell(snap.used, 20)]
            for snap in certificate.snapped
        ]
        title = "Snapped numbers" + " (not verified without the model's file)" * (not is_compared)
        tables.append(Table(title, ("place", "written", "used"), changes))
    return tables


def how_to_read(certificate: Certificate) -> str:
    variables, problem = certificate.variables, certificate.claim.problem
    integers = sum(variable.integer for variable in variables)
    size = counted(len(variables), "variable") + (f" ({integers:,} integer)" if integers else "")
    notes = [
        f"This is the whole model inside the certificate: {size} and {counted(len(certificate.rows), 'row')}."
    ]
    if problem == "product" and len(lines := _objectives(certificate)) > 1:
        heading = "Minimize" if lines[0].sense == "min" else "Maximize"
        notes.append(f"The objective is the product of the {len(lines):,} lines under {heading}.")
    elif problem == "product" and len(certificate.terms) > 1:
        notes.append("The factors are called f1, f2 and so on, from the left.")
    elif problem == "projection" and certificate.claim.onto is None:
        notes.append("The objectives are the coordinates, and their senses play no part.")
    notes.append("A variable is at least 0 unless Bounds says otherwise.")
    if integers:
        notes.append("Those under General are integers, and those under Binary are 0 or 1.")
    if certificate.cone:
        notes.append(
            "The ordering cone says which changes are for the worse, with maximised objectives negated."
        )
    return " ".join(notes)


def question(certificate: Certificate) -> str:
    """What was asked, in a line."""
    terms, claim = certificate.terms, certificate.claim
    names = [shorten(term.name) for term in terms]
    if claim.problem == "projection":
        return "Project onto " + _some(names, "coordinates")
    verbs = ["minimise" if term.sense == "min" else "maximise" for term in terms]
    if claim.problem == "product":
        return f"{verbs[0].capitalize()} {_product(certificate)}"
    goals = _some([f"{verb} {name}" for verb, name in zip(verbs, names)], "objectives")
    if len(terms) > 1 and len(set(verbs)) == 1:
        goals = f"{verbs[0]} each of {_some(names, 'objectives')}"
    if claim.weights is None:
        return goals[0].upper() + goals[1:]
    weights = _some(list(map(brief, claim.weights)), "weights")
    return f"Find the nondominated point with the greatest weighted sum ({goals}; weights {weights})"


def _some(parts: Sequence[str], what: str) -> str:
    if len(parts) <= _MOST_NAMED:
        return enumeration(parts)
    return f"{', '.join(parts[:3])}, … ({len(parts):,} {what})"


def _product(certificate: Certificate) -> str:
    terms, lines = certificate.terms, _objectives(certificate)
    pieces = []
    if len(terms) == terms[0].exponent == certificate.coefficient == 1:
        # As a row, a sum needs no brackets.
        *pieces, _ = _statements(certificate, [Row("", terms[0].function)])[0].pieces
    elif len(lines) == 1 and lines[0].name is None:
        pieces = sections(replace(certificate.model, objectives=lines, rows=()), True)[0][1][0].pieces
    if 0 < len(formula := " ".join(pieces)) <= _WIDEST_FORMULA:
        return formula
    if len(terms) == 1 and terms[0].name == "f1":
        return "the objective of the model below"
    if len(terms) > _MOST_NAMED:
        powers = "powers of " * any(term.exponent != 1 for term in terms)
        return f"a product of {powers}{len(terms):,} factors"
    above, below = [] if certificate.coefficient == 1 else [brief(certificate.coefficient)], list[str]()
    for term in terms:
        size = shorten(fraction_text(abs(term.exponent)))
        power = "" if size == "1" else f"^{size}" if size.isdigit() else f"^({size})"
        (above if term.exponent > 0 else below).append(shorten(term.name) + power)
    return " / ".join([" × ".join(above) or "1", *below])


def _statements(certificate: Certificate, rows: Sequence[Row]) -> list[Statement]:
    return sections(replace(certificate.model, objectives=_NO_OBJECTIVE, rows=tuple(rows), cone=None), True)[
        1
    ][1]


def _objectives(certificate: Certificate) -> tuple[Objective, ...]:
    if certificate.claim.onto is not None:
        return _NO_OBJECTIVE
    if certificate.claim.problem != "product":
        return certificate.model.objectives
    lines, coefficient = list(_lines(certificate.terms, certificate.coefficient)), certificate.coefficient
    if coefficient != 1:
        # A plain sum would swallow the coefficient, and its value would no longer be the factor's.
        k = next(
            (k for k, line in enumerate(lines) if line.factors[1:] or line.factors[0].exponent != 1), None
        )
        if k is None:
            lines.append(Objective(None, lines[0].sense, (Factor(Function(constant=coefficient)),)))
        else:
            lines[k] = replace(lines[k], coefficient=coefficient)
    return tuple(lines)


def _lines(terms: Sequence[Term], coefficient: Fraction) -> Iterator[Objective]:
    """Factors that are named by their position were written on one line. Too many get a line each."""
    for is_unnamed, numbered in groupby(enumerate(terms, 1), lambda pair: pair[1].name == f"f{pair[0]}"):
        run = [term for _, term in numbered]
        size = sum(len(t.function.linear) + len(t.function.quadratic) + 1 for t in run)
        is_short = len(run) <= _MOST_FACTORS_ON_A_LINE and size <= _MOST_TERMS
        must_carry = coefficient != ONE and all(term.exponent == 1 for term in run)
        if is_unnamed and (is_short or must_carry) and (len(run) > 1 or len(terms) == 1):
            yield Objective(None, run[0].sense, tuple(Factor(t.function, t.exponent) for t in run))
        else:
            yield from (Objective(t.name, t.sense, (Factor(t.function, t.exponent),)) for t in run)


def _line(label: str | None, pieces: list[str]) -> Cell:
    head = [] if label is None else [f"{written_name(label)}:"]
    full = " ".join([*head, *pieces])
    if len(pieces) <= _MOST_TERMS:
        return full
    gap = f"… {len(pieces) - _FIRST_TERMS - _LAST_TERMS:,} more terms …"
    return Abridged(" ".join([*head, *pieces[:_FIRST_TERMS], gap, *pieces[-_LAST_TERMS:]]), full)
