"""LP files in which white space sets off every word, so that `plant-1` and `2030` can be names.

Gurobi reads its files this way. Other tools write theirs so, with names as they were given.
"""

from __future__ import annotations

import math
import re
from fractions import Fraction

from ..building.algebra import Sum
from ..building.builder import ModelBuilder
from ..building.refusals import quoted, unsupported
from ..errors import ModelError
from ..model import ONE, Sense
from .bounds import MIRRORED, Bounds, Limit, sides_of
from .refusals import GrammarError
from .sections import END, HEADING, SENSES, Cursor
from .signatures import Writer
from .statements import Reading, read_sections
from .weights import ATTRIBUTES, weighted_sense

# CPLEX is not among them: it writes `x- y`, and allows no operator in a name.
SPACED_WRITERS = frozenset(Writer) - {Writer.CPLEX}

_DECIMAL = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?"
_NUMERAL = re.compile(rf"[+-]?{_DECIMAL}(?:/{_DECIMAL})?")
_INFINITY = re.compile(r"[+-]?inf(?:inity)?", re.I)
_SPACED_LABEL = re.compile(r"[^:]++:(?=\s+[-+][0-9 ])")
_COMMENT = re.compile(r"\s\\.*")
_NO_SPACE = "a name cannot hold a space"
_SIGNS = {"+": ONE, "-": -ONE}
_PUNCTUATION = frozenset([END, "+", "-", "[", "]", "]/2", *SENSES])
# What each tool cannot have in a name. The others start every term with a signed number, and need no rule.
_NO_NAME = {
    Writer.GUROBI: re.compile(":"),
    Writer.GLPK: re.compile(r"^[0-9.]|[-+*^<>=:\[\]\\]"),
    Writer.PULP: re.compile(r"[-+\[\]>/]|:$"),
    None: re.compile(r"^[-+\[]|[<>=*^:\\]"),
}


def read_spaced(text: str, writer: Writer | None) -> tuple[Reading, list[str]]:
    """The reading, and those of its names that nothing but the writer's rules shows to be names."""
    statements = _Statements(_words(text, writer), writer)
    reading = read_sections(statements)
    sure = statements.sure_names
    return reading, [name for name in reading.builder.columns if not (name in sure or name.isidentifier())]


def _words(text: str, writer: Writer | None) -> Cursor:
    words = Cursor()
    margin = None
    for number, raw in enumerate(text.split("\n"), 1):
        line = raw.lstrip()
        if not line:
            continue
        if line[0] == "\\":
            words.add_comment(line, number)
            continue
        indent = len(raw) - len(line)
        margin = indent if margin is None else margin
        if "\\" in line:
            line = _COMMENT.sub("", line)
        if indent <= margin and not words.has_end:
            heading = HEADING.match(line)
            if heading and not line[heading.end() :].startswith((":", "\\")):
                words.open_section(heading.lastgroup or "", number)
                line = line[heading.end() :]
        if items := line.split():
            if writer is Writer.SCIP and items[0][0] not in "+-" and (label := _SPACED_LABEL.match(line)):
                items = [label[0], *line[label.end() :].split()]
            words.add_line(items, number)
    words.close()
    return words


class _Numerals(dict[str, Fraction | None]):
    """The value of each word that is spelled like a number. Any other word has None."""

    def __init__(self, builder: ModelBuilder) -> None:
        super().__init__()
        self._numbers = builder.numbers

    def __missing__(self, word: str) -> Fraction | None:
        value = self[word] = self._numbers[word] if _NUMERAL.fullmatch(word) else None
        return value


