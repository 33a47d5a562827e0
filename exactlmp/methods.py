"""The record of a method, which says what models it takes, and the registry of one command's methods."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from .errors import ModelError
from .oracles.formulation import Formulation


@dataclass(frozen=True, kw_only=True)
class Method:
    """Each command adds the functions that it calls."""

    name: str
    takes_quadratics: bool = False
    most_factors: int | None = None
    can_be_pure: bool = True


M = TypeVar("M", bound=Method)


class Registry(Generic[M]):
    def __init__(self, command: str, methods: Iterable[M], general: str) -> None:
        """`general` names a method that takes every model."""
        self.command, self.general = command, general
        self.methods = {method.name: method for method in methods}

    def named(self, name: str, formulation: Formulation, pure: bool) -> M:
        """Raises ModelError if there is no such method, or it does not take this model."""
        if name not in self.methods:
            raise ModelError(f"{self.command} has no method {name!r}; it has auto, {', '.join(self.methods)}")
        method, size = self.methods[name], formulation.size
        if pure and not method.can_be_pure:
            raise refusal(method, "searches in floating point, so it cannot be pure", self.general)
        if not formulation.is_linear and not method.takes_quadratics:
            raise refusal(method, "takes linear models only, and this one has quadratics", self.general)
        if method.most_factors is not None and size > method.most_factors:
            raise refusal(method, f"takes {method.most_factors} factors, and this product has {size}", "auto")
        return method


def refusal(method: Method, reason: str, instead: str) -> ModelError:
    return ModelError(f"the method {method.name} {reason}; use the method {instead}")
