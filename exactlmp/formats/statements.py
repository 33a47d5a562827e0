"""What the two readers of LP text share: the walk over the sections, and its result."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple, Protocol

from ..errors import ModelError
from ..model import Factor, Sense
from .bounds import Bounds
from .draft import USER_CUTS, Draft, quoted
from .sections import END, Cursor

# What Gurobi and CPLEX say about each of several objectives.
ATTRIBUTES = ("priority", "weight", "abstol", "reltol")


class Statements(Protocol):
    draft: Draft
    bounds: Bounds

    @property
    def cursor(self) -> Cursor: ...

    def objectives(self, sense: Sense) -> None: ...

    def row(self) -> None: ...

    def bound(self) -> None: ...


class Reading(NamedTuple):
    """One way to read a text."""

    draft: Draft
    cursor: Cursor
    has_huge_limit: bool


def read_sections(statements: Statements) -> Reading:
    cursor, draft = statements.cursor, statements.draft
    for section in cursor.sections:
        cursor.position = section.start
        if section.kind == "cuts" and cursor.next != END:
            draft.note(USER_CUTS)
        read_statement = statements.bound if section.kind == "bounds" else statements.row
        try:
            if section.kind in ("min", "max"):
                statements.objectives("min" if section.kind == "min" else "max")
            while cursor.next != END:
                read_statement()
        except ModelError as error:
            raise type(error)(error.cause, error.line or cursor.line) from None
    if not draft.objectives:
        raise ModelError(
            "the model has no objective: Minimize or Maximize is missing", cursor.sections[0].line
        )
    if not cursor.has_end:
        draft.note("the file has no End line; check that it was not cut off")
    if cursor.commented_constant:
        _add_commented_constant(draft, *cursor.commented_constant)
    statements.bounds.finish()
    return Reading(draft, cursor, statements.bounds.has_huge)


def _add_commented_constant(draft: Draft, numeral: str, line: int) -> None:
    """GLPK writes the constant of the objective only as a comment."""
    place = f"the constant {quoted(numeral)} in GLPK's comment on line {line}"
    objective, *others = draft.objectives
    factor, *more = objective.factors
    if others or more or factor.exponent != 1 or factor.function.constant:
        draft.note(f"{place} is left out, since the objective is no longer as GLPK wrote it")
        return
    try:
        function = replace(factor.function, constant=draft.numbers[numeral])
    except ModelError as error:
        raise ModelError(error.cause, line) from None
    draft.objectives[0] = replace(objective, factors=(Factor(function),))
    draft.note(f"{place} is added to the objective (other readers leave it out)")
