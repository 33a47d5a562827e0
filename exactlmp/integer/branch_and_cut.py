"""The search for one goal: a short try, and if that is not enough, a thorough start again."""

from __future__ import annotations

from contextlib import suppress

from ..run.control import Control, Stopped
from .columns import Columns
from .diving import Diver
from .goal import Goal
from .pseudocosts import Pseudocosts
from .ranges import NodeClosed
from .relaxations import Aim
from .root import prepared_root
from .tree import ColumnTree, TreeProof

# Most small models are done within this many nodes, before cuts or HiGHS's heuristics would pay.
_FIRST_TRY_NODES = 120


def branch_and_cut(columns: Columns, goal: Goal, control: Control) -> TreeProof | None:
    """The proof that no point beats the goal's. After a stop it has a lower floor, or there is none."""
    trees: list[ColumnTree] = []
    pseudocosts = Pseudocosts()

    def start(is_thorough: bool) -> ColumnTree:
        root = prepared_root(columns, goal, control, is_thorough)
        trees.append(ColumnTree(root, goal, Diver(root.columns, control, pseudocosts, 1)))
        return trees[-1]

    with suppress(Stopped):
        first = start(is_thorough=False)
        first.search(_FIRST_TRY_NODES)
        if not goal.gains_by_restart(first.root.columns):
            first.search()
        if not first.is_finished:
            _take_hint(first.diver, goal)
            if not goal.is_settled:
                start(is_thorough=True).search()
    if goal.is_settled:
        return None
    proofs = [proof for tree in trees if (proof := tree.proof())]
    return max(proofs, key=lambda proof: (proof.least_open is None, proof.least_open or 0), default=None)


def _take_hint(diver: Diver, goal: Goal) -> None:
    ranges, relaxations = diver.ranges, diver.relaxations
    ranges.load({})
    with suppress(NodeClosed):
        aim = goal.aim(ranges, relaxations)
        aim = aim if isinstance(aim, Aim) else Aim({})
        if relaxations.suggest(ranges, aim) and (
            values := relaxations.ask(aim, lambda lp: lp.integer_point())
        ):
            diver.offer_rounded(goal, values)
