"""The statements of an .lmp or CPLEX .lp file: objectives, rows and bounds."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property

from ..building.builder import ModelBuilder
from ..building.refusals import quoted, unsupported
from ..errors import ModelError
from ..model import ONE, ZERO, Function, Product, Sense
from .bounds import MIRRORED, Bounds, Limit, Sides, sides_of
from .expressions import Expressions
from .refusals import GrammarError
from .sections import END, INFINITIES, SENSES
from .signatures import Writer
from .statements import Reading, read_sections
from .tokens import Tokens
from .weights import ATTRIBUTES, weighted_sense

_A_SENSE = "an operator, <=, >= or ="


def read_lp(text: str, writer: Writer | None, *, lmp: bool) -> Reading:
    return read_sections(_Statements(text, writer, lmp))


def _variable_for_number(line: int) -> GrammarError:
    return GrammarError(
        "expected a number and found a variable; a row has its variables on the left, "
        "and a bound has just one",
        line,
    )


class _Statements:
    def __init__(self, text: str, writer: Writer | None, lmp: bool) -> None:
        self.builder = ModelBuilder(multiplies=lmp)
        self.bounds = Bounds(self.builder, writer, solver_infinity=not lmp)
        self.cursor = Tokens(text, self.builder.numbers, writer, lmp=lmp)
        self._expressions = Expressions(self.cursor, self.builder)

    def objectives(self, sense: Sense) -> None:
        tokens = self.cursor
        opening = "".join(tokens.items[tokens.position : tokens.position + 3]).lower()
        if opening in ("multi-objectives", "multi-objective"):
            tokens.position += 3
            self.builder.multiplies = False
        self._objective(sense)
        while tokens.next in tokens.labels:
            self._objective(sense)
        if tokens.next in SENSES:
            raise GrammarError(f"an objective cannot hold {quoted(tokens.next)}; is 'Subject To' missing?")
        if tokens.next != END:
            raise tokens.expected("an operator, a name with a colon or a heading")

    def _objective(self, sense: Sense) -> None:
        tokens = self.cursor
        line, name, weight = tokens.line, self._label(), self._weight()
        is_empty = tokens.next in tokens.labels or tokens.next == END
        if is_empty and not tokens.has_end and tokens.position >= tokens.sections[-1].start:
            raise tokens.expected("the objective")
        product = Product(ZERO) if is_empty else self._expressions.sum()
        self.builder.add_objective(name, weighted_sense(self.builder, name, sense, weight), product, line)

    def _weight(self) -> Fraction | None:
        """Read `Priority=2 Weight=-1 ...`, of which only the weight matters."""
        tokens = self.cursor
        attributes = {}
        while (key := tokens.next.lower()) in ATTRIBUTES and tokens.items[tokens.position + 1] == "=":
            tokens.position += 2
            attributes[key] = self._signed_number()
        return attributes.get("weight", ONE) if attributes else None

    def _signed_number(self) -> Fraction:
        tokens = self.cursor
        negative = tokens.take("+", "-") == "-"
        if tokens.next not in tokens.values:
            raise tokens.expected("a number")
        value = tokens.values[tokens.take(tokens.next)]
        return -value if negative else value

    def row(self) -> None:
        tokens = self.cursor
        line, name = tokens.line, self._label()
        if name and name.lower() in ("bound", "bounds"):
            self.builder.note(f"{quoted(name)} on line {line} names a row, since a heading takes no colon")
        left = ZERO if tokens.next in SENSES else self._side(one_line=False)
        sense = self._sense()
        if isinstance(left, Product):
            function, limit = self._against_right_side(left)
            sides = sides_of(sense, limit)
        else:
            start = tokens.position
            middle = self._side(one_line=True)
            if isinstance(middle, Product) or tokens.next in SENSES:
                tokens.position = start
                function = self.builder.algebra.expand(self._expressions.sum(), may_have_root=True)
                sides = self._with_second_side(sides_of(MIRRORED[sense], left), self._limit)
            elif isinstance(left, float):
                raise GrammarError("a row with no variable cannot start with infinity", line)
            else:
                function, sides = Function(constant=left), sides_of(sense, middle)
        lower, upper = self.bounds.finite(sides.get("lower"), sides.get("upper"), name)
        self.builder.add_row(name, function, lower, upper, line)
        self._end_statement()

    def _against_right_side(self, left: Product) -> tuple[Function, Limit]:
        """In .lmp both sides may have variables if one of them is a lone product."""
        tokens, algebra = self.cursor, self.builder.algebra
        line, start = tokens.line, tokens.position
        right = self._side(one_line=True)
        if not isinstance(right, Product):
            return algebra.expand(left, may_have_root=True), right
        if not tokens.lmp or (left.is_sum and right.is_sum) or self._has_unit(start):
            raise _variable_for_number(line)
        return algebra.difference(left, right), ZERO

    def _has_unit(self, side: int) -> bool:
        """Whether the side starts like `10 kg`, with a name that is never used in another way."""
        items = self.cursor.items
        at = side + 1 + (items[side] in ("+", "-"))
        return self._follows_limit(at) and items[at] in self.cursor.names and items[at] not in self._not_units

    def _follows_limit(self, at: int) -> bool:
        items = self.cursor.items
        return items[at - 1] in self.cursor.values and items[at - 2 - (items[at - 2] in ("+", "-"))] in SENSES

    @cached_property
    def _not_units(self) -> set[str]:
        return {item for at, item in enumerate(self.cursor.items) if not self._follows_limit(at)}

    def bound(self) -> None:
        tokens = self.cursor
        line = tokens.line
        if tokens.next in tokens.labels:
            raise tokens.expected("a bound", "a bound has no name, and rows belong under Subject To")
        if tokens.starts_line and self._plain_range(line):
            return
        sides: Sides | None = None
        if tokens.next in tokens.names and tokens.next.lower() not in INFINITIES:
            columns = self._listed_variables(line)
            if tokens.next.lower() == "free":
                tokens.position += 1
            else:
                sides = sides_of(self._sense("<=, >=, = or 'free' in a bound"), self._bound_limit())
        else:
            limit = self._limit()
            sides = sides_of(MIRRORED[self._sense()], limit)
            columns = [self._bounded_variable(line)]
            sides = self._with_second_side(sides, self._bound_limit)
        for column in columns:
            if sides is None:
                self.bounds.set_free(column, line, keep_upper=True)
            else:
                self.bounds.set(column, sides, line)
        if tokens.lmp or tokens.starts_line or not self._starts_bound(tokens.position):
            self._end_statement()

    def _plain_range(self, line: int) -> bool:
        """Read a whole line like `0 <= x <= 5` or `x <= 5`, of which large files consist."""
        tokens = self.cursor
        start = tokens.position
        items = tokens.take_line()
        if len(items) in (3, 5) and items[-1] in tokens.values and tokens.next not in ("*", "/", "^"):
            column, sense = self.builder.columns.get(tokens.names.get(items[-3], END)), SENSES.get(items[-2])
            is_range = items[1] == sense == "<=" and items[0] in tokens.values
            if column is not None and sense and (len(items) == 3 or is_range) and tokens.next not in SENSES:
                sides = sides_of(sense, tokens.values[items[-1]])
                self.bounds.set(
                    column, {"lower": tokens.values[items[0]]} | sides if is_range else sides, line
                )
                return True
        tokens.position = start
        return False

    def _bounded_variable(self, line: int) -> int:
        known = len(self.builder.columns)
        column = self._expressions.variable()
        if column == known:
            self.bounds.introduce(column, line)
        return column

    def _listed_variables(self, line: int) -> list[int]:
        """`x`, or in .lmp `x, y`. With a new name in it, `x,y` may be a name of an .lp file."""
        tokens, known = self.cursor, len(self.builder.columns)
        columns = [self._bounded_variable(line)]
        while tokens.take(","):
            columns.append(self._expressions.variable())
            if max(columns[0], columns[-1]) >= known:
                name = list(self.builder.columns)[known]
                raise GrammarError(
                    f"{quoted(name)} shares a bound, but is in no row or objective above", line
                )
        return columns

    def _bound_limit(self) -> Limit:
        """In an .lp file the next bound may follow on the same line, even one that starts with a sign."""
        tokens = self.cursor
        number = tokens.position + (tokens.next in ("+", "-"))
        if not tokens.lmp and tokens.items[number] in tokens.values and self._starts_bound(number + 1):
            return self._signed_number()
        return self._limit()

    def _starts_bound(self, at: int) -> bool:
        tokens = self.cursor
        is_signed = tokens.items[at] in ("+", "-")
        first, second = tokens.items[at + is_signed : at + is_signed + 2]
        if first in tokens.values or first.lower() in INFINITIES:
            return second in SENSES
        return first in tokens.names and not is_signed and (second in SENSES or second.lower() == "free")

    def _end_statement(self) -> None:
        tokens = self.cursor
        if not (tokens.next == END or tokens.next in tokens.labels or tokens.starts_line):
            raise tokens.expected("the end of the line")

    def _with_second_side(self, first: Sides, read_limit: Callable[[], Limit]) -> Sides:
        if self.cursor.next not in SENSES:
            return first
        second = sides_of(self._sense(), read_limit())
        if first.keys() & second.keys():
            raise GrammarError("a range needs <= twice or >= twice, as in 2 <= x + y <= 6")
        return first | second

    def _label(self) -> str | None:
        tokens = self.cursor
        return tokens.labels[tokens.take(tokens.next)] if tokens.next in tokens.labels else None

    def _sense(self, wanted: str = _A_SENSE) -> str:
        tokens = self.cursor
        if tokens.next not in SENSES:
            raise tokens.expected(wanted)
        return SENSES[tokens.take(tokens.next)]

    def _limit(self) -> Limit:
        line, before = self.cursor.line, self._expressions.variables_read
        side = self._side(one_line=True)
        if isinstance(side, Product):
            if self._expressions.variables_read == before:
                raise unsupported("roots in a bound, or at the end of a range,", line)
            raise _variable_for_number(line)
        return side

    def _side(self, *, one_line: bool) -> Product | Limit:
        """One side of a comparison: a product if it has a root, or a variable even if that cancels."""
        tokens, expressions = self.cursor, self._expressions
        start = tokens.position
        sign = tokens.take("+", "-")
        if tokens.next.lower() in INFINITIES:
            tokens.position += 1
            return -math.inf if sign == "-" else math.inf
        if tokens.next in tokens.values and self._stands_alone(one_line):
            tokens.position = start
            return self._signed_number()
        tokens.position = start
        before = expressions.variables_read
        side = expressions.sum(one_line=one_line)
        if expressions.variables_read > before or side.has_root:
            return side
        try:
            return self.builder.numbers.checked(self.builder.algebra.expand(side).value(()))
        except ZeroDivisionError:
            raise ModelError("division by zero") from None

    def _stands_alone(self, one_line: bool) -> bool:
        """Whether the next token is the whole side, as it is in nearly every bound."""
        tokens = self.cursor
        tokens.position += 1
        alone = tokens.next in SENSES or (
            one_line and tokens.starts_line and tokens.next not in ("*", "/", "^")
        )
        tokens.position -= 1
        return alone
