"""Why a certificate's proof holds, in a few plain sentences, and how large it is."""

from __future__ import annotations

from ..proof.census import Census
from ..proof.reader import Certificate
from .wording import counted, enumeration

# By the rule of a node of a bound on a product (SPEC 6.1 and 15.3).
_BOUNDS = {
    "fan": "Together the cuts fence in all the values that the factors can take. A product of positive "
    "numbers is least at a corner of such a polyhedron, and no corner beats the bound.",
    "tree": "The factors' values are divided into boxes. In each, the cuts show that the product cannot beat "
    "the bound, mostly by way of a straight line below each factor's logarithm.",
    "secants": "Each factor's logarithm lies above a straight line on its range, and a mix of the cuts "
    "bounds the sum of these lines, and so the product.",
    "mean": "A product is limited by the ranges of its factors, or by a limit on their weighted sum: that is "
    "the inequality of the arithmetic and geometric means.",
    "linear": "One such cut is the bound itself, as in the duality of linear programs.",
    "norm": "A cut limits the numerator by a linear function, and the inequality of Cauchy and Schwarz "
    "limits that by the denominator.",
    "corner": "A product of factors that are not negative is at least the product of their least values.",
    "zero": "Where a factor is 0 the product is 0, which does not beat the bound.",
}
_CUT = "A cut is an inequality for the {}, which the checker derives by adding multiples of rows and bounds."
_BRANCHES = (
    "In each part, a sum of multiples of the model's own relations, over the ranges there, leaves room "
    "for no {}."
)


def argument(certificate: Certificate, census: Census) -> list[str]:
    claim = certificate.claim
    if certificate.is_empty:
        sentences = _empty(certificate, census)
    elif certificate.curve or certificate.ray is not None:
        sentences = [_feasible(certificate), _endless(certificate)]
    elif certificate.point is None and not certificate.point_count and not (census.rules or census.cuts):
        return ["The search ended before it proved anything, so the certificate only records the model."]
    elif claim.problem == "product":
        sentences = _product(certificate, census)
    elif certificate.has_integers:
        sentences = [_feasible(certificate), *_staircase(certificate)]
    else:
        sentences = [_feasible(certificate), *_image(certificate, census)]
    if census.members["convex"] or census.members["shifted"]:
        sentences.append(
            "Where a tangent stands in for a quadratic, the proof shows that to be safe by sums of squares."
        )
    return list(filter(None, sentences))


def size(certificate: Certificate, census: Census) -> str:
    """Empty if the proof is."""
    parts = (
        (census.members["points"] or certificate.point is not None, "point", ""),
        (len(certificate.curve) > 0, "curve", ""),
        (len(certificate.rays()) + (certificate.ray is not None and not certificate.curve), "ray", ""),
        (census.cuts, "cut", ""),
        (census.members["apexes"], "corner", ""),
        (census.members["cells"], "cell", ""),
        (census.members["events"], "step of the sweep", "steps of the sweep"),
        (census.members["boxes"], "empty box", "empty boxes"),
        (census.steps.total(), "step in its trees", "steps in its trees"),
    )
    return enumeration([counted(int(count), one, several) for count, one, several in parts if count])


def _feasible(certificate: Certificate) -> str:
    if certificate.point is None and not certificate.point_count:
        return ""
    what = "each listed solution" if certificate.point_count else "the solution"
    whole = " and that its integer variables are whole," if certificate.has_integers else ""
    return f"The checker finds that {what} obeys every row and bound,{whole} and works out its outcome."


def _empty(certificate: Certificate, census: Census) -> list[str]:
    if certificate.is_empty_by_branching:
        return _branches(certificate, census, "feasible point")
    if certificate.contradiction() is None:
        return ["A lower bound lies above its own upper bound, which no value can obey."]
    return [
        "The proof gives a multiple of each row in the conflict. The checker adds them up with the bounds, "
        "and gets an inequality that says that 0 is at least a positive number.",
        "Any feasible point would obey that sum, so there is none.",
    ]


def _endless(certificate: Certificate) -> str:
    if certificate.curve:
        return (
            "Far enough along the curve from it, the leading terms of the model's functions decide: "
            "every row and bound holds there, and the objective improves without end."
        )
    if certificate.claim.problem == "product":
        end = "the objective improves without end along it"
    elif certificate.claim.problem == "select" and certificate.claim.status == "unbounded":
        end = "a cut shows that all of it is nondominated, while the weighted sum grows without end"
    else:
        end = "a step along it makes any outcome better, so each is dominated"
    return f"No row or bound ever stops the ray from it, and {end}."


