"""Gurobi's expression trees: nodes in preorder, each with the number of its parent."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..building.builder import ModelBuilder
from ..building.refusals import quoted, unsupported
from ..errors import ModelError
from ..model import MAX_FACTORS, ONE, Function, Product
from .factoring import factored, with_affine_factors
from .refusals import function_advice

# How many operands each takes; None is one or more.
_OPERANDS: dict[str, int | None] = {
    **dict.fromkeys(("CONSTANT", "VARIABLE"), 0),
    **dict.fromkeys(("UMINUS", "SQUARE", "SQRT"), 1),
    **dict.fromkeys(("MINUS", "DIVIDE", "POW"), 2),
    **dict.fromkeys(("PLUS", "MULTIPLY")),
}
_FUNCTIONS = ("SIN", "COS", "TAN", "TANH", "EXP", "LOG", "LOG2", "LOG10", "LOGISTIC", "SIGNPOW")
_MINUS_ONE = Product(-ONE)

# A sum that is not yet added up, so that a long chain of PLUS takes linear time.
_Terms = deque[Product]


class Operation(NamedTuple):
    """A node, as it is written."""

    name: str
    datum: str
    parent: str
    line: int


def objective_of(builder: ModelBuilder, nodes: Sequence[Operation], written: Product) -> Product:
    """The tree plus the ordinary objective, which Gurobi leaves at zero."""
    is_zero = written.is_sum and builder.algebra.expand(written) == Function()
    total = builder.algebra.sum([*_terms(builder, nodes), *([] if is_zero else [written])])
    return total if total.is_sum else with_affine_factors(total)


def function_of(builder: ModelBuilder, nodes: Sequence[Operation], less: Iterable[Product] = ()) -> Function:
    """Gurobi moves all variables to one side, so one term of the tree may have roots."""
    algebra, terms = builder.algebra, _terms(builder, nodes)
    roots = [term for term in terms if term.has_root]
    others = [algebra.times([_MINUS_ONE, term]) for term in terms if not term.has_root]
    function = algebra.difference(algebra.sum(roots), algebra.sum([*others, *less]))
    return replace(function, nonlinear=tuple(map(with_affine_factors, function.nonlinear)))


def _terms(builder: ModelBuilder, nodes: Sequence[Operation]) -> _Terms:
    """From the last node to the first, since a tree may be too deep for recursion."""
    operands: list[list[_Terms]] = [[] for _ in nodes]
    parents = [_parent(node, position) for position, node in enumerate(nodes)]
    for node in nodes:
        if node.name.upper() == "VARIABLE":
            builder.column(node.datum)
    for position, node in reversed(list(enumerate(nodes))):
        try:
            terms = _applied(builder, node, operands.pop()[::-1])
        except ModelError as error:
            raise ModelError(error.cause, node.line) from None
        if position:
            operands[parents[position]].append(terms)
    return terms


def _parent(node: Operation, position: int) -> int:
    is_number = node.parent.isascii() and node.parent.isdigit() and len(node.parent) < 10
    if not (is_number and int(node.parent) < position if position else node.parent == "-1"):
        raise ModelError(
            f"the parent of node {position} is {quoted(node.parent)}; the first node has -1, "
            "and every other the number of an earlier one",
            node.line,
        )
    return int(node.parent)


def _applied(builder: ModelBuilder, node: Operation, operands: list[_Terms]) -> _Terms:
    operation, algebra = node.name.upper(), builder.algebra
    if operation in _FUNCTIONS:
        raise ModelError(function_advice(operation.lower()))
    if operation not in _OPERANDS:
        raise ModelError(f"{quoted(node.name)} is no operation of an expression tree")
    wanted = _OPERANDS[operation]
    if len(operands) != wanted and (wanted is not None or not operands):
        cause = f"{operation} has {len(operands)} operands, and takes {'some' if wanted is None else wanted}"
        raise ModelError(cause)
    if operation in ("MINUS", "UMINUS"):
        operands[-1] = deque(algebra.times([_MINUS_ONE, term]) for term in operands[-1])
    if operation in ("PLUS", "MINUS", "UMINUS"):
        return _joined(operands)
    product = _product(builder, operation, node.datum, list(map(algebra.sum, operands)))
    if len(product.factors) > MAX_FACTORS:
        raise ModelError(f"a product is past the limit of {MAX_FACTORS:,} factors")
    return deque([product])


def _joined(operands: list[_Terms]) -> _Terms:
    longest = max(range(len(operands)), key=lambda k: len(operands[k]))
    terms = operands[longest]
    terms.extendleft(reversed([term for operand in operands[:longest] for term in operand]))
    terms.extend(term for operand in operands[longest + 1 :] for term in operand)
    return terms


def _product(builder: ModelBuilder, operation: str, datum: str, operands: list[Product]) -> Product:
    algebra = builder.algebra
    if operation == "CONSTANT":
        return Product(builder.numbers[datum])
    if operation == "VARIABLE":
        return Product.of_variable(builder.column(datum))
    if operation == "MULTIPLY":
        return algebra.times(operands)
    base = operands[0]
    if operation == "DIVIDE":
        return algebra.times([base, algebra.power(operands[1], -ONE)])
    if operation == "POW" and operands[1].factors:
        raise unsupported("variables in an exponent", None)
    exponent = {"SQUARE": Fraction(2), "SQRT": ONE / 2}.get(operation) or operands[1].coefficient
    if exponent.denominator > 1:
        # gurobipy multiplies out the first two factors, under a root too.
        base = (factored(algebra.expand(base)) or base) if base.is_sum else with_affine_factors(base)
    return algebra.power(base, exponent)