class _Statements:
    def __init__(self, words: Cursor, writer: Writer | None) -> None:
        self.cursor = words
        self.builder = ModelBuilder(multiplies=False)
        self.bounds = Bounds(self.builder, writer, solver_infinity=True)
        self.sure_names: set[str] = set()
        self._writer = writer
        self._no_name = _NO_NAME.get(writer)
        self._numerals = _Numerals(self.builder)
        self._label_counts: dict[tuple[str, str], int] = {}
        self._all_words: set[str] = set()

    def objectives(self, sense: Sense) -> None:
        words = self.cursor
        heading = next(section for section in words.sections if section.start == words.position)
        several = words.next.lower() == "multi-objectives" and words.line == heading.line
        words.position += several
        while True:
            line, name = words.line, self._label("objective", words.line)
            weight = self._weight(line) if several else None
            total = self._sum()
            if words.next == END and not words.has_end and words.position >= words.sections[-1].start:
                raise words.expected("the rest of the model")
            self.builder.add_objective(
                name, weighted_sense(self.builder, name, sense, weight), total.product(), line
            )
            if not (several and words.next.endswith(":")):
                break
        if words.next != END:
            raise words.expected("a sign or a heading", _NO_SPACE)

    def row(self) -> None:
        words = self.cursor
        line, name, total = words.line, self._label("row", words.line), self._sum()
        sense = SENSES.get(words.next)
        if sense is None:
            raise words.expected("a sign, <=, >= or =", _NO_SPACE)
        words.position += 1
        limit = self._limit(words.next)
        if limit is None:
            raise words.expected("a number")
        sides = sides_of(sense, limit)
        words.position += 1
        if words.next == "->":
            raise unsupported("indicator constraints", None)
        if words.next != END and not words.starts_line:
            raise words.expected("the end of the line")
        lower, upper = self.bounds.finite(sides.get("lower"), sides.get("upper"), name)
        self.builder.add_row(name, total.function(), lower, upper, line)

    def bound(self) -> None:
        line, words = self.cursor.line, self.cursor.take_line()
        if len(words) == 2 and words[1].lower() == "free":
            self.bounds.set_free(self._bounded(words[0], line), line, keep_upper=True)
            return
        senses = [SENSES.get(word, "") for word in words[1::2]]
        if len(words) == 5 and senses in (["<=", "<="], [">=", ">="]):
            name, limits = words[2], [(MIRRORED[senses[0]], words[0]), (senses[1], words[4])]
        elif len(words) == 3 and senses[0] and self._name_is_first(words[0], senses[0], words[2], line):
            name, limits = words[0], [(senses[0], words[2])]
        elif len(words) == 3 and senses[0]:
            name, limits = words[2], [(MIRRORED[senses[0]], words[0])]
        else:
            raise GrammarError(f"expected one bound, not {quoted(' '.join(words))}", line)
        column = self._bounded(name, line)
        for sense, word in limits:
            limit = self._limit(word)
            if limit is None:
                raise GrammarError(f"expected a number in the bound, not {quoted(word)}", line)
            try:
                self.bounds.set(column, sides_of(sense, limit), line)
            except ModelError as error:
                raise ModelError(error.cause, line) from None

    def _label(self, kind: str, line: int) -> str | None:
        word = self.cursor.next
        if not word.endswith(":"):
            return None
        self.cursor.position += 1
        name = word[:-1]
        if self._writer is not Writer.GUROBI or not name:
            return name or None
        # Gurobi lets rows share a name, but a result needs one for each.
        count = self._label_counts[kind, name] = self._label_counts.get((kind, name), 0) + 1
        if count == 1:
            return name
        self._all_words = self._all_words or set(self.cursor.items)
        other = f"{name}#{count}"
        while f"{other}:" in self._all_words:
            other += "_"
        self.builder.note(
            f"the name {quoted(name)} is repeated, so the {kind} on line {line} is called {quoted(other)}",
            kind="repeated names",
        )
        return other

    def _weight(self, line: int) -> Fraction | None:
        """Read `Priority=2 Weight=-1 ...` from the line of the label. Only the weight matters."""
        words, attributes = self.cursor, {}
        while words.line == line and (key := words.next.partition("=")[0].lower()) in ATTRIBUTES:
            attributes[key] = self._numerals[words.next.partition("=")[2]]
            if attributes[key] is None:
                raise words.expected(f"{key}=NUMBER")
            words.position += 1
        return attributes.get("weight", ONE) if attributes else None

    def _sum(self) -> Sum:
        words = self.cursor
        total = Sum(self.builder.numbers)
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
        words, numerals, columns, linear = self.cursor, self._numerals, self.builder.columns, total.linear
        items, always_signed = words.items, self._no_name is None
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
                total.constant = self.builder.numbers.checked(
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
                j = self._column(name)
            if j in linear:
                self._note_repeated(name)
            total.add_term(linear, j, -value if negative else value)
            words.position = at + 1

    def _is_signed(self, word: str) -> bool:
        return word[0] in "+-" and self._numerals[word] is not None

    def _numerals_are_names(self, word: str) -> bool:
        """Gurobi and PuLP leave out a coefficient of 1, and never write a constant among the terms."""
        return self._writer in (Writer.GUROBI, Writer.PULP) and word[0] not in "+-"

    def _note_repeated(self, name: str) -> None:
        if self._writer:
            self.builder.note(
                f"{quoted(name)} occurs twice in the sum on line {self.cursor.line}, and is read as one "
                f"variable; did {self._writer.value} have two of that name?",
                kind="variables that occur twice in a sum",
            )

    def _add_bracket(self, total: Sum) -> None:
        words = self.cursor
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
        words = self.cursor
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
        value = self._numerals[head[0]] if head else ONE
        if names is None or value is None or len(head) > 1:
            raise GrammarError(f"expected a product or a square, not {quoted(' '.join(term))}; {_NO_SPACE}")
        pair = (self._column(names[0]), self._column(names[1]))
        words.position = stop
        return pair, -value if negative else value

    def _column(self, name: str, line: int | None = None) -> int:
        is_new = name not in self.builder.columns
        if is_new and (name in _PUNCTUATION or (self._no_name and self._no_name.search(name))):
            raise GrammarError(f"{quoted(name)} cannot be the name of a variable", line)
        return self.builder.column(name)

    def _bounded(self, name: str, line: int) -> int:
        self.sure_names.add(name)
        if name not in self.builder.columns:
            self.bounds.introduce(self._column(name, line), line)
        return self.builder.columns[name]

    def _limit(self, word: str) -> Limit | None:
        value = self._numerals[word]
        if value is None and _INFINITY.fullmatch(word):
            return -math.inf if word[0] == "-" else math.inf
        return value

    def _name_is_first(self, first: str, sense: str, second: str, line: int) -> bool:
        """Which side of a bound is the variable, where even `2 <= 2030` may stand."""
        numeric = [bool(_NUMERAL.fullmatch(word) or _INFINITY.fullmatch(word)) for word in (first, second)]
        if not all(numeric):
            return not numeric[0]
        if sense == "=" or self._writer is Writer.GUROBI:
            return True
        known = [word in self.builder.columns for word in (first, second)]
        if self._no_name is None and known[0] == known[1]:
            return False
        if known[0] == known[1]:
            raise GrammarError(
                f"either {quoted(first)} or {quoted(second)} may be the name in this bound", line
            )
        return known[0]
