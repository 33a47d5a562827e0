"""The sections of LP and MPS files in which Gurobi writes nonlinear objectives and rows."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction

from ..building.builder import ModelBuilder
from ..building.refusals import quoted, unsupported
from ..errors import ModelError
from ..model import ZERO, Product
from .bounds import is_huge
from .sections import END, SENSES, Section
from .trees import Operation, function_of, objective_of

MPS_TREES = ("NLOBJ", "NLCONS", "GENCONS")

_MPS_SENSES = {"L": "<=", "G": ">=", "E": "="}
_NODE = "a node such as ( PLUS , -1 , 0 )"


@dataclass
class _Formula:
    """An objective if it has no sense. A general constraint equates the tree with its `result`."""

    line: int
    name: str | None = None
    sense: str = ""
    side: Fraction = ZERO
    result: str | None = None
    nodes: list[Operation] = field(default_factory=list)

    def add_to(self, builder: ModelBuilder) -> None:
        try:
            if not self.nodes:
                raise ModelError("the expression tree has no node")
            (self._add_row if self.sense else self._add_objective)(builder)
        except ModelError as error:
            raise ModelError(error.cause, error.line or self.line) from None

    def _add_objective(self, builder: ModelBuilder) -> None:
        if len(builder.objectives) > 1:
            raise unsupported("nonlinear objectives in a model with several objectives", None)
        written = builder.objectives.pop()
        total = objective_of(builder, self.nodes, Product(written.coefficient, written.factors))
        builder.add_objective(None, written.sense, total, self.line)
        builder.objectives[0] = replace(builder.objectives[0], name=written.name)
        builder.factors_as_written = False

    def _add_row(self, builder: ModelBuilder) -> None:
        less = [] if self.result is None else [Product.of_variable(builder.column(self.result))]
        is_open = is_huge(self.side) and self.sense == ("<=" if self.side > 0 else ">=")
        lower, upper = (None if is_open or self.sense == one_way else self.side for one_way in ("<=", ">="))
        name = self.name
        if name is not None and builder.has_row(name):
            name = f"{name}#{len(builder.rows) + 1}"
            builder.note(
                f"the name {quoted(self.name or '')} is repeated, so the row on line {self.line} "
                f"is called {quoted(name)}",
                kind="repeated names",
            )
        builder.add_row(name, function_of(builder, self.nodes, less), lower, upper, self.line)


def _other_kind(kind: str, line: int) -> ModelError:
    advice = "only NL is, with sums, products and powers"
    return unsupported(f"general constraints of the kind {quoted(kind)}", line, advice)


def read_lp_trees(builder: ModelBuilder, section: Section) -> None:
    words = _Words(section.words)
    while words.ahead() != END:
        formula = _Formula(words.line)
        if section.kind == "formula":
            formula.nodes = words.nodes()
            words.expect(END, _NODE)
        else:
            _read_lp_row(builder, words, formula)
        formula.add_to(builder)


def _read_lp_row(builder: ModelBuilder, words: _Words, formula: _Formula) -> None:
    if words.ahead().endswith(":"):
        formula.name = words.take()[:-1] or None
    if words.ahead(1) == "=":
        if words.ahead(3) == "->":
            raise unsupported("indicator constraints", formula.line)
        formula.result, formula.sense, kind = words.take(), words.take(), words.take()
        if kind.upper().rstrip(":") != "NL":
            raise _other_kind(kind.partition("(")[0], formula.line)
        if not kind.endswith(":"):
            words.expect(":", "a colon")
        formula.nodes = words.nodes()
        return
    formula.nodes = words.nodes()
    if words.ahead() not in SENSES:
        raise words.expected(f"{_NODE}, <=, >= or =")
    formula.sense, line = SENSES[words.take()], words.line
    try:
        formula.side = builder.numbers[words.take()]
    except ModelError as error:
        raise ModelError(error.cause, line) from None


class _Words:
    def __init__(self, words: list[tuple[str, int]]) -> None:
        self._words, self._position = words, 0

    @property
    def line(self) -> int:
        return self._words[min(self._position, len(self._words) - 1)][1]

    def ahead(self, steps: int = 0) -> str:
        at = self._position + steps
        return self._words[at][0] if at < len(self._words) else END

    def take(self) -> str:
        if self.ahead() == END:
            raise ModelError("the section ends in the middle of a statement; is the file cut off?", self.line)
        self._position += 1
        return self.ahead(-1)

    def expected(self, what: str) -> ModelError:
        found = "the end of the section" if self.ahead() == END else quoted(self.ahead())
        return ModelError(f"expected {what} in Gurobi's nonlinear section, not {found}", self.line)

    def expect(self, word: str, what: str) -> None:
        if self.ahead() != word:
            raise self.expected(what)
        self._position += 1

    def nodes(self) -> list[Operation]:
        nodes: list[Operation] = []
        while self.ahead() == "(" or not nodes:
            line, parts = self.line, []
            for mark in "(,,":
                self.expect(mark, _NODE)
                parts.append(self.take())
            self.expect(")", _NODE)
            nodes.append(Operation(parts[0], parts[1], parts[2], line))
        return nodes


class MpsTrees:
    def __init__(self, builder: ModelBuilder) -> None:
        self._builder = builder
        self._formulas: list[_Formula] = []
        self._section = ""
        self._open: _Formula | None = None

    def open(self, section: str) -> None:
        self._section, self._open = section, None

    def read(self, fields: list[str], line: int) -> None:
        formula, first = self._open, fields[0].upper()
        if self._section == "GENCONS" and formula and formula.result is None and len(fields) == 1:
            formula.result = self._known(fields[0])
        elif self._section == "GENCONS" and len(fields) <= 2:
            if first != "NL":
                raise _other_kind(fields[0], line)
            self._start(_Formula(line, "".join(fields[1:]) or None, "="))
        elif len(fields) != 3:
            raise ModelError(f"a line of {self._section} has three fields, not {quoted(' '.join(fields))}")
        elif self._section == "NLCONS" and fields[1] in _MPS_SENSES and not self._is_variable(fields):
            self._start(_Formula(line, fields[0], _MPS_SENSES[fields[1]], self._builder.numbers[fields[2]]))
        else:
            if formula is None and self._section == "NLOBJ":
                formula = self._start(_Formula(line))
            if formula is None or (self._section == "GENCONS" and formula.result is None):
                raise ModelError(f"under {self._section} a node comes before the head of its row")
            datum = self._known(fields[1]) if first == "VARIABLE" else fields[1]
            formula.nodes.append(Operation(first, datum, fields[2], line))

    def finish(self) -> None:
        for formula in self._formulas:
            formula.add_to(self._builder)

    def _is_variable(self, fields: list[str]) -> bool:
        """A variable may be named L, G or E."""
        return fields[0] == "VARIABLE" and fields[1] in self._builder.columns

    def _start(self, formula: _Formula) -> _Formula:
        self._formulas.append(formula)
        self._open = formula
        return formula

    def _known(self, name: str) -> str:
        if name not in self._builder.columns:
            raise ModelError(f"the column {quoted(name)} is not listed under COLUMNS")
        return name
