"""The rows and bounds that a proof of infeasibility uses, by name."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from ..arithmetic.numerals import UP, decimal_text
from ..arithmetic.readable import brief
from ..model import ONE, ZERO, Model, Row, Variable
from ..program import Program
from ..proof.reader import Certificate, Contradiction

# A double has 16 digits, and an export or a chain of sums loses a few of them.
_NOISE = Fraction(1, 10**11)


class Conflict(NamedTuple):
    names: list[str] | None
    notes: tuple[str, ...]


class _Side(NamedTuple):
    """A bound in the conflict, and what it adds to the right side of the contradiction."""

    name: str
    wording: str
    share: Fraction


def conflict_of(certificate: Certificate) -> Conflict:
    if certificate.is_empty_by_branching:
        return Conflict(None, (_why_empty(certificate),))
    model, contradiction = certificate.model, certificate.contradiction()
    sides = _crossed(model) if contradiction is None else _combined(certificate, contradiction)
    notes = ["these cannot all hold: " + ", ".join(side.wording for side in sides)]
    excess, size = sum((side.share for side in sides), ZERO), sum(abs(side.share) for side in sides)
    if not Program(model, certificate.terms).is_quadratic and 0 < excess <= _NOISE * size:
        notes.append(
            f"the conflict is only {decimal_text(excess / size, 2, UP)} of the numbers in it, "
            "which is floating-point noise: the data were probably rounded; --snap (snap=True) may undo that"
        )
    return Conflict(list(dict.fromkeys(side.name for side in sides)), tuple(notes))


def _why_empty(certificate: Certificate) -> str:
    """A tree shows no single set of rows that conflict."""
    terms, functions = certificate.terms, [row.function for row in certificate.model.rows]
    demands = []
    if any(t.exponent < 0 or t.function.has_denominator for t in terms) or any(
        function.has_denominator for function in functions
    ):
        demands.append("no denominator zero")
    if any(t.exponent.denominator > 1 for t in terms) or any(f.apart_from_root()[1] for f in functions):
        demands.append("no negative number under a root")
    if not certificate.has_integers:
        return "no point obeys the rows and bounds" + (f" with {' and '.join(demands)}" if demands else "")
    return (
        f"no point obeys the rows with {' and '.join([*demands, 'every integer variable whole'])}; "
        "--relax (relax=True) drops " + ("the last" if demands else "that") + " demand"
    )


def _end(bounded: Variable | Row, weight: Fraction) -> Fraction:
    end = bounded.lower if weight > 0 else bounded.upper
    assert end is not None, "a verified proof leans on no infinite bound"
    return end


def _bound(bounded: Variable | Row, weight: Fraction) -> _Side:
    end = _end(bounded, weight)
    return _Side(bounded.name, f"{bounded.name} {'>=' if weight > 0 else '<='} {brief(end)}", weight * end)


def _crossed(model: Model) -> list[_Side]:
    bounded: list[Variable | Row] = [*model.variables, *model.rows]
    first = next(b for b in bounded if b.lower is not None and b.upper is not None and b.lower > b.upper)
    return [_bound(first, ONE), _bound(first, -ONE)]


def _with_all_bounds(model: Model, positions: list[int]) -> list[_Side]:
    """The proof about a nearly convex row leans on both ends of its variables."""
    rows = [model.rows[k] for k in positions]
    variables = [model.variables[j] for j in sorted({j for row in rows for j in row.function.columns})]
    ends = [
        (v, side) for v in variables for side, end in ((ONE, v.lower), (-ONE, v.upper)) if end is not None
    ]
    return [_Side(row.name, row.name, ZERO) for row in rows] + [_bound(v, side) for v, side in ends]


def _combined(certificate: Certificate, contradiction: Contradiction) -> list[_Side]:
    model, sides = certificate.model, []
    if behind := certificate.rows_behind_shifts(contradiction.multipliers):
        return _with_all_bounds(model, sorted(behind | set(contradiction.multipliers)))
    rest: dict[int, Fraction] = defaultdict(Fraction)
    for k, weight in contradiction.multipliers.items():
        if k < len(model.rows):
            row = model.rows[k]
            name, wording, function, end = row.name, row.name, row.function, _end(row, weight)
        else:
            term = certificate.terms[k - len(model.rows)]
            name, wording = term.name, f"{term.name} >= 0 (its exponent is fractional)"
            function, end = term.function, ZERO
        sides.append(_Side(name, wording, weight * (end - function.constant)))
        for j, a in function.linear:
            rest[j] -= weight * a
        at = contradiction.touching.get(k, {})
        for i, j, a in function.quadratic:
            rest[i] -= weight * a * at.get(j, 0)
            rest[j] -= weight * a * at.get(i, 0)
    return sides + [_bound(model.variables[j], rest[j]) for j in sorted(rest) if rest[j]]
