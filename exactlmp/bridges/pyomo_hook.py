"""Make SolverFactory("exactlmp") work, whether Pyomo is imported before exactlmp or after it.

Pyomo has no entry point for solvers, and importing it takes longer than most solves.
"""

from __future__ import annotations

import sys
from typing import Any

NAME = "exactlmp"


def _solver(**options: Any) -> Any:
    from .pyomo_solver import Solver

    return Solver(**options)


def _register() -> bool:
    factory = getattr(sys.modules.get("pyomo.opt"), "SolverFactory", None)
    if factory is not None and NAME not in factory:
        factory.register(NAME, doc="Exact, certified optima of products and sums of logarithms")(_solver)
    return factory is not None


class _Watcher:
    """An import finder that finds nothing. It only notices that Pyomo is being loaded."""

    def find_spec(self, name: str, *_: object, **__: object) -> None:
        if name.startswith("pyomo."):
            _register()


def install() -> None:
    if not _register():
        sys.meta_path.insert(0, _Watcher())
