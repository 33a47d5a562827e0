"""Integer and binary variables as files declare them, and the bounds that a declaration implies."""

from __future__ import annotations

from ..building.builder import ModelBuilder
from ..building.refusals import quoted
from ..model import ONE, ZERO
from .signatures import Writer

# These cut a binary's bounds as we do, so their own files have one reading.
_CUT_BINARIES = (Writer.GUROBI, Writer.SCIP)


class Integrality:
    """Collects the declarations, which may come before or after the bounds."""

    def __init__(self, builder: ModelBuilder, writer: Writer | None) -> None:
        self._builder = builder
        self._writer = writer
        self._binary: dict[int, int] = {}
        self._marked: set[int] = set()
        self._under_integers: set[int] = set()
        self._is_signed = writer is not None and writer.is_certain

    def names_in(self, word: str) -> list[str]:
        """An .lp file allows commas in a name, but a person who types `x, y` or `x,y` means a list."""
        known, parts = self._builder.columns, [part for part in word.split(",") if part]
        if self._is_signed or word in known or not parts or not all(part in known for part in parts):
            return [word]
        self._builder.note("commas in a list of integers are taken to set names apart (solvers do not)")
        return parts

    def note_heading(self, word: str, line: int) -> None:
        """A heading that ends a list of integers is also the name of a variable."""
        if not self._is_signed:
            self._builder.note(
                f"{quoted(word)} on line {line} is read as a heading; to list the variable, indent it",
                kind="headings that are names too",
            )

    def integer(self, column: int) -> None:
        self._builder.integers.add(column)

    def binary(self, column: int, line: int) -> None:
        self.integer(column)
        self._binary[column] = line

    def marked(self, column: int) -> None:
        """Between the markers of an MPS file."""
        self.integer(column)
        self._marked.add(column)

    def under_integers(self, column: int) -> None:
        """Under the heading Integers of an .lp file, which CPLEX does not take for Generals."""
        self.integer(column)
        self._under_integers.add(column)

    def finish(self) -> None:
        """Call it while the builder holds only the bounds that the file gives."""
        builder = self._builder
        names = list(builder.columns)
        bounded = builder.lower.keys() | builder.upper.keys() | self._binary.keys()
        if bare := sorted(self._marked - bounded):
            builder.upper.update(dict.fromkeys(bare, ONE))
            builder.note(
                f"a marked integer column with no bound is binary, as most solvers read it: "
                f"{_listed(bare, names)}; for no upper bound, add a bound of the type PL"
            )
        if bare := sorted(self._under_integers - bounded):
            builder.note(
                f"a variable under Integers with no bound has no upper bound, but CPLEX makes it binary: "
                f"{_listed(bare, names)}; the heading Generals or Binaries leaves no doubt"
            )
        for column, line in self._binary.items():
            self._cut(column, names[column], line)

    def _cut(self, column: int, name: str, line: int) -> None:
        builder = self._builder
        lower, upper = builder.lower.get(column, ZERO), builder.upper.get(column, ONE)
        cut = (ZERO if lower is None else max(lower, ZERO), ONE if upper is None else min(upper, ONE))
        builder.lower[column], builder.upper[column] = cut
        if cut != (lower, upper) and self._writer not in _CUT_BINARIES:
            builder.note(
                f"{quoted(name)} is declared binary on line {line} and has wider bounds; they are cut to "
                "0 and 1 (some solvers would keep them)",
                kind="binaries with wider bounds",
            )


def _listed(columns: list[int], names: list[str]) -> str:
    return quoted(names[columns[0]]) + (f" and {len(columns) - 1:,} more" if columns[1:] else "")
