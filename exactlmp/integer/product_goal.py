"""The least value of a product of any signs and exponents."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from math import exp, gcd, isqrt

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import (
    Bound,
    Range,
    Rational,
    clip,
    finite,
    magnitude,
    mirrored,
    round_down,
    round_up,
    shortened,
)
from ..arithmetic.vectors import Sparse
from ..branching.columns import Columns, OutcomeColumn
from ..branching.diving import Branch
from ..branching.goal import NodeBound
from ..branching.logarithms import LOG_MARGIN, Curve, SignedFactor, value_below
from ..branching.ranges import Ranges
from ..oracles.facts import Empty
from ..oracles.oracle import Oracle
from ..product.choice import Chooser
from ..product.monomial import Monomial
from ..product.signs import SignBranching
from ..proof.conclusion import RayProof
from ..proof.nodes import FlipNode, ProofNode
from ..proof.steps import CloseStep, Multipliers, RelaxationStep
from ..run.control import Control
from ..search.box import Box
from ..search.branch_and_bound import BranchAndBound
from ..search.incumbent import Incumbent
from ..search.node import Node
from ..search.objective import Leaf, UnboundedObjective
from .goal import IntegerGoal, Relaxed, first_fraction
from .relaxations import Aim, FloatSolution, Relaxations

# Fractional nodes are not worth the search for an exact optimum of their relaxation.
_COARSE_GAP = mpq(1, 10**6)
# A factor is branched on if the secants are to blame for this share of the gap.
_SECANTS_SHARE = 0.5
_MIDDLE_BITS = 30
# A factor's far end is cut off by the incumbent if that takes at least a tenth of it.
_WORTH_CUTTING = 0.1
# With more factors than this, neither an LP of its own nor a branch for each is worth its time.
_FEW_FACTORS = 60
_SHORT_RANGE = 1000
_BOX_WORK = 300
_RELAXATION_WORK = 20_000


class ProductGoal(IntegerGoal):
    def __init__(self, columns: Columns, objective: Monomial, incumbent: Incumbent) -> None:
        super().__init__()
        self.objective, self.incumbent = objective, incumbent
        self.ray: RayProof | None = None
        # The least floor of a leaf that falls short of the target, as one around an irrational optimum does.
        self._short_floor: Power | None = None
        exponents, over = objective.exponents, columns.formulation.over
        # The objective's size is this times the product of the sizes of the numerators.
        self._scale = Power(magnitude(objective.coefficient), [(mpq(1, over), sum(exponents))])
        is_whole = all(
            columns.whole[o.column] and a.denominator == 1 for o, a in zip(columns.outcomes, exponents)
        )
        divisors = [(gcd(o.step, o.constant), a) for o, a in zip(columns.outcomes, exponents)]
        # The least difference between two values, if there is one.
        self._unit = Power(1, [*self._scale.terms, *divisors]) if is_whole and objective.coefficient else None
        self._enough: Bound = None
        # Points worth having have a sum of logarithms of at most this, where the product has that sign.
        self._levels: dict[int, float] = {}
        self._curves: dict[tuple[int, ...], tuple[Curve, ...]] = {}
        self._counts: dict[int, tuple[int, int]] = {}
        self._box_nodes: dict[tuple[tuple[int, ...], type], ProofNode] = {}
        # The number of points found, and the outcomes' ranges, when a box last failed to close its node.
        self._open_box: tuple[int, list[Range]] | None = None

    @property
    def is_settled(self) -> bool:
        return self.ray is not None

    def offer(self, columns: Columns, x: Sparse) -> bool:
        if not self.incumbent.offer(x, self.objective.value(columns.formulation.point(x).y)):
            return False
        self.points.append(x)
        limit = target = self.incumbent.target()
        self._enough = target.enclose(20)[1]
        if self._unit is not None and (units := target.over(self._unit).exact()) is not None:
            limit = self._unit.times(round_up(units) - 1)
        self._levels = {}
        if limit.sign:
            low, high = limit.over(self._scale).log_range(64)
            self._levels[limit.sign] = float(high if limit.sign > 0 else -low)
        return True

    def absorb(self, columns: Columns, other: ProductGoal) -> None:
        super().absorb(columns, other)
        self.ray = self.ray or other.ray
        if other._short_floor is not None:
            self._fall_short(other._short_floor)

    def is_closed_by(self, floor: Rational) -> bool:
        return self._enough is not None and floor >= self._enough

    def proved_floor(self, least_open: Rational | None) -> Power:
        floors = [] if least_open is None else [Power(least_open)]
        floors += [] if self._short_floor is None else [self._short_floor]
        return min(floors + ([] if self.incumbent.value is None else [self.incumbent.target()]))

    def report(self, floor: Rational | None, control: Control) -> None:
        self.incumbent.report(lambda: None if floor is None else self.proved_floor(floor), control)

    def prepare_root(self, ranges: Ranges, relaxations: Relaxations) -> None:
        outcomes, exponents = ranges.columns.outcomes, self.objective.exponents
        has_many = len(outcomes) > _FEW_FACTORS
        if not has_many and self._has_short_curves(ranges):
            return
        # Only a root confines its factor. The other ranges follow from the rows, so one LP serves them all.
        free = [outcome.column for outcome, a in zip(outcomes, exponents) if has_many or a.denominator == 1]
        for outcome in outcomes:
            _narrow_by_lps(ranges, relaxations, outcome.column, free)

    def _has_short_curves(self, ranges: Ranges) -> bool:
        """Tangents, unlike secants, gain nothing from narrower ranges if those hold few whole values."""
        factors, sense = self._signed(ranges)
        short = [f for f in factors if f.is_whole and f.far is not None and f.far - f.near <= _SHORT_RANGE]
        return sense < 0 and len(short) == len(ranges.columns.outcomes)

    def gains_by_restart(self, columns: Columns) -> bool:
        value = self.incumbent.value
        return value is None or not value.sign or any(None in columns[j] for j in columns.integers)

    def add_columns(self, columns: Columns) -> None:
        """How many goods an agent has. To be happy at all, each needs one, which no LP in utilities knows."""
        for outcome in columns.outcomes:
            terms = columns.definitions[outcome.column]
            if (
                columns.whole[outcome.column]
                and len({a for _, a in terms}) > 1
                and min(a for _, a in terms) > 0
            ):
                columns.rows.append(columns.add({j: 1 for j, _ in terms}))
                self._counts[outcome.column] = columns.rows[-1], max(a for _, a in terms)

    def aim(self, ranges: Ranges, relaxations: Relaxations) -> Aim | Branch | None:
        self._close_by_box(ranges)
        outcomes = ranges.columns.outcomes
        if not self.objective.coefficient or any(ranges[o.column] == (o.zero, o.zero) for o in outcomes):
            return Aim({})
        for i, outcome in enumerate(outcomes):
            if self._factor(ranges, i) is None:
                _narrow_by_lps(ranges, relaxations, outcome.column)
                if self._factor(ranges, i) is None:
                    return self._branch_at_zero(ranges, outcome)
        factors, sense = self._signed(ranges)
        for factor in factors:
            if factor.size(factor.near) == 0 and factor.is_whole:
                return _branch_beyond(factor, factor.near, is_far_first=True)
            if factor.size(factor.near) == 0 and sense > 0:
                return Aim({factor.column: float(factor.sign)})
        self._raise_counts(ranges)
        if relaxations.control.pure:
            return None
        try:
            return self._secants(factors) if sense > 0 else self._tangents(ranges, relaxations, factors)
        except OverflowError:
            return None

    def bound(self, ranges: Ranges, aim: Aim, solution: FloatSolution) -> NodeBound | None:
        self._close_by_box(ranges)
        if not aim.is_logarithm:
            return None
        (factors, sense), multipliers = self._signed(ranges), solution.multipliers
        weighing = ranges.weigh(multipliers, without=[factor.column for factor in factors])
        weights, scale = dict(zip(multipliers.columns, multipliers.values)), multipliers.scale
        try:
            parts = [f.least(sense, mpq(-f.sign * weights.get(f.column, 0), scale)) for f in factors]
            linear = float(mpq(weighing.least, scale))
        except OverflowError:
            return None
        terms = [part for part in parts if part is not None]
        if weighing.unbounded or len(terms) < len(parts):
            return None
        margin = LOG_MARGIN * (abs(linear) + sum(size for _, size in terms) + len(terms)) + 2 / scale
        level = linear + sum(least for least, _ in terms) - margin
        if sense in self._levels:
            gap = self._levels[sense] + LOG_MARGIN * abs(self._levels[sense]) - level
            ranges.deduce(weighing, round_up(weighing.least + mpq(gap) * scale))
        floor = value_below(sense, level, self._log_scale)
        return None if floor is None else NodeBound(floor, CloseStep(multipliers), weighing.work)

    def branch_on_outcome(
        self, ranges: Ranges, aim: Aim, solution: FloatSolution, is_whole: bool
    ) -> Branch | None:
        if not aim.is_logarithm:
            return None
        factors, sense = self._signed(ranges)
        open_factors = [factor for factor in factors if factor.near != factor.far]
        if sense > 0 and sense in self._levels and open_factors:
            errors = [factor.secant_error(solution.values[factor.column]) for factor in open_factors]
            reached = sum(
                f.height(clip(mpq(f.sign * solution.values[f.column]), f.near, f.far)) for f in factors
            )
            gap = self._levels[sense] - (reached - sum(errors))
            if sum(errors) > max(_SECANTS_SHARE * gap, 1e-6):
                worst = open_factors[errors.index(max(errors))]
                return _branch_between(worst, solution.values[worst.column])
        is_quick = sense > 0 or len(open_factors) <= _FEW_FACTORS
        if is_whole and is_quick and open_factors and all(factor.is_whole for factor in factors):
            # A tie is beyond floating point, but a box that is one point is bounded exactly.
            last = open_factors[-1]
            t = clip(round(last.sign * solution.values[last.column]), last.near, last.far)
            return _branch_beyond(last, t - 1 if t > last.near else t, is_far_first=t == last.near)
        return None

    def relax_exactly(self, ranges: Ranges, relaxations: Relaxations) -> Relaxed:
        columns, oracle = ranges.columns, relaxations.oracle(ranges)
        try:
            for gap in dict.fromkeys([max(self.incumbent.gap, _COARSE_GAP), self.incumbent.gap]):
                leaf, x = self._solve_relaxation(oracle, gap)
                if x is not None and first_fraction(columns, x):
                    if not self.incumbent.is_proved_by(leaf.floor):
                        step = RelaxationStep(leaf.proof)
                        return Relaxed(x, NodeBound(leaf.floor.enclose(20)[0], step, _RELAXATION_WORK))
                elif x is not None:
                    self.offer(columns, x)
                if self.incumbent.is_proved_by(leaf.floor):
                    break
            else:
                self._fall_short(leaf.floor)
        except Empty as empty:
            relaxations.close_empty(ranges, empty)
        except UnboundedObjective as falling:
            if not first_fraction(columns, falling.point.x):
                self.ray = RayProof(falling.point.x, falling.ray.r)
            return Relaxed(falling.point.x, None)
        return ranges.close(RelaxationStep(leaf.proof), _RELAXATION_WORK)

    def complete(self, ranges: Ranges, relaxations: Relaxations) -> None:
        with suppress(Empty, UnboundedObjective):
            _, x = self._solve_relaxation(relaxations.oracle(ranges), _COARSE_GAP)
            if x is not None:
                self.offer(ranges.columns, x)

    def _solve_relaxation(self, oracle: Oracle, gap: Rational) -> tuple[Leaf, Sparse | None]:
        """By the methods for continuous variables. There is a point only if it beats the incumbent."""
        control, formulation = oracle.control, oracle.formulation
        best = Incumbent(lambda _: True, gap, control)
        best.value = self.incumbent.value
        root = Node(oracle, self.objective, Box.of(formulation), range(formulation.size))
        rule = SignBranching(Chooser("auto", formulation, control.pure, has_incumbent=False), best)
        leaf = BranchAndBound(root, rule, best).run()
        if control.stop_reason is not None:
            raise control.halt(control.stop_reason)
        assert leaf is not None
        return leaf, best.x

    def _fall_short(self, floor: Power) -> None:
        self._short_floor = floor if self._short_floor is None else min(floor, self._short_floor)

    def _factor(self, ranges: Ranges, i: int) -> SignedFactor | None:
        outcome = ranges.columns.outcomes[i]
        is_whole = ranges.columns.whole[outcome.column]
        return SignedFactor.of(outcome, ranges[outcome.column], is_whole, self.objective.exponents[i])

    def _signed(self, ranges: Ranges) -> tuple[list[SignedFactor], int]:
        """The factors, which must all keep their signs, and the sign of the objective."""
        factors = [f for i in range(len(ranges.columns.outcomes)) if (f := self._factor(ranges, i))]
        flipped = self.objective.flipped(i for i, factor in enumerate(factors) if factor.sign < 0)
        return factors, 1 if flipped.coefficient > 0 else -1

    def _close_by_box(self, ranges: Ranges) -> None:
        outcomes, over = ranges.columns.outcomes, ranges.columns.formulation.over
        asked = len(self.points), [ranges[outcome.column] for outcome in outcomes]
        if self.incumbent.value is None or asked == self._open_box:
            return
        lower, upper = (
            tuple(None if (z := ends[o.column]) is None else mpq(o.numerator(z), over) for o in outcomes)
            for ends in (ranges.lower, ranges.upper)
        )
        box = Box(lower, upper)
        negative = tuple(i for i in box.maybe_negative() if (end := upper[i]) is not None and end <= 0)
        leaf = self.objective.flipped(negative).bound(box.flipped(negative))
        if leaf is not None and self.incumbent.is_proved_by(leaf.floor):
            node = FlipNode(negative, leaf.proof) if negative else leaf.proof
            shared = self._box_nodes.setdefault((negative, type(leaf.proof)), node)
            ranges.close(RelaxationStep(shared), _BOX_WORK)
        self._open_box = asked

    @staticmethod
    def _branch_at_zero(ranges: Ranges, outcome: OutcomeColumn) -> Branch:
        lower, upper = ranges[outcome.column]
        is_deeper_below = lower is None or (upper is not None and lower + upper < 2 * outcome.zero)
        return Branch(outcome.column, outcome.zero, not is_deeper_below)

    def _raise_counts(self, ranges: Ranges) -> None:
        for column, (count, largest) in self._counts.items():
            least, known = ranges.lower[column], ranges.lower[count]
            if least is not None and (known is None or known * largest < least):
                ranges.deduce(ranges.weigh(Multipliers([column, count], [1, -largest])), also=[count])

    def _secants(self, factors: list[SignedFactor]) -> Aim | Branch:
        if 1 in self._levels:
            room = self._levels[1] - sum(factor.height(factor.near) for factor in factors)
            for factor in factors:
                # Beyond this the box's corner is no better than the incumbent.
                size = factor.size(factor.near) * shortened(
                    mpq(exp(max(room, 0) / factor.exponent) * 1.01), 20
                )
                t = (size - factor.constant) / factor.step
                is_worth = factor.far is None or factor.far - t > (factor.far - factor.near) * mpq(
                    _WORTH_CUTTING
                )
                if is_worth:
                    return _branch_beyond(factor, t, is_far_first=True)
        return Aim(
            {factor.column: factor.sign * factor.secant_slope() for factor in factors}, is_logarithm=True
        )

    def _tangents(self, ranges: Ranges, relaxations: Relaxations, factors: list[SignedFactor]) -> Aim | None:
        """The same curves serve all nodes with these signs, so they span the ranges of the root."""
        signs = tuple(factor.sign for factor in factors)
        if signs not in self._curves:
            spans = []
            for factor in factors:
                ends = ranges.columns[factor.column]
                near, far = ends if factor.sign > 0 else mirrored(*ends)
                if far is None:
                    return None
                zero = mpq(-factor.constant, factor.step)
                least = round_up(zero) if factor.is_whole else zero
                spans.append(factor._replace(near=clip(least, near, None), far=far))
            coarse = Aim({}, (), tuple(span.curve(None) for span in spans))
            solution = relaxations.suggest(ranges, coarse)
            if solution is None:
                return None
            self._curves[signs] = tuple(span.curve(solution.values[span.column]) for span in spans)
        return Aim({}, (), self._curves[signs], is_logarithm=True)

    @cached_property
    def _log_scale(self) -> float:
        return float(self._scale.log_range(64)[0])


def _narrow_by_lps(ranges: Ranges, relaxations: Relaxations, column: int, free: Sequence[int] = ()) -> None:
    for sign in (1.0, -1.0):
        if solution := relaxations.suggest(ranges, Aim({column: sign}, tuple(sorted({column, *free})))):
            ranges.deduce(ranges.weigh(solution.multipliers._replace(scale=0)), also=[column])


def _branch_beyond(factor: SignedFactor, t: Rational, is_far_first: bool) -> Branch:
    """One side has the factor up to t, and the other further from zero."""
    if factor.sign > 0:
        return Branch(factor.column, t, is_far_first)
    return Branch(factor.column, -round_down(t) - 1 if factor.is_whole else -t, not is_far_first)


def _branch_between(factor: SignedFactor, z: float) -> Branch:
    """Halfway between the LP's point and the geometric middle of the range."""
    near, far = factor.size(factor.near), factor.size(finite(factor.far))
    own = clip(factor.size(mpq(factor.sign * z)), near, far)
    ratio = round_down(mpq(far, near) * 4**_MIDDLE_BITS)
    middle = shortened((own + near * mpq(isqrt(ratio), 2**_MIDDLE_BITS)) / 2, _MIDDLE_BITS)
    t = mpq(clip(middle, near, far) - factor.constant, factor.step)
    if factor.is_whole:
        return _branch_beyond(factor, min(t, finite(factor.far) - 1), own > middle)
    return _branch_beyond(factor, t, own > middle)
