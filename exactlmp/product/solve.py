"""The optimum of a product, from a program to a claim with its proof."""

from __future__ import annotations

from gmpy2 import mpq

from ..control import Control, Stopped
from ..lp.system import Q, rational
from ..outcome.convex.problem import WrongSide
from ..outcome.facts import Descent, Empty, binary_size
from ..outcome.oracle import oracle_for
from ..outcome.power import Power
from ..outcome.space import Space
from ..program import Program
from ..proof import encode
from ..proof.encode import Json
from ..proof.finding import Finding
from .convex_factors import maximised, require_convex_factors
from .methods import Chooser
from .search import Leaf, Part, Runaway, Search
from .signs import SignSearch, Unproved

CONVEX_GAP = mpq(1, 10**6)
_CLAIM = {"problem": "product"}
_DIGITS = 30
_SPARE_BITS = 7


def solve(program: Program, space: Space, method: str, gap: Q | None, control: Control) -> Finding:
    chooser = Chooser(method, space, control.pure)
    sense = 1 if program.terms[0].sense == "min" else -1
    exponents = [rational(term.exponent) for term in program.terms]
    search = Search(exponents, sense, gap or (0 if space.is_linear else CONVEX_GAP), control)
    if not space.is_linear:
        control.bits = max(control.bits, _SPARE_BITS - binary_size(mpq(search.gap) / sum(exponents)))
    for i, exponent in enumerate(exponents):
        if exponent.denominator > 1:
            space = space.restricted(i, 0, None)
    part = Part(search, oracle_for(space, control), sense * rational(program.coefficient))
    node = floor = None
    try:
        require_convex_factors(program, part)
        if exponents == [1] and part.coefficient:
            leaf = _plain(part)
            node, floor = leaf.node, leaf.floor
        else:
            signs = SignSearch(chooser.minimise, chooser.maximise)
            node = signs.prove(part)
            floor = min(leaf.floor for leaf in signs.leaves)
    except Empty as empty:
        return Finding.infeasible(chooser.used, _CLAIM, empty)
    except Runaway as runaway:
        return Finding.along_ray(chooser.used, _CLAIM | {"status": "unbounded"}, runaway.point, runaway.ray)
    except WrongSide as wrong:
        raise maximised(program.terms[wrong.outcome]) from None
    except (Stopped, Unproved):
        search.stopped = True
    # A convex oracle that runs out of precision leaves the gap open without saying so.
    search.stopped |= not space.is_linear and chooser.is_exact
    point = search.point and encode.point(search.point)
    return Finding(
        chooser.used, _claim(search, floor, chooser.is_exact), {"point": point, "bound": node}, search.point
    )


def _plain(part: Part) -> Leaf:
    """One factor with no exponent: a single weighted sum."""
    found = part.oracle.minimise((1 if part.coefficient > 0 else -1,))
    if isinstance(found, Descent):
        raise Runaway(*found)
    part.offer(found.point)
    floor = Power(part.coefficient * mpq(found.cut.rhs, found.cut.normal[0]))
    return Leaf({"rule": "linear", "cut": encode.cut(found.cut)}, floor)


def _claim(search: Search, floor: Power | None, is_exact: bool) -> Json:
    value = search.value
    digits = _DIGITS + (max(0, -binary_size(search.gap)) * 3 // 10 if search.gap else 0)
    if value is not None and floor is not None:
        floor = min(floor, value)
    if value is None or floor is None:
        status = "limit"
    elif not is_exact:
        status = "limit" if search.stopped else "feasible"
    elif floor == value:
        status = "optimal"
    else:
        status = "limit" if search.stopped and floor < search.target() else "bounded"
    lower = upper = exact = None
    if value is not None:
        upper = value.enclose(digits)[1] if (exact := value.exact()) is None else exact
    if floor is not None:
        lower = upper if exact is not None and floor == value else floor.enclose(digits)[0]
    if search.sense < 0:
        lower, upper = (None if end is None else -end for end in (upper, lower))
    return _CLAIM | {"status": status, "lower": encode.number(lower), "upper": encode.number(upper)}
