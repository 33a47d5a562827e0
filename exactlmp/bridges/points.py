"""A solution's values, matched with the variables of a model that its writer may have changed a little."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from os import PathLike
from typing import Any

from ..building.refusals import quoted
from ..errors import ModelError
from ..formats.files import source_name
from ..formats.solutions import Solution, read_solution
from ..model import ZERO, Model, Row, Variable
from .building import number, within
from .labels import name_of

# What SCIP, Gurobi and Pyomo add to a model to hold its quadratic objective or its constant.
_SOLVERS_OWN = ("quadobjvar", "qmatrixvar", "Constant", "ONE_VAR_CONSTANT")
# What people call the objective in a table of values.
_OBJECTIVE = re.compile(r"obj(?:ective)?(?:[ _]?val(?:ue)?)?", re.I)
_MOST_NAMES = 5


def listed(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(map(quoted, names[:_MOST_NAMES])) + more


def solution_of(model: Model, x: Any) -> Solution:
    """From a path, a dict by name, or a list in the order of the variables."""
    if isinstance(x, Solution):
        return x
    if isinstance(x, str | PathLike):
        solution = read_solution(x, names={variable.name for variable in model.variables})
        if solution.claim == "none":
            raise ModelError(
                "the file holds no solution, and claims no status that could be judged", source=source_name(x)
            )
        return solution
    if hasattr(x, "items"):
        pairs = [(name_of(name), entry) for name, entry in x.items()]
    elif isinstance(x, Iterable) and len(entries := list(x)) == len(model.variables):
        pairs = [(variable.name, entry) for variable, entry in zip(model.variables, entries)]
    else:
        raise ModelError(f"a solution is a dict, a path, or a list of {len(model.variables)} numbers")
    values = {}
    for name, entry in pairs:
        with within(f"the value of {quoted(name)}"):
            if name in values:
                raise ModelError("it is given twice")
            values[name] = number(entry)
    return Solution(values)


def point_of(model: Model, solution: Solution, notes: list[str]) -> tuple[list[Fraction], Model]:
    """A value for each variable, and the model whose rows and bounds they must keep to."""
    notes += solution.notes
    values = _by_exported_names(model, dict(solution.values), notes)
    _require_known(model, solution, values, notes)
    absent = [variable for variable in model.variables if variable.name not in values]
    slacks = _range_slacks(model, {variable.name for variable in absent})
    if slack_names := [model.variables[j].name for j in slacks.values()]:
        notes.append(
            f"not needed in the solution, because it only makes a row a range: {listed(slack_names)}"
        )
        values |= dict.fromkeys(slack_names, ZERO)
    absent = [variable for variable in absent if variable.name not in values]
    if solution.omits_zeros:
        absent = [variable for variable in absent if variable.name in _SOLVERS_OWN]
    fixed = {v.name: v.lower for v in absent if v.lower is not None and v.lower == v.upper}
    if (missing := [v.name for v in absent if v.name not in fixed]) and not solution.omits_zeros:
        raise ModelError(f"the solution gives no value to {listed(missing)}", source=solution.source)
    if fixed:
        notes.append(
            f"not in the solution, so taken at the value that the model fixes: {listed(list(fixed))}"
        )
    values |= fixed
    return [values.get(variable.name, ZERO) for variable in model.variables], _with_ranges(model, slacks)


def _by_exported_names(model: Model, values: dict[str, Fraction], notes: list[str]) -> dict[str, Fraction]:
    """If one name does not suit an .lp file, CPLEX mends it there and adds its position to every name."""

    def letters(name: str) -> str:
        return "".join(filter(str.isalnum, name))

    parts = {variable.name: variable.name.rpartition("#") for variable in model.variables}
    exported = {(letters(stem), position): name for name, (stem, mark, position) in parts.items() if mark}
    keys = [(letters(name), str(position)) for position, name in enumerate(values)]
    if not keys or not parts.keys().isdisjoint(values) or not all(key in exported for key in keys):
        return values
    example = f"{quoted(next(iter(values)))} is {quoted(exported[keys[0]])}"
    notes.append(f"the solution's names are matched with those that CPLEX gave the model's file: {example}")
    return {exported[key]: value for key, value in zip(keys, values.values())}


def _require_known(model: Model, solution: Solution, values: dict[str, Fraction], notes: list[str]) -> None:
    known = {variable.name for variable in model.variables}
    strangers = [name for name in values if name not in known]
    # Gurobi gives a ranged row a variable when it reads the model.
    ranged = [row.name for row in model.rows if None not in (row.lower, row.upper) and row.lower != row.upper]
    slacks = {prefix + name for name in ranged for prefix in ("Rg", "MPS_Rg")}
    stand_ins = {*model.eliminated, *_SOLVERS_OWN, *(objective.name for objective in model.objectives)}
    stand_ins |= {name for name in strangers if _OBJECTIVE.fullmatch(name)}
    if unknown := [name for name in strangers if name not in stand_ins and name not in slacks]:
        cause = f"the solution names {listed(unknown)}, which the model does not have"
        raise ModelError(cause, solution.lines.get(unknown[0]), solution.source)
    for kind, what in (
        (stand_ins, "stands for the objective or a constant"),
        (slacks, "makes a row a range"),
    ):
        if unused := [name for name in strangers if name in kind]:
            notes.append(f"not used, because it only {what}: {listed(unused)}")


def _range_slacks(model: Model, absent: set[str]) -> dict[int, int]:
    """By row, the absent variable that CPLEX, Gurobi or GLPK added to write a ranged row as an equation."""
    if not absent:
        return {}
    functions = [row.function for row in model.rows]
    functions += [factor.function for objective in model.objectives for factor in objective.factors]
    uses = Counter(j for function in functions for j, _ in function.linear)
    uses.update(j for f in functions if f.degree > 1 for j in replace(f, linear=()).columns)
    return {
        i: j
        for i, row in enumerate(model.rows)
        if row.lower is not None and row.lower == row.upper
        for j, _ in row.function.linear
        if uses[j] == 1
        and not model.variables[j].integer
        and (name := model.variables[j].name) in absent
        and (name == f"Rg{row.name}" or re.fullmatch("~r_[0-9]+", name))
    }


def _with_ranges(model: Model, slacks: dict[int, int]) -> Model:
    """The ranged rows as their author had them, for a point whose slacks are 0."""
    if not slacks:
        return model
    rows, variables = list(model.rows), list(model.variables)
    for i, j in slacks.items():
        rows[i] = _ranged(rows[i], dict(rows[i].function.linear)[j], variables[j])
        variables[j] = Variable(variables[j].name, None, None)
    return replace(model, rows=tuple(rows), variables=tuple(variables))


def _ranged(row: Row, coefficient: Fraction, slack: Variable) -> Row:
    ends = (slack.upper, slack.lower) if coefficient > 0 else (slack.lower, slack.upper)
    lower, upper = (None if end is None else (row.lower or ZERO) - coefficient * end for end in ends)
    return replace(row, lower=lower, upper=upper)
