"""Make Pyomo's two solver factories know "exactlmp", whether Pyomo is imported before exactlmp or after it.

Only Pyomo's command line has an entry point, and importing Pyomo takes longer than most solves.
"""

from __future__ import annotations

import sys
from typing import Any

NAME = "exactlmp"
_SUMMARY = "Exact, certified optima of products and sums of logarithms"


def _solver(**options: Any) -> Any:
    from .pyomo_solver import Solver

    return Solver(**options)


def _contrib_solver(**options: Any) -> Any:
    from .pyomo_contrib import ContribSolver

    return ContribSolver(**options)


def _register() -> bool:
    """Whether both factories are loaded."""
    makers = {"pyomo.opt": _solver, "pyomo.contrib.solver.common.factory": _contrib_solver}
    factories = [getattr(sys.modules.get(module), "SolverFactory", None) for module in makers]
    for factory, maker in zip(factories, makers.values()):
        if factory is not None and NAME not in factory:
            # The second factory's own `register` would replace the first one's solver too.
            sys.modules["pyomo.common.factory"].Factory.register(factory, NAME, _SUMMARY)(maker)
    return None not in factories


class _Watcher:
    """An import finder that finds nothing. It only notices that Pyomo is being loaded."""

    def find_spec(self, name: str, *_: object, **__: object) -> None:
        if name.startswith("pyomo."):
            _register()


def install() -> None:
    if not _register():
        sys.meta_path.insert(0, _Watcher())
