"""The claim as a headline, and its numbers as a table."""

from __future__ import annotations

from fractions import Fraction

from ..analysis.value import PointValue, value_at_point
from ..arithmetic.numerals import DOWN, UP, Rounding, decimal_text
from ..arithmetic.readable import bound, exact_text, gap, number, outwards, product_of_powers, telling_digits
from ..proof.reader import Certificate
from ..results import Verdict
from .tables import Cell, Table, exact_cell

_STATUSES = {
    "optimal": "no solution is better",
    "complete": "nothing is missing",
    "bounded": "the optimum is proved to lie between the bounds",
    "approximate": "proved up to the stated error",
    "feasible": "a solution, with no proof that it is the best",
    "limit": "the search did not finish; only what is stated here is proved",
}
_OF_SELECT = {
    "optimal": "no nondominated solution has a greater sum",
    "approximate": "nondominated up to the stated error; the sum is not proved to be the greatest",
    "infeasible": "there is no nondominated point",
}


def headline(certificate: Certificate, verdict: Verdict) -> str:
    claim, text = certificate.claim, str(verdict).removeprefix("verified: ").replace(" and 0 rays", "")
    if claim.lower is not None or claim.upper is not None:
        sense = "minimum" if certificate.terms[0].sense == "min" else "maximum"
        what = sense if claim.problem == "product" else "greatest weighted sum on the nondominated set"
        text = f"the {what} {_value(certificate)}"
    return text[0].upper() + text[1:]


def facts(certificate: Certificate) -> Table:
    claim = certificate.claim
    value = PointValue() if claim.status == "infeasible" else value_at_point(certificate)
    meaning = _STATUSES.get(claim.status)
    if claim.problem == "select":
        meaning = _OF_SELECT.get(claim.status, meaning)
    rows: list[list[Cell]] = [["status", f"{claim.status}: {meaning}" if meaning else claim.status]]
    if value.exact is not None:
        is_in_headline = claim.status == "optimal" and exact_text(value.exact)
        cell = exact_cell(value.exact)._replace(shown=number(value.exact))
        rows += [] if is_in_headline else [["value", cell]]
    elif value.powers is not None:
        rows.append(["value", product_of_powers(value.powers, _near(value))])
    if claim.lower != claim.upper and (
        claim.status != "optimal" or (value.exact is None and not _near(value))
    ):
        digits = telling_digits((claim.lower, claim.upper))
        rows.append(["lower bound", _bound(claim.lower, DOWN, digits)])
        rows.append(["upper bound", _bound(claim.upper, UP, digits)])
        if claim.lower is not None and claim.upper is not None:
            rows.append(["gap", gap(claim.lower, claim.upper)])
    if claim.epsilon is not None:
        rows.append(["epsilon", _bound(claim.epsilon, UP, 12)])
    return Table("", (), rows)


def _value(certificate: Certificate) -> str:
    lower, upper = certificate.claim.lower, certificate.claim.upper
    value = value_at_point(certificate) if certificate.claim.status == "optimal" else PointValue()
    exact = lower if lower == upper else value.exact
    if exact is not None and exact_text(exact):
        return f"is exactly {number(exact)}"
    if (near := exact or _near(value)) is not None:
        return f"is about {decimal_text(near)}"
    least, most = outwards(lower, upper)
    if lower is None or upper is None:
        return f"is at most {most}" if lower is None else f"is at least {least}"
    return f"lies between {least} and {most}"


def _near(value: PointValue) -> Fraction | None:
    """A float that is too small has lost its digits."""
    return Fraction(value.approx) if value.approx and abs(value.approx) > 1e-300 else None


def _bound(end: Fraction | None, rounding: Rounding, digits: int) -> Cell:
    return "none is proved" if end is None else exact_cell(end)._replace(shown=bound(end, rounding, digits))
