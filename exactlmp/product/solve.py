"""The optimum of a product, from a program to a claim with its proof."""

from __future__ import annotations

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Rational, binary_size
from ..arithmetic.vectors import Sparse
from ..oracles.convex.problem import WrongSide
from ..oracles.facts import Descent, Empty
from ..oracles.feasibility import feasibility_of_oracle_points
from ..oracles.formulation import Formulation
from ..oracles.oracle import Oracle, oracle_for
from ..oracles.precision import USUAL_BITS, Precision
from ..program import Program
from ..proof.claims import Claim
from ..proof.conclusion import Conclusion, InfeasibilityProof, OptimumProof, RayProof
from ..proof.nodes import LinearNode
from ..run.control import Control, Stopped, StopReason
from ..run.tolerances import CURVED_GAP
from ..search.box import Box
from ..search.branch_and_bound import BranchAndBound
from ..search.incumbent import Incumbent
from ..search.node import Node
from ..search.objective import Leaf, UnboundedObjective
from ..search.optimum import optimum_claim
from .choice import Chooser
from .convex_factors import maximised, require_convex_factors
from .monomial import objective_of
from .signs import SignBranching
from .subproblem import Subproblem
from .zeros import vanishing_factor

_SPARE_BITS = 7


def solve(
    program: Program, formulation: Formulation, method: str, gap: Rational | None, control: Control
) -> Conclusion:
    chooser = Chooser(method, formulation, control.pure)
    objective, sense = objective_of(program)
    formulation = objective.on_its_domain(formulation)
    allowed = gap or (0 if formulation.is_linear else mpq(CURVED_GAP))
    bits = _SPARE_BITS - binary_size(mpq(allowed) / sum(objective.exponents))
    oracle = oracle_for(formulation, control, Precision(max(USUAL_BITS, bits)))
    incumbent = Incumbent(feasibility_of_oracle_points(formulation), allowed, control, sense)
    try:
        leaf = _search(program, Subproblem(oracle, objective, incumbent), chooser)
    except Empty as empty:
        return Conclusion(chooser.used.name, Claim("product", "infeasible"), InfeasibilityProof(empty.cut))
    except UnboundedObjective as falling:
        return Conclusion(
            chooser.used.name, Claim("product", "unbounded"), RayProof(falling.point.x, falling.ray.r)
        )
    except WrongSide as wrong:
        raise maximised(program.terms[wrong.outcome]) from None
    if oracle.precision and leaf and not (chooser.used.is_heuristic or incumbent.is_proved_by(leaf.floor)):
        # Where a convex oracle falls short of its precision, it answers as well as it can.
        control.halt(StopReason.PRECISION)
    claim = optimum_claim(incumbent, leaf.floor if leaf else None, control.stopped, chooser.used.is_heuristic)
    proof = OptimumProof(incumbent.x, leaf.proof if leaf else None)
    is_zero = claim.lower == claim.upper == 0 and not objective.is_plain
    remarks = _if_always_zero(program, oracle, incumbent.x) if is_zero and incumbent.x else ()
    return Conclusion(chooser.used.name, claim, proof, remarks)


def _search(program: Program, whole: Subproblem, chooser: Chooser) -> Leaf | None:
    try:
        require_convex_factors(program, whole)
        if whole.objective.is_plain:
            return _plain(whole)
    except Stopped:
        return None
    root = Node(whole.oracle, whole.objective, Box.of(whole.oracle.formulation), range(whole.size))
    return BranchAndBound(root, SignBranching(chooser, whole.incumbent), whole.incumbent).run()


def _plain(whole: Subproblem) -> Leaf:
    """One factor with no exponent: a single weighted sum."""
    coefficient = whole.objective.coefficient
    found = whole.oracle.minimise((1 if coefficient > 0 else -1,))
    if isinstance(found, Descent):
        raise UnboundedObjective(*found)
    whole.offer(found.point)
    return Leaf(LinearNode(found.cut), Power(coefficient * mpq(found.cut.rhs, found.cut.normal[0])))


def _if_always_zero(program: Program, oracle: Oracle, x: Sparse) -> tuple[str, ...]:
    """Every feasible point is then optimal, which is seldom what was meant."""
    if not program.coefficient:
        cause = "its coefficient is"
    elif (i := vanishing_factor(oracle, x)) is not None:
        cause = f"the factor {program.terms[i].name} is"
    else:
        return ()
    return (
        f"the product is 0 on the whole feasible set, because {cause}; so every feasible point is optimal",
    )
