"""The formats of cdd and lrs: a polyhedron by inequalities (.ine), or by points and rays (.ext)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from ..arithmetic.numerals import fraction_text
from ..building.builder import ModelBuilder
from ..building.refusals import quoted
from ..errors import ModelError
from ..model import MAX_OBJECTIVES, ONE, ZERO, Function, Product, Sense

_NUMBER_TYPES = ("integer", "rational", "real")
_ROW_LISTS = ("linearity", "equality", "partial_enum")
_SENSES: dict[str, Sense] = {"minimize": "min", "maximize": "max"}
_MOST_COLUMNS = 200_000

_Numbers = Sequence[Fraction]


def read_cdd(text: str) -> ModelBuilder:
    reader = _Reader(text)
    try:
        return reader.read()
    except ModelError as error:
        raise ModelError(error.cause, error.line or reader.line) from None


def cdd_text(kind: str, names: Sequence[str], linear: Iterable[_Numbers], others: Iterable[_Numbers]) -> str:
    """`kind` is H or V. A row has its constant or flag first, and `linear` are the equations or lines."""
    rows = list(linear)
    count, rows = len(rows), [*rows, *others]
    lines = [
        f"* columns: 1 {' '.join(ascii(name)[1:-1] for name in names)}"[:200],
        f"{kind}-representation",
        *([f"linearity {count} {' '.join(map(str, range(1, count + 1)))}"] if count else []),
        "begin",
        f" {len(rows)} {len(names) + 1} rational",
        *(" " + " ".join(map(fraction_text, row)) for row in rows),
        "end",
    ]
    return "\n".join(lines) + "\n"


class _Reader:
    """Line ends mean nothing, except that they close a comment, a name or an option that is not used."""

    def __init__(self, text: str) -> None:
        self._words = [
            (word, number)
            for number, line in enumerate(text.split("\n"), 1)
            if not line.lstrip().startswith(("*", "%", "#")) or line.lstrip().startswith("*****")
            for word in line.split()
        ]
        self._position, self.line = 0, 1
        self._builder = ModelBuilder(multiplies=False)
        self._has_generators = self._is_nonnegative = False
        # The rows that are equations or lines, each with the line that says so.
        self._linear: dict[int, int] = {}
        self._width = 0

    def read(self) -> ModelBuilder:
        while (word := self._take("the word 'begin'").lower()) != "begin":
            if word in ("h-representation", "v-representation"):
                self._has_generators = word[0] == "v"
            elif not self._shared_option(word):
                self._skip_line()
        rows = self._matrix()
        for j in range(1, self._width):
            self._builder.add_variable(f"x{j}", None, None)
        while self._peek():
            self._closing_option(self._take("an option").lower())
        for row, line in self._linear.items():
            if not 1 <= row <= len(rows):
                raise ModelError(f"row {row} is listed as linear, but there are {len(rows)} rows", line)
        (self._add_generators if self._has_generators else self._add_inequalities)(rows)
        if not self._builder.objectives:
            self._add_coordinates(range(1, self._width))
            self._builder.note("the file has no objective, so each coordinate stands for one")
        return self._builder

    def _matrix(self) -> list[tuple[list[Fraction], int]]:
        count = None
        if self._peek().startswith("*****"):  # lrs writes this before it knows the count
            self._take("the number of rows")
        else:
            count = self._count("the number of rows")
        self._width = self._count("the number of columns")
        if not 2 <= self._width <= _MOST_COLUMNS:
            raise ModelError(f"the number of columns must be from 2 to {_MOST_COLUMNS:,}")
        if (kind := self._take("the type of the numbers")).lower() not in _NUMBER_TYPES:
            raise ModelError(f"the type of the numbers is integer, rational or real, not {quoted(kind)}")
        rows: list[tuple[list[Fraction], int]] = []
        while self._peek().lower() != "end":
            if len(rows) == count:
                word = self._take("the word 'end'")
                raise ModelError(f"expected 'end' after {count} rows of {self._width}, not {quoted(word)}")
            rows.append((self._numbers(f"row {len(rows) + 1}"), self.line))
        self._take("the word 'end'")
        if count not in (None, len(rows)):
            raise ModelError(f"{count} rows are declared, but there are {len(rows)}")
        return rows

    def _shared_option(self, word: str) -> bool:
        """Those that may stand before the matrix too."""
        if word in _ROW_LISTS:
            self._linear |= dict.fromkeys(self._list(word), self.line)
        self._is_nonnegative |= word == "nonnegative"
        return word in (*_ROW_LISTS, "nonnegative")

    def _closing_option(self, word: str) -> None:
        if word in (*_SENSES, "project", "eliminate") and self._builder.objectives:
            raise ModelError("the file has more than one of minimize, maximize, project and eliminate")
        if word in _SENSES:
            line = self.line
            objective = Product.of(_affine(self._numbers("the objective")))
            self._builder.add_objective(None, _SENSES[word], objective, line)
        elif word in ("project", "eliminate"):
            listed, columns = self._list(word), range(1, self._width)
            if wrong := [j for j in listed if j not in columns]:
                raise ModelError(f"{word} lists the variable {wrong[0]}, but there are {len(columns)}")
            if not (kept := listed if word == "project" else sorted(set(columns) - set(listed))):
                raise ModelError(f"{word} leaves no variable")
            self._add_coordinates(kept)
        elif word == "begin" or word[0] in "0123456789+-.":
            raise ModelError(f"{quoted(word)} follows 'end', and would be left out of the model")
        elif not self._shared_option(word):
            self._builder.note(f"the option {quoted(word)} is not used", kind="options")
            self._skip_line()

    def _add_coordinates(self, columns: Sequence[int]) -> None:
        if len(columns) > MAX_OBJECTIVES:
            self._builder.lacks_objective = ModelError(
                f"the file has no objective, and more than {MAX_OBJECTIVES:,} coordinates to stand for them"
            )
            self._builder.add_objective(None, "min", Product(ZERO))
            return
        for j in columns:
            self._builder.add_objective(f"x{j}", "min", Product.of_variable(j - 1))

    def _add_inequalities(self, rows: list[tuple[list[Fraction], int]]) -> None:
        """A row says b + a . x >= 0."""
        for k, (row, line) in enumerate(rows, 1):
            self._builder.add_row(f"r{k}", _affine(row), ZERO, ZERO if k in self._linear else None, line)
        if self._is_nonnegative:
            self._builder.lower.clear()

    def _add_generators(self, rows: list[tuple[list[Fraction], int]]) -> None:
        """x is a sum of the rows with weights w, and those of the points add up to 1."""
        sums = [{j: -ONE} for j in range(self._width - 1)]
        points = {}
        for k, ((flag, *entries), line) in enumerate(rows, 1):
            if flag not in (0, 1) or (flag and k in self._linear):
                raise ModelError("a row starts with 1 for a point, or with 0 for a ray or a line", line)
            weight = self._builder.add_variable(f"w{k}", None if k in self._linear else ZERO, None)
            points[weight] = flag
            for terms, entry in zip(sums, entries):
                terms[weight] = entry
        for j, terms in enumerate(sums, 1):
            self._builder.add_row(f"r{j}", Function.of(terms), ZERO, ZERO)
        # Rays with no point are a cone with its apex at 0. No row at all is the empty set.
        if any(points.values()) or not rows:
            self._builder.add_row("mix", Function.of(points), ONE, ONE)

    def _peek(self) -> str:
        return self._words[self._position][0] if self._position < len(self._words) else ""

    def _take(self, what: str) -> str:
        if not self._peek():
            raise ModelError(f"the file looks cut off: it ends where {what} should follow")
        word, self.line = self._words[self._position]
        self._position += 1
        return word

    def _skip_line(self) -> None:
        while self._peek() and self._words[self._position][1] == self.line:
            self._position += 1

    def _count(self, what: str) -> int:
        word = self._take(what)
        if not (word.isascii() and word.isdigit() and len(word) < 18):
            raise ModelError(f"{what} must be a whole number, not {quoted(word)}")
        return int(word)

    def _list(self, option: str) -> list[int]:
        listed = [self._count(f"an entry of {option}") for _ in range(self._count(f"the count of {option}"))]
        if self._peek().isdigit():
            raise ModelError(f"{option} has more entries than the {len(listed)} that it declares")
        return listed

    def _numbers(self, what: str) -> list[Fraction]:
        numbers: list[Fraction] = []
        while len(numbers) < self._width:
            if (word := self._take(f"a number of {what}")).lower() == "end":
                raise ModelError(f"{what} has {len(numbers)} numbers, and needs {self._width}")
            numbers.append(self._builder.numbers[word])
        return numbers


def _affine(row: _Numbers) -> Function:
    return Function.of(dict(enumerate(row[1:])), row[0])
