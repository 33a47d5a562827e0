"""A result as text or HTML for a person. Long numbers and lists are shortened; JSON never is."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from .numerals import decimal_text, fraction_text, shorten
from .results import Answer, Audit, Frontier, Result, Values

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


class Section(NamedTuple):
    """The first rows of a table that has `total` of them, not counting its header."""

    title: str
    rows: Sequence[Sequence[str]]
    total: int
    header: Sequence[str] = ()


def describe(answer: Answer | Audit, skipped_notes: int = 0) -> str:
    head, sections = _contents(answer)
    lines = _table(head)
    for title, rows, total, header in sections:
        table = _table([header, *rows] if header else rows) + _more(total - len(rows))
        lines += [title, *(f"  {line}" for line in table or ["(all zero)"])]
    lines += [f"note: {shorten(note, 1000)}" for note in answer.notes[skipped_notes:]]
    return "\n".join(map(printable, lines))


def describe_as_html(answer: Answer | Audit) -> str:
    head, sections = _contents(answer)
    tables = map(html_table, [Section("", head, len(head)), *sections])
    notes = (f"<p>note: {html_text(shorten(note, 1000))}</p>" for note in answer.notes)
    # The classes keep a notebook from taking a name between dollar signs for mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join((*tables, *notes))}</div>'


def html_text(text: str) -> str:
    from html import escape

    return escape(printable(text))


def html_table(section: Section) -> str:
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


def _contents(answer: Answer | Audit) -> tuple[list[tuple[str, str]], list[Section]]:
    if isinstance(answer, Audit):
        return _audit(answer)
    head = [("status", answer.status)]
    body: list[Section] = []
    if isinstance(answer, Result):
        head += _optimum(answer)
        if answer.x is not None:
            body.append(_listing("starting point" if answer.ray else "nonzero variables", _nonzero(answer.x)))
        if answer.factors is not None and len(answer.factors) > 1:
            is_product = answer.certificate["claim"]["problem"] == "product"
            body.append(_listing("factors" if is_product else "objectives", answer.factors))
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
        body.append(_listing("ray", _nonzero(answer.ray)))
    head.append(("method", f"{answer.method}, {answer.seconds:.3f} s with the check"))
    return head, body


def _audit(audit: Audit) -> tuple[list[tuple[str, str]], list[Section]]:
    optimum, violations = audit.optimum, audit.violations or []
    head = [({True: "passed", False: "rejected", None: "undecided"}[audit.passed], audit.reason)]
    if audit.feasible is not None:
        nearly = "only within the tolerance" if all(v.tolerated for v in violations) else "no"
        head.append(("feasible", "exactly" if audit.feasible else nearly))
    if audit.value is not None:
        head.append(("value", number(audit.value)))
    elif audit.approx is not None:
        head.append(("value", f"about {audit.approx!r}"))
    if optimum.status in ("infeasible", "unbounded"):
        head.append(("optimum", f"none: the model is {optimum.status}"))
    elif optimum.status == "optimal":
        head += _optimum(optimum)
    else:
        head += [("optimum", f"only bracketed (status {optimum.status})"), *_bracket(optimum)]
    if audit.gap and audit.relative_gap is not None:
        size = abs(audit.gap)
        amount = number(size) if None not in (audit.value, optimum.value) else f"about {decimal_text(size)}"
        if optimum.status != "optimal":
            amount = f"at least {number(size)}"
        relative = decimal_text(abs(audit.relative_gap), 3)
        head.append(("worse by" if audit.gap > 0 else "better by", f"{amount}, relatively {relative}"))
    head.append(("tolerance", decimal_text(audit.tolerance)))
    rows = [
        (
            f"{v.kind} {shorten(v.name, 60)} {'>=' if v.side == 'lower' else '<='} {decimal_text(v.limit)}",
            f"by {number(v.amount)}",
            "tolerated" if v.tolerated else "too much",
        )
        for v in violations[:_MOST_LINES]
    ]
    return head, [Section("broken", rows, len(violations))] if rows else []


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
        rows += _bracket(result)
    return rows


def _bracket(result: Result) -> list[tuple[str, str]]:
    ends = (("lower", result.lower, "-infinity"), ("upper", result.upper, "infinity"))
    return [(name, infinite if end is None else number(end)) for name, end, infinite in ends]


def _roots(powers: Iterable[tuple[Fraction, Fraction]]) -> str:
    def atom(value: Fraction) -> str:
        text = shorten(fraction_text(value), _WIDTH)
        return text if text.isdigit() else f"({text})"

    return " * ".join(atom(base) + ("" if a == 1 else f"^{atom(a)}") for base, a in powers if base != 1)


def cell(value: Fraction, about: str = "~") -> str:
    """A number for a narrow column: exact if it is short, and marked if not."""
    return text if len(text := fraction_text(value)) <= 14 else about + decimal_text(value, 8)


def _frontier(frontier: Frontier) -> list[Section]:
    def section(title: str, vectors: list[list[Fraction]], header: Sequence[str] = ()) -> Section:
        return Section(
            title, [list(map(cell, vector)) for vector in vectors[:_MOST_LINES]], len(vectors), header
        )

    header = [f"{objective.name} ({objective.sense})" for objective in frontier.objectives]
    directions = [section("directions", frontier.directions)] if frontier.directions else []
    return [section("", frontier.vertices or [], header), *directions]


def _nonzero(values: Values) -> Values:
    return {name: value for name, value in values.items() if value}


def _listing(title: str, values: Values) -> Section:
    rows = [(shorten(name, 60), number(value)) for name, value in list(values.items())[:_MOST_LINES]]
    return Section(title, rows, len(values))


def _more(count: int) -> list[str]:
    return [f"... and {count} more; JSON has them all"] if count > 0 else []


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["  ".join(text.ljust(width) for text, width in zip(row, widths)).rstrip() for row in rows]
