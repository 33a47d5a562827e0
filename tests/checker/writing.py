"""A shorthand for writing small certificates."""

from fractions import Fraction

HAIR = Fraction(1, 10**30)


def number(value):
    return None if value is None else str(value)


def sparse(*values, over=1):
    at = [j for j, value in enumerate(values) if value]
    return {"at": at, "values": [values[j] for j in at], "over": over}


def dense(*values, over=1):
    return {"values": list(values), "over": over}


def function(*values, constant=0, products=(), over=1):
    return sparse(*values, over=over) | {"constant": constant, "products": list(map(list, products))}


def model(*bounds, rows=(), objectives=None, sense="min", exponents=None, coefficient=1, cone=None):
    """Unless others are given, the objectives are the variables."""
    objectives = objectives or [function(*[0] * j, 1) for j in range(len(bounds))]
    return {
        "variables": [
            {"name": f"x{j}", "lower": number(lower), "upper": number(upper)}
            for j, (lower, upper) in enumerate(bounds)
        ],
        "rows": [
            {"name": f"r{k}", "function": f, "lower": number(lower), "upper": number(upper)}
            for k, (lower, f, upper) in enumerate(rows)
        ],
        "objectives": [
            {"name": f"f{i + 1}", "sense": sense, "exponent": number(a), "function": f}
            for i, (f, a) in enumerate(zip(objectives, exponents or [1] * len(objectives)))
        ],
        "coefficient": number(coefficient),
        "cone": cone and {"given": "generators", "vectors": [dense(*vector) for vector in cone]},
        "snapped": [],
    }


def cut(normal, rhs, *multipliers, over=1, tangents=()):
    return {
        "normal": normal,
        "rhs": rhs,
        "multipliers": sparse(*multipliers, over=over),
        "tangents": [*tangents],
    }


def rule(name, **parts):
    return {"rule": name, **parts}


def narrow(cuts, then):
    return rule("narrow", cuts=cuts, then=then)


def fan(cuts, apexes, cells):
    return rule("fan", cuts=cuts, apexes=[dense(*apex) for apex in apexes], cells=cells)


def tree(grid, lower, upper, steps, cuts=(), cells=(), over=1, scale=1):
    parts = {
        "lower": lower,
        "upper": upper,
        "scale": scale,
        "cuts": [*cuts],
        "cells": [*cells],
        "steps": steps,
    }
    return rule("tree", tree={"grid": dense(*grid, over=over), **parts})


def cell(cuts, apex, rows):
    return {"cuts": cuts, "apex": dense(*apex), "rows": rows}


def convex(k, sign, *squares):
    return {"function": k, "sign": sign, "squares": [{"weight": number(w), "base": b} for w, b in squares]}


def certificate(about, problem, status, claim, proof):
    return {
        "format": "exactlmp-certificate",
        "version": 2 if "integers" in about else 1,
        "model": about,
        "claim": {"problem": problem, "status": status, **claim},
        "proof": proof,
    }


def product(about, status, **proof):
    return certificate(about, "product", status, {}, proof)


def bounds(about, status, proved, attained, point, node, **more):
    ends = (proved, attained) if about["objectives"][0]["sense"] == "min" else (attained, proved)
    claim = dict(zip(("lower", "upper"), map(number, ends)))
    return certificate(about, "product", status, claim, {"point": point, "bound": node, **more})


def no_better(about, value, node, **more):
    """The claim that no point is better than the value."""
    return bounds(about, "limit", value, None, None, node, **more)


def attains(about, value, point):
    return bounds(about, "feasible", None, value, point, None)


def cover(points, cuts, rays=(), cells=None):
    """By a fan if there are cells, and by replay otherwise."""
    order = list(range(len(points) + len(rays)))
    how = rule("replay", order=order) if cells is None else rule("fan", cells=cells)
    return {
        "points": [sparse(*x) for x in points],
        "rays": [sparse(*r) for r in rays],
        "cuts": cuts,
        "cover": how,
    }


def complete(about, proof, **claim):
    counts = {"vertices": len(proof["points"]), "facets": len(proof["cuts"])}
    return certificate(about, "frontier", "complete", counts | claim, proof)


def within(about, epsilon, proof, status="approximate", **claim):
    along = ["1"] * len(about["objectives"])
    stated = {"points": len(proof["points"]), "epsilon": number(epsilon), "along": along}
    return certificate(about, "frontier", status, stated | claim, proof)


