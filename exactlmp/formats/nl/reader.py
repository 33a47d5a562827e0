"""An .nl file as a model."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager

from ...building.builder import ModelBuilder
from ...building.logarithms import Logarithm, add_logarithms
from ...building.refusals import quoted
from ...errors import ModelError
from ...model import ONE, ZERO, Product
from ..files import plain_text, read_text
from .expressions import NlExpressions, Terms
from .integers import integer_columns
from .segments import Segments


class NlFile:
    """`builder` has the model. The file's own rows come first in it, and `rows` are their names."""

    def __init__(self, text: str, path: str | None = None, objective: int | None = None) -> None:
        """Names are looked for beside `path`. `objective` keeps only that one, counting from 1, or none."""
        self.builder = builder = ModelBuilder(multiplies=False)
        self._segments = Segments(text, builder.numbers)
        self.header = header = self._segments.header
        self.logarithm: Logarithm | None = None
        self.columns = _names(path, "col", header.variables, header.defined)[: header.variables]
        self.columns += [f"v{j}" for j in range(len(self.columns), header.variables)]
        names = _names(path, "row", header.rows, header.objectives)
        self.rows = names[: header.rows] or [f"c{i}" for i in range(header.rows)]
        goals = names[header.rows :] or [f"o{k}" for k in range(header.objectives)]

        self._add_variables()
        self._expressions = NlExpressions(self._segments, builder)
        for i, name in enumerate(self.rows):
            with self._within("C", i, f"row {quoted(name)}") as line:
                function = self._expressions.row(self._expressions.of("C", i))
                builder.add_row(name, function, *self._segments.ends["r"][i], line)
        chosen = [k for k in range(header.objectives) if objective in (None, k + 1)]
        for k in chosen:
            with self._within("O", k, f"objective {quoted(goals[k])}") as line:
                self._add_objective(k, goals[k], line, is_alone=len(chosen) == 1)
        if not chosen:
            builder.add_objective(None, "min", Product(ZERO))
            builder.note("there is no objective, so any feasible point is optimal")

    def _add_variables(self) -> None:
        integers, binaries = integer_columns(self._segments)
        for j, (name, (lower, upper)) in enumerate(zip(self.columns, self._segments.ends.get("b", ()))):
            if j in binaries:
                lower, upper = max(lower or ZERO, ZERO), ONE if upper is None else min(upper, ONE)
            self.builder.add_variable(name, lower, upper, j in integers)

    def _add_objective(self, index: int, name: str, line: int, is_alone: bool) -> None:
        expressions, sense = self._expressions, self._segments.senses[index]
        terms = expressions.of("O", index)
        if terms.logarithms and is_alone:
            weighted = [t._replace(weight=expressions.meant(t.weight, "weight")) for t in terms.logarithms]
            rest = expressions.product(Terms(terms.plain, terms.roots))
            self.logarithm = add_logarithms(self.builder, name, sense, weighted, rest)
        else:
            self.builder.add_objective(name, sense, expressions.product(terms), line)

    @contextmanager
    def _within(self, letter: str, index: int, place: str) -> Iterator[int]:
        line = self._segments.expressions[letter, index][0].line - 1
        try:
            yield line
        except ModelError as error:
            raise ModelError(f"{place}: {error.cause}", error.line or line) from None


def _names(path: str | None, extension: str, count: int, more: int) -> list[str]:
    """The names in the file beside the model, if there is one. It has `count`, or `more` than that."""
    if path is None:
        return []
    stub = path.removesuffix(".gz")
    stub = stub[:-3] if stub.lower().endswith(".nl") else stub
    found = next(filter(os.path.isfile, (f"{stub}.{extension}", f"{stub}.{extension}.gz")), None)
    if found is None:
        return []
    try:
        text = plain_text(read_text(found)).rstrip()
    except ModelError as error:
        raise ModelError(f"{found}: {error.cause}") from None
    names = [line.strip() for line in text.split("\n")] if text else []
    if len(names) not in (count, count + more):
        what = f"{count} variables" if extension == "col" else f"{count} rows and {more} objectives"
        raise ModelError(f"{found} has {len(names)} names, for {what}; it may belong to another model")
    if "" in names:
        raise ModelError(f"{found} has no name on its line {names.index('') + 1}")
    return names
