"""One solve of a Pyomo model, with its values and suffixes by component, for both of Pyomo's interfaces."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import pyomo.environ as pyomo
from pyomo.common.collections import ComponentMap
from pyomo.core.base.suffix import active_import_suffix_generator
from pyomo.core.expr.calculus.derivatives import differentiate
from pyomo.core.staleflag import StaleFlagManager

from ..errors import ModelError
from .calls import OPTIONS, call, read_options
from .pyomo_model import Translation, objectives_of, variables_in

_OBJECTS = ("executor", "progress", "stop")


class PyomoRun:
    """`values` and `duals` map Pyomo's components to floats, and are None if there are none."""

    def __init__(self, block: Any, given: Mapping[str, Any], wants_duals: bool) -> None:
        options = {"duals": wants_duals} | read_options(given, OPTIONS, _OBJECTS)
        objectives = objectives_of(block)
        if len(objectives) > 1:
            raise ModelError(
                f"a solver takes one active objective, and the model has {len(objectives)}; "
                "for their frontier, call exactlmp.frontier(exactlmp.from_pyomo(model))"
            )
        self.translation = translation = Translation(block, objectives, bool(options.get("snap")))
        self.reply = reply = call(translation.model, translation.logarithm, options)
        self.is_minimising = all(objective.is_minimizing() for objective in objectives)
        self.values = _by_component(translation.variables, reply.x)
        self.duals = _by_component(translation.constraints, reply.duals)

    def suffixes(self, wanted: Container[str]) -> dict[str, Any]:
        """The values of those suffixes that we know, by name."""
        sources = {"dual": lambda: self.duals, "rc": self.reduced_costs, "slack": self.slacks}
        return {name: source() or ComponentMap() for name, source in sources.items() if name in wanted}

    def reduced_costs(self) -> Any:
        """The objective's gradient less the duals' share of the rows'. None if there is no such thing."""
        if self.values is None or self.duals is None:
            return None
        at_bounds = {id(variable) for variable, value in self.values.items() if value in variable.bounds}
        costs = ComponentMap((variable, 0.0) for variable in self.values)
        parts = [(1.0, objective, objective.expr) for objective in self.translation.objectives]
        parts += [(-dual, row, row.body) for row, dual in self.duals.items() if dual]
        with self._at_the_point():
            for weight, part, expression in parts:
                if variables := [variable for variable in variables_in(part) if id(variable) in at_bounds]:
                    try:
                        slopes = differentiate(expression, wrt_list=variables)
                    except (ArithmeticError, ValueError):
                        return None
                    for variable, slope in zip(variables, slopes):
                        costs[variable] += weight * slope
        return costs

    def slacks(self) -> Any:
        """Each constraint's limit less its body. Of a range, the nearer limit counts."""
        if self.values is None:
            return None
        slacks = ComponentMap()
        with self._at_the_point():
            for row in self.translation.constraints.values():
                body = pyomo.value(row.body)
                slacks[row] = min(
                    (end - body for end in (row.lb, row.ub) if end is not None), key=abs, default=0.0
                )
        return slacks

    @contextmanager
    def _at_the_point(self) -> Iterator[None]:
        before = [(variable, variable.value, variable.stale) for variable in self.values]
        try:
            for variable, value in self.values.items():
                variable.set_value(value, skip_validation=True)
            yield
        finally:
            for variable, value, is_stale in before:
                variable.set_value(value, skip_validation=True)
                variable.stale = is_stale


def import_suffixes(block: Any) -> dict[str, Any]:
    """By name. Anything that is not a model has none, and is refused later."""
    return dict(active_import_suffix_generator(block)) if hasattr(block, "component_map") else {}


def fill_suffixes(block: Any, found: Mapping[str, Any]) -> None:
    """What an earlier solve left in any of them is cleared."""
    for name, suffix in import_suffixes(block).items():
        suffix.clear_all_values()
        suffix.update(found.get(name, {}).items())


def load_values(pairs: Iterable[tuple[Any, float]]) -> None:
    """As after any solve, the variables that get no value are marked stale."""
    StaleFlagManager.mark_all_as_stale()
    for variable, value in pairs:
        if not variable.fixed:
            variable.set_value(value, skip_validation=True)
    StaleFlagManager.mark_all_as_stale(delayed=True)


def _by_component(components: Mapping[str, Any], values: Mapping[str, float] | None) -> Any:
    return None if values is None else ComponentMap((part, values[name]) for name, part in components.items())
