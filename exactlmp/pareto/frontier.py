"""A frontier, from a program to a claim with its proof."""

from __future__ import annotations

from ..arithmetic.powers import Power
from ..arithmetic.rationals import rational
from ..errors import ModelError
from ..methods import Method, Registry, refusal
from ..oracles.facts import Empty, Point
from ..oracles.formulation import Formulation
from ..oracles.oracle import oracle_for
from ..polyhedra.cones import OrderingCone
from ..polyhedra.triangulation import SMALL_FANS_UP_TO
from ..program import Program
from ..proof.claims import Claim, Status
from ..proof.conclusion import Conclusion, ImageProof, InfeasibilityProof
from ..run.control import Control, Stopped
from ..run.epsilon import Epsilon
from ..run.tolerances import CURVED_EPSILON
from .description import Description
from .ends import ends_of, ranges_over
from .method import FrontierMethod
from .methods import dual, polyblock, primal, simplex, sweep
from .remainder import Unfinished, describe_by_cuts, describe_so_far
from .sandwich import AllDominated, Sandwich

_OUTSIDE = (
    "the duality parameter does not lie inside the ordering cone, so epsilon is measured along another vector"
)
FRONTIER_METHODS = Registry(
    "frontier", [primal.METHOD, dual.METHOD, sweep.METHOD, simplex.METHOD, polyblock.METHOD], general="dual"
)


def sandwich_of(
    program: Program, formulation: Formulation, epsilon: Epsilon | None, control: Control
) -> Sandwich:
    """For a percentage the ends are found here, which may raise all that `Sandwich.start` does."""
    minimised = formulation.flipped(i for i, term in enumerate(program.terms) if term.sense == "max")
    order = OrderingCone.of(program.model.cone, formulation.size)
    size, ends = 0 if epsilon is None else rational(epsilon.size), list[Point]()
    if epsilon and epsilon.along:
        order = order.measured_along(list(map(rational, epsilon.along)))
    if formulation.is_linear:
        sandwich = Sandwich(oracle_for(minimised, control), order, size)
        if epsilon and epsilon.of_ranges:
            ends = _linear_ends(sandwich)
            if any(ranges := ranges_over(ends)):
                sandwich = Sandwich(sandwich.oracle, order.measured_along(ranges), size)
            else:
                sandwich = Sandwich(sandwich.oracle, order)
    else:
        from .convex_sandwich import ConvexSandwich, convex_ranges

        if epsilon and epsilon.of_ranges:
            ends, ranges = convex_ranges(program, minimised, order, size, control)
            order = order.measured_along(ranges)
        sandwich = ConvexSandwich(program, minimised, order, size or rational(CURVED_EPSILON), control)
    for end in ends:
        sandwich.keep(end)
    return sandwich


def _linear_ends(sandwich: Sandwich) -> list[Point]:
    if not sandwich.order.is_orthant:
        raise ModelError("under an ordering cone the objectives have no ranges; give epsilon as a number")
    sandwich.start()
    if not sandwich.has_ideal_point:
        raise ModelError("an objective is unbounded, so it has no range; give epsilon as a number")
    return ends_of(sandwich)


def frontier(
    program: Program,
    formulation: Formulation,
    name: str,
    epsilon: Epsilon | None,
    points: int | None,
    control: Control,
) -> Conclusion:
    method = _chosen(program, formulation, name, bool(epsilon and epsilon.size), control)
    _require_options(formulation, method, epsilon, points)
    sandwich = None
    try:
        sandwich = sandwich_of(program, formulation, epsilon, control)
        # With more, an unfinished hull can be far dearer than the whole frontier, so a smaller one is proved.
        sandwich.keeps_time_for_facets = sandwich.size <= SMALL_FANS_UP_TO
        weights = sandwich.start().cut.normal
        if method.prove is not None:
            if proof := method.prove(sandwich, weights):
                return Conclusion(method.name, Claim("frontier", "complete"), proof)
            method = dual.METHOD
        if method.describe is None:
            assert method.generate is not None and points is not None
            method.generate(sandwich, points)
            return _partial(method, "approximate", sandwich, describe_by_cuts(sandwich))
        description = method.describe(sandwich)
    except Empty as empty:
        return Conclusion(method.name, Claim("frontier", "infeasible"), InfeasibilityProof(empty.cut))
    except AllDominated as dominated:
        return Conclusion(method.name, Claim("frontier", "unbounded"), dominated.proof)
    except Stopped as stop:
        if sandwich is None:
            return Conclusion(method.name, Claim("frontier", "limit"), ImageProof([]))
        hull = stop.hull if isinstance(stop, Unfinished) else None
        return _partial(method, "limit", sandwich, describe_so_far(sandwich, hull))
    if description.epsilon:
        return _partial(method, "approximate", sandwich, description)
    return Conclusion(method.name, Claim("frontier", "complete"), description.proof())


def _chosen(
    program: Program, formulation: Formulation, name: str, is_rough: bool, control: Control
) -> FrontierMethod:
    can_sweep = sweep.takes(program, formulation)
    if name == "auto":
        if can_sweep and not is_rough and sweep.is_quickest(formulation):
            return sweep.WHILE_QUICKEST
        return (
            dual.METHOD
            if is_rough or control.pure or not simplex.is_quickest(formulation)
            else simplex.METHOD
        )
    method = FRONTIER_METHODS.named(name, formulation, control.pure)
    if method is sweep.METHOD and not can_sweep:
        raise refusal(method, "takes two objectives and no ordering cone", "auto")
    return method


def _require_options(
    formulation: Formulation, method: FrontierMethod, epsilon: Epsilon | None, points: int | None
) -> None:
    if method.generate is not None:
        if points is None or epsilon is not None:
            raise ModelError(
                f"the method {method.name} needs --points, and takes no --epsilon: it reports one"
            )
    elif points is not None:
        raise ModelError("a number of points is for the method polyblock")
    elif not formulation.is_linear and not (epsilon and epsilon.size):
        raise ModelError(
            "a model with quadratics has a curved frontier: give a positive --epsilon, the error allowed "
            "in each objective, or use --method polyblock --points N"
        )


def _partial(
    method: Method, status: Status, sandwich: Sandwich, description: Description | None
) -> Conclusion:
    if description is None:
        proof = ImageProof([point.x for point in sandwich.points.values()])
        return Conclusion(method.name, Claim("frontier", status), proof)
    epsilon, order = Power(description.epsilon).enclose(2)[1], sandwich.order
    if status == "approximate" and description.epsilon <= sandwich.epsilon:
        epsilon = min(epsilon, sandwich.epsilon)
    claim = Claim("frontier", status, epsilon=epsilon, along=order.along)
    return Conclusion(
        method.name, claim, description.proof(), () if order.given in (None, order.along) else (_OUTSIDE,)
    )
