"""The refusals and remarks that several readers share."""

from __future__ import annotations

from ..building.refusals import quoted, unsupported
from ..errors import ModelError

PRODUCT_ADVICE = "write a product in an .lmp file, as in 'Minimize obj: (x + 1) * (y + 2) * (x + y)'"
USER_CUTS = "the user cuts are read as ordinary rows"


class GrammarError(ModelError):
    """The text breaks the grammar that was tried, and may fit another."""


def unsupported_kind(kind: str, name: str, line: int) -> ModelError:
    return unsupported(f"{quoted(name)} is declared {kind}, and {kind} variables", line)
