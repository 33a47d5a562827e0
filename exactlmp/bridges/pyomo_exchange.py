"""A Pyomo model in, and a solution back into it. Pyomo itself is imported only when one of them is called."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..arithmetic.numerals import Number, nearest_float
from ..building.refusals import quoted
from ..errors import MissingPackageError, ModelError
from ..formats.exports import recognise_product
from ..model import Model
from ..results import Result
from .building import number, within
from .posed import point_as_posed


def from_pyomo(model: Any, *, objectives: Any = None, snap: bool = False) -> Model:
    """The active part of a Pyomo model as it is now, with any number of objectives.

    `objectives` lists the ones to take, as components or names, whether they are active or not. Variables
    keep their names and bounds, so they are **free** by default; fixed ones and parameters are constants.
    `snap` replaces numbers within floating-point noise of a simpler one. Bad input is a ModelError.
    """
    _require_pyomo("from_pyomo")
    from .pyomo_model import Translation, objectives_of

    posed = Translation(model, objectives_of(model, objectives), snap, in_order=True).model
    recognised = recognise_product(posed)
    # `to_pyomo` can give a helper variable its value back only from the active objective.
    return posed if recognised.eliminated and objectives is not None else recognised


def to_pyomo(model: Any, solution: Result | Mapping[str, Number]) -> None:
    """Load a solution into the Pyomo model's variables, as floats. Fixed variables stay as they are.

    It is a `Result`, or values by name, such as `Frontier.solution(k)` or a row of `Frontier.to_pandas()`.
    A ModelError leaves the model unchanged.
    """
    _require_pyomo("to_pyomo")
    from pyomo.environ import Objective, Var

    from .pyomo_loading import load_values
    from .pyomo_model import Translation, objectives_of, require_model, variables_in

    require_model(model)
    given = solution.x if isinstance(solution, Result) else solution
    if given is None:
        raise ModelError("there is no solution to load")
    if not hasattr(given, "items"):
        raise ModelError("expected a Result, or values by name such as a frontier's solution(k)")
    root, x = model.model(), {}
    variables = {variable.name: variable for variable in root.component_data_objects(Var)}
    goals = {objective.name for objective in root.component_data_objects(Objective)}
    for name, value in given.items():
        if name in variables:
            with within(quoted(name)):
                x[name] = number(value)
        elif name not in goals:
            raise ModelError(f"the model has no variable {quoted(str(name))}")
    active = list(model.component_data_objects(Objective, active=True))
    if len(active) == 1 and any(variable.name not in x for variable in variables_in(active[0])):
        for snap in (False, True):
            posed = Translation(model, objectives_of(model), snap).model
            recognised = recognise_product(posed)
            if recognised.eliminated and all(variable.name in x for variable in recognised.variables):
                x = point_as_posed(posed, recognised, x)
                break
    load_values((variables[name], nearest_float(value)) for name, value in x.items())


def _require_pyomo(purpose: str) -> None:
    try:
        import pyomo.environ  # noqa: F401
    except ImportError:
        raise MissingPackageError.of("pyomo", purpose) from None
