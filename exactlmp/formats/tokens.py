"""Split an .lmp or .lp file into sections of tokens. The two differ in what a name may hold."""

from __future__ import annotations

import re
import unicodedata
from fractions import Fraction

from ..building.numbers import MINUS_SIGNS, Numbers
from ..building.refusals import quoted, unsupported
from ..errors import ModelError
from .refusals import GrammarError, function_advice
from .sections import END, HEADING, SENSES, TREES, Cursor
from .signatures import Writer
from .slips import FUNCTIONS, FunctionError

OPERATORS = frozenset(["+", "-", "*", "/", "^", *SENSES])

_QUOTING_ADVICE = "a name with other characters than letters, digits, _ and . goes in double quotes"
_DECLARES = re.compile(r"(?:int|integers?|generals?|binary|binaries)\s*:?", re.I)
_SENSE_IN_LABEL = re.compile(r'[^\s:"\\<>=]*+([<>=]++)[^\s:"\\]*+:')

_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_LMP_NAME = rf"[^\W\d][\w.]*+|{_QUOTED}"
_LP_LETTER = r"[^-+*^<>=:\[\]\\\s]"
_LP_NAME = rf"(?![0-9/,;]){_LP_LETTER}(?:{_LP_LETTER}++|\[(?:[^\s\[\]]|\[[^\s\[\]]*+\])*+\])*+"
# A comma between digits is taken in, so that it is reported for what it is.
_NUMBER = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:,[0-9][0-9.]*+)*+(?:[eE][+-]?[0-9]++)?"

_TYPED = MINUS_SIGNS | str.maketrans(
    dict.fromkeys("≤⩽≦", "<=")
    | dict.fromkeys("≥⩾≧", ">=")
    | dict.fromkeys("×·⋅∗", "*")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("\u00ad\u200b\u200e\u200f\u2060\ufeff", "")
    | {"∞": "inf", "÷": "/", "⁄": "/"}
)


def _token_pattern(name: str) -> re.Pattern[str]:
    label_first = r'^[^\s:"<>=\\]++\s*+:'
    return re.compile(
        rf"\s*+({label_first}|->|[-+]|{_NUMBER}|(?:{name})(?:\s*+:)?|[<>]=?|=[<>=]?|\*\*|\\.*|\S)",
    )


