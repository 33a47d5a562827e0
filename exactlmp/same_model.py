"""Whether a verified certificate is about a given model."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from .errors import ModelError
from .model import Cone, Factor, Function, Model, Objective, Row, Snap, Variable
from .numerals import parse_integer
from .program import Program, product_program, vector_program


def _integer(data: int | str) -> int:
    if isinstance(data, int):
        return data
    return -parse_integer(data[1:]) if data.startswith("-") else parse_integer(data)


def number_of(data: int | str) -> Fraction:
    """A number of a verified certificate."""
    parts = data.split("/") if isinstance(data, str) else [data]
    return Fraction(*map(_integer, parts))


def _bounds(data: Mapping[str, Any]) -> tuple[Fraction | None, Fraction | None]:
    lower, upper = (None if data[end] is None else number_of(data[end]) for end in ("lower", "upper"))
    return lower, upper


def vector_of(data: Mapping[str, Any]) -> list[Fraction]:
    """The listed entries of a vector of a verified certificate."""
    over = _integer(data["over"])
    return [Fraction(_integer(value), over) for value in data["values"]]


def _function(data: Mapping[str, Any], places: list[int]) -> Function:
    over = _integer(data["over"])
    products: dict[tuple[int, int], Fraction] = {}
    for i, j, a in data["products"]:
        products[places[i], places[j]] = products.get((places[i], places[j]), 0) + Fraction(_integer(a), over)
    linear = dict(zip(map(places.__getitem__, data["at"]), vector_of(data)))
    return Function.of(linear, Fraction(_integer(data["constant"]), over), products)


def program_of(certificate: Mapping[str, Any], order: list[str] | None = None) -> Program:
    """The program inside a verified certificate, with its variables in the given order of names."""
    data = certificate["model"]
    variables = [Variable(v["name"], *_bounds(v)) for v in data["variables"]]
    position = {name: j for j, name in enumerate(order or [variable.name for variable in variables])}
    places = [position[variable.name] for variable in variables]
    rows = tuple(Row(r["name"], _function(r["function"], places), *_bounds(r)) for r in data["rows"])
    objectives = tuple(
        Objective(
            o["name"], o["sense"], (Factor(_function(o["function"], places), number_of(o["exponent"])),)
        )
        for o in data["objectives"]
    )
    cone = data["cone"] and Cone(
        tuple(tuple(vector_of(vector)) for vector in data["cone"]["vectors"]), data["cone"]["given"] == "dual"
    )
    model = Model(tuple(sorted(variables, key=lambda v: position[v.name])), rows, objectives, cone)
    return Program(model, _view(certificate, model).terms, number_of(data["coefficient"]))


def _view(certificate: Mapping[str, Any], model: Model) -> Program:
    return product_program(model) if certificate["claim"]["problem"] == "product" else vector_program(model)


def difference(certificate: Mapping[str, Any], model: Model) -> str | None:
    """The first thing that differs. The order of variables and of rows does not matter."""
    names = [variable.name for variable in model.variables]
    if sorted(names) != sorted(variable["name"] for variable in certificate["model"]["variables"]):
        return "the variables are not the same"
    try:
        given, proved = _view(certificate, model), program_of(certificate, names)
    except ModelError as error:
        return error.cause
    for mine, theirs in zip(model.variables, proved.model.variables):
        if mine != theirs:
            return f"the bounds of {mine.name!r} differ"
    rows, proved_rows = ({row.name: row for row in side.rows} for side in (model, proved.model))
    for name in rows | proved_rows:
        if rows.get(name) != proved_rows.get(name):
            return f"the row {name!r} differs, or is in only one of them"
    if (given.terms, given.coefficient) != (proved.terms, proved.coefficient):
        return "the objective differs"
    snapped = [
        Snap(s["place"], number_of(s["written"]), number_of(s["used"]))
        for s in certificate["model"]["snapped"]
    ]
    if snapped != list(model.snapped):
        return "the snapped numbers differ"
    return None if model.cone == proved.model.cone else "the ordering cone differs"
