from hypothesis import given
from hypothesis import strategies as st

from exactlmp.arithmetic.powers import Power
from exactlmp.arithmetic.vectors import Vector, unit
from exactlmp.oracles.facts import Cut
from exactlmp.polyhedra.cdd_enumeration import CddEnumeration
from exactlmp.product.float_outer_bound import FloatOuterBound
from exactlmp.product.monomial import Monomial
from exactlmp.product.outer_bound import ExactOuterBound
from exactlmp.product.subproblem import Subproblem
from exactlmp.run.control import Control
from exactlmp.search.incumbent import Incumbent
from tests.support import strategies


@given(
    st.integers(3, 4).flatmap(
        lambda size: st.lists(strategies.vectors(size, st.integers(0, 3)), min_size=1, max_size=9)
    )
)
def test_the_fast_outer_polyhedron_has_cdds_least_vertex(normals):
    size, control = len(normals[0]), Control()
    subproblem = Subproblem(None, Monomial(1, [1] * size), Incumbent(None, 0, control))
    ideal = [Cut(unit(size, i), 1, Vector({})) for i in range(size)]
    fast, exact = (
        FloatOuterBound(subproblem, ideal),
        ExactOuterBound(subproblem, ideal, CddEnumeration(size + 1, control)),
    )
    for normal in filter(any, normals):
        # All through the point (2, ..., 2): as degenerate as can be.
        for outer in (fast, exact):
            outer.add(Cut(tuple(normal), 2 * sum(normal), Vector({})))
    least = exact.leaf().floor
    assert fast.lowest(least) is None
    above = least.times(1 + Power(1, [(10, -30)]).exact())
    fresh = FloatOuterBound(subproblem, ideal)
    for cut in fast.cuts[size:]:
        fresh.add(cut)
    assert subproblem.value(Vector(*fresh.lowest(above))) == least
