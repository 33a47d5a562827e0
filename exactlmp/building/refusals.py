"""The wording that all refusals of a model share."""

from __future__ import annotations

from ..arithmetic.numerals import shorten
from ..errors import ModelError


def quoted(text: str) -> str:
    return repr(shorten(text, 60))


def unsupported(what: str, line: int | None, advice: str = "") -> ModelError:
    return ModelError(f"{what} are not supported" + (advice and f"; {advice}"), line)


def repeated_name(kind: str, name: str, first: int | None, line: int | None) -> ModelError:
    if first is None:
        return ModelError(f"two {kind}s are named {quoted(name)}", line)
    return ModelError(f"the {kind} name {quoted(name)} is repeated; it is first used on line {first}", line)
