"""`frontier` and `select` with integer variables, from a program to a claim with its proof."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

from ..arithmetic.rationals import Rational, rational
from ..arithmetic.vectors import Entries
from ..errors import ModelError
from ..methods import Method, Registry
from ..oracles.facts import Descent
from ..oracles.formulation import Formulation
from ..oracles.oracle import oracle_for
from ..program import Program
from ..proof.claims import Claim, Question, Status
from ..proof.conclusion import Conclusion, InfeasibilityProof, Proof, RayProof, StaircaseProof
from ..run.control import Control, Stopped
from ..run.epsilon import Epsilon
from .ends import ranges_over_ends
from .nondominated import InfiniteFrontier, NondominatedSearch
from .outcome_space import OutcomeSpace
from .solve import any_point, infeasibility_of

BOXES = Method(name="boxes")
_Argued: TypeAlias = tuple[Claim[Rational], Proof | None]


def frontier(
    program: Program,
    formulation: Formulation,
    name: str,
    epsilon: Epsilon | None,
    points: int | None,
    control: Control,
    kind: type[NondominatedSearch],
) -> Conclusion:
    if points is not None:
        raise ModelError("a number of points is for the method polyblock, which takes no integer variables")
    return _conclude(program, formulation, "frontier", name, epsilon, control, kind, _whole_set)


def select(
    program: Program,
    formulation: Formulation,
    weights: Sequence[Rational],
    name: str,
    epsilon: Epsilon | None,
    control: Control,
    kind: type[NondominatedSearch],
) -> Conclusion:
    def best(search: NondominatedSearch, allowed: Rational, is_done: bool) -> _Argued:
        return _best_point(search, formulation, weights, allowed, is_done)

    # As with continuous variables, a selection that can be exact is.
    is_exact = all(term.function.columns <= formulation.integers for term in program.terms)
    found = _conclude(
        program, formulation, "select", name, None if is_exact else epsilon, control, kind, best
    )
    return replace(found, claim=replace(found.claim, weights=weights))


def _conclude(
    program: Program,
    formulation: Formulation,
    problem: Question,
    name: str,
    asked: Epsilon | None,
    control: Control,
    kind: type[NondominatedSearch],
    argue: Callable[[NondominatedSearch, Rational, bool], _Argued],
) -> Conclusion:
    if name != "auto":
        Registry(f"{problem}, with integer variables,", [BOXES], BOXES.name).named(
            name, formulation, control.pure
        )
    if program.model.cone is not None:
        raise ModelError("an ordering cone is for models without integer variables")
    epsilon = 0 if asked is None else rational(asked.size)
    search = kind.of(
        formulation, [1 if term.sense == "min" else -1 for term in program.terms], epsilon, control
    )
    columns, space = search.columns, search.space
    search.aim(epsilon, list(map(rational, asked.along)) if asked and asked.along else None)
    for term in (
        term for term, by, whole in zip(program.terms, space.shift, space.whole) if not (by or whole)
    ):
        raise ModelError(
            f"the objective {term.name} has continuous variables beside the model's integer ones, so the "
            "nondominated set may hold whole segments: give a positive --epsilon, the error allowed in "
            "each objective",
            term.line,
        )
    is_done, remarks = False, tuple[str, ...]()
    try:
        with suppress(Stopped):
            if asked and asked.of_ranges:
                search.aim(epsilon, ranges_over_ends(search))
            search.run(may_be_coarse=problem == "frontier")
            is_done = True
    except InfiniteFrontier as infinite:
        point, empty = any_point(columns, control)
        if empty is not None:
            return Conclusion(BOXES.name, Claim(problem, "infeasible"), InfeasibilityProof(empty))
        if point is not None:
            with suppress(Stopped):
                if ray := _dominating_ray(formulation, space.signs, control):
                    status: Status = "unbounded" if problem == "frontier" else "infeasible"
                    return Conclusion(BOXES.name, Claim(problem, status), RayProof(point, ray))
                remarks = (
                    f"the nondominated set is infinite: {program.terms[infinite.position].name} improves "
                    "without limit at the cost of other objectives; bound it to get the set",
                )
            search.keep(point)
    if is_done and not search.points:
        box = (search.cover(epsilon) or [])[0]
        return Conclusion(
            BOXES.name, Claim(problem, "infeasible"), infeasibility_of(formulation, box.tree, control)
        )
    if not is_done:
        search.forget_what_time_does_not_allow()
    return Conclusion(BOXES.name, *argue(search, epsilon, is_done), remarks)


def _whole_set(search: NondominatedSearch, epsilon: Rational, is_done: bool) -> _Argued:
    points, along = list(search.points.values()), search.space.along
    if not is_done:
        if (proved := search.least_proved_epsilon()) is None:
            return Claim("frontier", "limit"), StaircaseProof(points, [])
        return Claim("frontier", "limit", epsilon=proved[0], along=along), StaircaseProof(points, proved[1])
    if epsilon and not _is_below_every_step(search.space):
        claim = Claim[Rational]("frontier", "approximate", epsilon=epsilon, along=along)
    else:
        claim = Claim("frontier", "complete")
    return claim, StaircaseProof(points, search.cover(epsilon) or [])


def _is_below_every_step(space: OutcomeSpace) -> bool:
    """Such an epsilon leaves the same boxes as none."""
    return all(space.whole) and max(space.shift) < 1


def _best_point(
    search: NondominatedSearch,
    formulation: Formulation,
    weights: Sequence[Rational],
    epsilon: Rational,
    is_done: bool,
) -> _Argued:
    scored = [
        (formulation.point(x).y.weighted(weights), point, x) for point, x in sorted(search.points.items())
    ]
    scored.sort(key=lambda entry: -entry[0])
    if is_done:
        score, _, x = scored[0]
        proof = StaircaseProof(list(search.points.values()), search.cover(epsilon) or [], x)
        if epsilon:
            return Claim("select", "approximate", epsilon=epsilon, along=search.space.along), proof
        return Claim("select", "optimal", score, score), proof
    for score, point, x in scored:
        if (boxes := search.proof_of_nondominance(point)) is not None:
            return Claim("select", "limit", score), StaircaseProof(None, boxes, x)
    return Claim("select", "limit"), None


def _dominating_ray(formulation: Formulation, signs: Sequence[int], control: Control) -> Entries | None:
    """A direction in which some objective improves and none gets worse."""
    rays = formulation.flipped(i for i, sign in enumerate(signs) if sign < 0).recession()
    for i in range(rays.size):
        rays = rays.restricted(i, None, 0)
    found = oracle_for(rays, control).minimise((1,) * rays.size)
    return found.ray.r if isinstance(found, Descent) else None
