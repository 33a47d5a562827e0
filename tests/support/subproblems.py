"""Models whose outcomes are the hull of a few points, and the state that a method starts from."""

from fractions import Fraction

from exactlmp.model import Function, Model, Row, Variable
from exactlmp.oracles.feasibility import Feasibility
from exactlmp.oracles.formulation import Formulation
from exactlmp.oracles.oracle import oracle_for
from exactlmp.product.monomial import Monomial
from exactlmp.product.subproblem import Subproblem
from exactlmp.program import product_program
from exactlmp.run.control import Control
from exactlmp.search.incumbent import Incumbent
from tests.support.strategies import affine, lines


def hull(*points):
    """The outcomes are the mixes of these points."""
    shares = tuple(Variable(f"t{k}") for k in range(len(points)))
    whole = Row(
        "whole", Function.of(dict.fromkeys(range(len(points)), Fraction(1))), Fraction(1), Fraction(1)
    )
    return Model(shares, (whole,), lines([affine(column) for column in zip(*points)]))


def started(model):
    """A subproblem with exponents of 1 and no gap, and the minimum of each factor."""
    formulation, control = Formulation.of(product_program(model)), Control()
    incumbent = Incumbent(Feasibility(formulation), 0, control)
    subproblem = Subproblem(oracle_for(formulation, control), Monomial(1, [1] * formulation.size), incumbent)
    ideal = [subproblem.oracle.minimise(weights) for weights in formulation.units()]
    for support in ideal:
        subproblem.offer(support.point)
    return subproblem, ideal
