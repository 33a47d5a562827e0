"""What the two readers of LP text share: the walk over the sections, and its result."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, Protocol

from ..building.builder import ModelBuilder
from ..building.refusals import quoted
from ..errors import ModelError
from ..model import ZERO, Factor, Product, Sense
from .bounds import Bounds
from .refusals import USER_CUTS
from .sections import DECLARATIONS, END, Cursor
from .tree_sections import read_lp_trees


class Statements(Protocol):
    builder: ModelBuilder
    bounds: Bounds

    @property
    def cursor(self) -> Cursor: ...

    def objectives(self, sense: Sense) -> None: ...

    def row(self) -> None: ...

    def bound(self) -> None: ...


class Reading(NamedTuple):
    """One way to read a text."""

    builder: ModelBuilder
    cursor: Cursor
    has_huge_limit: bool


def read_sections(statements: Statements) -> Reading:
    cursor, builder = statements.cursor, statements.builder
    for section in cursor.sections:
        cursor.position = section.start
        if section.kind == "cuts" and cursor.next != END:
            builder.note(USER_CUTS)
        read_statement = statements.bound if section.kind == "bounds" else statements.row
        try:
            if section.kind in ("min", "max"):
                statements.objectives("min" if section.kind == "min" else "max")
            elif section.kind in DECLARATIONS:
                _read_declarations(statements, section.kind)
            while cursor.next != END:
                read_statement()
        except ModelError as error:
            raise type(error)(error.cause, error.line or cursor.line) from None
    if not builder.objectives:
        builder.add_objective(None, "min", Product(ZERO))
        builder.lacks_objective = ModelError(
            "the model has no objective: Minimize or Maximize is missing; "
            "only project --onto (in Python, read with needs_objective=False) does without",
            cursor.sections[0].line,
        )
    for section in cursor.sections:
        if section.words:
            read_lp_trees(builder, section)
    if not cursor.has_end:
        builder.note("the file has no End line; check that it was not cut off")
    for before, section in pairwise(cursor.sections):
        if before.kind in DECLARATIONS and section.heading in builder.columns:
            statements.bounds.integrality.note_heading(section.heading, section.line)
    if cursor.commented_constant:
        _add_commented_constant(builder, *cursor.commented_constant)
    statements.bounds.finish()
    return Reading(builder, cursor, statements.bounds.has_huge)


def _read_declarations(statements: Statements, kind: str) -> None:
    cursor = statements.cursor
    while cursor.next != END:
        name, line = cursor.name_of(cursor.next), cursor.line
        if name is None:
            raise cursor.expected("the name of a variable", "bounds belong under Bounds")
        statements.bounds.declare(name, kind, line)
        cursor.position += 1
        if cursor.name_of(",") is None:
            cursor.take(",")


def _add_commented_constant(builder: ModelBuilder, numeral: str, line: int) -> None:
    """GLPK writes the constant of the objective only as a comment."""
    place = f"the constant {quoted(numeral)} in GLPK's comment on line {line}"
    objective, *others = builder.objectives
    factor, *more = objective.factors
    if others or more or factor.exponent != 1 or factor.function.constant:
        builder.note(f"{place} is left out, since the objective is no longer as GLPK wrote it")
        return
    try:
        function = replace(factor.function, constant=builder.numbers[numeral])
    except ModelError as error:
        raise ModelError(error.cause, line) from None
    builder.objectives[0] = replace(objective, factors=(Factor(function),))
    builder.note(f"{place} is added to the objective (other readers leave it out)")
