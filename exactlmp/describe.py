"""A result as text for a person. Long numbers and lists are shortened; JSON never is."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from .numerals import decimal_text, fraction_text, shorten
from .results import Answer, Frontier, Result, Values

_MOST_LINES = 40
_WIDTH = 48


def printable(text: str) -> str:
    """A user's text with everything that a terminal might act on spelled out."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def number(value: Fraction) -> str:
    text = fraction_text(value)
    if len(text) > _WIDTH:
        return (
            "/".join(shorten(part, _WIDTH // 2) for part in text.split("/"))
            + f" (about {decimal_text(value)})"
        )
    if value.denominator == 1:
        return text
    decimal = decimal_text(value)
    return f"{text} ({'' if Fraction(decimal) == value else 'about '}{decimal})"


def describe(answer: Answer, skipped_notes: int = 0) -> str:
    head = [("status", answer.status)]
    body: list[str] = []
    if isinstance(answer, Result):
        head += _optimum(answer)
        if answer.x is not None:
            body += _listing("starting point" if answer.ray else "nonzero variables", _nonzero(answer.x))
        if answer.factors is not None and len(answer.factors) > 1:
            is_product = answer.certificate["claim"]["problem"] == "product"
            body += _listing("factors" if is_product else "objectives", answer.factors)
    elif isinstance(answer, Frontier) and answer.vertices is not None:
        head.append(("vertices" if answer.status == "complete" else "points", str(len(answer.vertices))))
        if answer.status == "complete":
            head.append(("facets", str(len(answer.facets or ()))))
        elif answer.epsilon is None:
            head.append(("epsilon", "unknown: no bound is proved on how far the rest can be"))
        body += _frontier(answer)
    if answer.epsilon is not None and answer.status != "complete":
        head.append(("epsilon", number(answer.epsilon)))
    if answer.ray is not None:
        body += _listing("ray", _nonzero(answer.ray))
    head.append(("method", f"{answer.method}, {answer.seconds:.3f} s with the check"))
    lines = _table(head) + body + [f"note: {shorten(note, 1000)}" for note in answer.notes[skipped_notes:]]
    return "\n".join(map(printable, lines))


def _optimum(result: Result) -> list[tuple[str, str]]:
    rows = []
    label = {"min": "minimum", "max": "maximum"}[result.sense] if result.status == "optimal" else "value"
    if result.value is not None:
        rows.append((label, number(result.value)))
    elif result.powers is not None:
        about = result.upper if result.sense == "min" else result.lower
        rows.append(
            (label, _roots(result.powers) + ("" if about is None else f" (about {decimal_text(about)})"))
        )
    if result.status in ("bounded", "feasible", "limit"):
        rows += [
            (name, infinite if end is None else number(end))
            for name, end, infinite in (
                ("lower", result.lower, "-infinity"),
                ("upper", result.upper, "infinity"),
            )
        ]
    return rows


def _roots(powers: Iterable[tuple[Fraction, Fraction]]) -> str:
    def atom(value: Fraction) -> str:
        text = shorten(fraction_text(value), _WIDTH)
        return text if text.isdigit() else f"({text})"

    return " * ".join(atom(base) + ("" if a == 1 else f"^{atom(a)}") for base, a in powers if base != 1)


def _frontier(frontier: Frontier) -> list[str]:
    def cell(value: Fraction) -> str:
        return text if len(text := fraction_text(value)) <= 14 else f"~{decimal_text(value, 8)}"

    header = [f"{objective.name} ({objective.sense})" for objective in frontier.objectives]
    lines = [
        "",
        *_clipped(
            [header, *([cell(y) for y in row] for row in (frontier.vertices or [])[:_MOST_LINES])],
            len(frontier.vertices or ()),
        ),
    ]
    if frontier.directions:
        rows = [[cell(step) for step in direction] for direction in frontier.directions[:_MOST_LINES]]
        lines += ["directions", *_clipped(rows, len(frontier.directions))]
    return lines


def _nonzero(values: Values) -> Values:
    return {name: value for name, value in values.items() if value}


def _listing(title: str, values: Values) -> list[str]:
    rows = [(shorten(name, 60), number(value)) for name, value in list(values.items())[:_MOST_LINES]]
    return [title, *(_clipped(rows, len(values)) or ["  (all zero)"])]


def _clipped(rows: Sequence[Sequence[str]], total: int) -> list[str]:
    more = [f"... and {total - _MOST_LINES} more; JSON has them all"] if total > _MOST_LINES else []
    return [f"  {line}" for line in _table(rows) + more]


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip() for row in rows]