def select(about, weights, status, point, support, claim, **proof):
    proof = {"point": sparse(*point), "support": support, **proof}
    return certificate(about, "select", status, {"weights": weights, **claim}, proof)


def best(about, weights, value, point, support, proof, shares=None):
    cuts = [{"cut": c, "share": share} for c, share in zip(proof["cuts"], shares or [0] * len(proof["cuts"]))]
    claim = {"lower": number(value), "upper": number(value)}
    return select(about, weights, "optimal", point, support, claim, **proof | {"cuts": cuts})


# The model of SPEC section 11, with its three facets and its two vertices.
WORKED = model((1, None), (2, None), rows=[(5, function(1, 1), None)])
LEFT, BOTTOM, SLOPE = FACETS = [cut([1, 0], 1), cut([0, 1], 2), cut([1, 1], 5, 1)]
VERTICES, CELLS = [(1, 4), (3, 2)], [[0, 0, 2], [1, 1, 2]]
WORKED_PROOF = bounds(
    WORKED, "optimal", 4, 4, sparse(1, 4), narrow([LEFT, BOTTOM], fan(FACETS, VERTICES, CELLS))
)

HALF = Fraction(1, 2)
LOW, HIGH = model((1, 3)), model((1, 3), sense="max")
UNIT, HALF_LINE, SQUARE = model((0, 1)), model((0, None)), model((0, 1), (0, 1))
ANY_SIGN = model((-1, 1))
X_SQUARED = function(products=[(0, 0, 1)])
CORNER, ZERO = rule("corner"), rule("zero")
FROM_ONE, FROM_ZERO, UP_TO_THREE = cut([1], 1), cut([1], 0), cut([-1], -3)
# y >= 1 for a model with no rows, from the range that the box gives y.
BY_THE_BOX = cut([1], 1, 1)
AXES = [cut([1, 0], 0), cut([0, 1], 0)]


def linear(by):
    return rule("linear", cut=by)


def mean(by):
    return rule("mean", cut=by)


def unbounded(about, point, ray):
    return product(about, "unbounded", point=sparse(*point), ray=sparse(*ray))


def dominated(about, point, ray):
    return certificate(about, "frontier", "unbounded", {}, {"point": sparse(*point), "ray": sparse(*ray)})


def integral(about, *variables):
    """The model with these variables as integers, or with all if none is named."""
    return about | {"integers": list(variables or range(len(about["variables"])))}


def branches(*steps, columns=(), nodes=()):
    """A column is a list of coefficients, or stands as it is."""
    forms = [
        form if isinstance(form, str | dict) else {key: sparse(*form)[key] for key in ("at", "values")}
        for form in columns
    ]
    return rule("branches", columns=forms, nodes=list(nodes), steps=list(steps))


def smooth(*bounds, **more):
    """A model of version 2 with no integer variable."""
    return model(*bounds, **more) | {"integers": []}


def powers(*factors, coefficient=1, beside=None):
    """A function with one nonlinear term, the product of these pairs of a function and an exponent."""
    listed = [{"function": f, "exponent": number(a)} for f, a in factors]
    beside = beside or function()
    term = {"coefficient": coefficient, "factors": listed}
    return beside | {"nonlinear": [*beside.get("nonlinear", ()), term]}


def continuous(tree, level=None, bounds=(), projection=None):
    listed = [[j, number(lower), number(upper)] for j, lower, upper in bounds]
    return rule("continuous", bounds=listed, level=number(level), projection=projection, tree=tree)


def curve(about, point, vectors):
    terms = [{"power": power, "vector": vector} for power, vector in vectors.items()]
    return product(about, "unbounded", point=sparse(*point), curve=terms)


def no_point(about, *steps, **parts):
    return product(about, "infeasible", empty=branches(*steps, **parts))


def box(upper, *steps, **parts):
    return {"upper": list(map(number, upper)), "tree": branches(*steps, **parts)}


def staircase(about, points, boxes, epsilon=None):
    proof = {"points": [sparse(*x) for x in points], "boxes": boxes}
    if epsilon is not None:
        return within(about, epsilon, proof)
    return certificate(about, "frontier", "complete", {"points": len(points)}, proof)


def picked(about, weights, status, point, points, boxes, **claim):
    proof = {"point": sparse(*point), "boxes": boxes}
    proof |= {} if points is None else {"points": [sparse(*x) for x in points]}
    return certificate(about, "select", status, {"weights": weights, **claim}, proof)
