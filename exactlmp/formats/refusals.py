"""The refusals and remarks that several readers share."""

from __future__ import annotations

from ..building.refusals import quoted, unsupported
from ..errors import ModelError

PRODUCT_ADVICE = "write the model as an .lmp file, as in 'Minimize obj: (x + 1) * (y + 2) * (x + y)'"
LOGARITHMS = ("log", "ln", "log2", "log10")
USER_CUTS = "the user cuts are read as ordinary rows"


class GrammarError(ModelError):
    """The text breaks the grammar that was tried, and may fit another."""


def function_advice(function: str) -> str:
    if function.lower() in LOGARITHMS:
        return (
            f"{function}() is not supported; write a sum of logarithms as a product, since "
            f"{function}(x) + 2 {function}(y) has its optimum where x * y^2 has, with x and y positive"
        )
    if function.lower() == "sqrt":
        return f"{function}() is not supported; write a root as a power, as in (x + 1)^(1/2)"
    return f"{function}() is not supported; a model has only sums, products and powers"


def unsupported_kind(kind: str, name: str, line: int) -> ModelError:
    return unsupported(f"{quoted(name)} is declared {kind}, and {kind} variables", line)
