"""Tables as text or HTML for a person. Long numbers and lists are shortened; JSON never is."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from .arithmetic.numerals import DOWN, NEAREST, UP, shorten
from .arithmetic.readable import column, narrow_number, number

MOST_LINES = 40
_LONG_COEFFICIENT = 10**6


def printable(text: str) -> str:
    """A user's text with everything that a terminal might act on spelled out."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


class TextTable(NamedTuple):
    """The first rows of a table that has `total` of them, not counting its header."""

    title: str
    rows: Sequence[Sequence[str]]
    total: int
    header: Sequence[str] = ()


class Summary(NamedTuple):
    head: Sequence[tuple[str, str]]
    sections: Sequence[TextTable]
    notes: Sequence[str]

    def as_text(self, skipped_notes: int = 0) -> str:
        lines = _table(self.head)
        for title, rows, total, header in self.sections:
            table = _table([header, *rows] if header else rows) + _more(total - len(rows))
            lines += [title, *(f"  {line}" for line in table or ["(all zero)"])]
        lines += [f"note: {shorten(note, 1000)}" for note in self.notes[skipped_notes:]]
        return "\n".join(map(printable, lines))

    def as_html(self) -> str:
        tables = map(html_table, [TextTable("", self.head, len(self.head)), *self.sections])
        notes = (f"<p>note: {html_text(shorten(note, 1000))}</p>" for note in self.notes)
        # The classes keep a notebook from taking a name between dollar signs for mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join((*tables, *notes))}</div>'


def html_text(text: str) -> str:
    from html import escape

    return escape(printable(text))


def html_table(section: TextTable) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return (
            "<tr>"
            + "".join(f'<{tag} style="text-align:left">{html_text(c)}</{tag}>' for c in cells)
            + "</tr>"
        )

    caption = (
        f'<caption style="text-align:left">{html_text(section.title)}</caption>' if section.title else ""
    )
    rows = [*section.rows, *([more] for more in _more(section.total - len(section.rows)))] or [["(none)"]]
    header = line("th", section.header) if section.header else ""
    return f"<table>{caption}{header}{''.join(line('td', row) for row in rows)}</table>"


def relation(names: Sequence[str], normal: Sequence[Fraction | int], rhs: Fraction | int, sign: str) -> str:
    """`normal . names` and then ">=" or "=", as one would write it; scaled down if its numbers are long."""
    terms = [(Fraction(a), shorten(name)) for a, name in zip(normal, names) if a]
    largest = max((abs(a) for a, _ in terms), default=Fraction(1))
    scale = largest if len(terms) == 1 or largest >= _LONG_COEFFICIENT else Fraction(1)
    if terms and terms[0][0] < 0:
        scale, sign = -scale, sign.replace(">", "<")
    parts = []
    for a, name in terms:
        size = "" if abs(a) == abs(scale) else f"{narrow_number(abs(a / scale))} "
        parts.append(f"{'-' if a / scale < 0 else '+'} {size}{name}")
    limit = narrow_number(rhs / scale, rounding=DOWN if ">" in sign else UP if "<" in sign else NEAREST)
    return f"{' '.join(parts).removeprefix('+ ')} {sign} {limit}"


def vectors(title: str, listed: Sequence[Sequence[Fraction]], header: Sequence[str] = ()) -> TextTable:
    rows = list(zip(*map(column, zip(*listed[:MOST_LINES]))))
    return TextTable(title, rows, len(listed), header)


def listing(title: str, values: Mapping[str, Fraction]) -> TextTable:
    rows = [(shorten(name, 60), number(value)) for name, value in list(values.items())[:MOST_LINES]]
    return TextTable(title, rows, len(values))


def nonzeros(title: str, values: Mapping[str, Fraction]) -> TextTable:
    return listing(title, {name: value for name, value in values.items() if value})


def _more(count: int) -> list[str]:
    return [f"... and {count} more; JSON has them all"] if count > 0 else []


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, cells)) for cells in zip(*rows)]
    return ["  ".join(text.ljust(width) for text, width in zip(row, widths)).rstrip() for row in rows]
