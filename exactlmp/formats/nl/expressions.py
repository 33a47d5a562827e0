"""The expressions of an .nl file in our terms. A product keeps the factors that it was written with."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

from ...arithmetic.readable import brief
from ...building.builder import ModelBuilder
from ...building.logarithms import LOGARITHMS, MISPLACED, LogTerm
from ...building.refusals import unsupported
from ...errors import ModelError
from ...model import MAX_FACTORS, ONE, ZERO, Function, Product
from ..files import MAX_LINES
from ..snapping import simpler
from .segments import Segments, Token


@dataclass
class Terms:
    """A sum that is not yet added up, so that a long chain of additions takes linear time."""

    plain: list[Product] = field(default_factory=list)
    # These may stand only at the top of a row or an objective, so they are kept apart until then.
    roots: list[Product] = field(default_factory=list)
    logarithms: list[LogTerm] = field(default_factory=list)

    def add(self, other: Terms) -> Terms:
        self.plain += other.plain
        self.roots += other.roots
        self.logarithms += other.logarithms
        return self


class NlExpressions:
    def __init__(self, segments: Segments, builder: ModelBuilder) -> None:
        self._segments, self._builder, self._algebra = segments, builder, builder.algebra
        self._columns = segments.header.variables
        # Each defined variable, and how many tokens each use of it stands for.
        self._defined: dict[int, tuple[Terms, int]] = {}
        self._repeated = 0
        for letter, index in segments.expressions:
            if letter == "V":
                self._define(index)

    def of(self, letter: str, index: int) -> Terms:
        """The segment's expression, plus its linear part."""
        tokens, linear = (
            self._segments.expressions[letter, index],
            self._segments.linear.get((letter, index), {}),
        )
        stack: list[Terms] = []
        line = tokens[0].line
        try:
            for token in reversed(tokens):
                line = token.line
                stack.append(self._applied(token, stack))
            (terms,) = stack
            for j in (j for j, c in linear.items() if c and j >= self._columns):
                terms.add(self._scaled(self._variable(j), linear[j]))
        except ModelError as error:
            raise ModelError(error.cause, line) from None
        if (function := Function.of({j: c for j, c in linear.items() if j < self._columns})).linear:
            terms.plain.append(Product.of(function))
        return terms

    def product(self, terms: Terms) -> Product:
        if terms.logarithms:
            raise ModelError(MISPLACED)
        return self._algebra.sum([*terms.roots, *terms.plain])

    def row(self, terms: Terms) -> Function:
        if terms.logarithms:
            raise ModelError(MISPLACED)
        algebra, rest = self._algebra, self._algebra.sum(terms.plain)
        if not terms.roots:
            return algebra.expand(rest)
        return algebra.difference(algebra.sum(terms.roots), algebra.times([Product(-ONE), rest]))

    def _define(self, index: int) -> None:
        tokens, before = self._segments.expressions["V", index], self._repeated
        terms = self.of("V", index)
        try:
            total = self._algebra.sum(terms.plain)
        except ModelError as error:
            raise ModelError(error.cause, tokens[0].line) from None
        is_flat = total.is_quadratic and not (terms.roots or terms.logarithms)
        size = 0 if is_flat else len(tokens) + self._repeated - before
        self._defined[index] = Terms([total], terms.roots, terms.logarithms), size

    def _variable(self, index: int) -> Terms:
        if index < self._columns:
            return Terms([Product.of_variable(index)])
        if index not in self._defined:
            raise ModelError(f"the defined variable {index} has no segment V before its use")
        terms, size = self._defined[index]
        # Each may use the one before it twice, so that a short file stands for a huge expression.
        self._repeated += size
        if self._repeated > MAX_LINES:
            raise ModelError(f"written out, the defined variables are past the limit of {MAX_LINES:,} lines")
        return Terms().add(terms)

    def _applied(self, token: Token, stack: list[Terms]) -> Terms:
        kind = token.kind
        if kind == "number":
            return Terms([Product(Fraction(token.value))])
        if kind == "variable":
            return self._variable(int(token.value))
        operands = [stack.pop() for _ in range(int(token.value))]
        if kind in ("minus", "negate"):
            operands[-1] = self._scaled(operands[-1], -ONE)
        if kind in ("sum", "minus", "negate"):
            total = max(operands, key=lambda terms: len(terms.plain) + len(terms.logarithms), default=Terms())
            for other in operands:
                if other is not total:
                    total.add(other)
            return total
        if kind in LOGARITHMS:
            return Terms(logarithms=[LogTerm(ONE, kind, self.product(operands[0]))])
        if kind == "divide":
            operands[1] = _alone(self._algebra.power(self.product(operands[1]), -ONE))
        if kind in ("times", "divide"):
            return self._times(*operands)
        exponent = {"square": 2 * ONE, "sqrt": ONE / 2}.get(kind) or self._exponent(operands[1])
        base = self.product(operands[0])
        if not exponent:  # 1, but undefined where the base is
            return Terms([Product(ONE), base._replace(coefficient=ZERO)])
        return _alone(self._algebra.power(base, exponent))

    def _exponent(self, terms: Terms) -> Fraction:
        product = self.product(terms)
        if product.factors:
            raise unsupported("variables in an exponent", None)
        return self.meant(product.coefficient, "exponent")

    def meant(self, written: Fraction, what: str) -> Fraction:
        """The file holds only doubles, and nobody means the exponent 0.3333333333333333."""
        if (value := simpler(written)) != written:
            change = f"{brief(written, 17)} is read as {brief(value)}"
            self._builder.note(f"the {what} {change}", f"{what}s")
        return value

    def _times(self, left: Terms, right: Terms) -> Terms:
        for scalar, other in ((left, right), (right, left)):
            if not (scalar.roots or scalar.logarithms or any(term.factors for term in scalar.plain)):
                return self._scaled(other, self.product(scalar).coefficient)
        product = self._algebra.times([self.product(left), self.product(right)])
        if len(product.factors) > MAX_FACTORS:
            raise ModelError(f"a product is past the limit of {MAX_FACTORS:,} factors")
        return _alone(product)

    def _scaled(self, terms: Terms, weight: Fraction) -> Terms:
        algebra, checked = self._algebra, self._builder.numbers.checked
        return Terms(
            [algebra.times([Product(weight), algebra.sum(terms.plain)])],
            [algebra.times([Product(weight), root]) for root in terms.roots],
            [term._replace(weight=checked(weight * term.weight)) for term in terms.logarithms if weight],
        )


def _alone(product: Product) -> Terms:
    return Terms(roots=[product]) if product.has_root else Terms([product])
