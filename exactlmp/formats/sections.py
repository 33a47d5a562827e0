"""The headings of an .lmp or .lp file, and a cursor over the words or tokens under them."""

from __future__ import annotations

import re
from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import takewhile

from ..building.refusals import quoted, unsupported
from ..errors import ModelError
from .refusals import PRODUCT_ADVICE, GrammarError, unsupported_kind

END = ""  # closes each section; being three deep, it makes looking ahead safe
SENSES = {"<": "<=", "<=": "<=", "=<": "<=", ">": ">=", ">=": ">=", "=>": ">=", "=": "=", "==": "="}
INFINITIES = ("inf", "infinity")

HEADING = re.compile(
    r"""(?: (?P<min>min(?:imi[sz]e|imum)?) | (?P<max>max(?:imi[sz]e|imum)?)
      | (?P<rows>(?:subject\s+to|such\s+that|lazy\s+constraints(?:\s+[123](?=\s*(?:\\|$)))?)(?:\s*:)?
                 | s\.t\.? | st\.?)
      | (?P<bounds>bounds?) | (?P<end>end)
      | (?P<nonlinear>(?:general|nonlinear)\s+constr(?:aint)?s? | gencons) | (?P<cuts>user\s+cuts)
      | (?P<general>gen(?:erals?)?) | (?P<integer>int(?:egers?)?) | (?P<binary>bin(?:ary|aries)?)
      | (?P<semi>semi-continuous | semis?) | (?P<semi_integer>semi-integers?)
      | (?P<sos>sos) | (?P<piecewise>pwlobj)
      | (?P<formula>nonlinear\s+objectives?)
    ) (?=[\s\\:]|$)""",
    re.I | re.X,
)
# The sections that list names.
DECLARATIONS = ("general", "integer", "binary")
# The sections that hold Gurobi's expression trees.
TREES = ("nonlinear", "formula")
_OUT_OF_REACH = {
    "sos": ("SOS constraints", ""),
    "piecewise": ("piecewise-linear objectives", ""),
}
_SCIP_KINDS = {
    "nonlinear": ("nonlinear constraints in comments", PRODUCT_ADVICE),
    "bounddisjunction": ("semi-continuous variables and other disjunctions of bounds", ""),
}
_SCIP_COMMENT = re.compile(r"\\\s*\[(\w+)\] <(.*?)>:")
_GLPK_CONSTANT = re.compile(r"\\\*\sconstant\sterm\s=\s(\S+)\s\*\\")


@dataclass(frozen=True)
class Section:
    kind: str
    line: int
    start: int
    heading: str
    # Of a section of trees, which has no items: its words, each with its line.
    words: list[tuple[str, int]] = field(default_factory=list)


class Cursor:
    """The items of all sections in one list. Whoever splits the text fills it, line by line."""

    def __init__(self) -> None:
        self.items: list[str] = []
        self.position = 0
        self.sections: list[Section] = []
        # The objective's constant as GLPK writes it, and the line of that comment.
        self.commented_constant: tuple[str, int] | None = None
        self._kind = ""
        self._starts: list[int] = []
        self._lines: list[int] = []
        self._before_lists: frozenset[str] | None = None

    def open_section(self, heading: re.Match[str], line: int) -> None:
        kind = self._kind = heading.lastgroup or ""
        self.items += [END] * 3
        self.sections.append(Section(kind, line, len(self.items), heading[0]))
        self._starts.append(len(self.items))
        self._lines.append(line)

    def may_list(self, word: str) -> bool:
        """Whether a list of integers is open, and a keyword such as `gen` has been used as a name above."""
        if self._kind not in DECLARATIONS:
            return False
        if self._before_lists is None:
            self._before_lists = frozenset(self.items)
        return word in self._before_lists

    def add_trees(self, text: str, line: int) -> bool:
        """Take the text if a section of trees is open."""
        if self._kind in TREES:
            words = takewhile(lambda word: word[0] != "\\", text.split())
            self.sections[-1].words.extend((word, line) for word in words)
        return self._kind in TREES

    def add_line(self, items: list[str], line: int) -> None:
        _check_section(self._kind, items[0], line)
        self.continue_line(items, line)

    def continue_line(self, items: list[str], line: int) -> None:
        """In a section that has lines already."""
        self._starts.append(len(self.items))
        self._lines.append(line)
        self.items += items

    def add_comment(self, text: str, line: int) -> None:
        """SCIP and GLPK put into comments what the format cannot hold."""
        if match := _SCIP_COMMENT.match(text):
            what, advice = _SCIP_KINDS.get(match[1], (f"{match[1]} constraints", ""))
            raise unsupported(f"SCIP wrote {quoted(match[2])} only as a comment, and {what}", line, advice)
        if self._kind in ("min", "max") and (match := _GLPK_CONSTANT.match(text)):
            self.commented_constant = (match[1], line)

    def close(self) -> None:
        if not self.sections:
            raise ModelError("the file holds no model, only comments")
        self.items += [END] * 3

    @property
    def next(self) -> str:
        return self.items[self.position]

    @property
    def line(self) -> int:
        """The line of the next item; at the end of a section, that of its last."""
        return self._lines[bisect_right(self._starts, self.position) - 1]

    @property
    def starts_line(self) -> bool:
        return self._starts[bisect_right(self._starts, self.position) - 1] == self.position

    @property
    def has_end(self) -> bool:
        return self._kind == "end"

    def line_of(self, item: str) -> int:
        """The line on which the item first occurs."""
        return self._lines[bisect_right(self._starts, self.items.index(item)) - 1]

    def take(self, *wanted: str) -> str:
        """Pass the next item and return it if it is one of those, and otherwise return ""."""
        item = self.items[self.position]
        if item not in wanted:
            return ""
        self.position += 1
        return item

    def take_line(self) -> list[str]:
        """Pass the rest of the line, and return it."""
        following = bisect_right(self._starts, self.position)
        stop = self._starts[following] if following < len(self._starts) else len(self.items)
        items = self.items[self.position : stop]
        if END in items:
            del items[items.index(END) :]
        self.position += len(items)
        return items

    def name_of(self, item: str) -> str | None:
        """The variable that the item stands for in a list of names, if it can stand for one."""
        return None if item in SENSES or item in ("+", "-") or item.endswith(":") else item

    def expected(self, what: str, advice: str = "") -> GrammarError:
        if self.next != END:
            cause = f"expected {what}, not {quoted(self.next)}" + (advice and f"; {advice}")
        elif self.has_end or self.position < self.sections[-1].start:
            cause = f"expected {what} before the end of the section"
        else:
            cause = f"the file looks cut off: it ends where {what} should follow"
        return GrammarError(cause, self.line)


def _check_section(kind: str, item: str, line: int) -> None:
    """Refuse the first content of a section that may only be empty."""
    if not kind:
        raise ModelError(
            f"expected Minimize or Maximize, not {quoted(item)}; a comment starts with a backslash", line
        )
    if kind == "end":
        raise ModelError(f"{quoted(item)} follows End, and would be left out of the model", line)
    if kind in ("semi", "semi_integer"):
        raise unsupported_kind("semi-continuous" if kind == "semi" else "semi-integer", item, line)
    if kind in _OUT_OF_REACH:
        what, advice = _OUT_OF_REACH[kind]
        raise unsupported(what, line, advice)
