"""MPS in free and fixed format, and .mop, in which every N row is an objective."""

from __future__ import annotations

import re
from collections.abc import Callable
from fractions import Fraction

from ..building.builder import ModelBuilder
from ..building.refusals import quoted, repeated_name, unsupported
from ..errors import ModelError
from ..model import ZERO, Product, Sense
from .bounds import Bounds, is_huge, wrong_infinity
from .mps_bounds import BoundLines, is_spelled_infinite, limit
from .mps_rows import MpsRow
from .mps_writers import check_scip_rows, note_glpk_habits, pulp_maximises
from .refusals import USER_CUTS
from .signatures import Writer, mps_writer
from .tree_sections import MPS_TREES, MpsTrees
from .weights import weighted_sense

_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_FIXED_GAPS = (0, 3, 12, 13, 22, 23, 36, 37, 38, 47, 48, 61)
_QUADRATIC = ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX")
_OUT_OF_REACH = {
    "SOS": ("SOS constraints", ""),
    "SETS": ("SOS constraints", ""),
    "INDICATORS": ("indicator constraints", ""),
    "PWLOBJ": ("piecewise-linear objectives", ""),
    "CSECTION": ("conic constraints", ""),
}


def read_mps(text: str, *, every_objective: bool) -> ModelBuilder:
    """Nothing in a file says whether it is free or fixed, so try one and then the other."""
    try:
        reader = _Reader(text, str.split, every_objective)
    except ModelError as free:
        try:
            reader = _Reader(text, _fixed_fields, every_objective)
        except ModelError as fixed:
            raise (fixed if (fixed.line or 0) > (free.line or 0) else free) from None
    builder = reader.finish()
    if reader.writer is Writer.SCIP:
        check_scip_rows(text, builder, len(reader.rows))
    elif reader.writer is Writer.GLPK:
        note_glpk_habits(text, builder, len(reader.rows), reader.states_sense)
    return builder


def _fixed_fields(line: str) -> list[str]:
    if any(line[gap : gap + 1].strip() for gap in _FIXED_GAPS):
        raise ModelError("the line is neither in free format nor in the columns of fixed format")
    return [text for start, stop in _FIXED_FIELDS if (text := line[start:stop].strip())]


