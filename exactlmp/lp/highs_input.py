"""Bounds in the range that HiGHS can work in, and the codes with which it refuses data."""

from __future__ import annotations

from math import frexp, inf, ldexp

import highspy
import numpy as np

from .floats import Array, FloatSystem

# HiGHS takes 1e20 for infinity, and refuses a lower bound that high.
LARGEST_BOUND = 1e19
# Its tolerances are absolute, and suit values between these.
_ORDINARY = (2.0**-12, 2.0**24)


def require_accepted(status: object) -> None:
    """After a refusal HiGHS holds another LP than ours, and its advice would be worthless."""
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS has refused the data")


def typical_size(floats: FloatSystem) -> float:
    """A power of two to divide all variables by. Neither the optimal basis nor the duals change with it.

    A point is about as large as the right sides, unless the variables' ranges keep it smaller.
    """
    ends = np.abs([floats.lower, floats.upper])
    of_columns, of_rows = ends[:, : floats.width], ends[:, floats.width :]
    sizes = _median(of_rows) + _median(of_columns.max(axis=0)) or _median(of_columns)
    size = min(sizes, default=1.0)
    return 1.0 if _ORDINARY[0] <= size <= _ORDINARY[1] else ldexp(1, frexp(size)[1] - 1)


def _median(sizes: Array) -> list[float]:
    """Of those that are finite and not zero, if there are any."""
    usable = np.sort(sizes[(sizes > 0) & (sizes < inf)])
    return [float(usable[(len(usable) - 1) // 2])] if len(usable) else []


def highs_bounds(lower: Array, upper: Array, unit: float) -> tuple[Array, Array]:
    """In that unit. A bound that no float can hold is left out."""
    with np.errstate(over="ignore"):
        return (
            np.where(np.isnan(lower), -inf, np.minimum(lower / unit, LARGEST_BOUND)),
            np.where(np.isnan(upper), inf, np.maximum(upper / unit, -LARGEST_BOUND)),
        )
