"""Multiplicative and multi-objective programs, solved exactly and with a certificate."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .bridges import pyomo_hook as _pyomo_hook

__version__ = "0.1.0"

if TYPE_CHECKING:
    from .api import check, frontier, project, select, solve
    from .bridges.arrays import from_arrays
    from .bridges.auditing import audit
    from .bridges.pyomo_exchange import from_pyomo, to_pyomo
    from .bridges.symbolic import from_sympy
    from .control import Progress
    from .errors import InternalError, ModelError
    from .formats import read
    from .model import Model
    from .report.figure import plot
    from .report.saving import save_report
    from .results import Audit, Frontier, Projection, Result, Verdict

__all__ = [
    "Audit",
    "Frontier",
    "InternalError",
    "Model",
    "ModelError",
    "Progress",
    "Projection",
    "Result",
    "Verdict",
    "audit",
    "check",
    "from_arrays",
    "from_pyomo",
    "from_sympy",
    "frontier",
    "plot",
    "project",
    "read",
    "save_report",
    "select",
    "solve",
    "to_pyomo",
]

# Imported on first use, so that checking a certificate loads nothing that it does not need.
_HOMES = {
    "api": ("check", "frontier", "project", "select", "solve"),
    "bridges.arrays": ("from_arrays",),
    "bridges.auditing": ("audit",),
    "bridges.pyomo_exchange": ("from_pyomo", "to_pyomo"),
    "bridges.symbolic": ("from_sympy",),
    "control": ("Progress",),
    "errors": ("InternalError", "ModelError"),
    "formats": ("read",),
    "model": ("Model",),
    "report.figure": ("plot",),
    "report.saving": ("save_report",),
    "results": ("Audit", "Frontier", "Projection", "Result", "Verdict"),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


_pyomo_hook.install()
