"""A frontier, from a program to a claim with its proof."""

from __future__ import annotations

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Rational
from ..errors import ModelError
from ..methods import Method, Registry, refusal
from ..oracles.facts import Empty
from ..oracles.formulation import Formulation
from ..oracles.oracle import oracle_for
from ..polyhedra.cones import OrderingCone
from ..program import Program
from ..proof.claims import Claim, Status
from ..proof.conclusion import Conclusion, ImageProof, InfeasibilityProof
from ..run.control import Control, Stopped
from .description import Description
from .method import FrontierMethod
from .methods import dual, polyblock, primal, sweep
from .remainder import describe_so_far
from .sandwich import AllDominated, Sandwich

CONVEX_EPSILON = mpq(1, 10**6)
_OUTSIDE = (
    "the duality parameter does not lie inside the ordering cone, so epsilon is measured along another vector"
)
FRONTIER_METHODS = Registry(
    "frontier", [primal.METHOD, dual.METHOD, polyblock.METHOD, sweep.METHOD], general="dual"
)


def sandwich_of(program: Program, formulation: Formulation, epsilon: Rational, control: Control) -> Sandwich:
    minimised = formulation.flipped(i for i, term in enumerate(program.terms) if term.sense == "max")
    if formulation.is_linear:
        order = OrderingCone.of(program.model.cone, formulation.size)
        return Sandwich(oracle_for(minimised, control), order, epsilon)
    from .convex_sandwich import ConvexSandwich

    return ConvexSandwich(program, minimised, epsilon or CONVEX_EPSILON, control)


def frontier(
    program: Program,
    formulation: Formulation,
    name: str,
    epsilon: Rational | None,
    points: int | None,
    control: Control,
) -> Conclusion:
    method = _chosen(program, formulation, name, bool(epsilon), control)
    _require_options(formulation, method, epsilon, points)
    sandwich = sandwich_of(program, formulation, epsilon or 0, control)
    try:
        weights = sandwich.start().cut.normal
        if method.prove is not None:
            if proof := method.prove(sandwich, weights):
                return Conclusion(method.name, Claim("frontier", "complete"), proof)
            method = dual.METHOD
        if method.describe is None:
            assert method.generate is not None and points is not None
            method.generate(sandwich, points)
            return _partial(method, "approximate", sandwich, describe_so_far(sandwich))
        description = method.describe(sandwich)
    except Empty as empty:
        return Conclusion(method.name, Claim("frontier", "infeasible"), InfeasibilityProof(empty.cut))
    except AllDominated as dominated:
        return Conclusion(method.name, Claim("frontier", "unbounded"), dominated.proof)
    except Stopped:
        return _partial(method, "limit", sandwich, describe_so_far(sandwich))
    if description.epsilon:
        return _partial(method, "approximate", sandwich, description)
    return Conclusion(method.name, Claim("frontier", "complete"), description.proof())


def _chosen(
    program: Program, formulation: Formulation, name: str, is_rough: bool, control: Control
) -> FrontierMethod:
    can_sweep = sweep.takes(program, formulation)
    if name == "auto":
        return sweep.METHOD if can_sweep and not is_rough and sweep.is_quickest(formulation) else dual.METHOD
    method = FRONTIER_METHODS.named(name, formulation, control.pure)
    if method is sweep.METHOD and not can_sweep:
        raise refusal(method, "takes two objectives and no ordering cone", "auto")
    return method


def _require_options(
    formulation: Formulation, method: FrontierMethod, epsilon: Rational | None, points: int | None
) -> None:
    if method.generate is not None:
        if points is None or epsilon is not None:
            raise ModelError(
                f"the method {method.name} needs --points, and takes no --epsilon: it reports one"
            )
    elif points is not None:
        raise ModelError("a number of points is for the method polyblock")
    elif not formulation.is_linear and not epsilon:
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
    claim = Claim("frontier", status, epsilon=epsilon, along=order.inward)
    return Conclusion(
        method.name, claim, description.proof(), () if order.given in (None, order.inward) else (_OUTSIDE,)
    )
