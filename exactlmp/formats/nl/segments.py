"""The header and the segments of an .nl file, as they are written. Nothing is multiplied here."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeVar

from ...building.numbers import Numbers
from ...building.refusals import quoted, unsupported
from ...errors import ModelError
from ...model import Sense
from .operators import OPERATORS, SUM, refusal

Ends = tuple[Fraction | None, Fraction | None]
_K = TypeVar("_K")
_T = TypeVar("_T")

# How many numbers each line of the header has at least, from the second on.
_HEADER = (3, 2, 2, 2, 2, 2, 2, 2, 3)
_SOS_SUFFIXES = ("sos", "sosno", "sosref", "ref")
_REFUSED = {"F": "imported functions", "L": "logical constraints"}
_SEGMENTS = "C, O, V, J, G, r, b, k, x, d or S"


class Token(NamedTuple):
    """A number, a variable's index, or an operator's name with how many operands it takes."""

    kind: str
    value: Fraction | int
    line: int


class Header(NamedTuple):
    # The first line's options and tolerance, which a .sol file repeats.
    options: list[int]
    tolerance: str | None
    variables: int
    rows: int
    objectives: int
    defined: int
    nonlinear_rows: int
    # The lines that count nonlinear variables, and integer ones.
    nonlinear: list[int]
    discrete: list[int]
    has_comments: bool
    # How many entries the segments J and G have in all.
    entries: dict[str, int]


class Segments:
    """`expressions` and `linear` are keyed by the letter C, O or V and the index."""

    def __init__(self, text: str, numbers: Numbers) -> None:
        self._lines, self._numbers, self._line = text.split("\n"), numbers, 0
        while self._lines and not self._lines[-1].partition("#")[0].strip():
            self._lines.pop()
        self.expressions: dict[tuple[str, int], list[Token]] = {}
        self.linear: dict[tuple[str, int], dict[int, Fraction]] = {}
        self.senses: dict[int, Sense] = {}
        self.ends: dict[str, list[Ends]] = {}
        self._has_column_counts = False
        try:
            self.header = self._header()
            while self._line < len(self._lines):
                self._segment(self._next())
        except ModelError as error:
            raise ModelError(error.cause, error.line or self._line) from None
        self._check_complete()

    def _next(self) -> list[str]:
        """The words of the next line that has any."""
        while self._line < len(self._lines):
            self._line += 1
            if words := self._lines[self._line - 1].partition("#")[0].split():
                return words
        raise ModelError("the file is cut off")

    def _header(self) -> Header:
        first = self._next()
        if first[0][0] != "g":
            raise ModelError("an .nl file in text starts with g")
        count = _count(first[0][1:] or "0")
        if len(first) <= count:
            raise ModelError(f"the first line promises {count} options, and has {len(first) - 1}")
        options, rest = list(map(_count, first[1 : count + 1])), first[count + 1 :]
        tolerance = rest[0] if rest and options[1:2] == [3] else None
        lines = []
        for least in _HEADER:
            words = self._next()
            if len(words) < least:
                raise ModelError(f"this line of the header has {least} numbers or more, not {len(words)}")
            lines.append([*map(_count, words), 0, 0, 0])
        sizes, curved, _, nonlinear, _, discrete, entries, _, defined = lines
        if max(sizes[:3]) > len(self._lines):
            raise ModelError("the header counts more than the file has lines for; it may be cut off", 2)
        return Header(
            options,
            tolerance,
            variables=sizes[0],
            rows=sizes[1],
            objectives=sizes[2],
            defined=sum(defined),
            nonlinear_rows=curved[0],
            nonlinear=nonlinear[:3],
            discrete=discrete[:5],
            has_comments=any("#" in line for line in self._lines[: self._line]),
            entries={"J": entries[0], "G": entries[1]},
        )

    def _segment(self, words: list[str]) -> None:
        letter, header = words[0][0], self.header
        given = [words[0][1:], *words[1:]] if words[0][1:] else words[1:]
        sizes = {"C": header.rows, "O": header.objectives, "r": header.rows, "b": header.variables}
        if letter in _REFUSED:
            raise unsupported(_REFUSED[letter], None)
        if letter in "CO":
            index = _index(_field(given, 0), sizes[letter])
            if letter == "O":
                self.senses[index] = "max" if _index(_field(given, 1), 2) else "min"
            _put(self.expressions, (letter, index), self._expression)
        elif letter in "JG":
            owner = "C" if letter == "J" else "O"
            key = owner, _index(_field(given, 0), sizes[owner])
            _put(self.linear, key, lambda: self._terms(_field(given, 1), header.variables))
        elif letter == "V":
            size = header.variables + header.defined
            key = letter, _index(_field(given, 0), size, header.variables)
            _put(self.linear, key, lambda: self._terms(_field(given, 1), size))
            self.expressions[key] = self._expression()
        elif letter in "rb":
            _put(self.ends, letter, lambda: [self._range() for _ in range(sizes[letter])])
        elif letter in "kxdS":
            self._has_column_counts |= letter == "k"
            if letter == "S" and _field(given, 2) in _SOS_SUFFIXES:
                raise unsupported("SOS constraints", None)
            for _ in range(_count(_field(given, letter == "S"))):
                _count(self._next()[0])
        else:
            raise ModelError(f"expected a segment ({_SEGMENTS}), not {quoted(words[0])}")

    def _expression(self) -> list[Token]:
        tokens, missing = [], 1
        while missing:
            word, line = self._next()[0], self._line
            letter, rest, missing = word[0], word[1:], missing - 1
            if letter in "nsl":
                tokens.append(Token("number", self._numbers[rest], line))
            elif letter == "v":
                tokens.append(
                    Token("variable", _index(rest, self.header.variables + self.header.defined), line)
                )
            elif letter == "o":
                code = _count(rest)
                if code not in OPERATORS:
                    raise refusal(code)
                name, operands = OPERATORS[code]
                operands = _count(self._next()[0]) if code == SUM else operands
                tokens.append(Token(name, operands, line))
                missing += operands
            elif letter in "fh":
                raise unsupported("imported functions and strings", None)
            else:
                raise ModelError(f"expected a number, a variable or an operator, not {quoted(word)}")
        return tokens

    def _terms(self, count: str, size: int) -> dict[int, Fraction]:
        terms = {}
        for _ in range(_count(count)):
            words = self._next()
            if len(words) != 2:
                raise ModelError("expected a variable's index and its coefficient")
            if (column := _index(words[0], size)) in terms:
                raise ModelError(f"variable {column} is listed twice")
            terms[column] = self._numbers[words[1]]
        return terms

    def _range(self) -> Ends:
        match self._next():
            case ["0", lower, upper]:
                return self._end(lower, "-"), self._end(upper, "")
            case ["1", upper]:
                return None, self._end(upper, "")
            case ["2", lower]:
                return self._end(lower, "-"), None
            case ["3"]:
                return None, None
            case ["4", value]:
                return self._numbers[value], self._numbers[value]
            case ["5", *_]:
                raise unsupported("complementarity constraints", None)
        raise ModelError("expected a range: 0 LOWER UPPER, 1 UPPER, 2 LOWER, 3, or 4 VALUE")

    def _end(self, word: str, sign: str) -> Fraction | None:
        is_infinite = word.lower().removeprefix("+") in (f"{sign}inf", f"{sign}infinity")
        return None if is_infinite else self._numbers[word]

    def _check_complete(self) -> None:
        """The format has no last line, so only the header's counts show that a file is whole."""
        header, last = self.header, len(self._lines)
        wanted = [("C", i) for i in range(header.rows)] + [("O", i) for i in range(header.objectives)]
        missing = [f"{letter}{i}" for letter, i in wanted if (letter, i) not in self.expressions]
        missing += [
            key
            for key, size in (("r", header.rows), ("b", header.variables))
            if size and key not in self.ends
        ]
        if missing:
            raise ModelError(f"there is no segment {missing[0]}; the file may be cut off", last)
        for letter, owner in ("JC", "GO"):
            found = sum(self._entries(key) for key in wanted if key[0] == owner)
            if found < header.entries[letter]:
                cause = f"{letter} has {found} of the {header.entries[letter]} entries that the header counts"
                raise ModelError(f"{cause}; the file may be cut off", last)

    def _entries(self, key: tuple[str, int]) -> int:
        """SCIP writes no segment k, and counts a nonlinear variable without listing it."""
        listed = self.linear.get(key, {})
        if self._has_column_counts:
            return len(listed)
        return len({*listed, *(token.value for token in self.expressions[key] if token.kind == "variable")})


def _put(table: dict[_K, _T], key: _K, read: Callable[[], _T]) -> None:
    if key in table:
        raise ModelError("this segment is repeated")
    table[key] = read()


def _field(given: list[str], position: int) -> str:
    if position >= len(given):
        raise ModelError("the first line of this segment is incomplete")
    return given[position]


def _count(word: str) -> int:
    if not (word.isascii() and word.isdigit() and len(word) < 12):
        raise ModelError(f"expected a count or an index, not {quoted(word)}")
    return int(word)


def _index(word: str, size: int, least: int = 0) -> int:
    if not least <= (index := _count(word)) < size:
        raise ModelError(f"{index} is out of range: here it must be at least {least} and below {size}")
    return index
