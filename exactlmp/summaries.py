"""What a person is shown of each kind of result."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from . import display
from .arithmetic.numerals import DOWN, UP, decimal_text, shorten
from .arithmetic.readable import (
    bound,
    bounds,
    brief,
    gap,
    narrow_number,
    number,
    product_of_powers,
    telling_digits,
)
from .display import Summary, TextTable
from .readings import readings

if TYPE_CHECKING:
    from .results import Answer, Audit, Frontier, Projection, Result, Violation

_Head = list[tuple[str, str]]

_MOST_ALONG = 20


def _framed(
    answer: Answer, head: _Head, sections: list[TextTable], after_epsilon: Sequence[tuple[str, str]] = ()
) -> Summary:
    """With the lines that all answers have."""
    if answer.epsilon is not None and answer.status != "complete":
        head.append(("epsilon", bound(answer.epsilon, UP)))
    if answer.ray is not None:
        sections.append(display.nonzeros("ray", answer.ray))
    method = ("method", f"{answer.method}, {answer.seconds:.3f} s with the check")
    return Summary([("status", answer.status), *head, *after_epsilon, method], sections, answer.notes)


def of_optimum(result: Result) -> Summary:
    sections = []
    if result.x is not None:
        title = "starting point" if result.status == "unbounded" else "nonzero variables"
        sections.append(display.nonzeros(title, result.x))
    if result.factors is not None and len(result.factors) > 1:
        is_product = result.certificate["claim"]["problem"] == "product"
        sections.append(display.listing("factors" if is_product else "objectives", result.factors))
    if result.duals is not None:
        sections.append(display.nonzeros("nonzero duals", result.duals))
    # A plain sum is seldom thought of by its logarithm.
    if result.log_duals is not None and (result.duals is None or len(result.factors or ()) > 1):
        sections.append(display.nonzeros("nonzero log duals", result.log_duals))
    return _framed(result, _value_lines(result), sections)


def _value_lines(result: Result) -> _Head:
    lines = []
    label = {"min": "minimum", "max": "maximum"}[result.sense] if result.status == "optimal" else "value"
    if result.value is not None:
        lines.append((label, number(result.value, telling_digits((result.lower, result.upper)))))
    elif result.powers is not None:
        end = result.upper if result.sense == "min" else result.lower
        lines.append((label, product_of_powers(result.powers, end)))
    return lines + (_bracket_lines(result) if result.status in ("bounded", "feasible", "limit") else [])


def _bracket_lines(result: Result) -> _Head:
    lines = list(zip(("lower", "upper"), bounds(result.lower, result.upper)))
    if result.lower is not None and result.upper is not None:
        lines.append(("gap", gap(result.lower, result.upper)))
    return lines


def of_frontier(frontier: Frontier) -> Summary:
    if frontier.vertices is None or frontier._survey is None:
        return _framed(frontier, [], [])
    is_hull = frontier.status == "complete" and frontier.facets is not None
    head = [("vertices" if is_hull else "points", str(len(frontier.vertices)))]
    if is_hull:
        head.append(("facets", str(len(frontier.facets or ()))))
    elif frontier.epsilon is None:
        head.append(("epsilon", "unknown: no bound is proved on how far the rest can be"))
    header = [f"{objective.name} ({objective.sense})" for objective in frontier.objectives]
    directions = (
        [display.vectors("directions", frontier.directions)]
        if frontier.directions and frontier.facets is not None
        else []
    )
    sections = [display.vectors("", frontier.vertices, header), *directions, *readings(frontier._survey)]
    return _framed(frontier, head, sections, _along(frontier))


def _along(frontier: Frontier) -> _Head:
    """If it is all ones and there is no ordering cone, "in every objective" says it already."""
    if frontier.along is None or (
        set(frontier.along) == {1} and frontier.certificate["model"]["cone"] is None
    ):
        return []
    more = ", ..." * (len(frontier.along) > _MOST_ALONG)
    return [("along", ", ".join(map(narrow_number, frontier.along[:_MOST_ALONG])) + more)]


def of_projection(projection: Projection) -> Summary:
    if projection.vertices is None:
        return _framed(projection, [], [])
    names, facets, equations = projection.coordinates, projection.facets or [], projection.equations or []
    head = [("points", str(len(projection.vertices)))]
    if projection.status == "complete":
        counts = len(names) - len(equations), len(projection.vertices), len(facets)
        head = list(zip(("dimension", "vertices", "facets"), map(str, counts)))
    sections = [display.vectors("", projection.vertices, [shorten(name) for name in names])]
    sections += [display.vectors("directions", projection.directions)] if projection.directions else []
    for title, cuts, sign in (("equations", equations, "="), ("inequalities", facets, ">=")):
        rows = [[display.relation(names, cut.normal, cut.rhs, sign)] for cut in cuts[: display.MOST_LINES]]
        sections += [TextTable(title, rows, len(cuts))] if cuts else []
    return _framed(projection, head, sections)


def of_audit(audit: Audit) -> Summary:
    violations = audit.violations or []
    head = [({True: "passed", False: "rejected", None: "undecided"}[audit.passed], audit.reason)]
    if audit.feasible is not None:
        nearly = "only within the tolerance" if all(v.tolerated for v in violations) else "no"
        head.append(("feasible", "exactly" if audit.feasible else nearly))
    head += _optimum_lines(audit) if audit._outcomes is None else _gain_lines(audit)
    rows = [_cells(violation) for violation in violations[: display.MOST_LINES]]
    sections = [TextTable("broken", rows, len(violations))] if rows else []
    sections += map(display.listing, ("objectives", "better objectives"), audit._outcomes or ())
    if audit.better is not None:
        sections.append(display.nonzeros("nonzero variables of the better solution", audit.better))
    return Summary([*head, ("tolerance", brief(audit.tolerance))], sections, audit.notes)


def _gain_lines(audit: Audit) -> _Head:
    gain = audit.relative_gap
    return [("gain", f"{bound(gain, UP, 3)}, as the sum of relative improvements")] if gain else []


def _optimum_lines(audit: Audit) -> _Head:
    optimum, head = audit.optimum, []
    if audit.value is not None:
        head.append(("value", number(audit.value)))
    elif audit._near is not None or audit.approx is not None:
        head.append(("value", f"about {decimal_text(audit._near or Fraction(audit.approx or 0))}"))
    if optimum.status in ("infeasible", "unbounded"):
        head.append(("optimum", f"none: the model is {optimum.status}"))
    elif optimum.status == "optimal":
        head += _value_lines(optimum)
    else:
        head += [("optimum", f"only bracketed (status {optimum.status})"), *_bracket_lines(optimum)]
    return head + _gap_lines(audit)


def _gap_lines(audit: Audit) -> _Head:
    if not audit.gap or audit.relative_gap is None:
        return []
    optimum, size, relative = audit.optimum, abs(audit.gap), abs(audit.relative_gap)
    if optimum.status == "optimal" and None not in (audit.value, optimum.value):
        amount, share = bound(size, UP), bound(relative, UP, 3)
    else:  # measured to the nearer end of a bracket
        amount, share = f"at least {decimal_text(size, rounding=DOWN)}", brief(relative, 3)
    # Nothing is relative to 0.
    if optimum.upper if (audit.gap > 0) == (optimum.sense == "min") else optimum.lower:
        amount += f", relatively {share}"
    return [("worse by" if audit.gap > 0 else "better by", amount)]


def _cells(violation: Violation) -> tuple[str, str, str]:
    relation = ">=" if violation.side == "lower" else "<="
    name, limit = shorten(violation.name, 60), brief(violation.limit)
    if violation.kind == "denominator":
        return f"a denominator in {name}", "is 0", "undefined"
    is_integrality = violation.kind == "integrality"
    return (
        f"integrality of {name}, near {limit}"
        if is_integrality
        else f"{violation.kind} {name} {relation} {limit}",
        f"by {bound(violation.amount, UP)}",
        "tolerated" if violation.tolerated else "too much",
    )
