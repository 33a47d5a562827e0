"""The cells of a table: the words that head its columns, and numbers as spreadsheets show them."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ...building.numbers import MINUS_SIGNS
from ...building.refusals import quoted
from ...errors import ModelError

_VALUE_HEADING = re.compile(
    r"(?:(?:final|optimal|primal|solution|var|variable) ?)?(?:values?|val|solution|level|activity)"
    r"|primal|x|wert|valeur|valor|valore|waarde"
)
_NAME_HEADING = re.compile(r"(?:(?:var|variable|col|column) ?)?names?|var|variables?|col|columns?")

_SPACE_OR_APOSTROPHE = " \xa0\u202f\u2009'’"
_NUMERAL = re.compile(
    rf"(?P<sign>[+-]?)(?P<digits>[.,]?[0-9][0-9.,{_SPACE_OR_APOSTROPHE}]*+)"
    r"(?P<rest>(?:[eEdD][+-]?[0-9]+)?(?:/[0-9.eE+-]+)?)\s?(?P<percent>%?)"
)
# The digits of a numeral for each decimal mark, with or without separators of thousands.
_DIGITS = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{other}{_SPACE_OR_APOSTROPHE}])[0-9]{{3}}(?:\1[0-9]{{3}})*)"
        rf"(?:[{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}


def _heading(cell: str) -> str:
    """Without its case, or a unit in brackets."""
    return re.split(r"[(\[]", cell, maxsplit=1)[0].lower().replace("_", " ").strip(" :")


def is_value_heading(cell: str) -> bool:
    return bool(_VALUE_HEADING.fullmatch(_heading(cell)))


def is_name_heading(cell: str) -> bool:
    return bool(_NAME_HEADING.fullmatch(_heading(cell)))


def is_number(cell: str) -> bool:
    return bool(_readings(cell))


def _readings(cell: str) -> dict[str, str]:
    """The cell as a plain numeral, for each decimal mark that it could be written with."""
    numeral = _NUMERAL.fullmatch(cell if cell.isascii() else cell.translate(MINUS_SIGNS))
    if not numeral or (numeral["percent"] and "/" in numeral["rest"]):
        return {}
    digits, rest = numeral["digits"].rstrip(), numeral["rest"] + "/100" * len(numeral["percent"])
    readings = {}
    for mark, pattern in _DIGITS.items():
        # A numeral with an exponent has no separator of thousands.
        if (found := pattern.fullmatch(digits)) and not (found[1] and numeral["rest"]):
            readings[mark] = numeral["sign"] + digits.replace(found[1] or " ", "").replace(mark, ".") + rest
    return readings


class Notation:
    """The decimal mark of a table. `1,250` alone does not show it, but `2,5` in another row does."""

    def __init__(self, cells: Iterable[str], delimiter: str) -> None:
        self._shown = {next(iter(found)) for found in map(_readings, cells) if len(found) == 1}
        self._delimiter = delimiter
        self.doubt: str | None = None

    def plain(self, cell: str) -> str:
        """The numeral with a decimal point and nothing else. Text that is no numeral stays as it is."""
        readings = _readings(cell)
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), cell)
        own = "," if "," in cell else "."
        if self._shown == {own} or (own == "." and "," not in self._shown and self._delimiter != ";"):
            return readings[own]
        # Semicolons go with decimal commas, but scripts write them with points too.
        if len(self._shown) == 1 or (not self._shown and self._delimiter == ";"):
            mark = next(iter(self._shown), own)
            other = readings["," if mark == "." else "."]
            self.doubt = self.doubt or (
                f"{quoted(cell)} is read as {readings[mark]}, and others like it in the same way, though it "
                f"could mean {other}; save the numbers without separators of thousands to be sure"
            )
            return readings[mark]
        raise ModelError(
            f"{quoted(cell)} is ambiguous: it is {readings[',']} with a decimal comma, and {readings['.']} "
            "with a decimal point; write one of these"
        )
