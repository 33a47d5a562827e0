"""A tree without the cuts that it does not use. Trees that share a root would each prove them all."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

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
    used, kept = set[int](), list[list[TreeStep]]()
    for cut, steps in reversed(groups):
        if cut is None or cut in used:
            kept.insert(0, steps)
            used.update(k for step in steps for k in _columns_of(step))
    added = sorted(k for k in used if k >= first_added)
    numbers = dict(zip(added, range(first_added, first_added + len(added))))
    steps = [_renumbered(step, numbers) for steps in kept for step in steps]
    return BranchTree([tree.added[k - first_added] for k in added], steps)


def _columns_of(step: TreeStep) -> Sequence[int]:
    """Those that may be added ones. A step gives new ends to the model's own columns only."""
    if isinstance(step, BranchStep | CrossedStep):
        return [step.column]
    assert isinstance(step, CloseStep | FixStep)
    return step.multipliers.columns


def _renumbered(step: TreeStep, numbers: Mapping[int, int]) -> TreeStep:
    if numbers.keys().isdisjoint(columns := _columns_of(step)):
        return step
    if isinstance(step, BranchStep | CrossedStep):
        return step._replace(column=numbers[step.column])
    assert isinstance(step, CloseStep | FixStep)
    return step._replace(
        multipliers=Multipliers([numbers.get(k, k) for k in columns], step.multipliers.values)
    )
