"""The .vlp format of Bensolve and inner, with ordering cones."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction

from ..arithmetic.numerals import shorten
from ..building.builder import ModelBuilder
from ..building.refusals import quoted
from ..errors import ModelError
from ..model import MAX_OBJECTIVES, ZERO, Cone, Function, Product, Sense

MAX_DIMENSION = 200_000

_PROBLEM_LINE = "p vlp min|max ROWS COLUMNS A_LINES OBJECTIVES O_LINES [cone|dualcone GENERATORS K_LINES]"
_BOUND_VALUES = {"f": 0, "l": 1, "u": 1, "s": 1, "d": 2}
# What the two indices of each kind of entry count.
_AXES = {"a": ("row", "column"), "o": ("objective", "column"), "k": ("objective", "generator")}

_Sides = tuple[Fraction | None, Fraction | None]


def read_vlp(text: str) -> ModelBuilder:
    reader = None
    last = 0
    for number, line in enumerate(text.lower().split("\n"), 1):
        fields = line.split()
        if not fields or fields[0][0] == "c":
            continue
        last = number
        try:
            if reader is None:
                reader = _Reader(fields)
            elif fields[0] in ("e", "end"):
                return reader.finish()
            else:
                reader.read(fields, number)
        except ModelError as error:
            raise ModelError(error.cause, number) from None
    if reader is None:
        raise ModelError(f"the file has no line {_PROBLEM_LINE!r}")
    # Nothing else tells a whole file from a part, and a lost `j` line would fix its column at 0.
    raise ModelError("the file looks cut off: it does not end with the line 'e'", last)


def _count(text: str, what: str, least: int, most: int) -> int:
    if not (text.isascii() and text.isdigit()):
        raise ModelError(f"{what} must be a whole number, not {quoted(text)}")
    if len(text) > 18 or not least <= int(text) <= most:
        raise ModelError(f"{what} is {quoted(text)}, outside the limits {least} to {most:,}")
    return int(text)


class _Reader:
    def __init__(self, fields: list[str]) -> None:
        has_cone = len(fields) == 11 and fields[8] in ("cone", "dualcone")
        if fields[:3] not in (["p", "vlp", "min"], ["p", "vlp", "max"]) or not (len(fields) == 8 or has_cone):
            raise ModelError(f"expected the line {_PROBLEM_LINE!r}")
        self._sense: Sense = "min" if fields[2] == "min" else "max"
        self._cone = fields[8] if has_cone else None
        self._sizes = {
            "row": _count(fields[3], "the number of rows", 0, MAX_DIMENSION),
            "column": _count(fields[4], "the number of columns", 0, MAX_DIMENSION),
            "objective": _count(fields[6], "the number of objectives", 1, MAX_OBJECTIVES),
            "generator": _count(fields[9], "the number of generators", 1, MAX_OBJECTIVES) if has_cone else 0,
        }
        self._declared = dict(zip("aok", [fields[5], fields[7], *fields[10:]]))
        self._lines_read = dict.fromkeys(_AXES, 0)
        self._builder = ModelBuilder(multiplies=False)
        self._entries: dict[str, dict[int, dict[int, Fraction]]] = {kind: defaultdict(dict) for kind in _AXES}
        self._bounds: dict[str, dict[int, _Sides]] = {"i": {}, "j": {}}
        self._duality_parameter: dict[int, Fraction] = {}
        self._indices: dict[tuple[str, str], int] = {}
        self._first_lines: dict[tuple[str, int], int] = {}

    def read(self, fields: list[str], line: int) -> None:
        if fields[0] in _AXES:
            self._entry(fields, line)
        elif fields[0] in self._bounds:
            self._bound(fields)
        else:
            raise ModelError(f"a line starts with a, o, k, i, j, c or e, not {quoted(fields[0])}")

    def finish(self) -> ModelBuilder:
        builder, sizes, entries = self._builder, self._sizes, self._entries
        for kind, declared in self._declared.items():
            # inner ignores these counts, and writes 0 for them.
            if declared.lstrip("0") not in ("", str(self._lines_read[kind])):
                builder.note(
                    f"the 'p' line declares {shorten(declared)} lines that start with {kind!r}, but there "
                    f"are {self._lines_read[kind]}; check that no line was lost or added"
                )
        for j in range(sizes["column"]):
            builder.add_variable(f"x{j + 1}", *self._bounds["j"].get(j, (ZERO, ZERO)))
        for i in range(sizes["row"]):
            lower, upper = self._bounds["i"].get(i, (None, None))
            function = Function.of(entries["a"].get(i, {}))
            builder.add_row(f"r{i + 1}", function, lower, upper, self._first_lines.get(("a", i)))
        for i in range(sizes["objective"]):
            objective = Product.of(Function.of(entries["o"][i]))
            builder.add_objective(None, self._sense, objective, self._first_lines.get(("o", i)))
        if self._cone:
            coordinates = [entries["k"][i] for i in range(sizes["objective"])]
            vectors = (tuple(row.get(k, ZERO) for row in coordinates) for k in range(sizes["generator"]))
            given = self._duality_parameter
            along = tuple(given.get(i, ZERO) for i in range(sizes["objective"])) if given else None
            builder.cone = Cone(tuple(vectors), self._cone == "dualcone", along)
        return builder

    def _index(self, text: str, axis: str) -> int:
        if (text, axis) not in self._indices:
            self._indices[text, axis] = _count(text, f"the {axis} index", 1, self._sizes[axis]) - 1
        return self._indices[text, axis]

    def _entry(self, fields: list[str], line: int) -> None:
        kind = fields[0]
        if len(fields) != 4:
            raise ModelError(f"a line that starts with {kind!r} holds two indices and a value")
        i, value = self._index(fields[1], _AXES[kind][0]), self._builder.numbers[fields[3]]
        if kind == "k" and fields[2] == "0":
            self._duality_parameter[i] = value
            return
        if kind == "k" and not self._cone:
            raise ModelError("a generator is given, but the 'p' line declares no cone")
        j = self._index(fields[2], _AXES[kind][1])
        self._lines_read[kind] += 1
        cells = self._entries[kind][i]
        if not cells:
            self._first_lines[kind, i] = line
        if j in cells and cells[j] != value:
            self._builder.note("an entry is given more than once; its last value is used")
        cells[j] = value

    def _bound(self, fields: list[str]) -> None:
        axis = "row" if fields[0] == "i" else "column"
        if len(fields) < 3 or _BOUND_VALUES.get(fields[2]) != len(fields) - 3:
            raise ModelError("a bound is an index and then f, l LOW, u HIGH, d LOW HIGH or s VALUE")
        index, kind, bounds = self._index(fields[1], axis), fields[2], self._bounds[fields[0]]
        values = [self._builder.numbers[text] for text in fields[3:]]
        sides = (values[0] if kind in "lds" else None, values[-1] if kind in "uds" else None)
        if bounds.setdefault(index, sides) != sides:
            raise ModelError(f"{axis} {index + 1} has two different bounds")