class _Reader:
    def __init__(self, text: str, split: Callable[[str], list[str]], every_objective: bool) -> None:
        self._split = split
        self._every_objective = every_objective
        self.writer = mps_writer(text)
        self.states_sense = False
        self._builder = ModelBuilder(multiplies=False)
        self._bounds = Bounds(self._builder, self.writer, solver_infinity=True)
        self.rows: dict[str, MpsRow] = {}
        self._sense: Sense = "max" if pulp_maximises(text) else "min"
        self._objective_name: str | None = None
        self._section = ""
        self._line = 0
        self._set_names: dict[str, str] = {}
        self._quadratic_row = MpsRow("N", 0)
        self._in_integers = False
        self._trees = MpsTrees(self._builder)
        bound_lines = BoundLines(self._builder, self._bounds)
        self._handlers: dict[str, Callable[[list[str]], None]] = {
            "OBJSENSE": self._objective_sense,
            "OBJSENS": self._objective_sense,
            "OBJNAME": self._choose_objective,
            "ROWS": self._row,
            "LAZYCONS": self._row,
            "USERCUTS": self._row,
            "COLUMNS": self._column,
            "RHS": self._right_side,
            "RANGES": self._right_side,
            "BOUNDS": lambda fields: bound_lines.read(fields, self._line),
        } | dict.fromkeys(_QUADRATIC, self._quadratic_term)
        self._read(text)

    def _read(self, text: str) -> None:
        lines = text.split("\n")
        try:
            self._read_lines(lines)
        except ModelError as error:
            cut_off = not any(line.strip() for line in lines[self._line :]) and self._section != "ENDATA"
            cause = f"the file looks cut off: {error.cause}" if cut_off else error.cause
            raise ModelError(cause, self._line) from None

    def _read_lines(self, lines: list[str]) -> None:
        margin = None
        for number, line in enumerate(lines, 1):
            if not line or line.isspace():
                continue
            if margin is None:
                margin = line[: len(line) - len(line.lstrip())]
            line = line.removeprefix(margin)
            if line.startswith("*"):
                continue
            self._line = number
            if line[0].isspace() or not self._open_section(line):
                self._data(line)
            elif self._section == "ENDATA":
                return self._check_tail(lines[number:])
        raise ModelError("it has no ENDATA line")

    def _check_tail(self, lines: list[str]) -> None:
        in_priorities = False
        for number, line in enumerate(lines, self._line + 1):
            words = line.split()
            if words == ["IMPORTANCES"]:
                in_priorities = True
                self._builder.note("the branching priorities under IMPORTANCES, after ENDATA, are not used")
            elif words and words[0][0] != "*" and not (in_priorities and len(words) == 2):
                self._line = number
                raise ModelError(f"{quoted(line.strip())} follows ENDATA, and would be left out of the model")

    def _open_section(self, line: str) -> bool:
        """Whether the line is a heading, since free format need not indent its data."""
        word, *rest = line.split(None, 1)
        section, argument = word.upper(), "".join(rest).strip()
        named = section in ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION")
        named = named or (section == "LAZYCONS" and argument in ("1", "2", "3"))
        known = (
            section in self._handlers or section in _OUT_OF_REACH or section in ("NAME", "ENDATA", *MPS_TREES)
        )
        if not known or (argument and not named) or (section == "NAME" and self.rows):
            if not argument and not self._section.startswith("OBJ"):
                raise ModelError(f"{quoted(word)} is not a section of an MPS file")
            return False
        self._section = section
        self._trees.open(section)
        if section in _QUADRATIC:
            self._open_matrix(argument)
        elif argument and section.startswith("OBJ"):
            self._handlers[section]([argument])
        return True

    def _data(self, line: str) -> None:
        if self._section in _OUT_OF_REACH:
            what, advice = _OUT_OF_REACH[self._section]
            raise unsupported(what, None, advice)
        if self._section in MPS_TREES:
            self._trees.read(line.split(), self._line)
            return
        if self._section not in self._handlers:
            raise ModelError(f"expected a section such as ROWS at the margin, not {quoted(line.strip())}")
        fields = self._split(line)
        if "$" in line:
            names = (self.rows, self._builder.columns)
            for position, text in enumerate(fields[2:], 2):
                if text[0] == "$" and not any(text in known for known in names):
                    del fields[position:]
                    break
        if not fields:
            raise ModelError("the line has text outside the fields of fixed format")
        self._handlers[self._section](fields)

    def _expect(self, fields: list[str], counts: tuple[int, ...], layout: str) -> None:
        if len(fields) not in counts:
            raise ModelError(f"a line of {self._section} holds {layout}, not {quoted(' '.join(fields))}")

    def _named_row(self, name: str) -> MpsRow:
        if name not in self.rows:
            raise ModelError(f"the row {quoted(name)} is not listed under ROWS")
        return self.rows[name]

    def _named_column(self, name: str) -> int:
        if name not in self._builder.columns:
            raise ModelError(f"the column {quoted(name)} is not listed under COLUMNS")
        return self._builder.columns[name]

    def _in_first_set(self, name: str) -> bool:
        first = self._set_names.setdefault(self._section, name)
        if name != first:
            self._builder.note(f"only the first set of {self._section}, {quoted(first)}, is used")
        return name == first

    def _objective_sense(self, fields: list[str]) -> None:
        word = " ".join(fields)
        if not re.fullmatch("(MIN|MAX)(IMI[SZ]E|IMUM)?", word.upper()):
            raise ModelError(f"OBJSENSE is MIN or MAX, not {quoted(word)}")
        self._sense = "min" if word.upper().startswith("MIN") else "max"
        self.states_sense = True

    def _choose_objective(self, fields: list[str]) -> None:
        self._objective_name = " ".join(fields)

    def _row(self, fields: list[str]) -> None:
        kind = fields[0].upper()
        self._expect(fields, (2, 6) if kind == "N" else (2,), "a type and a name")
        if kind not in ("N", "L", "G", "E"):
            raise ModelError(f"the type of a row is N, L, G or E, not {quoted(fields[0])}")
        if fields[1] in self.rows:
            raise repeated_name("row", fields[1], self.rows[fields[1]].line, None)
        if self._section == "USERCUTS":
            self._builder.note(USER_CUTS)
        attributes = [self._builder.numbers[text] for text in fields[2:]]
        self.rows[fields[1]] = MpsRow(kind, self._line, attributes[1] if attributes else None)

    def _column(self, fields: list[str]) -> None:
        if "'MARKER'" in fields[1:3]:
            if fields[-1] not in ("'INTORG'", "'INTEND'"):
                raise unsupported(f"SOS constraints and other markers such as {quoted(fields[-1])}", None)
            self._in_integers = fields[-1] == "'INTORG'"
            return
        self._expect(fields, (3, 5), "a column and one or two pairs of row and value")
        column = self._builder.column(fields[0])
        if self._in_integers:
            self._bounds.integrality.marked(column)
        for position in (1,) if len(fields) == 3 else (1, 3):
            linear = (self.rows.get(fields[position]) or self._named_row(fields[position])).linear
            value = self._builder.numbers[fields[position + 1]]
            if column in linear:
                value = self._repeated_cell(fields[0], fields[position], linear[column], value)
            linear[column] = value

    def _repeated_cell(self, column: str, row: str, first: Fraction, second: Fraction) -> Fraction:
        """SCIP repeats a cell with the value 0. Readers differ on any other repetition."""
        cause = f"column {quoted(column)} has two values in row {quoted(row)}"
        if first and second:
            raise ModelError(cause)
        if first != second and self.writer is not Writer.SCIP:
            self._builder.note(f"{cause}; the one that is not 0 is used", kind="cells that are given twice")
        return first or second

    def _right_side(self, fields: list[str]) -> None:
        self._expect(fields, (2, 3, 4, 5), "a set and one or two pairs of row and value")
        if len(fields) % 2 and not self._in_first_set(fields.pop(0)):
            return
        for name, text in zip(fields[::2], fields[1::2]):
            given = self._named_row(name).given
            if self._section in given:
                raise ModelError(f"row {quoted(name)} has two values under {self._section}")
            value = given[self._section] = limit(text, self._builder.numbers)
            is_infinite = is_spelled_infinite(value)
            if is_infinite and self._section == "RHS" and self.rows[name].kind != ("L" if value > 0 else "G"):
                raise wrong_infinity()

    def _open_matrix(self, name: str) -> None:
        row = self._named_row(name or next(iter(self._objective_names()), ""))
        if row.matrix_section:
            raise ModelError("a row has two quadratic sections")
        row.matrix_section = self._section
        self._quadratic_row = row

    def _quadratic_term(self, fields: list[str]) -> None:
        self._expect(fields, (3,), "two columns and a value")
        i, j = self._named_column(fields[0]), self._named_column(fields[1])
        matrix, value = self._quadratic_row.matrix, self._builder.numbers[fields[2]]
        if self._section == "QCMATRIX":
            # SCIP writes each diagonal entry as two halves.
            value = self._builder.numbers.checked(value + matrix.get((i, j), ZERO))
        elif (i, j) in matrix or (self._section == "QUADOBJ" and matrix.get((j, i), value) != value):
            raise ModelError(
                f"{self._section} has two values for {quoted(fields[0])} and {quoted(fields[1])}"
            )
        matrix[i, j] = value

    def _objective_names(self) -> list[str]:
        free = [name for name, row in self.rows.items() if row.kind == "N"]
        if self._every_objective:
            return free
        if self._objective_name is None:
            return [name for name in free if self.rows[name].weight is not None] or free[:1]
        if self._objective_name not in free:
            raise ModelError(f"OBJNAME gives {quoted(self._objective_name)}, which is not an N row")
        return [self._objective_name]

    def finish(self) -> ModelBuilder:
        objectives = set(self._objective_names())
        if not objectives:
            self._builder.add_objective(None, self._sense, Product(ZERO))
        for name, row in self.rows.items():
            if row.kind != "N":
                self._add_row(name, row)
            elif name in objectives:
                self._add_objective(name, row)
            else:
                self._builder.note(
                    "N rows other than the objective are dropped; the format mop keeps them all"
                )
        self._trees.finish()
        self._bounds.finish()
        return self._builder

    def _add_row(self, name: str, row: MpsRow) -> None:
        if "RANGES" in row.given and is_huge(row.given.get("RHS", ZERO)):
            self._builder.note(
                f"row {quoted(name)} has a range from a right side of 1e20 or more, so its other side "
                "was probably lost in rounding",
                kind="huge limits",
            )
        self._builder.add_row(name, row.function(), *self._bounds.finite(*row.sides(), name), row.line)

    def _add_objective(self, name: str, row: MpsRow) -> None:
        if row.matrix_section == "QUADOBJ" and row.has_both_triangles() and self.writer is not Writer.PYOMO:
            self._builder.note(
                "QUADOBJ lists both triangles, so it is read as QMATRIX; some solvers add the two"
            )
        constant = row.given.get("RHS", ZERO)
        function = row.function(constant if self.writer is Writer.GLPK else -constant)
        sense = weighted_sense(self._builder, name, self._sense, row.weight)
        self._builder.add_objective(name, sense, Product.of(function), row.line)
