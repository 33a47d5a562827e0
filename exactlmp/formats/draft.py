"""The model under construction, and what every reader shares: numbers, limits and refusals."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from ..errors import ModelError
from ..model import MAX_FACTORS, ZERO, Cone, Factor, Function, Model, Objective, Row, Sense, Variable
from ..numerals import MAX_DIGITS, parse_number, shorten
from .domains import with_domains

MINUS_SIGNS = dict.fromkeys(map(ord, "−–—‐‑‒﹣－"), "-")
MAX_LONG_DIGITS = 20_000_000
PRODUCT_ADVICE = "write a product in an .lmp file, as in 'Minimize obj: (x + 1) * (y + 2) * (x + y)'"
USER_CUTS = "the user cuts are read as ordinary rows"
MAX_NOTES_OF_A_KIND = 10

_LONG_BITS = 1000
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9.]*,[0-9][0-9.,eE+-]*")


class GrammarError(ModelError):
    """The text breaks the grammar that was tried, and may fit another."""


def quoted(text: str) -> str:
    return repr(shorten(text, 60))


def bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def unsupported(what: str, line: int | None, advice: str = "") -> ModelError:
    return ModelError(f"{what} are not supported" + (advice and f"; {advice}"), line)


def not_continuous(kind: str, name: str, line: int) -> ModelError:
    return unsupported(f"{quoted(name)} is declared {kind}, and {kind} variables", line)


def repeated_name(kind: str, name: str, first: int | None, line: int | None) -> ModelError:
    return ModelError(f"the {kind} name {quoted(name)} is repeated; it is first used on line {first}", line)


class Numbers(dict[str, Fraction]):
    """The values of the numerals in one file, each parsed once."""

    def __init__(self) -> None:
        super().__init__()
        self._long_bits = 0

    def __missing__(self, text: str) -> Fraction:
        try:
            value = parse_number(text if text.isascii() else text.translate(MINUS_SIGNS))
        except ValueError as error:
            if _DECIMAL_COMMA.fullmatch(text):
                raise ModelError(
                    f"the comma in {quoted(text)} is ambiguous: a decimal comma must be a point, "
                    "and thousands take no separator"
                ) from None
            raise ModelError(str(error)) from None
        self[text] = self.checked(value)
        return value

    def checked(self, value: Fraction) -> Fraction:
        """Count a number against the limits, since a short text can stand for very many digits."""
        size = bits(value)
        if size > _LONG_BITS:
            self.check_size(size)
            self._long_bits += size
            if self._long_bits * 3 > MAX_LONG_DIGITS * 10:
                raise ModelError(f"the long numbers are past the limit of {MAX_LONG_DIGITS:,} digits in all")
        return value

    @staticmethod
    def check_size(size: int) -> None:
        if size * 3 > MAX_DIGITS * 10:
            raise ModelError(f"a number is past the limit of {MAX_DIGITS:,} digits")


class Draft:
    def __init__(self) -> None:
        self.numbers = Numbers()
        self.columns: dict[str, int] = {}
        self.lower: dict[int, Fraction | None] = {}
        self.upper: dict[int, Fraction | None] = {}
        self.objectives: list[Objective] = []
        self.cone: Cone | None = None
        self.multiplies = False
        self.root_bases: Iterable[Function] = ()
        self.rows: list[Row] = []
        self._unnamed: list[int] = []
        self._claimed: dict[tuple[str, str], int | None] = {}
        self._notes: dict[str, None] = {}
        self._kinds: Counter[str] = Counter()

    def column(self, name: str) -> int:
        return self.columns.setdefault(name, len(self.columns))

    def note(self, text: str, kind: str | None = None) -> None:
        """Of the notes of one kind, only the first few are kept."""
        if kind and text not in self._notes:
            self._kinds[kind] += 1
        if not kind or self._kinds[kind] <= MAX_NOTES_OF_A_KIND:
            self._notes[text] = None

    def used_columns(self) -> set[int]:
        functions = [row.function for row in self.rows]
        functions += [factor.function for objective in self.objectives for factor in objective.factors]
        linear = {j for function in functions for j, _ in function.linear}
        return linear | {k for function in functions for i, j, _ in function.quadratic for k in (i, j)}

    def add_row(
        self,
        name: str | None,
        function: Function,
        lower: Fraction | None,
        upper: Fraction | None,
        line: int | None,
    ) -> None:
        if name is None:
            self._unnamed.append(len(self.rows))
        else:
            self._claim("row", name, line)
        if function.constant:
            lower, upper = (None if side is None else side - function.constant for side in (lower, upper))
            function = replace(function, constant=ZERO)
        self.rows.append(Row(name or "", function, lower, upper, line))

    def add_objective(self, objective: Objective, weight: Fraction | None = None) -> None:
        """A weight is what Gurobi and CPLEX give each of several objectives."""
        if len(self.objectives) == MAX_FACTORS:
            raise ModelError(f"the model is past the limit of {MAX_FACTORS:,} objectives", objective.line)
        if objective.name is not None:
            self._claim("objective", objective.name, objective.line)
        if weight is not None:
            self.multiplies = False
            self.note("the priorities, weights and tolerances of the objectives are not used")
            if weight < 0:
                objective = replace(objective, sense="max" if objective.sense == "min" else "min")
                name = quoted(objective.name or "")
                self.note(f"objective {name} has a negative weight, so it is {objective.sense}imised")
        self.objectives.append(objective)

    def add_sum(
        self,
        name: str | None,
        sense: Sense,
        total: Function,
        line: int | None,
        weight: Fraction | None = None,
    ) -> None:
        self.add_objective(Objective(name, sense, (Factor(total),), line=line), weight)

    def model(self) -> Model:
        for position in self._unnamed:
            name = f"r{position + 1}"
            while ("row", name) in self._claimed:
                name += "_"
            self.rows[position] = replace(self.rows[position], name=name)
        variables = tuple(
            Variable(name, self.lower.get(j, ZERO), self.upper.get(j)) for name, j in self.columns.items()
        )
        counts = [(kind, count - MAX_NOTES_OF_A_KIND) for kind, count in self._kinds.items()]
        left_out = [f"{count:,} more notes on {kind} are left out" for kind, count in counts if count > 0]
        model = Model(
            variables,
            tuple(self.rows),
            tuple(self.objectives),
            self.cone,
            multiplies=self.multiplies or len(self.objectives) == 1,
            notes=(*self._notes, *left_out),
        )
        return with_domains(model, self.root_bases)

    def _claim(self, kind: str, name: str, line: int | None) -> None:
        if (kind, name) in self._claimed:
            raise repeated_name(kind, name, self._claimed[kind, name], line)
        self._claimed[kind, name] = line
