"""What the sections of an MPS file say about one row, and what that means once they are all read."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

from ..errors import ModelError
from ..model import ZERO, Function
from .bounds import is_huge


@dataclass
class MpsRow:
    kind: str
    line: int
    weight: Fraction | None = None
    linear: dict[int, Fraction] = field(default_factory=dict)
    matrix: dict[tuple[int, int], Fraction] = field(default_factory=dict)
    matrix_section: str = ""
    # The row's entries under RHS and RANGES.
    given: dict[str, Fraction] = field(default_factory=dict)

    def function(self, constant: Fraction = ZERO) -> Function:
        return Function.of(self.linear, constant, self._quadratic())

    def has_both_triangles(self) -> bool:
        return any(c and i != j and (j, i) in self.matrix for (i, j), c in self.matrix.items())

    def sides(self) -> tuple[Fraction | None, Fraction | None]:
        side, width = self.given.get("RHS", ZERO), self.given.get("RANGES")
        if width is None:
            return None if self.kind == "L" else side, None if self.kind == "G" else side
        is_open = is_huge(width)
        if self.kind == "G" or (self.kind == "E" and width > 0):
            return side, None if is_open else side + abs(width)
        return None if is_open else side - abs(width), side

    def _quadratic(self) -> dict[tuple[int, int], Fraction]:
        """QCMATRIX means x'Qx. The others mean x'Qx/2, and all but QMATRIX may list one triangle."""
        matrix = self.matrix
        if not matrix or self.matrix_section == "QCMATRIX":
            return matrix
        if any(c and (j, i) not in matrix for (i, j), c in matrix.items()):
            if self.matrix_section == "QMATRIX":
                raise ModelError(
                    "QMATRIX lists only one triangle; the section for that is QUADOBJ", self.line
                )
            if self.matrix_section == "QUADOBJ" and self.has_both_triangles():
                raise ModelError(
                    "QUADOBJ has two values for some pairs of columns, and one for others", self.line
                )
        return {(i, j): c / 2 if (j, i) in matrix else c for (i, j), c in matrix.items()}
