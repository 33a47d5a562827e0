"""The statements of an .lmp or CPLEX .lp file: objectives, rows and bounds."""

from __future__ import annotations

import math
from fractions import Fraction

from ..errors import ModelError
from ..model import ONE, ZERO, Function, Objective, Sense
from .algebra import Product
from .draft import Draft, GrammarError, quoted, wrong_infinity
from .expressions import Expressions
from .tokens import END, INFINITIES, SENSES, Section, Tokens

# The only floats are the two infinities.
Limit = Fraction | float
Sides = dict[str, Fraction | None]

_ATTRIBUTES = ("priority", "weight", "abstol", "reltol")
_MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}
_A_SENSE = "an operator, <=, >= or ="


def read_lp(text: str, *, lmp: bool) -> Draft:
    draft = Draft(solver_infinity=not lmp)
    draft.multiplies = lmp
    tokens = Tokens(text, draft.numbers, lmp=lmp)
    statements = _Statements(tokens, draft)
    for section in tokens.sections:
        try:
            statements.read(section)
        except ModelError as error:
            raise type(error)(error.cause, error.line or tokens.line) from None
    if not draft.objectives:
        raise ModelError(
            "the model has no objective: Minimize or Maximize is missing", tokens.sections[0].line
        )
    if not tokens.has_end:
        draft.note("the file has no End line; check that it was not cut off")
    if not lmp:
        _note_names_like_arithmetic(draft)
    return draft


def _note_names_like_arithmetic(draft: Draft) -> None:
    for name in draft.columns:
        stem = name.partition("/")[0].strip("()")
        if stem != name and stem in draft.columns:
            draft.note(f"in an .lp file {quoted(name)} is a variable of its own, unrelated to {quoted(stem)}")
            return


