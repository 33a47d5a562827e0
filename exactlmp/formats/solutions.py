"""Solution files of other solvers. Many formats share the extension .sol, so the content decides."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from html import unescape

from ..errors import ModelError
from .draft import Numbers, quoted, repeated_name
from .files import plain_text, read_text, source_name

_Lines = list[tuple[int, str]]

_CBC_STATUS = re.compile(r"([a-z ()-]{1,100}) - objective value (\S+)", re.I)
_HEADER = re.compile(
    r"(?:(?P<status>solution status:)|# *objective value *=|objective value:|=obj=)\s*(?P<text>.*)", re.I
)
_XML_ELEMENT = re.compile(r"<(header|variable)\b((?:\"[^\"<]*+\"|[^\"<>])*+)>")
_XML_ATTRIBUTE = re.compile(r'\b(\w++)\s*+=\s*+"([^"]*+)"')


@dataclass(frozen=True)
class Solution:
    """What a solution file claims, to the last digit written."""

    values: Mapping[str, Fraction] = field(default_factory=dict)
    objective: Fraction | None = None
    # Whether a variable that is not listed is zero, rather than forgotten.
    omits_zeros: bool = False
    # "point" if the file offers one, else "infeasible", "unbounded" or "none".
    claim: str = "point"


def read_solution(path: str | os.PathLike[str]) -> Solution:
    """Read a file of Gurobi, SCIP, HiGHS, CPLEX, CBC or MIPLIB, or plain pairs of name and value."""
    return parse_solution(read_text(path), source=source_name(path))


def parse_solution(text: str, *, source: str | None = None) -> Solution:
    reader = _Reader()
    try:
        return reader.read(plain_text(text))
    except ModelError as error:
        raise ModelError(error.cause, reader.line, source) from None


def _claim(status: str) -> str:
    """What a status says if it comes with no point. "Infeasible or unbounded" says neither."""
    found = [word for word in ("infeasible", "unbounded") if word in status.lower()]
    return found[0] if len(found) == 1 else "none"


class _Reader:
    def __init__(self) -> None:
        self.line: int | None = None
        self._numbers = Numbers()
        self._values: dict[str, Fraction] = {}
        self._lines: dict[str, int | None] = {}

    def read(self, text: str) -> Solution:
        lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
        if not lines:
            raise ModelError("the file is empty")
        self.line, first = lines[0]
        if first.lower() == "model status":
            return self._highs(lines)
        if first.startswith(("<?xml", "<CPLEXSolution")):
            return self._cplex(text)
        if status := _CBC_STATUS.fullmatch(first):
            return self._cbc(status[1], self._numbers[status[2]], lines[1:])
        if first == "Columns" or first.startswith(("c Problem:", "{")):
            raise ModelError("this layout is not read; write the solver's default .sol file")
        return self._pairs(lines)

    def _add(self, name: str, value: str) -> None:
        if name in self._values:
            raise repeated_name("variable", name, self._lines[name], None)
        self._values[name], self._lines[name] = self._numbers[value], self.line

    def _add_pair(self, line: str) -> None:
        """`x 1`, `x = 1`, `x: 1`, `x,1` or `x;1`. Names may hold spaces and commas."""
        *words, value = line.replace("=", " ").split() or [""]
        name = line[: line.rfind(value)].rstrip().rstrip("=:,;").rstrip()
        if not words:
            name, _, value = line.rpartition(";" if ";" in line else ":" if ":" in line else ",")
            if re.search(",[+-]?[0-9]+$", name):
                raise ModelError(
                    f"the commas in {quoted(line)} are ambiguous; a decimal comma must be a point"
                )
        if not name:
            raise ModelError(f"expected a name and a value, not {quoted(line)}")
        self._add(name[1:-1] if len(name) > 2 and name[0] == name[-1] == '"' else name, value)

    def _pairs(self, lines: _Lines) -> Solution:
        """Gurobi, SCIP, MIPLIB and plain pairs, which differ only in their opening lines."""
        objective, status, omits_zeros = None, None, False
        for self.line, line in lines:
            if line == "=infeas=":
                return Solution(claim="infeasible")
            if line == "no solution available":
                return Solution(claim=_claim(status or ""))
            if header := _HEADER.fullmatch(line):
                omits_zeros = line[0] != "#"
                if header["status"]:
                    status = header["text"]
                elif "infinity" in header["text"]:
                    return Solution(claim=_claim(status or ""))
                else:
                    objective = self._numbers[header["text"]]
            elif line[0] not in "#\\":
                self._add_pair(line.partition("(obj:")[0].rstrip())
        if status is not None and objective is None and not self._values:
            return Solution(claim=_claim(status))
        if not self._values and not omits_zeros:
            raise ModelError("the file gives no variable a value")
        return Solution(self._values, objective, omits_zeros)

    def _highs(self, lines: _Lines) -> Solution:
        """Only the first block of columns is primal; the same names come again with dual values."""
        self.line = lines[-1][0]
        head = [line for _, line in lines[:6]]
        if head[3:4] == ["None"]:
            return Solution(claim=_claim(head[1]))
        block = re.fullmatch(r"Objective (\S+)\n# Columns (-?)([0-9]{1,9})( sparse)?", "\n".join(head[4:]))
        if not block or len(lines) < 6 + int(block[3]):
            raise ModelError("the file looks cut off: HiGHS's block of primal values is not whole")
        if head[3] == "Infeasible" and _claim(head[1]) != "none":
            return Solution(claim=_claim(head[1]))
        sparse = bool(block[2] or block[4])
        objective = self._numbers[block[1]]
        for self.line, line in lines[6 : 6 + int(block[3])]:
            self._add_pair(line.rsplit(None, 1)[0] if sparse else line)
        return Solution(self._values, objective, sparse)

    def _cplex(self, text: str) -> Solution:
        first, closed, _ = text.partition("</CPLEXSolution>")
        if not closed:
            raise ModelError("the file looks cut off, or is not CPLEX's: it lacks </CPLEXSolution>")
        header: dict[str, str] = {}
        line, counted = 1, 0
        for element in _XML_ELEMENT.finditer(first):
            line, counted = line + first.count("\n", counted, element.start()), element.start()
            self.line = line
            attributes = {key: unescape(value) for key, value in _XML_ATTRIBUTE.findall(element[2])}
            if element[1] == "header":
                header = attributes
            elif "name" in attributes and "value" in attributes:
                self._add(attributes["name"], attributes["value"])
            else:
                raise ModelError("a <variable> needs a name and a value")
        claim = _claim(header.get("solutionStatusString", ""))
        if not self._values or header.get("solutionStatusString") in ("infeasible", "unbounded"):
            return Solution(claim=claim)
        objective = header.get("objectiveValue")
        return Solution(self._values, None if objective is None else self._numbers[objective])

    def _cbc(self, status: str, objective: Fraction, lines: _Lines) -> Solution:
        if _claim(status) != "none":
            return Solution(claim=_claim(status))
        previous = -1
        for self.line, line in lines:
            fields = line.removeprefix("**").split()
            if len(fields) != 4 or not re.fullmatch("[0-9]{1,9}", fields[0]):
                raise ModelError(f"expected an index, a name, a value and a reduced cost, not {quoted(line)}")
            if int(fields[0]) <= previous:
                # Asked to print everything, CBC lists the rows first and then counts from 0 again.
                self._values.clear()
            previous = int(fields[0])
            self._add(fields[1], fields[2])
        return Solution(self._values, objective, omits_zeros=True)
