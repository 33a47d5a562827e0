"""The priority, weight and tolerances that Gurobi and CPLEX give each of several objectives."""

from __future__ import annotations

from fractions import Fraction

from ..building.builder import ModelBuilder
from ..building.refusals import quoted
from ..model import Sense

ATTRIBUTES = ("priority", "weight", "abstol", "reltol")


def weighted_sense(builder: ModelBuilder, name: str | None, sense: Sense, weight: Fraction | None) -> Sense:
    """The sense of an objective, which a negative weight reverses. The rest is only noted."""
    if weight is None:
        return sense
    builder.multiplies = False
    builder.note("the priorities, weights and tolerances of the objectives are not used")
    if weight >= 0:
        return sense
    opposite: Sense = "max" if sense == "min" else "min"
    builder.note(f"objective {quoted(name or '')} has a negative weight, so it is {opposite}imised")
    return opposite