class _Statements:
    def __init__(self, tokens: Tokens, draft: Draft) -> None:
        self._tokens = tokens
        self._draft = draft
        self._expressions = Expressions(tokens, draft)

    def read(self, section: Section) -> None:
        tokens = self._tokens
        tokens.position = section.start
        if section.kind in ("min", "max"):
            self._objectives("min" if section.kind == "min" else "max")
        while tokens.next != END:
            if section.kind == "rows":
                self._row()
            else:
                self._bound()

    def _objectives(self, sense: Sense) -> None:
        tokens = self._tokens
        opening = "".join(tokens.items[tokens.position : tokens.position + 3]).lower()
        if opening in ("multi-objectives", "multi-objective"):
            tokens.position += 3
            self._draft.multiplies = False
        self._objective(sense)
        while tokens.next in tokens.labels:
            self._objective(sense)
        if tokens.next in SENSES:
            raise GrammarError(f"an objective cannot hold {quoted(tokens.next)}; is 'Subject To' missing?")
        if tokens.next != END:
            raise tokens.expected("an operator, a name with a colon or a heading")

    def _objective(self, sense: Sense) -> None:
        tokens = self._tokens
        line, name, weight = tokens.line, self._label(), self._weight()
        is_empty = tokens.next in tokens.labels or tokens.next == END
        if is_empty and not tokens.has_end and tokens.position >= tokens.sections[-1].start:
            raise tokens.expected("the objective")
        product = Product(ZERO) if is_empty else self._expressions.sum()
        if product.is_sum:
            self._draft.add_sum(name, sense, self._expressions.algebra.expand(product), line, weight)
        else:
            self._draft.add_objective(
                Objective(name, sense, product.factors, product.coefficient, line), weight
            )

    def _weight(self) -> Fraction | None:
        """Read `Priority=2 Weight=-1 ...`, of which only the weight matters."""
        tokens = self._tokens
        attributes = {}
        while (key := tokens.next.lower()) in _ATTRIBUTES and tokens.items[tokens.position + 1] == "=":
            tokens.position += 2
            attributes[key] = self._signed_number()
        return attributes.get("weight", ONE) if attributes else None

    def _signed_number(self) -> Fraction:
        tokens = self._tokens
        negative = tokens.take("+", "-") == "-"
        if tokens.next not in tokens.values:
            raise tokens.expected("a number")
        value = tokens.values[tokens.take(tokens.next)]
        return -value if negative else value

    def _row(self) -> None:
        tokens = self._tokens
        line, name = tokens.line, self._label()
        if name and name.lower() in ("bound", "bounds"):
            self._draft.note(f"{quoted(name)} on line {line} names a row, since a heading takes no colon")
        left = ZERO if tokens.next in SENSES else self._side(one_line=False)
        sense = self._sense()
        if isinstance(left, Function):
            function, sides = left, _sides(sense, self._limit())
        else:
            start = tokens.position
            middle = self._side(one_line=True)
            if isinstance(middle, Function) or tokens.next in SENSES:
                tokens.position = start
                function = self._expressions.algebra.expand(self._expressions.sum())
                sides = self._with_second_side(_sides(_MIRRORED[sense], left))
            elif isinstance(left, float):
                raise GrammarError("a row with no variable cannot start with infinity", line)
            else:
                function, sides = Function(constant=left), _sides(sense, middle)
        self._draft.add_row(name, function, sides.get("lower"), sides.get("upper"), line)
        self._end_statement()

    def _bound(self) -> None:
        tokens = self._tokens
        if tokens.next in tokens.labels:
            raise tokens.expected("a bound", "a bound has no name, and rows belong under Subject To")
        if tokens.next in tokens.names and tokens.next.lower() not in INFINITIES:
            column = self._expressions.variable()
            if tokens.next.lower() == "free":
                tokens.position += 1
                sides: Sides = {"lower": None, "upper": None}
            else:
                sides = _sides(self._sense("<=, >=, = or 'free' in a bound"), self._limit())
        else:
            limit = self._limit()
            sides = _sides(_MIRRORED[self._sense()], limit)
            column = self._expressions.variable()
            sides = self._with_second_side(sides)
        for side, value in sides.items():
            (self._draft.lower if side == "lower" else self._draft.upper)[column] = value
        self._end_statement()

    def _end_statement(self) -> None:
        tokens = self._tokens
        if not (tokens.next == END or tokens.next in tokens.labels or tokens.starts_line):
            raise tokens.expected("the end of the line")

    def _with_second_side(self, first: Sides) -> Sides:
        if self._tokens.next not in SENSES:
            return first
        second = _sides(self._sense(), self._limit())
        if first.keys() & second.keys():
            raise GrammarError("a range needs <= twice or >= twice, as in 2 <= x + y <= 6")
        return first | second

    def _label(self) -> str | None:
        tokens = self._tokens
        return tokens.labels[tokens.take(tokens.next)] if tokens.next in tokens.labels else None

    def _sense(self, wanted: str = _A_SENSE) -> str:
        tokens = self._tokens
        if tokens.next not in SENSES:
            raise tokens.expected(wanted)
        return SENSES[tokens.take(tokens.next)]

    def _limit(self) -> Limit:
        line = self._tokens.line
        side = self._side(one_line=True)
        if isinstance(side, Function):
            raise GrammarError(
                "expected a number and found a variable; a row has its variables on the left, "
                "and a bound has just one",
                line,
            )
        return side

    def _side(self, *, one_line: bool) -> Function | Limit:
        """One side of a comparison: a function if it names a variable, even one that cancels."""
        tokens, expressions = self._tokens, self._expressions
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
        function = expressions.algebra.expand(expressions.sum(one_line=one_line))
        return function if expressions.variables_read > before else function.constant

    def _stands_alone(self, one_line: bool) -> bool:
        """Whether the next token is the whole side, as it is in nearly every bound."""
        tokens = self._tokens
        tokens.position += 1
        alone = tokens.next in SENSES or (
            one_line and tokens.starts_line and tokens.next not in ("*", "/", "^")
        )
        tokens.position -= 1
        return alone


def _sides(sense: str, limit: Limit) -> Sides:
    """What `... sense limit` says about the lower and the upper side."""
    names = {"<=": ["upper"], ">=": ["lower"], "=": ["lower", "upper"]}[sense]
    if isinstance(limit, Fraction):
        return dict.fromkeys(names, limit)
    if names != ["upper" if limit > 0 else "lower"]:
        raise wrong_infinity()
    return dict.fromkeys(names)
