"""The models that wider.py runs: those of an index, plain files, and two random families."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import exactlmp
from exactlmp import Model, families
from exactlmp.model import ONE, ZERO, Factor, Function, Objective, Product, Row, Variable

# Seconds for each model of a group.
LIMITS = {"integer-product": 60, "moip": 180, "milp": 30, "qp": 10, "continuous": 20, "minlp": 60}
FILE_LIMIT, FAMILY_LIMIT = 60, 20
ROWS, COLUMNS = 100, 60


@dataclass(frozen=True)
class Case:
    name: str
    model: Callable[[], Model]
    is_frontier: bool = False
    # Its entry in the index, with the nondominated points read.
    known: dict[str, Any] = field(default_factory=dict)
    rewritten: Callable[[], Model] | None = None


def from_index(index: Path, group: str) -> Iterator[Case]:
    for entry in json.loads(index.read_text()):
        is_named = entry["kind"] in LIMITS
        if group == (entry["kind"] if is_named else "minlp" if entry["integers"] else "continuous"):
            if "points_file" in entry:
                lines = (index.parent / entry["points_file"]).read_text().splitlines()
                entry["points"] = {tuple(map(Fraction, line.split())) for line in lines if line.strip()}
            path = index.parent / entry["file"]
            yield Case(path.stem, partial(exactlmp.read, path), entry["command"] == "frontier", entry)


def from_family(name: str, terms: Sequence[int], seeds: Sequence[int]) -> Iterator[Case]:
    written, rewritten = FAMILIES[name]
    for count in terms:
        for seed in seeds:
            sizes = count, ROWS, COLUMNS, seed
            yield Case(
                f"{count} {name}, seed {seed}", partial(written, *sizes), rewritten=partial(rewritten, *sizes)
            )


def _pairs(ratios: Model) -> list[tuple[Function, Function]]:
    terms = ratios.objectives[0].factors[0].function.nonlinear
    return [(term.factors[0].function, term.factors[1].function) for term in terms]


def _minimising(function: Function) -> tuple[Objective, ...]:
    return (Objective("f", "min", (Factor(function),)),)


def as_squares(*sizes: int) -> Model:
    """Each product u v as s^2 - d^2, with new variables s = (u + v) / 2 and d = (u - v) / 2."""
    # The two families of one seed have the same pairs.
    model, pairs = families.sum_of_products(*sizes), _pairs(families.sum_of_ratios(*sizes))
    parts = [(ONE, model.objectives[0].factors[0].function), *((-ONE, u.times(v)) for u, v in pairs)]
    variables, rows = list(model.variables), list(model.rows)
    for u, v in pairs:
        for sign in (ONE, -ONE):
            j = len(variables)
            link = Function.combine([(ONE, u), (sign, v), (-2 * ONE, Function(((j, ONE),)))])
            variables.append(Variable(f"half{j}", None))
            rows.append(Row(f"link{j}", Function(link.linear), -link.constant, -link.constant))
            parts.append((sign, Function(quadratic=((j, j, ONE),))))
    return Model(tuple(variables), tuple(rows), _minimising(Function.combine(parts)))


def projected(*sizes: int) -> Model:
    """Charnes and Cooper's variables t = 1 / h and y = t x, where h is the mean denominator.

    Each numerator and denominator is a variable too.
    """
    model = families.sum_of_ratios(*sizes)
    pairs, t = _pairs(model), len(model.variables)

    def lifted(function: Function, less: Fraction = ZERO) -> Function:
        return Function.of(dict(function.linear) | {t: function.constant - less})

    mean = Function.combine((Fraction(1, len(pairs)), v) for _, v in pairs)
    limits = [
        Row(f"bound{j}", Function(((j, ONE),)), v.lower or None, v.upper)
        for j, v in enumerate(model.variables)
    ]
    rows = [Row("mean", lifted(mean), ONE, ONE)]
    for row in (*model.rows, *limits):
        if row.lower is not None:
            rows.append(Row(f"{row.name}_lower", lifted(row.function, row.lower), lower=ZERO))
        if row.upper is not None:
            rows.append(Row(f"{row.name}_upper", lifted(row.function, row.upper), upper=ZERO))
    # The family's variables, and the coefficients of its denominators, are nonnegative.
    variables = [replace(v, lower=ZERO, upper=None) for v in model.variables]
    variables.append(Variable("t", ZERO, 1 / mean.constant))

    def named(function: Function) -> Function:
        column = Function(((len(variables), ONE),))
        rows.append(
            Row(f"link{len(rows)}", Function.combine([(ONE, lifted(function)), (-ONE, column)]), ZERO, ZERO)
        )
        variables.append(Variable(f"form{len(variables)}", None))
        return column

    ratios = tuple(Product(ONE, (Factor(named(u)), Factor(named(v), -ONE))) for u, v in pairs)
    return Model(tuple(variables), tuple(rows), _minimising(Function(nonlinear=ratios)))


FAMILIES = {"products": (families.sum_of_products, as_squares), "ratios": (families.sum_of_ratios, projected)}
