"""The best feasible point and the best bound for one problem, from guesses of any quality."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

import numpy as np
from gmpy2 import mpq

from ...arithmetic.rationals import Bound, Rational, binary_size, finite
from ...arithmetic.vectors import Vector
from ...run.control import Control, Stopped
from ..precision import Precision
from . import conic, newton, repair
from .kelley import Relaxation
from .problem import ConvexProblem, Functions, Guess

T = TypeVar("T")

_LEAST_BITS = 44
_SPARE_BITS = 16
# An exact solve with no more unknowns than this is quick.
_SMALL_SYSTEM = 10
_KELLEY_STEPS_FOR_A_VARIABLE = 40
_KELLEY_STEPS = 120


class ConicHints:
    """Floating point for one formulation. If it fails, in whatever way, there is no hint."""

    def __init__(self, functions: Functions, control: Control) -> None:
        self.control = control
        self._floats = self.ask(lambda: conic.FloatFunctions(functions))

    def floating(self, problem: ConvexProblem) -> conic.FloatProblem | None:
        floats = self._floats
        return None if floats is None else self.ask(lambda: conic.FloatProblem(floats, problem))

    def ask(self, question: Callable[[], T]) -> T | None:
        try:
            with np.errstate(all="ignore"):
                return question()
        except (Stopped, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in Clarabel's Rust is no Exception
            self.control.hint_failed(error)
            return None


class Bracket:
    """lower <= the problem's optimum <= upper. `x` attains one end, and `proof` proves the other."""

    def __init__(
        self,
        problem: ConvexProblem,
        hints: ConicHints,
        precision: Precision,
        enough: Callable[[Bracket], bool],
        inner: Callable[[], list[Rational]] | None = None,
    ) -> None:
        """`inner` gives a feasible point, well inside the quadratic rows if there is room."""
        self.problem, self.hints, self.control = problem, hints, hints.control
        self._precision, self._enough, self._inner = precision, enough, inner
        self._floating = hints.floating(problem)
        finer = max(0, -binary_size(precision.unit)) if precision.unit else 0
        self.bits = min(max(_LEAST_BITS, precision.bits + finer + _SPARE_BITS), newton.MOST_BITS)
        self.x: Sequence[Rational] = []
        self.values: list[mpq] = []
        self.proof: Guess | None = None
        self.lower: Bound = None
        self.upper: Bound = None

    @property
    def is_finite(self) -> bool:
        return self.lower is not None and self.upper is not None

    @property
    def width(self) -> mpq:
        return mpq(finite(self.upper) - finite(self.lower))

    @property
    def is_closed(self) -> bool:
        return self.is_finite and (self.lower == self.upper or self._enough(self))

    def from_clarabel(self) -> None:
        floating = self._floating
        self.control.poll()
        self.control.count("conic_solves")
        guess = floating and self.hints.ask(lambda: conic.propose(floating, self.control))
        if guess:
            self._polish(guess)
            if not self.is_closed:
                self._take(guess)

    def from_cutting_planes(self) -> None:
        """Raises Empty if the linear rows have no point."""
        seeds = [x for x in (self.x, self.proof and self.proof.x) if x]
        most = (
            (_KELLEY_STEPS + _KELLEY_STEPS_FOR_A_VARIABLE * len(self.problem.bounds))
            * self.bits
            // _LEAST_BITS
        )
        guesses = Relaxation(self.problem, seeds, self.bits, self.control).guesses()
        for count, guess in zip(range(1, most), guesses):
            if guess:
                self._take(guess)
                # The LP soon knows which rows hold, and from there Newton's method is far quicker.
                if self.lower != self.upper and (self.is_closed or count.bit_count() <= 2):
                    self._polish(guess)
                    self._try_exactly(guess, self._precision.bits // 3)
            if self.is_closed:
                return

    def offer(self, x: Sequence[Rational]) -> None:
        """Keep the point, or a feasible one near it, if it is the best so far."""
        found = repair.on_linear_rows(self.problem, x)
        if found is None:
            return
        x, values = found
        if self.problem.broken(values):
            moved = self._inner and repair.towards(self.problem, x, values, self._inner())
            if not moved:
                return
            x, values = moved, self.problem.functions.values(moved)
        cost = self.problem.cost(values)
        if self.upper is None or cost < self.upper:
            self.x, self.values, self.upper = x, values, cost

    def _take(self, guess: Guess | None) -> None:
        self.control.poll()
        if guess is not None:
            guess = self.problem.clipped(guess)
            self.offer(guess.x)
            found = repair.proving(self.problem, guess)
            if found and (self.lower is None or found[1] > self.lower):
                self.proof, self.lower = found

    def _polish(self, guess: Guess) -> None:
        """Double the precision for as long as that is needed, and narrows the bracket."""
        floating, bits, width = self._floating, self.bits, None
        while floating and bits <= newton.MOST_BITS:
            better = self.hints.ask(partial(newton.polished, floating, guess, bits, self.control))
            if better is None:
                return
            guess = self.problem.clipped(better)
            self._take(guess)
            self._try_exactly(guess, bits - 10)
            self.bits = max(self.bits, bits) if self.is_closed else self.bits
            if self.is_closed or not self.is_finite or (width and self.width > width / 256):
                return
            bits, width = 2 * bits, self.width

    def _try_exactly(self, guess: Guess, bits: int) -> None:
        """A rational optimum is worth having: only it can show that a factor reaches zero, or close a gap."""
        if self.is_finite and self.lower == self.upper:
            return
        self._take(repair.short_optimum(self.problem, guess, bits))
        unknowns = len(repair.off_bounds(self.problem, guess.x)) + sum(map(bool, guess.u))
        if not self.is_closed:
            self._take(repair.exact_optimum(self.problem, guess))
        elif unknowns <= _SMALL_SYSTEM and self.lower != self.upper:
            # Long points would lead to longer questions, and those to longer points.
            exact = repair.exact_optimum(self.problem, guess)
            if exact and Vector.sparse(exact.x).over.bit_length() <= 3 * self.bits:
                self._take(exact)
