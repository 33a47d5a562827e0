"""Multiplicative and multi-objective programs, solved exactly and with a certificate."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from .api import check, frontier, select, solve
    from .control import Progress
    from .errors import InternalError, ModelError
    from .formats import read
    from .model import Model
    from .results import Frontier, Result, Verdict

__all__ = [
    "Frontier",
    "InternalError",
    "Model",
    "ModelError",
    "Progress",
    "Result",
    "Verdict",
    "check",
    "frontier",
    "read",
    "select",
    "solve",
]

# Imported on first use, so that checking a certificate loads nothing that it does not need.
_HOMES = {
    "api": ("check", "frontier", "select", "solve"),
    "control": ("Progress",),
    "errors": ("InternalError", "ModelError"),
    "formats": ("read",),
    "model": ("Model",),
    "results": ("Frontier", "Result", "Verdict"),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
