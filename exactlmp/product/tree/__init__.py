"""Branch and bound on boxes in outcome space, over a shared pool of cuts.

On a box, each a ln y lies above its secant, so one small LP over the pool bounds the product there.
The search runs in floating point; what it records is rounded to the safe side. Secants never close
around an optimum, so an exact cell does that. If floating point cannot finish, the primal algorithm does.
"""

from .rounds import minimise

__all__ = ["minimise"]
