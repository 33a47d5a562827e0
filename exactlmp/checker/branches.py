"""A tree over columns, which shows that no feasible point beats a claim (SPEC section 13.2)."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import floor
from typing import Any

from .bound import Goal
from .columns import Columns, Key
from .cutoff import Cutoff
from .expansion import Expansion
from .facts import Region
from .inequality import Inequality
from .model import Range
from .powers import Real, at_least, product
from .projection import projected
from .reading import (
    Rational,
    Rejected,
    each,
    fields,
    has,
    index,
    integer,
    items,
    optional,
    rational,
    require,
    text,
    within,
)
from .star import add_star

# A listed node can be used many times, so each level of nesting multiplies the work.
MAX_TREE_DEPTH = 2
_NUMBER = r"-?[0-9]+(?:/[0-9]+)?"
_SUM = r"[0-9]+(?: [0-9]+ -?[0-9]+)*(?:; slacks(?: [0-9]+){3}|; power [0-9]+(?: -?[0-9]+){3})*"
_STEP = re.compile(
    rf"(?:split|tight) [0-9]+ {_NUMBER}|(?:crossed|expand|node) [0-9]+|(?:close|star [0-9]+ [0-9]+) {_SUM}"
    rf"|fix {_SUM},(?: [0-9]+ [<>]= {_NUMBER})+"
)


class Branches:
    """To show: the columns' ranges hold no feasible point; or, with a cutoff, none that beats it."""

    def __init__(self, columns: Columns, cutoff: Cutoff | None, nodes: Any, depth: int) -> None:
        require(depth <= MAX_TREE_DEPTH, "the trees are past the limit on nesting")
        self.columns, self.cutoff, self.nodes, self.depth = columns, cutoff, items(nodes), depth
        # For each node that waits: how long the trail and the avoided values were, and the step that made it.
        self.waiting: list[tuple[int, int, str, int, Rational]] = []
        self.is_open = True
        self.unused = set(range(len(self.nodes)))

    def walk(self, steps: Any) -> None:
        each("step", steps, self._step)
        require(not self.is_open, "a node is left open")
        require(not self.unused, "a listed node is in no step")

    def _step(self, data: Any) -> None:
        require(_STEP.fullmatch(text(data)), "this is not a step")
        require(self.is_open, "there are more steps than nodes")
        columns, (word, _, rest) = self.columns, data.partition(" ")
        if word in ("split", "tight"):
            k, at = rest.split()
            return self._branch(self._column(k), rational(at), word)
        if word == "fix":
            head, _, tail = rest.partition(",")
            return self._fix(head, tail.split())
        if word == "expand":
            return columns.narrow(self._column(rest), *Expansion(columns).range_of(self._column(rest)))
        if word == "crossed":
            require(self._is_empty(self._column(rest)), "the range is not empty")
        elif word == "node":
            self._node(self._listed(rest))
        elif word == "star":
            number, weight, head = rest.split(" ", 2)
            self._close(head, partial(add_star, self._cutoff(), self._listed(number), integer(weight)))
        elif next(columns.region.turns):
            self._close(rest)
        return self._next_node()

    def _column(self, word: str) -> int:
        return index(integer(word), len(self.columns.whole))

    def _is_empty(self, k: int) -> bool:
        lower, upper = self.columns.lower[k], self.columns.upper[k]
        if lower is None or upper is None:
            return False
        return lower > upper or (lower == upper and (k, lower) in self.columns.avoided)

    def _listed(self, word: str) -> Any:
        self.unused.discard(integer(word))
        return self.nodes[index(integer(word), len(self.nodes))]

    def _branch(self, k: int, at: Rational, word: str) -> None:
        columns = self.columns
        self.waiting.append((len(columns.trail), len(columns.avoided), word, k, at))
        columns.narrow(k, at if word == "tight" else None, at)

    def _next_node(self) -> None:
        self.is_open = bool(self.waiting)
        if self.is_open:
            columns, (length, avoided, word, k, at) = self.columns, self.waiting.pop()
            columns.undo(length)
            while len(columns.avoided) > avoided:
                columns.avoided.popitem()
            if word == "tight":
                columns.avoid(k, at)
            else:
                columns.narrow(k, floor(at) + 1 if columns.whole[k] else at, None)

    def _cutoff(self) -> Cutoff:
        if self.cutoff is None:
            raise Rejected("a bound on the objective does not show that there is no point")
        return self.cutoff

    def _node(self, node: Any) -> None:
        if has(node, "rule", "continuous"):
            parts = fields(node, "rule", "bounds", "level", "projection", "tree")[1:]
            return within("continuous", self._continuous, *parts)
        cutoff = self._cutoff()
        return Goal(self.columns.as_region(), cutoff.coefficient, cutoff.level).prove(node)

    def _continuous(self, bounds: Any, given: Any, projection: Any, tree: Any) -> None:
        """A tree of its own, for the model with nothing whole and with bounds that hold this node's."""
        columns, model, level = self.columns, copy(self.columns.region.model), optional(given)
        model.integers, model.bounds = set(), list(model.bounds)
        for j, *ends in (items(entry, 3) for entry in items(bounds)):
            lower, upper = model.bounds[index(j, columns.width)] = optional(ends[0]), optional(ends[1])
            low, high = columns.lower[j], columns.upper[j]
            require(lower is None or (low is not None and lower <= low), "a lower bound cuts the node")
            require(upper is None or (high is not None and high <= upper), "an upper bound cuts the node")
        claim, value = None, None
        if level is not None:
            cutoff = self._cutoff()
            require(cutoff.coefficient, "the objective is zero, and has no level")
            claim, value = (cutoff.coefficient, product(level, [])), Fraction(level, cutoff.coefficient)
            require(at_least(claim[1], cutoff.level), "the level is less than the claim")
        if projection is not None:
            model, is_shifted = projected(model, columns, projection, value)
            claim = (claim[0], product(0, [])) if claim and is_shifted else claim
        check_branches(replace(columns.region, model=model), tree, claim, depth=self.depth + 1)

    def _inequality(self, given: str, add: Callable[[Inequality], None] | None = None) -> Inequality | None:
        """None if the cutoff or the logarithm shows that there is no point in question."""
        if self.columns.value and self._is_empty(self.columns.value.column):
            return None
        head, *extras = given.split("; ")
        scale, *numbers = _integers(head.split())
        inequality = Inequality(self.columns, self.columns.identity(numbers[::2], numbers[1::2]))
        for word, *words in map(str.split, extras):
            (inequality.add_slacks if word == "slacks" else inequality.add_power)(*_integers(words))
        if add:
            add(inequality)
        if scale:
            weights = [-inequality.coefficients.pop(outcome.column, 0) for outcome in self.columns.outcomes]
            if (ceiling := self._cutoff().ceiling(weights, scale)) is None:
                return None
            inequality.side += ceiling[0]
            inequality.is_strict |= ceiling[1]
        if extras or not self.columns.is_linear:
            inequality.separate_products()
        return inequality

    def _close(self, given: str, add: Callable[[Inequality], None] | None = None) -> None:
        inequality = self._inequality(given, add)
        require(inequality is None or inequality.is_refuted(), "the node is not closed")

    def _fix(self, given: str, words: list[str]) -> None:
        columns = self.columns
        ends = list(zip(map(self._column, words[::3]), words[1::3], map(rational, words[2::3])))
        if next(columns.region.turns) and (inequality := self._inequality(given)):
            least, unbounded = inequality.least()
            for k, relation, end in ends:
                sign = 1 if relation == "<=" else -1
                beyond = sign * (floor(sign * end) + 1) if columns.whole[k] else end
                c, used = inequality.coefficients.get(k, 0), (columns.lower if sign > 0 else columns.upper)[k]
                excess = least + c * (beyond - (used or 0)) - inequality.side
                is_linear = sign * c > 0 and unbounded in ([], [k])
                holds = is_linear and (excess > 0 or (excess == 0 and not columns.whole[k]))
                holds = holds or self._is_refuted_beyond(inequality, (least, unbounded), k, sign, beyond)
                require(holds, "a new end does not follow")
        for k, relation, end in ends:
            columns.narrow(k, *((None, end) if relation == "<=" else (end, None)))

    def _is_refuted_beyond(
        self, inequality: Inequality, known: tuple[Rational, list[Key]], k: int, sign: int, end: Rational
    ) -> bool:
        """Only the terms of that column change, which mostly spares working out the others again."""
        length, (before, was_unbounded) = len(self.columns.trail), inequality.least(k)
        self.columns.narrow(k, *((end, None) if sign > 0 else (None, end)))
        after, unbounded = inequality.least(k)
        is_finite = not unbounded and len(was_unbounded) == len(known[1])
        holds = is_finite and known[0] - before + after > inequality.side
        holds = holds or self._is_empty(k) or inequality.is_refuted()
        self.columns.undo(length)
        return holds


def _integers(words: list[str]) -> list[int]:
    return list(map(int if len(max(words, key=len)) < 600 else integer, words))


def check_branches(
    region: Region,
    data: Any,
    claim: tuple[Rational, Real] | None = None,
    ranges: Sequence[Range] = (),
    depth: int = 0,
) -> None:
    """The region has no feasible point with the objectives' columns in these ranges, or none beats the claim.

    The claim is a coefficient and a level, as for a Cutoff.
    """
    require(
        region.model.version > 1 and has(data, "rule", "branches"),
        "expected a tree of branches, of version 2",
    )
    added, nodes, steps = fields(data, "rule", "columns", "nodes", "steps")[1:]
    columns = Columns(region, added)
    for k, ends in enumerate(ranges, columns.width):
        columns.narrow(k, *ends)
    Branches(columns, claim and Cutoff(columns, *claim), nodes, depth).walk(steps)


def check_infeasible(region: Region, claim: Any, proof: Any, *claim_keys: str) -> str:
    fields(claim, "problem", "status", *claim_keys)
    (empty,) = fields(proof, "empty")
    within(
        "empty", partial(check_branches, region) if has(empty, "rule", "branches") else region.empty, empty
    )
    return "the model is infeasible"
