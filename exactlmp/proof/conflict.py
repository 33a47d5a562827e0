"""The rows and bounds that a proof of infeasibility uses, by name."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from gmpy2 import mpq

from ..lp.system import Q
from ..numerals import decimal_text, exact
from ..outcome.facts import Cut
from ..outcome.space import Space
from ..program import Program

# A double has 16 digits, and an export or a chain of sums loses a few of them.
_NOISE = mpq(1, 10**11)


class _Side(NamedTuple):
    """A bound in the conflict, and what it adds to the right side of the contradiction."""

    name: str
    wording: str
    share: Q


def explain(program: Program, space: Space, cut: Cut | None) -> tuple[list[str], tuple[str, ...]]:
    """The names, and notes for a person."""
    sides = _crossed(program, space) if cut is None else _combined(program, space, cut)
    notes = ["these cannot all hold: " + ", ".join(side.wording for side in sides)]
    excess, size = sum(side.share for side in sides), sum(abs(side.share) for side in sides)
    if space.is_linear and 0 < excess <= _NOISE * size:
        notes.append(
            f"the conflict is only {decimal_text(exact(mpq(excess) / size), 2)} of the numbers in it, "
            "which is floating-point noise: the data were probably rounded; --snap (snap=True) may undo that"
        )
    return list(dict.fromkeys(side.name for side in sides)), tuple(notes)


def _bound(name: str, weight: Q, lower: Q, upper: Q) -> _Side:
    end = lower if weight > 0 else upper
    return _Side(name, f"{name} {'>=' if weight > 0 else '<='} {decimal_text(exact(end))}", weight * end)


def _crossed(program: Program, space: Space) -> list[_Side]:
    names = [v.name for v in program.model.variables] + [row.name for row in program.model.rows]
    ranges = [*space.bounds, *((row.lower, row.upper) for row in space.rows)]
    name, ends = next((n, r) for n, r in zip(names, ranges) if None not in r and r[0] > r[1])
    return [_bound(name, weight, *ends) for weight in (1, -1)]


def _combined(program: Program, space: Space, cut: Cut) -> list[_Side]:
    sides, first = [], len(space.rows)
    rest: dict[int, Q] = defaultdict(int)
    touching = {k: tangent for tangent in cut.tangents for k in tangent.functions}
    for k, weight in sorted(cut.multipliers.items()):
        if k < first:
            name, (_, form, lower, upper) = program.model.rows[k].name, space.rows[k]
            wording, end = name, lower if weight > 0 else upper
        else:
            name, form = program.terms[k - first].name, space.objectives[k - first]
            wording, end = f"{name} >= 0 (its exponent is fractional)", 0
        sides.append(_Side(name, wording, weight * (end - mpq(form.constant, form.over))))
        for j, a in form.terms.items():
            rest[j] -= mpq(weight * a, form.over)
        for i, j, a in form.products:
            for moved, held in ((i, j), (j, i)):
                rest[moved] -= mpq(weight * a * touching[k].x.get(held, 0), form.over * touching[k].over)
    variables = program.model.variables
    return sides + [_bound(variables[j].name, rest[j], *space.bounds[j]) for j in sorted(rest) if rest[j]]
