"""The operators of an .nl file, by their codes."""

from __future__ import annotations

from ...errors import ModelError

SUM = 54
# The name and the number of operands; a sum states its own.
OPERATORS = {
    0: ("sum", 2),
    1: ("minus", 2),
    2: ("times", 2),
    3: ("divide", 2),
    5: ("power", 2),
    16: ("negate", 1),
    39: ("sqrt", 1),
    42: ("log10", 1),
    43: ("log", 1),
    SUM: ("sum", 0),
    76: ("power", 2),
    77: ("square", 1),
    78: ("power", 2),
}
# Runs of codes, by the first of each.
_OTHERS = {
    4: "mod",
    6: "less",
    11: "min max floor ceil abs",
    20: "or and < <= =",
    28: ">= > !=",
    34: "not if",
    37: "tanh tan",
    40: "sinh sin",
    44: "exp cosh cos atanh atan2 atan asinh asin acosh acos",
    55: "div precision round trunc count numberof numberof atleast atmost piecewise-linear if exactly",
    70: "forall exists ==> <==> alldiff",
}
_NAMES = {code: name for first, names in _OTHERS.items() for code, name in enumerate(names.split(), first)}


def refusal(code: int) -> ModelError:
    what = f"{_NAMES[code]} (o{code})" if code in _NAMES else f"o{code}"
    return ModelError(
        f"the operator {what} is not supported; only sums, products, quotients and powers are, "
        "and an objective that is a weighted sum of logarithms"
    )
