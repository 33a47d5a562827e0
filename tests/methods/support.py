"""The guide's instances conv{...}, and the state that a method starts from."""

from fractions import Fraction

from exactlmp.control import Control
from exactlmp.model import Function, Model, Row, Variable
from exactlmp.outcome.oracle import oracle_for
from exactlmp.outcome.space import Space
from exactlmp.product.search import Part, Search
from exactlmp.program import product_program
from tests.strategies import affine, lines


def hull(*points):
    """The outcomes are the mixes of these points."""
    shares = tuple(Variable(f"t{k}") for k in range(len(points)))
    whole = Row(
        "whole", Function.of(dict.fromkeys(range(len(points)), Fraction(1))), Fraction(1), Fraction(1)
    )
    return Model(shares, (whole,), lines([affine(column) for column in zip(*points)]))


def started(model):
    """A part with exponents of 1 and no gap, and the minimum of each factor."""
    space, control = Space.of(product_program(model)), Control()
    part = Part(Search([1] * space.size, 1, 0, control), oracle_for(space, control), 1)
    ideal = [part.oracle.minimise(weights) for weights in space.units()]
    for support in ideal:
        part.offer(support.point)
    return part, ideal
