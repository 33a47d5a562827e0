"""From an incumbent and a proved floor to a claim."""

from __future__ import annotations

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Rational, binary_size, mirrored
from ..proof.claims import Claim, Status
from .incumbent import Incumbent

_DIGITS = 30


def optimum_claim(
    incumbent: Incumbent, floor: Power | None, stopped: bool, is_heuristic: bool = False
) -> Claim[Rational]:
    value, gap = incumbent.value, incumbent.gap
    digits = _DIGITS + (max(0, -binary_size(gap)) * 3 // 10 if gap else 0)
    if value is not None and floor is not None:
        floor = min(floor, value)
    status: Status
    if value is None or floor is None:
        status = "limit"
    elif is_heuristic:
        status = "limit" if stopped else "feasible"
    elif floor == value:
        status = "optimal"
    else:
        status = "limit" if stopped and not incumbent.is_proved_by(floor) else "bounded"
    lower = upper = exact = None
    if value is not None:
        upper = value.enclose(digits)[1] if (exact := value.exact()) is None else exact
    if floor is not None:
        lower = upper if exact is not None and floor == value else floor.enclose(digits)[0]
    return Claim("product", status, *((lower, upper) if incumbent.sense > 0 else mirrored(lower, upper)))
