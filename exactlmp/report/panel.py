"""What the page shows of a point that is pointed at: its outcome, its trade-offs and its solution."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ..analysis.binding import binding_at
from ..arithmetic.numerals import decimal_text, digit_count, rounded, shorten
from ..display import printable
from ..model import Function
from ..proof.reader import Certificate, Plan
from ..proof.values import Nonzeros
from .picture import Picture
from .tables import Abridged, exact_cell
from .vertices import Vertices
from .wording import enumeration

# Of exact solutions, before they are compressed. Past it, only a sample of the points has its solution.
_MOST_CHARACTERS = 12_000_000
_CHARACTERS_OF_A_STEP = 10
# Past so many products of a coefficient and a value, only the first point that is shown has its binding rows.
_MOST_PRODUCTS = 200_000
_MOST_WEIGHTS = 6
_MOST_RATES = 8
_MOST_WHOLE_DIGITS = 12


class _Pool:
    """Each number is stored once, and named by its place."""

    def __init__(self) -> None:
        self.cells: list[Abridged] = []
        self.characters = 0
        self._places: dict[tuple[int, int], int] = {}

    def place(self, value: Fraction) -> int:
        if (key := value.as_integer_ratio()) not in self._places:
            self._places[key] = len(self.cells)
            self.cells.append(exact_cell(value))
            self.characters += len(self.cells[-1].full)
        return self._places[key]


def panel(picture: Picture) -> dict[str, Any]:
    """`points` starts with those of `picture.plans`. Neighbours that are not drawn follow."""
    certificate, vertices, plans = picture.certificate, picture.scene.vertices, list(picture.plans)
    points: list[dict[str, Any]] = [
        {"title": "Solved for this picture, not part of the certificate"} for _ in plans
    ]
    if certificate.point is not None:
        points[-1]["title"] = f"The {picture.point_name}"
    start, pairs = None, []
    if vertices is not None:
        places = {k: place for place, k in enumerate(vertices.drawn)}
        start = places[vertices.knee or 0] if certificate.point is None else len(plans) - 1
        for place, k in enumerate(vertices.drawn):
            points[place] = _described(vertices, k, neighbours := vertices.neighbours(k))
            for other in neighbours[:1]:
                if other not in places:
                    places[other] = len(plans)
                    plans.append(vertices.plan(other))
                    points.append({})
                points[place]["neighbour"] = places[other]
                pairs.append((place, places[other]))
    entries = sum(_entries(row.function) + 1 for row in certificate.model.rows) + len(certificate.names)
    for place in range(len(picture.plans)):
        if entries * len(picture.plans) <= _MOST_PRODUCTS or place == start:
            binding = binding_at(certificate.model, plans[place].x)
            points[place]["binding"] = [(printable(n), sign, exact_cell(side)) for n, sign, side in binding]
    pool, steps = _solutions(plans, len(picture.plans), dict(pairs), start)
    for place, (point, plan) in enumerate(zip(points, plans)):
        point["outcome"], point["steps"] = list(map(pool.place, plan.y)), steps.get(place)
    return {
        "points": points,
        "drawn": len(picture.plans),
        "start": start,
        "values": pool.cells,
        "variables": list(map(printable, certificate.names)),
        "terms": [printable(term.name) for term in certificate.terms],
        "term": term_noun(certificate),
    }


def term_noun(certificate: Certificate) -> str:
    if certificate.claim.problem == "product" and len(certificate.terms) > 1:
        return "factor"
    return "coordinate" if certificate.claim.problem == "projection" else "objective"


def _described(vertices: Vertices, k: int, neighbours: list[int]) -> dict[str, Any]:
    knee = ", the knee" if k == vertices.knee else ""
    described: dict[str, Any] = {
        "title": f"{vertices.noun.capitalize()} {k + 1} of {len(vertices.outcomes):,}{knee}",
        "name": f"{vertices.noun} {k + 1}",
        "notes": [printable(_trade_off(vertices, k, other)) for other in neighbours] + _weights(vertices, k),
    }
    for other in neighbours[:1]:
        changes = (y - was for y, was in zip(vertices.outcomes[k], vertices.outcomes[other]))
        described["from"] = f"{vertices.noun} {other + 1}"
        described["changes"] = list(map(_signed, changes))
    return described


def _signed(change: Fraction) -> str:
    mark, space, digits = _rate(change, "≈ ", 6).rpartition(" ")
    return f"{mark}{space}{'+' * (change > 0)}{digits}"


def _rate(value: Fraction, about: str, digits: int = 5) -> str:
    """A decimal even for a short fraction, since rates are there to be compared."""
    digits = max(digits, min(digit_count(int(value)), _MOST_WHOLE_DIGITS))
    return about * (rounded(value, digits) != value) + decimal_text(value, digits)


def _trade_off(vertices: Vertices, k: int, other: int) -> str:
    """The change of each objective, for each unit of the last one that changes."""
    names = (shorten(term.name) for term in vertices.certificate.terms)
    changes = [(n, b - a) for n, a, b in zip(names, vertices.outcomes[k], vertices.outcomes[other]) if a != b]
    target = f"Towards {vertices.noun} {other + 1}"
    if len(changes) < 2:
        return f"{target}: {_changed(changes, Fraction(1)) or 'no change'}."
    *others, (name, unit) = changes
    mean = ", on average" if vertices.certificate.has_integers else ""
    return f"{target}: {_changed(others, abs(unit))} for each unit {_way(unit)} of {name}{mean}."


def _changed(changes: Sequence[tuple[str, Fraction]], unit: Fraction) -> str:
    parts = [
        f"{_rate(abs(change) / unit, 'about ')} {_way(change)} {name}"
        for name, change in changes[:_MOST_RATES]
    ]
    return enumeration(parts + ["other changes"] * (len(changes) > _MOST_RATES))


def _way(change: Fraction) -> str:
    return "more" if change > 0 else "less"


def _weights(vertices: Vertices, k: int) -> list[str]:
    if (
        vertices.survey is None
        or not vertices.is_exact_hull
        or not 1 < len(vertices.outcomes[k]) <= _MOST_RATES
    ):
        return []
    found = vertices.survey.weights(k)
    listed = [f"({', '.join(_rate(a, '', 4) for a in weights)})" for weights in found[:_MOST_WEIGHTS]]
    how = "" if all(rounded(a, 4) == a for weights in found[:_MOST_WEIGHTS] for a in weights) else ", rounded"
    more = f" and {len(found) - len(listed):,} more" if len(found) > len(listed) else ""
    return [f"It is best for any mix of these weights{how}: {', '.join(listed)}{more}."] if found else []


def _solutions(
    plans: Sequence[Plan], drawn: int, neighbour: dict[int, int], start: int | None
) -> tuple[_Pool, dict[int, list[int]]]:
    """For as many points as fit, the steps from the one before that has any."""
    stride = 1
    while True:
        kept = {*range(0, drawn, stride), drawn - 1, start or 0}
        kept |= {neighbour[place] for place in kept if place in neighbour}
        pool, steps, last, count = _Pool(), {}, dict[int, Fraction](), 0
        for place in sorted(kept):
            steps[place], last = _steps(last, plans[place].x, pool), dict(plans[place].x)
            count += len(steps[place]) // 2
            if pool.characters + _CHARACTERS_OF_A_STEP * count > _MOST_CHARACTERS and stride < drawn:
                break
        else:
            return pool, steps
        stride *= max(2, len(kept) // len(steps) + 1)


def _steps(last: Nonzeros, x: Nonzeros, pool: _Pool) -> list[int]:
    """Pairs of a variable and the place of its new value, which is -1 for 0."""
    changed = [(j, pool.place(v)) for j, v in x.items() if v is not (old := last.get(j)) and v != old]
    return [entry for pair in (*changed, *((j, -1) for j in last.keys() - x.keys())) for entry in pair]


def _entries(function: Function) -> int:
    inner = sum(_entries(factor.function) for term in function.nonlinear for factor in term.factors)
    return len(function.linear) + len(function.quadratic) + inner
