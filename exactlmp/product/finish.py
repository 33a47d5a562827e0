"""The step that ends every method which cannot end, or prove its answer, by itself."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from ..control import Control, Stopped
from ..outcome.corners import ideal_corner
from ..outcome.facts import Cut, Support, dot
from . import primal
from .outer import ExactOuter
from .search import Leaf, Part

# A fan grows about fivefold with each factor, so past this many it takes few cuts.
_ALL_CUTS_UP_TO_FACTORS = 6
_FEW_CUTS = 8
_BOUNDING_CUTS_FOR_A_FACTOR = 5
_GRACE_SECONDS = 0.3


@contextmanager
def counted(control: Control, name: str) -> Iterator[None]:
    """Record under `name` how many LPs or conic programs the block solves."""

    def solves() -> int:
        return control.stats["lps"] + control.stats["conic_solves"]

    before = solves()
    try:
        yield
    finally:
        control.stats[f"{name}_solves"] += solves() - before


@contextmanager
def own_steps(part: Part, name: str) -> Iterator[None]:
    """A method's own work. If the time runs out in it, what it has found still gives a bound."""
    try:
        with counted(part.control, name):
            yield
    except Stopped:
        part.search.stopped = True


def finish(part: Part, ideal: list[Support], cuts: Iterable[Cut]) -> Leaf:
    """Shao and Ehrgott's primal algorithm, from the method's incumbent and cuts."""
    if part.search.stopped:
        return bound_only(part, ideal, cuts)
    with counted(part.control, "finishing"):
        return primal.minimise(part, ideal, _distinct(ideal, cuts))


def bound_only(part: Part, ideal: list[Support], cuts: Iterable[Cut]) -> Leaf:
    """The lower bound of the method's own cuts and a few more. The incumbent stays the method's own."""
    known, target = _distinct(ideal, cuts), part.search.target()
    is_brief = part.search.stopped or part.size > _ALL_CUTS_UP_TO_FACTORS
    outer = ExactOuter(part, [support.cut for support in ideal] + (known[:_FEW_CUTS] if is_brief else known))
    if part.search.stopped:
        with part.control.grace(_GRACE_SECONDS), suppress(Stopped):
            outer.lowest(target)
        return outer.leaf()
    with own_steps(part, "bounding"):
        separator = primal.separator_at(part, min(ideal, key=lambda support: part.value(support.point.y)))
        vertex = outer.lowest(target)
        for _ in range(0 if is_brief else _BOUNDING_CUTS_FOR_A_FACTOR * part.size):
            if vertex is None or (cut := separator.separate(vertex).cut).slack(vertex) >= 0:
                break
            outer.add(cut)
            vertex = outer.lowest(target)
    return outer.leaf()


def _distinct(ideal: list[Support], cuts: Iterable[Cut]) -> list[Cut]:
    """Without repeats, and without the cuts that the ideal point obeys."""
    corner = ideal_corner([support.cut for support in ideal])
    return list({cut.lifted(): cut for cut in cuts if dot(cut.normal, corner) < cut.rhs}.values())