def _product(certificate: Certificate, census: Census) -> list[str]:
    sentences = [_feasible(certificate) or "No solution was found, so there is a bound on one side only."]
    if not census.rules:
        return [
            *sentences,
            "The optimum is at least as good as that. Nothing is proved about how much better.",
        ]
    if census.rules["branches"]:
        sentences += _branches(certificate, census, "point that beats the bound")
    else:
        sentences += [_CUT.format("factors" if certificate.terms[1:] else "objective")] * bool(census.cuts)
        if census.rules["split"] or census.rules["flip"]:
            sentences.append(
                "The proof goes through the factors' signs and ranges case by case, and leaves none out."
            )
        sentences += [text for rule, text in _BOUNDS.items() if census.rules[rule]][:3]
        sentences += ["Some cases are shown to hold no feasible point."] * bool(census.rules["empty"])
    if certificate.claim.status == "optimal":
        sentences.append("That bound is the solution's own value, so the solution is a global optimum.")
    elif certificate.point is not None:
        sentences.append("So the global optimum lies between that bound and the solution's value.")
    if certificate.duals is not None:
        sentences.append("The duals meet the conditions of Karush, Kuhn and Tucker there.")
    return sentences


def _branches(certificate: Certificate, census: Census, what: str) -> list[str]:
    whole = ", with the ends of integer quantities rounded inwards" if certificate.has_integers else ""
    sentences = [
        f"A tree of branches divides the space into parts that cover it{whole}.",
        _BRANCHES.format(what),
    ]
    if census.steps["node"]:
        sentences.append("Some parts have instead a proof of their own, in which no variable need be whole.")
    if census.steps["star"]:
        sentences.append("Around an optimum of the quadratic, its slope there rules out a better one.")
    return sentences


def _staircase(certificate: Certificate) -> list[str]:
    claim = certificate.claim
    trees = "For each, a tree of branches shows by sums of rows that it holds no feasible point."
    if claim.status == "limit" and claim.problem == "select":
        return ["Boxes cover every outcome that would dominate it.", trees, "A greater sum is not ruled out."]
    if claim.status == "limit" and claim.epsilon is None:
        return ["The search did not finish, so other outcomes may dominate these."]
    within = "" if claim.epsilon is None else ", even with the stated error,"
    sentences = [
        f"The outcomes that no listed point matches or dominates{within} are covered by boxes.",
        trees,
    ]
    if claim.epsilon is None:
        sentences.append("No listed point dominates another, so they are exactly the nondominated set.")
    return sentences + ["Of those listed, the selected point has the greatest weighted sum."] * (
        claim.problem == "select"
    )


def _image(certificate: Certificate, census: Census) -> list[str]:
    claim = certificate.claim
    if "events" in census.members:
        return [
            "The proof follows the best weighted sum of the two objectives through all weights at which "
            "there is one. It gives the solution and the rows' multipliers as they change.",
            "At each change the checker tests the conditions of optimality of a linear program. In between "
            "they hold too, since the multipliers move in straight lines.",
            "Every vertex is the only best outcome for some weights, so none is missed.",
        ]
    cut = _CUT.format("coordinates" if claim.problem == "projection" else "objectives")
    if claim.problem == "select":
        return [cut, *_selected(claim.status)]
    if not certificate.has_cover:
        return [
            cut * bool(census.cuts),
            "The search did not finish, so nothing is proved about how much is missing.",
        ]
    hull = "the hull of the points" + " and rays" * bool(certificate.rays())
    hull += "" if claim.problem == "projection" else ", with all that it dominates"
    within = "" if claim.status == "complete" else " by more than the stated error"
    how = (
        "For every weighting of the objectives, a cell of cuts shows that no outcome beats the best point"
        if census.rules["fan"]
        else f"The checker works out the facets of {hull}. Each has its cut, so no outcome lies outside"
    )
    sentences = [cut, f"{how}{within}."]
    if claim.status == "complete":
        sentences.append(
            "Mixes of feasible points are feasible, so nothing is missing. Nor is any point or cut spare."
        )
    return sentences


def _selected(status: str) -> list[str]:
    if status == "approximate":
        return [
            "One cut leaves no room for an outcome that beats the solution by the stated error.",
            "It is not proved that its weighted sum is the greatest.",
        ]
    return [
        "One cut that weighs every objective is tight at the solution, so nothing dominates it.",
        "Further cuts show that any outcome with a greater sum is dominated by a mix of the listed points."
        if status == "optimal"
        else "The search did not finish, so a greater sum is not ruled out.",
    ]
