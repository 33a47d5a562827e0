"""The tables that help a person to choose from a frontier: its extent, trade-offs and weights."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise

from .analysis.survey import Survey
from .arithmetic.numerals import decimal_text, shorten
from .arithmetic.readable import column, narrow_number, telling_digits
from .display import TextTable

_MOST_POINTS = 12
_MOST_WEIGHTS = 4
_NAME_WIDTH = 30
_MOST_DIGITS = 12


def readings(survey: Survey) -> list[TextTable]:
    if not survey.points or len(survey.certificate.signs) == 1:
        return []
    names = [shorten(term.name, _NAME_WIDTH) for term in survey.certificate.terms]
    shown, tables = _sample(survey), _landmarks(survey, names)
    if survey.is_chain:
        tables += _trade_offs(survey, names, shown)
    if survey.certificate.claim.status == "complete" and survey.facets:
        tables.append(_weights(survey, names, shown))
    return tables


def _sample(survey: Survey) -> list[int]:
    """Evenly spaced points, with both ends and the knee."""
    last = len(survey.points) - 1
    if last < _MOST_POINTS:
        return list(range(last + 1))
    steps = _MOST_POINTS - 2
    return sorted({*(k * last // steps for k in range(steps + 1)), survey.knee or 0})


def _landmarks(survey: Survey, names: list[str]) -> list[TextTable]:
    missing = "unbounded" if survey.certificate.claim.status == "complete" else "unknown"
    marks: dict[str, Sequence[Fraction | None]] = {"ideal": survey.extent.ideal, "nadir": survey.extent.nadir}
    if survey.knee is not None:
        marks["knee"] = survey.points[survey.knee]
    rows = [
        [label, *(missing if y is None else narrow_number(y) for y in mark)]
        for label, mark in marks.items()
        if missing == "unbounded" or any(y is not None for y in mark)
    ]
    return [TextTable("landmarks", rows, len(rows), ["", *names])] if rows else []


def _trade_offs(survey: Survey, names: list[str], shown: list[int]) -> list[TextTable]:
    """From the best of the first objective to the best of the second."""
    first, second = survey.certificate.signs
    loses, gains = "more" if first > 0 else "less", "less" if second > 0 else "more"
    rates = {ends: survey.trade_off(*ends) for ends in pairwise(shown[::first])}
    rows, digits = [], _digits(rates.values(), 6)
    for (start, end), rate in rates.items():
        if rate is not None and rate > 0:
            stretch = " to ".join(column([survey.points[k][1] for k in (start, end)]))
            price = f"{_price(rate, digits)} {loses} {names[0]} for each unit {gains} of {names[1]}"
            rows.append([f"{names[1]} from {stretch}:", price])
    title = "trade-offs" if len(shown) == len(survey.points) else "trade-offs, on average over each stretch"
    return [TextTable(title, rows, len(rows))] if rows else []


def _weights(survey: Survey, names: list[str], shown: list[int]) -> TextTable:
    found = [survey.weights(k) for k in shown]
    is_exact = not any("~" in _rate(a) for weights in found for w in weights[:_MOST_WEIGHTS] for a in w)

    digits = _digits((a for weights in found for w in weights[:_MOST_WEIGHTS] for a in w), 4)

    def cell(weights: list[list[Fraction]]) -> str:
        texts = (
            [_rate(a) if is_exact else decimal_text(a, digits) for a in w] for w in weights[:_MOST_WEIGHTS]
        )
        listed = [f"({', '.join(entries)})" for entries in texts]
        return " ".join(listed) + (f" and {more} more" if (more := len(weights) - len(listed)) else "")

    points = zip(*map(column, zip(*(survey.points[k] for k in shown))))
    rows = [[*point, cell(weights)] for point, weights in zip(points, found)]
    which = "each vertex" if len(shown) == len(survey.points) else "some of the vertices"
    header = [*names, "any mix of" if is_exact else "any mix of (rounded)"]
    return TextTable(f"weights that make {which} optimal", rows, len(rows), header)


def _digits(values: Iterable[Fraction | None], least: int) -> int:
    return min(telling_digits(values, least), _MOST_DIGITS)


def _rate(value: Fraction, digits: int = 6) -> str:
    return narrow_number(value, digits=digits)


def _price(value: Fraction, digits: int) -> str:
    return f"{text} (about {decimal_text(value, 4)})" if "/" in (text := _rate(value, digits)) else text
