"""The page's tables, as data for its script and as HTML for a reader who runs none."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from typing import Any, NamedTuple

from ..arithmetic.numerals import decimal_text, fraction_text
from ..arithmetic.readable import exact_text, narrow_number
from ..display import printable

# Without a script, a table shows rows of so many characters in all.
_PLAIN_CHARACTERS = 150_000


class Abridged(NamedTuple):
    """A click shows it in full, and so does a saved table."""

    shown: str
    full: str
    is_number: bool = False


Cell = str | Abridged


def short_number(value: Fraction, digits: int = 8) -> str:
    # In a browser's font a tilde looks like a minus.
    return narrow_number(value, "≈ ", digits)


def exact_cell(value: Fraction, digits: int = 8) -> Abridged:
    text = exact_text(value)
    if text is None:
        return Abridged(short_number(value, digits), fraction_text(value), True)
    return Abridged(f"{text} ≈{decimal_text(value, 6)}" if "/" in text else text, text, True)


def values_table(title: str, header: Sequence[str], values: Iterable[tuple[str, Fraction]]) -> Table:
    return Table(title, header, [(name, exact_cell(value)) for name, value in values])


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    # What stands in place of rows if there are none.
    empty: str = "none"
    # Lines of a model file.
    is_code: bool = False
    # For each row, the point that a click on it shows.
    points: Sequence[int | None] = ()

    def data(self) -> dict[str, Any]:
        rows = [[_printable(cell) for cell in row] for row in self.rows]
        return vars(self) | {"header": list(map(printable, self.header)), "rows": rows}

    def html(self) -> str:
        lines, size = [], 0
        for row in self.rows:
            if size > _PLAIN_CHARACTERS:
                break
            lines.append("".join(f"<td>{escape(printable(_plain(cell)))}</td>" for cell in row))
            size += len(lines[-1])
        note = "" if self.rows else self.empty
        if len(lines) < len(self.rows):
            note = f"The first {len(lines):,} of {len(self.rows):,}. With JavaScript the page has them all."
        if self.header and lines:
            lines.insert(0, "".join(f"<th>{escape(printable(name))}</th>" for name in self.header))
        body = "".join(f"<tr>{line}</tr>" for line in lines)
        return f"<h3>{escape(self.title)}</h3><table>{body}</table>" + (note and f"<p>{escape(note)}</p>")


def _plain(cell: Cell) -> str:
    return cell if isinstance(cell, str) else cell.shown if cell.is_number else cell.full


def _printable(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return printable(cell)
    return cell if cell.is_number else Abridged(printable(cell.shown), printable(cell.full))
