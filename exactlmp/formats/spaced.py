"""LP files in which white space sets off every word, so that `plant-1` and `2030` can be names.

Gurobi reads its files this way. Other tools write theirs so, with names as they were given.
"""

from __future__ import annotations

import re
from fractions import Fraction

from ..building.builder import ModelBuilder
from ..building.refusals import quoted, unsupported
from ..errors import ModelError
from ..model import ONE, ZERO, Product, Sense
from .bounds import MIRRORED, Bounds, sides_of
from .refusals import GrammarError
from .sections import END, HEADING, SENSES, Cursor
from .signatures import Writer
from .spaced_sums import NO_SPACE, SpacedSums, is_numeric
from .statements import Reading, read_sections
from .weights import ATTRIBUTES, weighted_sense

# CPLEX is not among them: it writes `x- y`, and allows no operator in a name.
SPACED_WRITERS = frozenset(Writer) - {Writer.CPLEX}

# PuLP lists its integers at the margin, where only these are headings.
_PULP_HEADINGS = ("Generals", "Binaries", "SOS", "End")
_SPACED_LABEL = re.compile(r"[^:]++:(?=\s+[-+][0-9 ])")
_COMMENT = re.compile(r"\s\\.*")


def read_spaced(text: str, writer: Writer | None) -> tuple[Reading, list[str]]:
    """The reading, and those of its names that nothing but the writer's rules shows to be names."""
    statements = _Statements(_words(text, writer), writer)
    reading = read_sections(statements)
    sure = statements.sums.sure_names
    return reading, [name for name in reading.builder.columns if not (name in sure or name.isidentifier())]


def names_outside_objectives(text: str, writer: Writer) -> set[str] | None:
    """The variables of the rows and bounds. None if those are not as the writer writes them."""
    try:
        return set(read_sections(_WithoutObjectives(_words(text, writer), writer)).builder.columns)
    except ModelError:
        return None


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
            if writer is Writer.PULP and line.strip() not in _PULP_HEADINGS and words.may_list(line.strip()):
                heading = None
            if heading and not line[heading.end() :].startswith((":", "\\")):
                words.open_section(heading, number)
                line = line[heading.end() :]
        if not words.add_trees(line, number) and (items := line.split()):
            if writer is Writer.SCIP and items[0][0] not in "+-" and (label := _SPACED_LABEL.match(line)):
                items = [label[0], *line[label.end() :].split()]
            words.add_line(items, number)
    words.close()
    return words


class _Statements:
    def __init__(self, words: Cursor, writer: Writer | None) -> None:
        self.cursor = words
        self.builder = ModelBuilder(multiplies=False)
        self.bounds = Bounds(self.builder, writer, solver_infinity=True)
        self.sums = SpacedSums(words, self.builder, writer)
        self._writer = writer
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
            total = self.sums.sum()
            if words.next == END and not words.has_end and words.position >= words.sections[-1].start:
                raise words.expected("the rest of the model")
            self.builder.add_objective(
                name, weighted_sense(self.builder, name, sense, weight), total.product(), line
            )
            if not (several and words.next.endswith(":")):
                break
        if words.next != END:
            raise words.expected("a sign or a heading", NO_SPACE)

    def row(self) -> None:
        words = self.cursor
        line, name, total = words.line, self._label("row", words.line), self.sums.sum()
        sense = SENSES.get(words.next)
        if sense is None:
            raise words.expected("a sign, <=, >= or =", NO_SPACE)
        words.position += 1
        limit = self.sums.limit(words.next)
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
            limit = self.sums.limit(word)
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
            attributes[key] = self.sums.numerals[words.next.partition("=")[2]]
            if attributes[key] is None:
                raise words.expected(f"{key}=NUMBER")
            words.position += 1
        return attributes.get("weight", ONE) if attributes else None

    def _bounded(self, name: str, line: int) -> int:
        self.sums.sure_names.add(name)
        if name not in self.builder.columns:
            self.bounds.introduce(self.sums.column(name, line), line)
        return self.builder.columns[name]

    def _name_is_first(self, first: str, sense: str, second: str, line: int) -> bool:
        """Which side of a bound is the variable, where even `2 <= 2030` may stand."""
        numeric = [is_numeric(word) for word in (first, second)]
        if not all(numeric):
            return not numeric[0]
        if sense == "=" or self._writer is Writer.GUROBI or (first.isalpha() and sense == "<="):
            return True
        known = [word in self.builder.columns for word in (first, second)]
        if self._writer is Writer.SCIP and known[0] == known[1]:
            return False
        if known[0] == known[1]:
            raise GrammarError(
                f"either {quoted(first)} or {quoted(second)} may be the name in this bound", line
            )
        return known[0]


class _WithoutObjectives(_Statements):
    def objectives(self, sense: Sense) -> None:
        self.cursor.position = self.cursor.items.index(END, self.cursor.position)
        self.builder.add_objective(None, sense, Product(ZERO))
