"""The sums of an LP file whose words are set off by white space."""

from __future__ import annotations

import math
import re
from fractions import Fraction

from ..building.algebra import Sum
from ..building.builder import ModelBuilder
from ..building.refusals import quoted
from ..model import ONE
from .bounds import Limit
from .refusals import GrammarError
from .sections import END, SENSES, Cursor
from .signatures import Writer

_DECIMAL = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?"
_NUMERAL = re.compile(rf"[+-]?{_DECIMAL}(?:/{_DECIMAL})?")
_INFINITY = re.compile(r"[+-]?inf(?:inity)?", re.I)
NO_SPACE = "a name cannot hold a space"
_SIGNS = {"+": ONE, "-": -ONE}
_PUNCTUATION = frozenset([END, "+", "-", "[", "]", "]/2", *SENSES])
# These start every term with a signed number.
_ALWAYS_SIGNED = (Writer.SCIP, Writer.HIGHS, Writer.PYOMO, Writer.LINOPY)
# What a tool never has in a name.
_NO_NAME = {
    Writer.GUROBI: re.compile(":"),
    Writer.GLPK: re.compile(r"^[0-9.]|[-+*^<>=:\[\]\\]"),
    Writer.PYOMO: re.compile(r"[-+*^<>=]"),
    Writer.PULP: re.compile(r"[-+\[\]>/]|:$"),
    None: re.compile(r"^[-+\[]|[<>=*^:\\]"),
}


def is_numeric(word: str) -> bool:
    return bool(_NUMERAL.fullmatch(word) or _INFINITY.fullmatch(word))


class _Numerals(dict[str, Fraction | None]):
    """The value of each word that is spelled like a number. Any other word has None."""

    def __init__(self, builder: ModelBuilder) -> None:
        super().__init__()
        self._numbers = builder.numbers

    def __missing__(self, word: str) -> Fraction | None:
        value = self[word] = self._numbers[word] if _NUMERAL.fullmatch(word) else None
        return value


class SpacedSums:
    def __init__(self, words: Cursor, builder: ModelBuilder, writer: Writer | None) -> None:
        self.numerals = _Numerals(builder)
        # Names that no other reading allows, such as the second word of `3 2030`.
        self.sure_names: set[str] = set()
        self._words = words
        self._builder = builder
        self._writer = writer
        self._no_name = _NO_NAME.get(writer)
        self._always_signed = writer in _ALWAYS_SIGNED

    def sum(self) -> Sum:
        words = self._words
        total = Sum(self._builder.numbers)
        start = words.position
        self._add_linear_terms(total, start)
        while words.next == "[" or (words.next in _SIGNS and words.items[words.position + 1] == "["):
            if words.next == "[" and words.position > start:
                raise words.expected("a sign")
            self._add_bracket(total)
            self._add_linear_terms(total, start)
        return total

    def _add_linear_terms(self, total: Sum, start: int) -> None:
        """Stop before whatever cannot start a linear term."""
        words, numerals, columns, linear = self._words, self.numerals, self._builder.columns, total.linear
        items, always_signed = words.items, self._always_signed
        while True:
            at = words.position
            word = items[at]
            negative = word == "-"
            if (negative or word == "+") and not always_signed:
                at += 1
                word = items[at]
                if word == "[":
                    return
                if word in _PUNCTUATION:
                    words.position = at
                    raise words.expected("a number or a variable")
            elif word in _PUNCTUATION or word[-1] == ":":
                return
            needs_sign = at == words.position and (at > start or always_signed)
            if needs_sign and not self._is_signed(word):
                return
            following = items[at + 1]
            is_last = following in _PUNCTUATION or following[-1] == ":" or self._is_signed(following)
            value = None if is_last and self._numerals_are_names(word) else numerals[word]
            if value is None:
                value, name = ONE, word
            elif is_last:
                total.constant = self._builder.numbers.checked(
                    total.constant + (-value if negative else value)
                )
                words.position = at + 1
                continue
            else:
                at, name = at + 1, following
                if "0" <= name[0] <= "9":
                    self.sure_names.add(name)
            j = columns.get(name)
            if j is None:
                words.position = at
                j = self.column(name)
            if j in linear:
                self._note_repeated(name)
            total.add_term(linear, j, -value if negative else value)
            words.position = at + 1

    def _is_signed(self, word: str) -> bool:
        return word[0] in "+-" and self.numerals[word] is not None

    def _numerals_are_names(self, word: str) -> bool:
        """Gurobi and PuLP leave out a coefficient of 1, and never write a constant among the terms."""
        return self._writer in (Writer.GUROBI, Writer.PULP) and word[0] not in "+-"

    def _note_repeated(self, name: str) -> None:
        if self._writer:
            self._builder.note(
                f"{quoted(name)} occurs twice in the sum on line {self._words.line}, and is read as one "
                f"variable; did {self._writer.value} have two of that name?",
                kind="variables that occur twice in a sum",
            )

    def _add_bracket(self, total: Sum) -> None:
        words = self._words
        scale = _SIGNS.get(words.take("+", "-"), ONE)
        words.position += 1
        terms = []
        while not (closing := words.take("]", "]/2")):
            terms.append(self._quadratic_term())
        if closing == "]/2":
            scale /= 2
        elif words.take("/"):
            if not words.take("2"):
                raise words.expected("2")
            scale /= 2
        for pair, value in terms:
            total.add_term(total.quadratic, pair, value if scale is ONE else scale * value)

    def _quadratic_term(self) -> tuple[tuple[int, int], Fraction]:
        """`x * y`, `x ^2`, `x ^ 2` or `x^2`, after a coefficient if there is a word to spare."""
        words = self._words
        negative = words.take("+", "-") == "-"
        start = stop = words.position
        while words.items[stop] not in _PUNCTUATION and (
            stop == start or not self._is_signed(words.items[stop])
        ):
            stop += 1
        term = words.items[start:stop]
        names: tuple[str, str] | None
        if len(term) >= 3 and term[-2] == "*" and term[-1] != "^2":
            head, names = term[:-3], (term[-3], term[-1])
        elif len(term) >= 3 and term[-2:] == ["^", "2"]:
            head, names = term[:-3], (term[-3], term[-3])
        elif len(term) >= 2 and term[-1] == "^2":
            head, names = term[:-2], (term[-2], term[-2])
        elif term and len(term[-1]) > 2 and term[-1].endswith("^2"):
            head, names = term[:-1], (term[-1][:-2], term[-1][:-2])
        elif term:
            head, names = term, None
        else:
            raise words.expected("a product or a square")
        value = self.numerals[head[0]] if head else ONE
        if names is None or value is None or len(head) > 1:
            raise GrammarError(f"expected a product or a square, not {quoted(' '.join(term))}; {NO_SPACE}")
        pair = (self.column(names[0]), self.column(names[1]))
        words.position = stop
        return pair, -value if negative else value

    def column(self, name: str, line: int | None = None) -> int:
        is_new = name not in self._builder.columns
        if is_new and (name in _PUNCTUATION or (self._no_name and self._no_name.search(name))):
            raise GrammarError(f"{quoted(name)} cannot be the name of a variable", line)
        return self._builder.column(name)

    def limit(self, word: str) -> Limit | None:
        value = self.numerals[word]
        if value is None and _INFINITY.fullmatch(word):
            return -math.inf if word[0] == "-" else math.inf
        return value
