"""Split an .lmp or .lp file into sections of tokens. The two differ in what a name may hold."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_right
from dataclasses import dataclass
from fractions import Fraction

from ..errors import ModelError
from .detect import written_by_solver
from .draft import MINUS_SIGNS, PRODUCT_ADVICE, GrammarError, Numbers, not_continuous, quoted, unsupported

END = ""  # closes each section; being three deep, it makes looking ahead safe
SENSES = {"<": "<=", "<=": "<=", "=<": "<=", ">": ">=", ">=": ">=", "=>": ">=", "=": "=", "==": "="}
INFINITIES = ("inf", "infinity")
OPERATORS = frozenset(["+", "-", "*", "/", "^", *SENSES])

HEADING = re.compile(
    r"""(?: (?P<min>min(?:imi[sz]e|imum)?) | (?P<max>max(?:imi[sz]e|imum)?)
      | (?P<rows>(?:subject\s+to|such\s+that|lazy\s+constraints)(?:\s*:)? | s\.t\.? | st\.?)
      | (?P<bounds>bounds?) | (?P<end>end)
      | (?P<nonlinear>(?:general|nonlinear)\s+constr(?:aint)?s? | gencons) | (?P<cuts>user\s+cuts)
      | (?P<integer>gen(?:erals?)? | int(?:egers?)?) | (?P<binary>bin(?:ary|aries)?)
      | (?P<semi>semi-continuous | semis?) | (?P<sos>sos) | (?P<piecewise>pwlobj)
      | (?P<formula>nonlinear\s+objectives?)
    ) (?=[\s\\:]|$)""",
    re.I | re.X,
)
_KINDS = {"integer": "integer", "binary": "binary", "semi": "semi-continuous"}
_OUT_OF_REACH = {
    "nonlinear": ("general and nonlinear constraints", PRODUCT_ADVICE),
    "formula": ("nonlinear objectives", PRODUCT_ADVICE),
    "sos": ("SOS constraints", ""),
    "piecewise": ("piecewise-linear objectives", ""),
    "cuts": ("user cuts", ""),
}
_SCIP_COMMENT = re.compile(r"\\\s*\[(\w+)\] <([^>]*)>:")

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


@dataclass(frozen=True)
class Section:
    kind: str
    line: int
    start: int


class Tokens:
    """A cursor over the tokens of a file, each known as a name, a number, a label or a symbol."""

    def __init__(self, text: str, numbers: Numbers, *, lmp: bool) -> None:
        self.lmp = lmp
        self.items: list[str] = []
        self.position = 0
        self.sections: list[Section] = []
        self.names: dict[str, str] = {}
        self.labels: dict[str, str] = {}
        self.values: dict[str, Fraction] = {}
        self._starts: list[int] = []
        self._lines: list[int] = []
        self._margin = 0
        self._split(text)
        self._classify(numbers)

    @property
    def next(self) -> str:
        return self.items[self.position]

    @property
    def line(self) -> int:
        """The line of the next token; at the end of a section, that of its last."""
        return self._lines[bisect_right(self._starts, self.position) - 1]

    @property
    def starts_line(self) -> bool:
        return self._starts[bisect_right(self._starts, self.position) - 1] == self.position

    @property
    def has_end(self) -> bool:
        return self.sections[-1].kind == "end"

    def take(self, *wanted: str) -> str:
        """Pass the next token and return it if it is one of those, and otherwise return ""."""
        token = self.items[self.position]
        if token not in wanted:
            return ""
        self.position += 1
        return token

    def expected(self, what: str, advice: str = "") -> GrammarError:
        if self.next != END:
            cause = f"expected {what}, not {quoted(self.next)}" + (advice and f"; {advice}")
        elif self.has_end or self.position < self.sections[-1].start:
            cause = f"expected {what} before the end of the section"
        else:
            cause = f"the file looks cut off: it ends where {what} should follow"
        return GrammarError(cause, self.line)

    def _split(self, text: str) -> None:
        find_tokens = _token_pattern(_LMP_NAME if self.lmp else _LP_NAME).findall
        # A solver types no fancy symbols, so in its files they belong to names.
        typed = not text.isascii() and (self.lmp or not written_by_solver(text))
        kind = ""
        for number, raw in enumerate(text.split("\n"), 1):
            line = (_plain_symbols(raw) if typed and not raw.isascii() else raw).strip()
            if line.startswith("\\"):
                _refuse_hidden_constraint(line, number)
                continue
            tokens = find_tokens(line)
            if heading := HEADING.match(line):
                rest = find_tokens(line[heading.end() :].lstrip())
                if kind != "end" and self._is_heading(heading[0], rest, len(raw) - len(raw.lstrip())):
                    kind = heading.lastgroup or ""
                    self._open(kind, number)
                    tokens = rest[1:] if rest[:1] == [":"] else rest
            if tokens and tokens[-1][0] == "\\":
                tokens.pop()
            if tokens:
                _check_section(kind, tokens[0], number)
                self._starts.append(len(self.items))
                self._lines.append(number)
                self.items += tokens
        if not self.sections:
            raise ModelError("the file holds no model, only comments")
        self.items += [END] * 3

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
        objective_due = section.kind in ("min", "max") and (
            section.start == len(self.items) or self.items[-1].endswith(":")
        )
        return not (objective_due or following in OPERATORS or self.items[-1] in OPERATORS)

    def _open(self, kind: str, line: int) -> None:
        self.items += [END] * 3
        self.sections.append(Section(kind, line, len(self.items)))
        self._starts.append(len(self.items))
        self._lines.append(line)

    def _classify(self, numbers: Numbers) -> None:
        for token in dict.fromkeys(self.items):
            try:
                if token == "->":
                    raise unsupported("indicator constraints", None)
                if len(token) > 1 and token[-1] == ":":
                    self.labels[token] = self._name(token[:-1].rstrip())
                elif "0" <= token.removeprefix(".")[:1] <= "9":
                    self.values[token] = numbers[token]
                elif token not in OPERATORS and token not in (END, "**", "[", "]"):
                    self._classify_name(token)
            except ModelError as error:
                self.position = self.items.index(token)
                raise type(error)(error.cause, self.line) from None

    def _classify_name(self, token: str) -> None:
        first = token[0]
        if self.lmp:
            if token in "()":
                return
            if not (first.isalpha() or first == "_" or (first == '"' and len(token) > 1)):
                raise GrammarError(
                    f"unexpected {quoted(first)}; a name with other characters than letters, digits, "
                    "_ and . goes in double quotes, and a comment starts with a backslash"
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


def _refuse_hidden_constraint(comment: str, line: int) -> None:
    if match := _SCIP_COMMENT.match(comment):
        what = f"SCIP wrote {quoted(match[2])} only as a comment, and {match[1]} constraints"
        raise unsupported(what, line, PRODUCT_ADVICE)


def _check_section(kind: str, token: str, line: int) -> None:
    """Refuse the first content of a section that may only be empty."""
    if not kind:
        raise ModelError(
            f"expected Minimize or Maximize, not {quoted(token)}; a comment starts with a backslash", line
        )
    if kind == "end":
        raise ModelError(f"{quoted(token)} follows End, and would be left out of the model", line)
    if kind in _KINDS:
        raise not_continuous(_KINDS[kind], token, line)
    if kind in _OUT_OF_REACH:
        what, advice = _OUT_OF_REACH[kind]
        raise unsupported(what, line, advice)
