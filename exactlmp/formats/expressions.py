"""The grammar of an expression, for .lmp and .lp alike.

sum     = term { ("+" | "-") term }
term    = { "+" | "-" } power { ("*" | "/" | nothing) power }
power   = atom [ "^" ( number | "(" sum ")" ) ]
atom    = number | name | "(" sum ")" | "[" sum "]"
"""

from __future__ import annotations

from fractions import Fraction

from ..building.algebra import Sum
from ..building.builder import ModelBuilder
from ..building.refusals import quoted, unsupported
from ..errors import ModelError
from ..model import MAX_FACTORS, ONE, ZERO, Factor, Product
from .refusals import GrammarError
from .sections import INFINITIES
from .tokens import Tokens

MAX_NESTING = 100

_BINDING = frozenset(["*", "/", "^", "**", "("])
_CLOSING = {"(": ")", "[": "]"}
_MINUS_ONE = -ONE


def _ambiguous(operator: str) -> ModelError:
    return ModelError(
        f"{quoted(operator)} after an exponent is ambiguous; use parentheses, as in x^(1/2) or (x^2)/2"
    )


class Expressions:
    def __init__(self, tokens: Tokens, builder: ModelBuilder) -> None:
        self.variables_read = 0
        self._tokens = tokens
        self._builder = builder
        self._depth = 0
        self._bare_exponent_end = -1
        self._negated: dict[str, Fraction] = {}
        self._variables = {
            token: name
            for token, name in tokens.names.items()
            if token.lower() not in INFINITIES and token.lower() != "nan"
        }

    def sum(self, *, one_line: bool = False) -> Product:
        """A sum of several terms comes back multiplied out, and a lone term as it stands."""
        tokens = self._tokens

        def continues() -> bool:
            return tokens.next in ("+", "-") and not (one_line and tokens.starts_line)

        first = self.term(one_line=one_line)
        if not continues():
            return first
        total = Sum(self._builder.numbers)
        # Multiplying out waits for the end of the sum, so that a sum too large is refused at once.
        products = [self._admitted(first)]
        while continues():
            if one_line or not self._add_plain_terms(total):
                products.append(self._admitted(self.term(one_line=one_line)))
        for product in products:
            total.add(product)
        return total.product()

    def term(self, *, one_line: bool = False) -> Product:
        tokens = self._tokens
        coefficient = ONE
        factors: list[Factor] = []
        operator = "*"
        while operator:
            follows_exponent = operator == "/" and self._bare_exponent_end == tokens.position - 1
            while sign := tokens.take("+", "-"):
                coefficient = -coefficient if sign == "-" else coefficient
            operand = self._power()
            if operator == "/":
                operand = self._reciprocal(operand, follows_exponent, one_line)
            if operand.coefficient is not ONE:
                coefficient = self._builder.numbers.checked(coefficient * operand.coefficient)
            factors += operand.factors
            if len(factors) > MAX_FACTORS:
                raise ModelError(f"a product is past the limit of {MAX_FACTORS:,} factors")
            # In x/2 y nobody can tell whether y divides.
            may_lead = not operand.factors and not (operator == "/" and factors)
            operator = tokens.take("*", "/") or self._implied_product(may_lead, one_line)
        product = Product(coefficient, tuple(factors))
        if not (tokens.lmp or self._depth or product.is_sum):
            tokens.position -= 1  # the line is that of the term
            raise GrammarError("in an .lp file a product or a power stands inside [ ]")
        return product

    def variable(self) -> int:
        tokens = self._tokens
        if tokens.next not in self._variables:
            raise tokens.expected("a variable")
        tokens.position += 1
        self.variables_read += 1
        return self._builder.column(self._variables[tokens.items[tokens.position - 1]])

    def _reciprocal(self, divisor: Product, follows_exponent: bool, one_line: bool) -> Product:
        tokens = self._tokens
        if follows_exponent and not any(factor.function.degree for factor in divisor.factors):
            raise _ambiguous("/")
        if divisor.factors and not tokens.lmp:
            raise GrammarError("only an .lmp file can divide by a variable")
        if divisor.factors and self._implied_product(False, one_line):
            raise ModelError(
                "a / (b)(c) is ambiguous; write a / ((b) * (c)) to divide by both, or a / (b) * (c)"
            )
        return self._builder.algebra.power(divisor, _MINUS_ONE)

    def _admitted(self, term: Product) -> Product:
        try:
            self._builder.algebra.admit(term)
        except ModelError as error:
            self._tokens.position -= 1  # the line is that of the term, not of what follows it
            raise ModelError(error.cause, self._tokens.line) from None
        return term

    def _add_plain_terms(self, total: Sum) -> bool:
        """Add a run of terms like `+ 2 x`, `- x * y` and `+ x ^ 2`, of which large files consist."""
        tokens = self._tokens
        items, values, variables = tokens.items, tokens.values, self._variables
        columns, linear, quadratic = self._builder.columns, total.linear, total.quadratic
        start = position = tokens.position
        while (sign := items[position]) == "+" or sign == "-":
            at = position + 1
            numeral = items[at]
            value = values.get(numeral)
            if value is None:
                value = ONE if sign == "+" else _MINUS_ONE
            else:
                at += 1
                if sign == "-":
                    if numeral not in self._negated:
                        self._negated[numeral] = -value
                    value = self._negated[numeral]
            name = variables.get(items[at])
            if name is None:
                break
            following = items[at + 1]
            if following not in _BINDING:
                j = columns.setdefault(name, len(columns))
                if j in linear:
                    total.add_term(linear, j, value)
                else:
                    linear[j] = value
                position = at + 1
                continue
            is_square = following == "^" and items[at + 2] == "2"
            other = name if is_square else variables.get(items[at + 2]) if following == "*" else None
            if other is None or items[at + 3] in _BINDING or not (tokens.lmp or self._depth):
                break
            pair = columns.setdefault(name, len(columns)), columns.setdefault(other, len(columns))
            if pair in quadratic:
                total.add_term(quadratic, pair, value)
            else:
                quadratic[pair] = value
            position = at + 3
        tokens.position = position
        self.variables_read += position > start
        return position > start

    def _implied_product(self, after_constant: bool, one_line: bool) -> str:
        """`2 x`, `2 (x + 1)` and `(x + 1)(y + 1)` need no star; `x y` and `x(1)` do."""
        tokens = self._tokens
        if after_constant:
            implied = tokens.next in self._variables or tokens.next in _CLOSING
        else:
            implied = tokens.next == "(" and tokens.items[tokens.position - 1] == ")"
        return "*" if implied and not (one_line and tokens.starts_line) else ""

    def _power(self) -> Product:
        tokens = self._tokens
        base = self._atom()
        if not tokens.take("^", "**"):
            return base
        negative = tokens.take("+", "-") == "-"
        bare = tokens.next != "("
        exponent = self._atom()
        if exponent.factors:
            raise unsupported("variables in an exponent", None)
        if tokens.next in ("^", "**"):
            raise _ambiguous(tokens.next)
        if bare:
            self._bare_exponent_end = tokens.position
        return self._builder.algebra.power(base, -exponent.coefficient if negative else exponent.coefficient)

    def _atom(self) -> Product:
        tokens = self._tokens
        token = tokens.next
        if token in tokens.values:
            tokens.position += 1
            return Product(tokens.values[token])
        if token in self._variables:
            return Product.of_variable(self.variable())
        if not tokens.take("(", "["):
            raise tokens.expected("a finite number or a variable")
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise ModelError(f"parentheses are nested past the limit of {MAX_NESTING} levels")
        inner = Product(ZERO) if token == "[" and tokens.next == "]" else self.sum()
        if not tokens.take(_CLOSING[token]):
            raise tokens.expected(f"an operator or {quoted(_CLOSING[token])}")
        self._depth -= 1
        if token == "[" or (inner.factors and inner.is_sum):
            return Product.of(self._builder.algebra.expand(inner))
        return inner
