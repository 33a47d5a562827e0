"""The search for one goal: a short try, and if that is not enough, a thorough start again."""

from __future__ import annotations

from contextlib import suppress

from ..branching.columns import Columns
from ..branching.pseudocosts import Pseudocosts
from ..branching.ranges import NodeClosed
from ..branching.tree import ColumnTree, TreeProof
from ..run.control import Control, Stopped
from .diving import IntegerDiver
from .goal import IntegerGoal
from .relaxations import Aim
from .root import prepared_root

# Most small models are done within this many nodes, before cuts or HiGHS's heuristics would pay.
_FIRST_TRY_NODES = 120


def branch_and_cut(columns: Columns, goal: IntegerGoal, control: Control) -> TreeProof | None:
    """The proof that no point beats the goal's. After a stop it has a lower floor, or there is none."""
    trees: list[ColumnTree[IntegerGoal]] = []
    pseudocosts = Pseudocosts()

    def start(is_thorough: bool) -> IntegerDiver:
        root = prepared_root(columns, goal, control, is_thorough)
        diver = IntegerDiver(root.columns, control, pseudocosts, 1)
        trees.append(ColumnTree(root, goal, diver))
        return diver

    with suppress(Stopped):
        diver = start(is_thorough=False)
        trees[0].search(_FIRST_TRY_NODES)
        if not goal.gains_by_restart(diver.columns):
            trees[0].search()
        if not trees[0].is_finished:
            _take_hint(diver, goal)
            if not goal.is_settled:
                start(is_thorough=True)
                trees[1].search()
    if goal.is_settled:
        return None
    proofs = [proof for tree in trees if (proof := tree.proof())]
    return max(proofs, key=lambda proof: (proof.least_open is None, proof.least_open or 0), default=None)


def _take_hint(diver: IntegerDiver, goal: IntegerGoal) -> None:
    ranges, relaxations = diver.ranges, diver.relaxations
    ranges.load({})
    with suppress(NodeClosed):
        aim = goal.aim(ranges, relaxations)
        aim = aim if isinstance(aim, Aim) else Aim({})
        if relaxations.suggest(ranges, aim) and (
            values := relaxations.ask(aim, lambda lp: lp.integer_point())
        ):
            diver.offer_rounded(goal, values)
