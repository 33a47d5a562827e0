"""The envelope of a certificate: its model, its claim and its proof."""

from __future__ import annotations

from ..outcome.facts import Vector
from ..outcome.space import Form, Space
from ..program import Program
from . import encode
from .encode import Json, number


def certificate(program: Program, space: Space, claim: Json, proof: Json) -> Json:
    """`space` is the program's own, with no sign changed and no condition."""
    return {
        "format": "exactlmp-certificate",
        "version": 1,
        "model": _model(program, space),
        "claim": claim,
        "proof": proof,
    }


def _function(form: Form) -> Json:
    return encode.sparse(form.terms, form.over) | {
        "products": [[i, j, encode.integer(a)] for i, j, a in form.products],
        "constant": encode.integer(form.constant),
    }


def _model(program: Program, space: Space) -> Json:
    model, cone = program.model, program.model.cone
    return {
        "variables": [
            {"name": v.name, "lower": number(v.lower), "upper": number(v.upper)} for v in model.variables
        ],
        "rows": [
            {
                "name": row.name,
                "function": _function(c.form),
                "lower": number(c.lower),
                "upper": number(c.upper),
            }
            for row, c in zip(model.rows, space.rows)
        ],
        "objectives": [
            {
                "name": term.name,
                "sense": term.sense,
                "exponent": number(term.exponent),
                "function": _function(form),
            }
            for term, form in zip(program.terms, space.objectives)
        ],
        "coefficient": number(program.coefficient),
        "cone": cone
        and {
            "given": "dual" if cone.dual else "generators",
            "vectors": [encode.dense(Vector.of(vector)) for vector in cone.vectors],
        },
        "snapped": [
            {"place": s.place, "written": number(s.written), "used": number(s.used)} for s in model.snapped
        ],
    }
