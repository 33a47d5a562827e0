"""An .nl file as a model."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from ...building.builder import ModelBuilder
from ...building.logarithms import Logarithm, add_logarithms
from ...building.refusals import quoted
from ...errors import ModelError
from ...model import ONE, ZERO, Product
from .expressions import NlExpressions, Terms
from .integers import integer_columns
from .names import NameFile
from .segments import Segments


class NlFile:
    """`builder` has the model. The file's own rows come first in it, and `rows` are their names."""

    def __init__(self, text: str, beside: Mapping[str, NameFile], objective: int | None = None) -> None:
        """`objective` keeps only that one, counting from 1, or none."""
        self.builder = builder = ModelBuilder(multiplies=False)
        self._segments = Segments(text, builder.numbers)
        self.header = header = self._segments.header
        self.logarithm: Logarithm | None = None
        width, height, count = header.variables, header.rows, header.objectives
        self.columns, names = [f"v{j}" for j in range(width)], []
        if file := beside.get("col"):
            self.columns = file.fitting((width, width + header.defined), f"{width} variables")[:width]
        if file := beside.get("row"):
            names = file.fitting((height, height + count), f"{height} rows and {count} objectives")
        self.rows = names[:height] or [f"c{i}" for i in range(height)]
        goals = names[height:] or [f"o{k}" for k in range(count)]

        self._add_variables()
        self._expressions = NlExpressions(self._segments, builder)
        for i, name in enumerate(self.rows):
            with self._within("C", i, f"row {quoted(name)}") as line:
                function = self._expressions.row(self._expressions.of("C", i))
                builder.add_row(name, function, *self._segments.ends["r"][i], line)
        chosen = [k for k in range(count) if objective in (None, k + 1)]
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
