"""The step that ends every method which cannot end, or prove its answer, by itself."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from ..arithmetic.vectors import dot
from ..oracles.facts import Cut, Support
from ..polyhedra.corners import ideal_corner
from ..run.control import Stopped
from ..search.objective import Leaf
from .methods import primal
from .outer_bound import ExactOuterBound
from .subproblem import Subproblem, direction_through

# A fan grows about fivefold with each factor, so past this many it takes few cuts.
_ALL_CUTS_UP_TO_FACTORS = 6
_FEW_CUTS = 8
_BOUNDING_CUTS_FOR_A_FACTOR = 5
_GRACE_SECONDS = 0.3


@contextmanager
def own_steps(subproblem: Subproblem, name: str) -> Iterator[None]:
    """A method's own work. If the time runs out in it, what it has found still gives a bound."""
    with suppress(Stopped), subproblem.control.counters.solves_of(name):
        yield


def finish(subproblem: Subproblem, ideal: list[Support], cuts: Iterable[Cut]) -> Leaf:
    """Shao and Ehrgott's primal algorithm, from the method's incumbent and cuts."""
    if subproblem.control.stopped:
        return bound_only(subproblem, ideal, cuts)
    with subproblem.control.counters.solves_of("finishing"):
        return primal.minimise(subproblem, ideal, _distinct(ideal, cuts))


def bound_only(subproblem: Subproblem, ideal: list[Support], cuts: Iterable[Cut]) -> Leaf:
    """The lower bound of the method's own cuts and a few more. The incumbent stays the method's own."""
    known, target = _distinct(ideal, cuts), subproblem.incumbent.target()
    is_brief = subproblem.control.stopped or subproblem.size > _ALL_CUTS_UP_TO_FACTORS
    outer = ExactOuterBound(
        subproblem, [support.cut for support in ideal] + (known[:_FEW_CUTS] if is_brief else known)
    )
    if subproblem.control.stopped:
        with subproblem.control.grace(_GRACE_SECONDS), suppress(Stopped):
            outer.lowest(target)
        return outer.leaf()
    with own_steps(subproblem, "bounding"):
        separator = subproblem.oracle.separator(direction_through(subproblem.lowest_of(ideal)))
        vertex = outer.lowest(target)
        for _ in range(0 if is_brief else _BOUNDING_CUTS_FOR_A_FACTOR * subproblem.size):
            if vertex is None or (cut := separator.separate(vertex).cut).slack(vertex) >= 0:
                break
            outer.add(cut)
            vertex = outer.lowest(target)
    return outer.leaf()


def _distinct(ideal: list[Support], cuts: Iterable[Cut]) -> list[Cut]:
    """Without repeats, and without the cuts that the ideal point obeys."""
    corner = ideal_corner([support.cut for support in ideal])
    return list({cut.lifted(): cut for cut in cuts if dot(cut.normal, corner) < cut.rhs}.values())