class Tokens(Cursor):
    """A cursor over the tokens of a file, each known as a name, a number, a label or a symbol."""

    def __init__(self, text: str, numbers: Numbers, writer: Writer | None, *, lmp: bool) -> None:
        super().__init__()
        self.lmp = lmp
        self.names: dict[str, str] = {}
        self.labels: dict[str, str] = {}
        self.values: dict[str, Fraction] = {}
        self._margin = 0
        # A solver types no fancy symbols, so in its files they belong to names.
        self._split(text, typed=not text.isascii() and (lmp or not (writer and writer.is_certain)))
        self._classify(numbers)

    def name_of(self, item: str) -> str | None:
        return self.names.get(item)

    def expected(self, what: str, advice: str = "") -> GrammarError:
        previous = self.items[self.position - 1]
        if previous.lower() in FUNCTIONS and (self.next == "(" or (self.next in self.names and self.lmp)):
            error = FunctionError if self.next == "(" else GrammarError
            return error(function_advice(previous), self.line)
        if self.next == "," and self.lmp:
            advice = "a list stands only under Bounds, as in x, y >= 3, and a name with a comma is quoted"
        if any(map(_DECLARES.fullmatch, self.items[max(self.position - 2, 0) : self.position + 3])):
            advice = "integers are listed by name under the heading General or Binary, which takes no colon"
        return super().expected(what, advice)

    def _split(self, text: str, typed: bool) -> None:
        find_tokens = _token_pattern(_LMP_NAME if self.lmp else _LP_NAME).findall
        # Most lines of a large file only go on with a sum, and need none of the tests below.
        is_sum_open = False
        for number, raw in enumerate(text.split("\n"), 1):
            line = (_plain_symbols(raw) if typed and not raw.isascii() else raw).strip()
            if line.startswith("\\"):
                self.add_comment(line, number)
                continue
            tokens = find_tokens(line)
            if is_sum_open and line.startswith(("+", "-")) and ":" not in line and "\\" not in line:
                self.continue_line(tokens, number)
                continue
            if heading := HEADING.match(line):
                rest = find_tokens(line[heading.end() :].lstrip())
                if not self.has_end and self._is_heading(heading[0], rest, len(raw) - len(raw.lstrip())):
                    self.open_section(heading, number)
                    tokens = rest[1:] if rest[:1] == [":"] else rest
                    line = line[heading.end() :] if heading.lastgroup in TREES else line
            is_sum_open = False
            if self.add_trees(line, number):
                continue
            if tokens and tokens[-1][0] == "\\":
                tokens.pop()
            if tokens:
                self.add_line(tokens, number)
                is_sum_open = self.sections[-1].kind in ("min", "max", "rows")
                if tokens[0][-1] != ":" and ":" in line and (label := _SENSE_IN_LABEL.match(line)):
                    cause = (
                        f"the name {quoted(label[0][:-1])} holds {quoted(label[1])}, which would end the row"
                    )
                    raise GrammarError(
                        f"{cause}; rename it, or put it in double quotes in an .lmp file", number
                    )
        self.close()

    def _is_heading(self, word: str, rest: list[str], indent: int) -> bool:
        """Whether a keyword that starts a line is not the name of a row or a variable."""
        if not self.sections:
            self._margin = indent
            return True
        if not word.isalpha() and not word.endswith("."):
            return True
        following = rest[0].lower() if rest else END
        if following == ":" or following in SENSES or following in ("*", "^", "free"):
            return False
        section = self.sections[-1]
        if indent <= self._margin:
            starts_row = section.kind == "rows" and following in OPERATORS
            return not starts_row or word.lower().startswith("bound")
        if self.may_list(word):
            return False
        objective_due = section.kind in ("min", "max") and (
            section.start == len(self.items) or self.items[-1].endswith(":")
        )
        return not (objective_due or following in OPERATORS or self.items[-1] in OPERATORS)

    def _classify(self, numbers: Numbers) -> None:
        for token in dict.fromkeys(self.items):
            try:
                if token[-1:] == ":" and len(token) > 1:
                    self.labels[token] = self._name(token[:-1].rstrip())
                elif "0" <= token < ":" or ".0" <= token < ".:":  # it starts with a digit, or a point and one
                    self.values[token] = numbers[token]
                elif token == "->":
                    raise unsupported("indicator constraints", None)
                elif token not in OPERATORS and token not in (END, "**", "[", "]"):
                    self._classify_name(token)
            except ModelError as error:
                raise type(error)(error.cause, self.line_of(token)) from None

    def _classify_name(self, token: str) -> None:
        first = token[0]
        if self.lmp:
            if token in "(),":
                return
            if not (first.isalpha() or first == "_" or (first == '"' and len(token) > 1)):
                raise GrammarError(
                    f"unexpected {quoted(first)}; {_QUOTING_ADVICE}, and a comment starts with a backslash"
                )
        elif first in ":,;" or token == "#" or first.isnumeric() or token[-1] == ";":
            raise GrammarError(f"unexpected {quoted(token)}")
        elif token.count("(") != token.count(")") or token == ".":
            raise GrammarError(f"{quoted(token)} is not a name; parentheses group terms only in an .lmp file")
        self.names[token] = self._name(token)

    def _name(self, token: str) -> str:
        if not (self.lmp and token.startswith('"')):
            return token
        import json

        try:
            return str(json.loads(token, strict=False))
        except ValueError:
            raise GrammarError(f"in the name {quoted(token)}, a backslash must be doubled") from None


def _plain_symbols(line: str) -> str:
    """Spell typographic symbols in ASCII, except inside quoted names."""
    pieces = re.split(rf"(?<!\\)({_QUOTED})", line)
    for position in range(0, len(pieces), 2):
        piece = unicodedata.normalize("NFC", pieces[position]).translate(_TYPED)
        pieces[position] = re.sub("[⁰¹²³⁴-⁹]+", lambda m: "^" + unicodedata.normalize("NFKC", m[0]), piece)
    return "".join(pieces)
