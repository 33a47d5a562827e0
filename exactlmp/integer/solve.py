"""The optimum of a linear objective or a product, with integer variables."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Sparse
from ..branching.columns import Columns
from ..branching.tree import TreeProof
from ..methods import Method, Registry
from ..oracles.facts import Empty
from ..oracles.feasibility import Feasibility
from ..oracles.formulation import Formulation
from ..oracles.oracle import oracle_for
from ..product.monomial import objective_of
from ..program import Program
from ..proof.claims import Claim
from ..proof.conclusion import Conclusion, InfeasibilityProof, OptimumProof, Proof, RayProof
from ..proof.steps import BranchTree
from ..run.control import Control, Stopped
from ..search.incumbent import Incumbent
from ..search.optimum import optimum_claim
from .branch_and_cut import branch_and_cut
from .linear_goals import AnyPoint, LinearOptimum, UnboundedRelaxation
from .product_goal import ProductGoal

BRANCH_AND_CUT = Method(name="branch-and-cut")
INTEGER_METHODS = Registry("solve, with integer variables,", [BRANCH_AND_CUT], general=BRANCH_AND_CUT.name)


def solve(
    program: Program, formulation: Formulation, method: str, gap: Rational | None, control: Control
) -> Conclusion:
    if method != "auto":
        INTEGER_METHODS.named(method, formulation, control.pure)
    return Conclusion(BRANCH_AND_CUT.name, *_optimum(program, formulation, gap or 0, control))


def _optimum(
    program: Program, formulation: Formulation, gap: Rational, control: Control
) -> tuple[Claim[Rational], Proof]:
    objective, sense = objective_of(program)
    columns = Columns(objective.on_its_domain(formulation))
    # A goal goes to workers, which the run's own control cannot.
    incumbent = Incumbent(Feasibility(columns.formulation), gap, Control(), sense)
    goal: LinearOptimum | ProductGoal
    if objective.is_plain:
        goal = LinearOptimum(columns, objective.coefficient, incumbent)
    else:
        goal = ProductGoal(columns, objective, incumbent)
    try:
        proof = branch_and_cut(columns, goal, control)
    except UnboundedRelaxation as unbounded:
        point, empty = any_point(columns, control, goal.points)
        if point is not None:
            return Claim("product", "unbounded"), RayProof(point, unbounded.ray)
        proof = None if empty is None else TreeProof(empty)
    if isinstance(goal, ProductGoal) and goal.ray is not None:
        return Claim("product", "unbounded"), goal.ray
    if proof is not None and proof.least_open is None and incumbent.x is None:
        return Claim("product", "infeasible"), infeasibility_of(columns.formulation, proof.tree, control)
    floor = None if proof is None else goal.proved_floor(proof.least_open)
    return optimum_claim(incumbent, floor, control.stopped), OptimumProof(
        incumbent.x, proof.tree if proof else None
    )


def any_point(
    columns: Columns, control: Control, known: Sequence[Sparse] = ()
) -> tuple[Sparse | None, BranchTree | None]:
    """A feasible point, or the proof that there is none; after a stop, neither."""
    if known:
        return known[0], None
    goal = AnyPoint(columns)
    proof = branch_and_cut(columns, goal, control)
    return next(iter(goal.points), None), proof.tree if proof else None


def infeasibility_of(formulation: Formulation, tree: BranchTree, control: Control) -> InfeasibilityProof:
    """By one cut if the relaxation is infeasible too, since that names the rows in conflict."""
    if not formulation.is_linear:
        return InfeasibilityProof(tree)
    try:
        with suppress(Stopped):
            oracle_for(formulation, control).minimise((0,) * formulation.size)
    except Empty as empty:
        return InfeasibilityProof(empty.cut)
    return InfeasibilityProof(tree)
