"""A tree over columns, which shows that no feasible point beats a claim (SPEC section 13.2)."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial
from math import ceil, floor
from typing import Any

from .bound import Goal
from .columns import Columns
from .cutoff import Cutoff
from .facts import Region
from .model import Range
from .powers import Real
from .reading import Rational, Rejected, each, fields, index, integer, items, rational, require, text, within

_NUMBER = r"-?[0-9]+(?:/[0-9]+)?"
_SUM = r"[0-9]+(?: [0-9]+ -?[0-9]+)*"
_STEP = re.compile(
    rf"split [0-9]+ {_NUMBER}|crossed [0-9]+|node [0-9]+|close {_SUM}|fix {_SUM},(?: [0-9]+ [<>]= {_NUMBER})+"
)


def is_branches(data: Any) -> bool:
    return type(data) is dict and type(data.get("rule")) is str and data["rule"] == "branches"


class Branches:
    """To show: the columns' ranges hold no feasible point; or, with a cutoff, none that beats it."""

    def __init__(self, columns: Columns, cutoff: Cutoff | None, nodes: Any) -> None:
        self.columns, self.cutoff, self.nodes = columns, cutoff, items(nodes)
        # For each node that waits: the length of its trail, and the lower end of a column that makes it.
        self.waiting: list[tuple[int, int, Rational]] = []
        self.is_open = True
        self.unused = set(range(len(self.nodes)))

    def walk(self, steps: Any) -> None:
        each("step", steps, self._step)
        require(not self.is_open, "a node is left open")
        require(not self.unused, "a listed node is in no step")

    def _step(self, data: Any) -> None:
        require(_STEP.fullmatch(text(data)), "this is not a step")
        require(self.is_open, "there are more steps than nodes")
        head, _, tail = data.partition(",")
        word, *words = head.split()
        if word == "split":
            return self._split(self._column(words[0]), rational(words[1]))
        numbers = list(map(int if len(max(words, key=len)) < 600 else integer, words))
        if word == "fix":
            return self._fix(numbers, tail.split())
        if word == "crossed":
            k = self._column(words[0])
            lower, upper = self.columns.lower[k], self.columns.upper[k]
            require(lower is not None and upper is not None and lower > upper, "the range is not empty")
        elif word == "node":
            self._node(index(numbers[0], len(self.nodes)))
        elif next(self.columns.region.turns):
            self._close(numbers)
        return self._next_node()

    def _column(self, word: str) -> int:
        return index(integer(word), len(self.columns.whole))

    def _split(self, k: int, at: Rational) -> None:
        self.waiting.append((len(self.columns.trail), k, floor(at) + 1 if self.columns.whole[k] else at))
        self.columns.narrow(k, None, at)

    def _next_node(self) -> None:
        self.is_open = bool(self.waiting)
        if self.is_open:
            length, k, lower = self.waiting.pop()
            self.columns.undo(length)
            self.columns.narrow(k, lower, None)

    def _cutoff(self) -> Cutoff:
        if self.cutoff is None:
            raise Rejected("a bound on the objective does not show that there is no point")
        return self.cutoff

    def _node(self, k: int) -> None:
        cutoff = self._cutoff()
        Goal(self.columns.as_region(), cutoff.coefficient, cutoff.level).prove(self.nodes[k])
        self.unused.discard(k)

    def _inequality(self, numbers: list[int]) -> tuple[dict[int, int], int] | None:
        """Coefficients c and a side t with c . columns <= t at the points in question, if there are any."""
        scale, sums = numbers[0], self.columns.identity(numbers[1::2], numbers[2::2])
        if not scale:
            return sums, 0
        weights = [-sums.pop(outcome.column, 0) for outcome in self.columns.outcomes]
        side = self._cutoff().ceiling(weights, scale)
        return None if side is None else (sums, side)

    def _least(self, sums: dict[int, int]) -> tuple[Rational, list[int]]:
        """The least of c . columns over the ranges, without the listed columns, which have no end."""
        lower, upper, unbounded = self.columns.lower, self.columns.upper, []
        whole, rest = 0, []
        for k, c in sums.items():
            end = lower[k] if c > 0 else upper[k] if c else 0
            if type(end) is int:
                whole += c * end
            elif end is None:
                unbounded.append(k)
            else:
                rest.append(c * end)
        return sum(rest, whole), unbounded

    def _close(self, numbers: list[int]) -> None:
        if (inequality := self._inequality(numbers)) is None:
            return
        (sums, side), (least, unbounded) = inequality, self._least(inequality[0])
        require(not unbounded, "the multipliers leave a column free to fall")
        require(least > side or (least == side and self._leans_on_open_end(sums)), "the node is not closed")

    def _leans_on_open_end(self, sums: dict[int, int]) -> bool:
        if self.cutoff is None or self.cutoff.open_end is None:
            return False
        (side, end), k = self.cutoff.open_end, self.columns.width
        return (
            side * sums.get(k, 0) < 0 and (self.columns.upper if side > 0 else self.columns.lower)[k] == end
        )

    def _fix(self, numbers: list[int], words: list[str]) -> None:
        columns = self.columns
        ends = list(zip(map(self._column, words[::3]), words[1::3], map(rational, words[2::3])))
        if next(columns.region.turns) and (inequality := self._inequality(numbers)):
            (sums, side), (least, unbounded) = inequality, self._least(inequality[0])
            for k, relation, end in ends:
                c, used = sums.get(k, 0), (columns.lower if relation == "<=" else columns.upper)[k]
                require(c > 0 if relation == "<=" else c < 0, "the multipliers do not bound that side")
                require(unbounded in ([], [k]), "the multipliers leave another column free to fall")
                room = side - least + c * (used or 0)
                if columns.whole[k]:
                    holds = c * (floor(end) + 1 if c > 0 else ceil(end) - 1) > room
                else:
                    holds = c * end >= room
                require(holds, "a new end does not follow")
        for k, relation, end in ends:
            columns.narrow(k, *((None, end) if relation == "<=" else (end, None)))


def check_branches(
    region: Region, data: Any, claim: tuple[Rational, Real] | None = None, ranges: Sequence[Range] = ()
) -> None:
    """The region has no feasible point with the objectives' columns in these ranges, or none beats the claim.

    The claim is a coefficient and a level, as for a Cutoff.
    """
    require(region.model.version > 1 and is_branches(data), "expected a tree of branches, of version 2")
    added, nodes, steps = fields(data, "rule", "columns", "nodes", "steps")[1:]
    columns = Columns(region, added)
    for k, ends in enumerate(ranges, columns.width):
        columns.narrow(k, *ends)
    Branches(columns, claim and Cutoff(columns, *claim), nodes).walk(steps)


def check_infeasible(region: Region, claim: Any, proof: Any, *claim_keys: str) -> str:
    fields(claim, "problem", "status", *claim_keys)
    (empty,) = fields(proof, "empty")
    within("empty", partial(check_branches, region) if is_branches(empty) else region.empty, empty)
    return "the model is infeasible"
