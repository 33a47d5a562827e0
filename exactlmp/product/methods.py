"""The methods of `solve`: what each can take, and which one `auto` picks."""

from __future__ import annotations

from importlib import import_module
from typing import NamedTuple

from ..errors import ModelError
from ..outcome.facts import Support
from ..outcome.space import Space
from .search import Leaf, Part

TREE_FROM_FACTORS = 7
_PARAMETRIC_UP_TO_ENTRIES = 5000


class Method(NamedTuple):
    """`module` has the functions `minimise` and `maximise`, as far as the method can do them."""

    module: str
    minimises: bool = True
    maximises: bool = False
    convex: bool = False
    pure: bool = True
    factors: int | None = None
    exact: bool = True
    minimiser: str = "minimise"


METHODS = {
    "primal": Method("primal", convex=True),
    "dual": Method("dual"),
    "tree": Method("tree", pure=False),
    "parametric": Method("parametric", maximises=True, factors=2),
    "ascent": Method("ascent", minimises=False, maximises=True, convex=True),
    "polyblock": Method("polyblock", convex=True),
    "cutting-plane": Method("cutting_plane"),
    "heuristic": Method("heuristic", exact=False),
    "heuristic-wide": Method("heuristic", exact=False, minimiser="minimise_widely"),
    "local-search": Method("local_search", exact=False),
}


class Chooser:
    """Runs the named method, or the best one, on each part that the search of signs comes to."""

    def __init__(self, name: str, space: Space, pure: bool) -> None:
        self.name = name
        # Until a part needs more, weighted sums decide everything; that is how `primal` starts.
        self.used = "primal" if name == "auto" else name
        if name == "auto":
            return
        if name not in METHODS:
            raise ModelError(f"solve has no method {name!r}; it has auto, {', '.join(METHODS)}")
        method = METHODS[name]
        if pure and not method.pure:
            raise self._refusal("searches in floating point, so it cannot be pure", "primal")
        if not space.is_linear and not method.convex:
            raise self._refusal("takes linear models only, and this one has quadratics", "primal")
        if method.factors and space.size > method.factors:
            raise self._refusal(f"takes {method.factors} factors, and this product has {space.size}", "auto")

    @property
    def is_exact(self) -> bool:
        return METHODS[self.used].exact

    def minimise(self, part: Part, ideal: list[Support]) -> Leaf:
        many = part.size >= TREE_FROM_FACTORS and part.oracle.space.is_linear and not part.control.pure
        best = "tree" if many else "primal"
        if self.name != "auto" and not METHODS[self.name].minimises:
            raise self._refusal("maximises the size of a product, and here its size must be minimised", best)
        return self._run(best, "minimise", part, ideal)

    def maximise(self, part: Part, most: list[Support]) -> Leaf:
        space = part.oracle.space
        small = sum(len(row.form.terms) for row in space.rows) <= _PARAMETRIC_UP_TO_ENTRIES
        best = "parametric" if part.size == 2 and space.is_linear and small else "ascent"
        if self.name != "auto" and not METHODS[self.name].maximises and part.size > 1:
            raise self._refusal(
                "minimises a product of factors that keep their signs, and here the size of the product "
                "must be maximised (it is a maximum, or a minimum that is negative)",
                best,
            )
        return self._run(best, "maximise", part, most)

    def _run(self, best: str, job: str, part: Part, extremes: list[Support]) -> Leaf:
        if self.name == "auto":
            self.used = best
        method = METHODS[self.used if part.size > 1 else best]
        module = import_module(f"{__package__}.{method.module}")
        leaf: Leaf = getattr(module, method.minimiser if job == "minimise" else job)(part, extremes)
        return leaf

    def _refusal(self, reason: str, instead: str) -> ModelError:
        return ModelError(f"the method {self.name} {reason}; use the method {instead}")
