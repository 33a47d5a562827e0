"""A tree without the cuts that it does not use. Trees that share a root would each prove them all."""

from __future__ import annotations

from collections.abc import Callable

from ..proof.steps import BranchStep, BranchTree, CloseStep, CrossedStep, FixStep, Multipliers, TreeStep


def without_unused_cuts(tree: BranchTree, first_added: int, root_steps: int) -> BranchTree:
    """At the root, each split is on a cut, and the steps that close its low side are that cut's proof."""
    groups: list[tuple[int | None, list[TreeStep]]] = []
    position = 0
    while position < root_steps:
        start, step = position, tree.steps[position]
        waiting, position = int(isinstance(step, BranchStep)), position + 1
        while waiting:
            waiting += {BranchStep: 1, FixStep: 0}.get(type(tree.steps[position]), -1)
            position += 1
        groups.append((step.column if isinstance(step, BranchStep) else None, [*tree.steps[start:position]]))
    groups.append((None, [*tree.steps[root_steps:]]))
    used, kept = set[int](), list[TreeStep]()

    def note(k: int) -> int:
        used.add(k)
        return k

    for cut, steps in reversed(groups):
        if cut is None or cut in used:
            kept[:0] = [_renumbered(step, note) for step in steps]
    added = sorted(k for k in used if k >= first_added)
    numbers = dict(zip(added, range(first_added, first_added + len(added))))
    return BranchTree(
        [tree.added[k - first_added] for k in added],
        [_renumbered(step, lambda k: numbers.get(k, k)) for step in kept],
    )


def _renumbered(step: TreeStep, number: Callable[[int], int]) -> TreeStep:
    if isinstance(step, BranchStep | CrossedStep):
        return step._replace(column=number(step.column))
    assert isinstance(step, CloseStep | FixStep)
    multipliers = Multipliers(list(map(number, step.multipliers.columns)), step.multipliers.values)
    if isinstance(step, CloseStep):
        return CloseStep(multipliers)
    return FixStep(multipliers, [end._replace(column=number(end.column)) for end in step.ends])
